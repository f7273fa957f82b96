"""The types of vehicle and the dumps as the search sees them: places, graphs, capacities and hours."""

import math
from collections.abc import Iterator
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import ALWAYS, Hours, covers, hours_text, intersection, time_text, without
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import listing
from arcgis_route.model.clock import Periods
from arcgis_route.model.dijkstra import IN, NONE, OUT
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.model.hierarchy import FAR
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.network.own_hours import own_hours_on
from arcgis_route.prepare.access import Access, accesses, main_places
from arcgis_route.prepare.open_hours import Approaches, start_hours
from arcgis_route.prepare.spec import Site
from arcgis_route.prepare.workload import Workload


class Kind(NamedTuple):
    """One type of vehicle at one depot. A job with no fleet has one for each depot."""

    name: str  # "" with no fleet
    vehicle: Vehicle
    access: Access
    approaches: Approaches
    in_reach: Array  # marks the places that it can get to, and home from
    home_hours: Periods = ((0, UNLIMITED),)  # when it may come to the end of its route


class DumpRows(NamedTuple):
    dumps: Dumps
    site_of_row: list[int]  # among the job's dumps


def site_hours(workload: Workload, site: Site) -> Hours:
    """When a site is open on every day of the plan. With no clock its hours are not kept."""
    outing = workload.network.outing
    if not outing or not outing.has_clock or not site.hours:
        return ALWAYS
    return reduce(intersection, (own_hours_on(site.hours, day) for day in outing.days))


def periods(workload: Workload, hours: Hours) -> list[tuple[int, int]]:
    """Times of day as the earliest and the latest tick after the start, as far as they lie in the longest day."""
    start_s = workload.spec.day.start_s or 0
    found = []
    for first_s, last_s in hours:
        first = math.ceil(round(max(first_s - start_s, 0) * TICKS_PER_S, 3))
        last = math.floor(round(min(last_s - start_s, workload.spec.longest_day_s) * TICKS_PER_S, 3))
        if first <= last:
            found.append((first, last))
    return found


def find_kinds(workload: Workload) -> list[Kind]:
    crews = workload.spec.crews
    moves = workload.moves
    bases = workload.base_nodes
    names = [truck.name for truck in crews.fleet.trucks] if crews.fleet else [""] * max(len(bases), 1)
    is_work = np.zeros(moves.graph.size, bool)
    is_work[moves.graph.tails[np.isin(moves.edge_arc // 2, workload.work.segment)]] = True
    is_work &= moves.graph.components == workload.components[0]
    approaches = cache(lambda access: Approaches(access, is_work))

    kinds = []
    for number, (name, access) in enumerate(zip(names, accesses(moves, names), strict=True)):
        start, end = moves.depots[bases[number]] if bases else moves.depot or (NONE, NONE)
        end = end if workload.spec.sites.returns else NONE
        graph = access.open_graph
        is_linked = (graph.distances(start, OUT)[:, 0] < FAR) & (graph.distances(end, IN)[:, 0] < FAR)
        in_reach = main_places(graph, is_linked & (moves.graph.components == workload.components[0]))
        vehicle = _vehicle(workload, number)._replace(start=start, end=end, graph=access.graph)
        kind = Kind(name, vehicle, access, approaches(access), in_reach)
        kinds.append(_with_hours(workload, kind, number) if workload.spec.day.has_clock else kind)
    return kinds


def _vehicle(workload: Workload, number: int) -> Vehicle:
    crews = workload.spec.crews
    vehicle = crews.pricing.mix[number] if crews.fleet else Vehicle(crews.capacity)
    if workload.cargo:
        capacities = workload.cargo.capacities[number if crews.fleet else 0]
        vehicle = vehicle._replace(more_capacities=tuple(np.where(capacities, capacities, UNLIMITED).tolist()))
    if crews.fewest_stops:
        vehicle = vehicle._replace(day_limits=(crews.most_stops(number) or UNLIMITED,))
    return vehicle


def _with_hours(workload: Workload, kind: Kind, number: int) -> Kind:
    """It leaves once its depot and the way out are open, and is home before either shuts for the rest of the day."""
    start_s = workload.spec.day.start_s
    assert start_s is not None
    vehicle = kind.vehicle
    leaving = start_hours(list(kind.approaches.passings(None, _place(vehicle.start), 0)))
    arriving = start_hours(list(kind.approaches.passings(_place(vehicle.end), None, 0)))
    bases = workload.spec.sites.bases
    if bases:
        start, end = bases[number]
        leaving = intersection(leaving, _open_in_the_day(workload, start))
        arriving = intersection(arriving, _open_in_the_day(workload, end))
    first = periods(workload, leaving)
    last = periods(workload, arriving)
    if not first or not last:
        where = bases[number].start.option if bases else "--start"
        raise NoPlanError(f"The streets at {where} are closed whenever crews could pass. Move it, or change the hours.")
    home_hours = tuple(_open_ended(workload, period) for period in last)
    return kind._replace(vehicle=vehicle._replace(opens=first[0][0], closes=home_hours[-1][1]), home_hours=home_hours)


def _open_ended(workload: Workload, period: tuple[int, int]) -> tuple[int, int]:
    """A site that is open until the shift is over makes no route late: the route is then too long."""
    first, last = period
    return first, UNLIMITED if last >= math.floor(workload.spec.longest_day_s * TICKS_PER_S) else last


def _place(place: int | None) -> int | None:
    return None if place == NONE else place


def _open_in_the_day(workload: Workload, site: Site) -> Hours:
    hours = site_hours(workload, site)
    if not any(first < last for first, last in periods(workload, hours)):
        raise InputError(f"{_shut(workload, site)}. {_OTHER_HOURS}")
    return hours


_OTHER_HOURS = "Change its hours or --start-time, or name the day by --weekday."


def _shut(workload: Workload, site: Site) -> str:
    outing = workload.network.outing
    assert outing
    when = f"on {outing.days[0]:%A}" if len(outing.days) == 1 else "on some of the plan's days"
    return f"{site.option} is open {site.hours}, so it is shut {when} all through {hours_text([outing.shift])}"


def dump_rows(workload: Workload, kinds: list[Kind]) -> DumpRows:
    """A row for each direction of arrival at each dump, and each period in which unloading may begin there."""
    sites = workload.spec.sites.dumps
    rows = list(_rows(workload, kinds))
    site_of_row = [site for site, _, _ in rows]
    _refuse_no_dump(workload, kinds, rows)
    times = ticks(np.array([workload.spec.crews.unload_s_at(sites[site]) for site in site_of_row]))
    takes = None
    if workload.cargo and len(workload.cargo.bodies.streams) > 1:
        streams = [measure.stream for measure in workload.cargo.measures]
        takes = np.array([[stream in (None, *sites[site].streams) for stream in streams] for site in site_of_row])
    dumps = Dumps(
        places=np.array([place for _, place, _ in rows]),
        cost=workload.moves.tariff.cost(times),
        time=times,
        hours=np.array([period for _, _, period in rows]) if workload.spec.day.has_clock else None,
        takes=takes,
    )
    return DumpRows(dumps, site_of_row)


_Row = tuple[int, int, tuple[int, int]]  # the dump, the place, and the period


def _rows(workload: Workload, kinds: list[Kind]) -> Iterator[_Row]:
    spec = workload.spec
    for number, (site, node) in enumerate(zip(spec.sites.dumps, workload.dump_nodes, strict=True)):
        unload_s = spec.crews.unload_s_at(site)
        open_hours = site_hours(workload, site)
        done_by_closing = without(open_hours, tuple((end - unload_s, end) for _, end in open_hours if end < math.inf))
        for place in workload.moves.arrivals([node], workload.components[0]).tolist():
            users = [kind for kind in kinds if kind.in_reach[place]]
            passings = [each for kind in users for each in kind.approaches.passings(place, place, unload_s)]
            for period in periods(workload, intersection(done_by_closing, start_hours(passings))) if users else ():
                yield number, place, _open_ended(workload, period)


def _refuse_no_dump(workload: Workload, kinds: list[Kind], rows: list[_Row]) -> None:
    sites = workload.spec.sites.dumps
    for stream in workload.spec.crews.bodies.streams or (None,):
        taking = [number for number, site in enumerate(sites) if stream is None or stream in site.streams]
        places = [place for site, place, _ in rows if site in taking]
        if not places and any(sites[number].hours for number in taking):
            shut = "; ".join(_shut(workload, sites[number]) for number in taking if sites[number].hours)
            raise InputError(f"There is no time to unload{f' {stream}' if stream else ''}: {shut}. {_OTHER_HOURS}")
        for kind in kinds:
            if not kind.in_reach[places].any():
                dumps = "; ".join(sites[number].option for number in taking)
                raise NoPlanError(
                    f"{listing([kind.name]) or 'A truck'} cannot get from its depot to {dumps}, by the streets that "
                    "it may use at those hours. Move the site, or open the way by a correction."
                )


def site_notes(workload: Workload, rows: DumpRows | None) -> Iterator[str]:
    spec = workload.spec
    if not spec.day.has_clock:
        return
    assert spec.day.start_s is not None
    for number, site in enumerate(spec.sites.dumps):
        if rows and number not in rows.site_of_row:
            yield f"{site.option} is not used: there is no time in the working day when a truck could unload there."
    for site in dict.fromkeys(base.start for base in spec.sites.bases):
        hours = site_hours(workload, site)
        if not covers(hours, (spec.day.start_s, spec.day.start_s + 1)):
            opens_s = next(start for start, _ in hours if start > spec.day.start_s)
            yield f"{site.option} opens at {time_text(opens_s)}, so its crews wait until then."
