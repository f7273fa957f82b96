"""The public function `inspect`."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal

from arcgis_route.api.planning import plan_routes
from arcgis_route.api.values import Duration, File, LatLon, Layer, Polygons
from arcgis_route.base.progress import Listener
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.request.effort import Effort
from arcgis_route.request.inspect import InspectRequest


def inspect(
    network: StreetNetwork,
    *,
    crews: int,
    horizon: int,
    every: int | str | Sequence[int | str] | Mapping[str | None, int] | None = None,
    pace: Literal["shift", "link"] | None = None,
    depot: LatLon | None = None,
    shift: Duration | None = None,
    days_off: str | Sequence[str | int | date] | None = None,
    start_date: str | date | None = None,
    penalty: float | str | Sequence[float | str] | Mapping[str | None, float] | None = None,
    service_speed: float | None = None,
    within: Polygons | None = None,
    corrections: Layer | None = None,
    serve: str | Sequence[str] | Mapping[str, object] | None = None,
    method: Literal["auto", "exact", "relax-and-fix"] | None = None,
    parameters: Mapping[str, float | str] | None = None,
    from_plan: Plan | File | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    lang: Literal["en", "pt", "es"] | None = None,
    units: Literal["metric", "us"] | None = None,
    track_points: int | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Plan a cycle of `horizon` days in which each street is seen at least once in `every` days.

    Each crew has a route from `depot` on each working day; with `pace="link"` it covers one link a day, and stays
    where it ends. `Plan.schedule` has each street's days and lateness.

    An option that is None has its default. Ctrl-C during the search returns the best plan so far.

    Args:
        network: The streets, from `load_network`.
        crews: How many crews go out each day.
        horizon: The length of the cycle, in days.
        every: The longest wait in days, as in primary=7 for a class or 28 for the rest. It may be a dict in which None
            stands for the rest, as in {"primary": 7, None: 28}.
        pace: A day is a shift from the depot and back, or one link, as on track or pipe. Default: shift.
        depot: Where crews start and end. It is (latitude, longitude). Default: near the middle.
        shift: The longest day, as in 7h30 or 450min. A bare number is hours. It may be a timedelta. Default: 8h, or
            none at `pace` link.
        days_off: Weekdays as in sat,sun, days of the cycle, or dates.
        start_date: The date of day 1. Without it, day 1 is a Monday.
        penalty: The hours of work worth doing to save a segment one late day, by class as in `every`. Default: 100.
        service_speed: Speed while serving, in km/h. Default: the street's.
        within: Serve only inside the polygons of this file; routes may leave them. It may be a GeoDataFrame or a
            shapely geometry.
        corrections: A GIS layer of what drivers know and the map does not, such as closures and places to turn round.
            It may be a GeoDataFrame.
        serve: Only the streets with this value in this field have work, as in PRIORITY=1. It may be a dict, as in
            {"BEAT": ["A", "B"]}. Default: all streets.
        method: The default search, or a published method: exact or relax-and-fix, at `pace` link. Default: auto.
        parameters: A setting of a published `method`, as in version=2. It is a dict, as in {"version": 2}.
        from_plan: Go on from the plan in this folder; if streets or work have changed, alter few routes. It may be a
            Plan.
        time_limit: Search for this many seconds. Default: suits the size.
        iterations: Search this many steps on each worker, which gives the same routes every time.
        seed: Another seed gives other routes. Default: 0.
        workers: Cores to use. Default: all, up to 8; or all the cluster's.
        scheduler: Search on the Dask cluster at this address.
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
    request = InspectRequest(
        crews=crews,
        horizon=horizon,
        every=every,
        pace=pace,
        depot=depot,
        shift=shift,
        days_off=days_off,
        start_date=start_date,
        penalty=penalty,
        service_speed=service_speed,
        within=within,
        corrections=corrections,
        serve=serve,
        method=method,
        parameters=parameters,
        from_plan=from_plan,
        lang=lang,
        units=units,
        track_points=track_points,
    )
    effort = Effort(time_limit=time_limit, iterations=iterations, seed=seed, workers=workers, scheduler=scheduler)
    return plan_routes(network, request, effort, progress)
