"""The public function `meters`."""

from collections.abc import Mapping, Sequence
from typing import Literal

from arcgis_route.api.planning import plan_routes
from arcgis_route.api.values import Date, Duration, File, LatLon, Layer, Polygons, Table, TimeOfDay
from arcgis_route.base.progress import Listener
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.request.effort import Effort
from arcgis_route.request.meters import MetersRequest


def meters(
    network: StreetNetwork,
    *,
    crews: int | None = None,
    shift: Duration | None = None,
    start: LatLon | None = None,
    start_time: TimeOfDay | None = None,
    date: Date | None = None,
    weekday: str | None = None,
    max_stops: int | None = None,
    compactness: float | None = None,
    seconds_per_point: float | None = None,
    within: Polygons | None = None,
    corrections: Layer | None = None,
    serve: str | Sequence[str] | Mapping[str, object] | None = None,
    demand: Literal["addresses", "buildings", "length"] | None = None,
    sides: Literal["auto", "both", "each"] | None = None,
    snap_distance: float | None = None,
    points: Table | None = None,
    columns: dict[str, str] | None = None,
    points_layer: str | None = None,
    points_crs: str | int | None = None,
    current: Layer | None = None,
    keep_current: bool = False,
    polygon_columns: dict[str, str] | None = None,
    method: Literal["auto", "ga", "exact"] | None = None,
    parameters: Mapping[str, float | str] | None = None,
    from_plan: Plan | File | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
    lang: Literal["en", "pt", "es"] | None = None,
    units: Literal["metric", "us"] | None = None,
    track_points: int | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Plan routes for meter readers, which start and end anywhere, or all leave from `start`.

    The work is shared among `crews`, or else among the fewest that fit `shift`, in compact territories and with the
    longest day within 10% of the mean. For readers on foot, load the network with `travel="walk"`.

    An option that is None has its default. Ctrl-C during the search returns the best plan so far.

    Args:
        network: The streets, from `load_network`.
        crews: Share the work among this many crews. Default: the fewest that fit.
        shift: The longest day, as in 7h30 or 450min. A bare number is hours. It may be a timedelta. Default: 6h, or
            none with `crews`.
        start: Where every reader's route starts. It is (latitude, longitude). Default: anywhere.
        start_time: When crews set out, as in 06:30. It gives the plan a clock, so that hours and windows are kept. It
            may be a datetime.time. Default: no clock.
        date: The day of the routes, for the rules that depend on it.
        weekday: The day of the week, for routes that repeat, as in tue. Default: the routes are legal on every day from
            Monday to Friday.
        max_stops: The most points on one route. Default: no limit.
        compactness: 0 gives the shortest routes, however tangled; more gives rounder territories. Default: 1.
        seconds_per_point: Seconds spent at an address or building. Default: 45.
        within: Serve only inside the polygons of this file; routes may leave them. It may be a GeoDataFrame or a
            shapely geometry.
        corrections: A GIS layer of what drivers know and the map does not, such as closures and places to turn round.
            It may be a GeoDataFrame.
        serve: Only the streets with this value in this field have work, as in PRIORITY=1. It may be a dict, as in
            {"BEAT": ["A", "B"]}. Default: all streets.
        demand: Where the work is; length serves every street. Default: from the data.
        sides: One pass serves both kerbs, or each needs its own. auto is both, except that refuse trucks and meter
            readers on foot serve each kerb of a busy road on its own. Default: auto.
        snap_distance: Points more than this many metres from a street are listed, not served. Default: 250.
        points: Your own meters or bins: CSV, xlsx or a GIS layer, with positions or addresses. It may be a DataFrame or
            a GeoDataFrame.
        columns: The column of `points` for id, latitude, longitude, position, street, number, address, count, weight,
            pounds, seconds, minutes, earliest, latest, vehicle, stream, volume or litres. It is a dict, as in
            {"latitude": "Y"}.
        points_layer: The sheet or layer of `points`, if the file has several.
        points_crs: The coordinate system of `points`, if not longitude and latitude.
        current: Compare with today's rounds, which this names: a column of `points`, a field of the streets, or a file
            of polygons. It may be a GeoDataFrame.
        keep_current: Keep today's rounds: only put each in order, and add new points.
        polygon_columns: The column of a file of polygons for sector, which names them, or for day. It is a dict, as in
            {"sector": "ZONE"}.
        method: The default search, or a published method: ga or exact. Default: auto.
        parameters: A setting of a published `method`, as in version=2. It is a dict, as in {"version": 2}.
        from_plan: Go on from the plan in this folder; if streets or work have changed, alter few routes. It may be a
            Plan.
        time_limit: Search for this many seconds. Default: suits the size.
        iterations: Search this many steps on each worker, which gives the same routes every time.
        seed: Another seed gives other routes. Default: 0.
        workers: Cores to use. Default: all, up to 8; or all the cluster's.
        scheduler: Search on the Dask cluster at this address.
        encoding: The encoding of your files' text, as in cp1250. Default: detected.
        lang: The language of the directions. Default: en.
        units: The units of the directions and maps. Default: metric.
        track_points: The most points in a GPX track; older Garmins take 500. Default: 10000.
        progress: A function that is called with a `Progress` at each step, and several times a second in the search.

    Returns:
        A plan that has passed its check. Nothing is written until `Plan.save`.

    Raises:
        InputError: An option or a file cannot be used.
        NoPlanError: No routes were found that keep to the limits.
    """
    request = MetersRequest(
        crews=crews,
        shift=shift,
        start=start,
        start_time=start_time,
        date=date,
        weekday=weekday,
        max_stops=max_stops,
        compactness=compactness,
        seconds_per_point=seconds_per_point,
        within=within,
        corrections=corrections,
        serve=serve,
        demand=demand,
        sides=sides,
        snap_distance=snap_distance,
        points=points,
        columns=columns,
        points_layer=points_layer,
        points_crs=points_crs,
        current=current,
        keep_current=keep_current,
        polygon_columns=polygon_columns,
        method=method,
        parameters=parameters,
        from_plan=from_plan,
        encoding=encoding,
        lang=lang,
        units=units,
        track_points=track_points,
    )
    effort = Effort(time_limit=time_limit, iterations=iterations, seed=seed, workers=workers, scheduler=scheduler)
    return plan_routes(network, request, effort, progress)
