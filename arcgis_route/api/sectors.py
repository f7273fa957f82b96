"""The public function `sectors`."""

from collections.abc import Mapping, Sequence
from typing import Literal

from arcgis_route.api.planning import plan_routes
from arcgis_route.api.values import Date, Duration, File, LatLon, Layer, Polygons, Table, TimeOfDay
from arcgis_route.base.progress import Listener
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.request.effort import Effort
from arcgis_route.request.sectors import sectors_request


def sectors(
    network: StreetNetwork,
    *,
    count: int | None = None,
    job: Literal["collect", "meters"] | None = None,
    days: str | Sequence[str] | None = None,
    polygons: Layer | None = None,
    polygon_columns: dict[str, str] | None = None,
    depot: LatLon | None = None,
    shift: Duration | None = None,
    start: LatLon | None = None,
    capacity: float | None = None,
    fleet: Table | None = None,
    dump: LatLon | Sequence[LatLon] | None = None,
    unload_time: Duration | None = None,
    break_time: Duration | None = None,
    break_after: Duration | None = None,
    one_arm: bool = False,
    pull_out: float | None = None,
    start_time: TimeOfDay | None = None,
    date: Date | None = None,
    weekday: str | None = None,
    max_stops: int | None = None,
    sites: Table | None = None,
    end: LatLon | None = None,
    break_window: str | tuple[TimeOfDay, TimeOfDay] | None = None,
    volume: float | None = None,
    compaction: float | None = None,
    density: float | str | Mapping[str, float] | None = None,
    streams: str | Mapping[str, float] | None = None,
    compactness: float | None = None,
    seconds_per_point: float | None = None,
    kg_per_point: float | None = None,
    kg_per_km: float | None = None,
    service_speed: float | None = None,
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
    current_day: Layer | None = None,
    max_day_changes: str | float | None = None,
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
    method: str | None = None,
    progress: Listener | None = None,
    **others: object,
) -> Plan:
    """Divide the work into connected sectors of even work, each with its route. `Plan.sectors` has their polygons.

    The sectors are for trucks or for meter readers, as `job` says. `start` is for readers only; `depot`, `capacity`,
    `fleet`, `dump`, `one_arm`, `pull_out`, the times, the weights and `service_speed` are for trucks only.

    An option that is None has its default. Ctrl-C during the search returns the best plan so far.

    Args:
        network: The streets, from `load_network`.
        count: The number of sectors. Default: the fewest that fit.
        job: The work that the sectors are for. Default: collect if there is a `depot` or `sites`, else meters.
        days: Group neighbouring sectors into service days with these names. It may be a list.
        polygons: Plan routes for the sectors in this file, as drawn or edited in a GIS. It may be a GeoDataFrame.
        polygon_columns: The column of a file of polygons for sector, which names them, or for day. It is a dict, as in
            {"sector": "ZONE"}.
        depot: Where trucks start and end. Give this or `sites`. It is (latitude, longitude).
        shift: The longest day, as in 7h30 or 450min. A bare number is hours. It may be a timedelta. Default: for
            collect, 8h, or none with `crews`; for meters, 6h, or none with `crews`.
        start: Where every reader's route starts. It is (latitude, longitude). Default: anywhere.
        capacity: The kilograms that a truck holds, if all are alike.
        fleet: CSV or xlsx of trucks to choose from: name, capacity, fixed_cost, cost_per_km, cost_per_hour, available;
            also depot, end, volume, compaction, compartments, max_stops, tonnes, height, length and width. It may be a
            DataFrame.
        dump: Where trucks unload, as often as needed and before going home. It is (latitude, longitude), or a list of
            those.
        unload_time: The time at each visit to a dump. A bare number is minutes. It may be a timedelta. Default: 15min.
        break_time: A break within the shift, as in 30min. It may be a timedelta. Default: none.
        break_after: The latest start of the break. It may be a timedelta. Default: half the shift.
        one_arm: The truck lifts only on the driving side, so the far kerb of a one-way street is listed.
        pull_out: Serve dead ends up to this many metres long on foot, from their mouth. Default: 0.
        start_time: When crews set out, as in 06:30. It gives the plan a clock, so that hours and windows are kept. It
            may be a datetime.time. Default: no clock.
        date: The day of the routes, for the rules that depend on it.
        weekday: The day of the week, for routes that repeat, as in tue. Default: the routes are legal on every day from
            Monday to Friday.
        max_stops: The most points on one route. Default: no limit.
        sites: A table or layer of depots and dumps: name, kind, latitude, longitude, hours, unload_time, streams. It
            may be a DataFrame or a GeoDataFrame.
        end: Where trucks end their day. It is (latitude, longitude). Default: their depot.
        break_window: The times of day between which the break begins, as in 11:00-13:00.
        volume: The cubic metres of a truck's body, if all are alike. Default: no limit.
        compaction: How many cubic metres of loose waste a truck packs into one. Default: 1.
        density: Kilograms in a cubic metre of loose waste, as in 150, or refuse=150,recycling=60. It may be a number or
            a dict. Default: 120.
        streams: How the weight divides among compartments where the points do not say, as in refuse=70,recycling=30. It
            may be a dict.
        compactness: 0 gives the shortest routes, however tangled; more gives rounder territories. Default: 1.
        seconds_per_point: Seconds spent at an address or building. Default: for collect, 15; for meters, 45.
        kg_per_point: Kilograms of waste at an address or building. Default: 15.
        kg_per_km: Kilograms of waste on a kilometre of street, where the demand is length. Default: 400.
        service_speed: A truck's speed while collecting, in km/h. Default: 10.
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
        current_day: Move few points from today's service days, which this names: a column of `points`, a field of the
            streets, or a file of polygons. It may be a GeoDataFrame.
        max_day_changes: The most points that may change day: a share, as in 15%, or a number. Default: as few as
            balance needs.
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
        method: Sectors have only the default search. Default: auto.
        progress: A function that is called with a `Progress` at each step, and several times a second in the search.
        others: `crews` is another name for `count`. Any other keyword is refused.

    Returns:
        A plan that has passed its check. Nothing is written until `Plan.save`.

    Raises:
        InputError: An option or a file cannot be used.
        NoPlanError: No routes were found that keep to the limits.
    """
    request = sectors_request(
        count=count,
        job=job,
        days=days,
        polygons=polygons,
        polygon_columns=polygon_columns,
        depot=depot,
        shift=shift,
        start=start,
        capacity=capacity,
        fleet=fleet,
        dump=dump,
        unload_time=unload_time,
        break_time=break_time,
        break_after=break_after,
        one_arm=one_arm,
        pull_out=pull_out,
        start_time=start_time,
        date=date,
        weekday=weekday,
        max_stops=max_stops,
        sites=sites,
        end=end,
        break_window=break_window,
        volume=volume,
        compaction=compaction,
        density=density,
        streams=streams,
        compactness=compactness,
        seconds_per_point=seconds_per_point,
        kg_per_point=kg_per_point,
        kg_per_km=kg_per_km,
        service_speed=service_speed,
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
        current_day=current_day,
        max_day_changes=max_day_changes,
        from_plan=from_plan,
        encoding=encoding,
        lang=lang,
        units=units,
        track_points=track_points,
        method=method,
        **others,
    )
    effort = Effort(time_limit=time_limit, iterations=iterations, seed=seed, workers=workers, scheduler=scheduler)
    return plan_routes(network, request, effort, progress)
