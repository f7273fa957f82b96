"""The public function `cover`."""

from collections.abc import Mapping, Sequence
from typing import Literal

from arcgis_route.api.planning import plan_routes
from arcgis_route.api.values import File, LatLon, Layer, Polygons, Table
from arcgis_route.base.progress import Listener
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.request.cover import CoverRequest
from arcgis_route.request.effort import Effort


def cover(
    network: StreetNetwork,
    *,
    start: LatLon | None = None,
    end: LatLon | None = None,
    classes: str | Sequence[str] | None = None,
    demand: Literal["addresses", "buildings", "length"] | None = None,
    seconds_per_point: float | None = None,
    service_speed: float | None = None,
    within: Polygons | None = None,
    corrections: Layer | None = None,
    serve: str | Sequence[str] | Mapping[str, object] | None = None,
    sides: Literal["auto", "both", "each"] | None = None,
    snap_distance: float | None = None,
    points: Table | None = None,
    columns: dict[str, str] | None = None,
    points_layer: str | None = None,
    points_crs: str | int | None = None,
    method: Literal["auto", "grasp", "exact"] | None = None,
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
    """Plan one tour over every street, or over those that `within`, `classes` or `points` pick out.

    `summary["totals"]` has the tour's `cost`, and a `lower_bound` that no tour can beat.

    An option that is None has its default. Ctrl-C during the search returns the best plan so far.

    Args:
        network: The streets, from `load_network`.
        start: Where the tour starts. It is (latitude, longitude). Default: near the middle.
        end: Where the tour ends. It is (latitude, longitude). Default: the start.
        classes: Serve only these kinds of street, as in primary,secondary.
        demand: Where the work is; length serves every street. Default: length.
        seconds_per_point: Seconds spent at an address or building. Default: 0.
        service_speed: Speed while serving, in km/h. Default: the street's.
        within: Serve only inside the polygons of this file; routes may leave them. It may be a GeoDataFrame or a
            shapely geometry.
        corrections: A GIS layer of what drivers know and the map does not, such as closures and places to turn round.
            It may be a GeoDataFrame.
        serve: Only the streets with this value in this field have work, as in PRIORITY=1. It may be a dict, as in
            {"BEAT": ["A", "B"]}. Default: all streets.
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
        method: The default search, or a published method: grasp or exact. Default: auto.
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
    request = CoverRequest(
        start=start,
        end=end,
        classes=classes,
        demand=demand,
        seconds_per_point=seconds_per_point,
        service_speed=service_speed,
        within=within,
        corrections=corrections,
        serve=serve,
        sides=sides,
        snap_distance=snap_distance,
        points=points,
        columns=columns,
        points_layer=points_layer,
        points_crs=points_crs,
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
