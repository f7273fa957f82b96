"""Working out a route of a rich problem from its order alone: its legs, dumps, loads, waits and lateness.

A review gives the same result whenever it is made. It edits the state only where that differs, so the review of a
route that has not changed just renews its gaps.
"""

import math
from typing import NamedTuple

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.solvers.routes.kernels.edits import add_to_trip, edit_stop
from arcgis_route.solvers.routes.kernels.rich import Rich, seen_from
from arcgis_route.solvers.routes.kernels.spans import leaving_time, span_of_visit
from arcgis_route.solvers.routes.kernels.state import NOW, Instance, State
from arcgis_route.solvers.routes.kernels.timing import time_visits

_NO_GAP = -1  # the last, which nothing reads


class _Tour(NamedTuple):
    """How far the review of a route has come."""

    row: int  # where the vehicle is
    gap: int  # the one for the drive from there
    visits: int
    cost: int
    time: int  # without waits
    now: int  # roughly, for choosing dumps; the break is not in it


@kernel
def review_stale(instance: Instance, state: State, rich: Rich) -> None:
    """Review each route that waits for it."""
    rules = rich.rules[0]
    for i in range(rules["stale_count"]):
        route = wide(rich.stale_routes[i])
        rich.is_stale[route] = False
        if state.trips[route]["is_saved"] and state.trips[route]["task_count"]:
            rules["has_new_gaps"] = True
        _review(seen_from(instance, state, rich, route), state, rich, route)
    rules["stale_count"] = 0
    rules["recounts"] = False


@inner
def _review(instance: Instance, state: State, rich: Rich, route: int) -> None:
    rules = rich.rules[0]
    sums = state.trips[route]
    kind = wide(sums["vehicle"])
    home = rich.kinds[kind]
    end_trip = route + sums["trip_count"]
    if rules["recounts"]:
        _recount(instance, state, rich, route)

    tour = _Tour(home["start"], wide(_NO_GAP), wide(0), wide(0), wide(0), home["opens"])
    idle_column = home["end"]  # where an empty trip would end
    barred = wide(0)
    overflow = wide(0)
    for trip in range(route, end_trip):
        depot = len(instance.tasks) + trip
        if tour.gap == _NO_GAP:
            tour = _Tour(tour.row, depot, tour.visits, tour.cost, tour.time, tour.now)
        rich.gap_of[depot] = tour.gap  # empty trips share it with the one that follows
        if not state.trips[trip]["size"]:
            _set_ends(state, depot, tour.row, idle_column)
            _set_leg(state, depot, wide(0))
            continue

        overflow += _overflow(rich, trip, kind, wide(0), rules["trip_dimensions"])
        if rules["has_bars"]:
            barred += _count_barred(state, rich, depot, kind)
        first_row = tour.row
        tour = _through_tasks(instance, state, rich, depot, tour)
        last_row = tour.row
        column = home["end"]
        if len(rich.chains):
            onward = _next_column(instance, state, trip, end_trip, home["end"])
            index = _best_chain(instance, rich, trip, kind, tour, onward)
            barred += not rich.reaches_chain[kind, index]
            chain = rich.chains[index]
            tour = _through_dumps(instance, rich, chain, tour)
            column = rich.dump_visits[chain["first"]]["column"]
            idle_column = rich.dump_visits[chain["end"] - 1]["column"]
        _set_ends(state, depot, first_row, column)
        _set_leg(state, wide(state.stops[depot]["previous"]), wide(instance.cost[last_row, column]))
    overflow += _overflow(rich, route, kind, rules["trip_dimensions"], len(rich.weights))

    closing = rules["first_closing"] + kind
    tour = _visiting(instance, rich, tour, home["end"], wide(0), wide(0), closing, closing + 1)
    waiting = wide(0)
    lateness = wide(0)
    if rules["has_clock"]:
        whole = time_visits(rich, tour.visits, home["opens"])
        if sums["task_count"]:
            waiting = whole.duration - tour.time
            lateness = whole.lateness

    added_cost = tour.cost + wide(rules["wait_cost"] * waiting) - sums["cost"]
    added_time = tour.time + waiting - sums["time"]
    if added_cost or added_time:
        add_to_trip(state, route, added_cost, added_time, wide(0), wide(0))
    found = rich.findings[NOW, route]
    totals = state.totals[NOW]
    totals["lateness"] += lateness - found["lateness"]
    totals["overflow"] += overflow - found["overflow"]
    totals["barred"] += barred - found["barred"]
    found["vehicle"] = kind
    found["time"] = sums["time"]
    found["waiting"] = waiting
    found["lateness"] = lateness
    found["overflow"] = overflow
    found["barred"] = barred


@inner
def _recount(instance: Instance, state: State, rich: Rich, route: int) -> None:
    """Add up the further loads of the route and its trips."""
    for dimension in range(len(rich.weights)):
        is_for_trips = dimension < rich.rules[0]["trip_dimensions"]
        for trip in range(route, route + state.trips[route]["trip_count"]):
            rich.held[NOW, trip, dimension] = 0
            task = wide(state.stops[len(instance.tasks) + trip]["next"])
            while task < len(instance.tasks):
                rich.held[NOW, trip if is_for_trips else route, dimension] += rich.loads[task, dimension]
                task = wide(state.stops[task]["next"])


@inner
def _count_barred(state: State, rich: Rich, depot: int, kind: int) -> int:
    """How many of a trip's modes the vehicle may not serve."""
    barred = wide(0)
    task = wide(state.stops[depot]["next"])
    while task != depot:
        barred += rich.is_barred[kind, state.stops[task]["mode"]]
        task = wide(state.stops[task]["next"])
    return barred


@inner
def _overflow(rich: Rich, trip: int, kind: int, first_dimension: int, end_dimension: int) -> int:
    total = wide(0)
    for dimension in range(first_dimension, end_dimension):
        beyond = max(rich.held[NOW, trip, dimension] - rich.limits[kind, dimension], 0)
        total += math.ceil(beyond * rich.weights[dimension])
    return total


@inner
def _through_tasks(instance: Instance, state: State, rich: Rich, depot: int, tour: _Tour) -> _Tour:
    previous = depot
    task = wide(state.stops[depot]["next"])
    while task != depot:
        stop = state.stops[task]
        mode = instance.modes[stop["mode"]]
        column = wide(stop["entry"])
        _set_leg(state, previous, wide(instance.cost[tour.row, column]))
        first = rich.first_period[task]
        tour = _visiting(instance, rich, tour, column, wide(0), wide(mode["time"]), first, rich.first_period[task + 1])
        tour = _Tour(wide(stop["exit"]), task, tour.visits, tour.cost + mode["cost"], tour.time, tour.now)
        rich.gap_of[task] = task
        previous = task
        task = wide(stop["next"])
    return tour


@inner
def _through_dumps(instance: Instance, rich: Rich, chain: Record, tour: _Tour) -> _Tour:
    for index in range(chain["first"], chain["end"]):
        dump = rich.dump_visits[index]
        stay = dump["duration"]
        tour = _visiting(instance, rich, tour, dump["column"], stay, stay, dump["period"], dump["period"] + 1)
        tour = _Tour(dump["row"], wide(_NO_GAP), tour.visits, tour.cost, tour.time, tour.now)
    return tour


@inner
def _visiting(
    instance: Instance, rich: Rich, tour: _Tour, column: int, included: int, duration: int, first: int, end: int
) -> _Tour:
    """Add a visit whose periods are `first` to `end` - 1. The matrix's time has `included` of its duration in it."""
    drive = instance.time[tour.row, column] - included
    visit = rich.visits[tour.visits]
    visit["gap"] = tour.gap
    visit["drive"] = drive
    visit["duration"] = duration
    visit["first_period"] = first
    visit["end_period"] = end
    arrival = tour.now + drive
    now = leaving_time(span_of_visit(rich.periods, first, end, arrival, duration), arrival)
    cost = tour.cost + instance.cost[tour.row, column]
    return _Tour(tour.row, tour.gap, tour.visits + 1, cost, tour.time + drive + duration, now)


@inner
def _next_column(instance: Instance, state: State, trip: int, end_trip: int, home: int) -> int:
    """Where the vehicle goes after this trip's unload."""
    for later in range(trip + 1, end_trip):
        if state.trips[later]["size"]:
            return wide(state.stops[state.stops[len(instance.tasks) + later]["next"]]["entry"])
    return home


@inner
def _best_chain(instance: Instance, rich: Rich, trip: int, kind: int, tour: _Tour, onward: int) -> int:
    """The dumps that take the trip's streams: within reach if any is, then the least late, then the cheapest."""
    rules = rich.rules[0]
    streams = wide(0)
    for dimension in range(rules["trip_dimensions"]):
        if rich.held[NOW, trip, dimension]:
            streams |= 1 << dimension
    set_out = tour.now + (rules["break_duration"] if tour.now > rules["break_latest"] else 0)

    best = wide(0)
    least_lateness = wide(2 * UNLIMITED)
    least_cost = 0.0
    for index in range(len(rich.chains)):
        chain = rich.chains[index]
        if streams & ~chain["streams"]:
            continue
        row = tour.row
        now = set_out
        cost = 0.0
        lateness = wide(0 if rich.reaches_chain[kind, index] else UNLIMITED)
        for step in range(chain["first"], chain["end"]):
            dump = rich.dump_visits[step]
            hours = rich.periods[dump["period"]]
            arrival = now + instance.time[row, dump["column"]] - dump["duration"]
            cost += instance.cost[row, dump["column"]] + rules["wait_cost"] * max(hours["earliest"] - arrival, 0)
            lateness += max(arrival - hours["latest"], 0)
            now = max(arrival, hours["earliest"]) + dump["duration"]
            row = dump["row"]
        cost += instance.cost[row, onward]
        if lateness < least_lateness or (lateness == least_lateness and cost < least_cost):
            best = index
            least_lateness = lateness
            least_cost = cost
    return best


@inner
def _set_leg(state: State, stop: int, leg: int) -> None:
    if state.stops[stop]["leg"] != leg:
        edit_stop(state, stop)["leg"] = leg


@inner
def _set_ends(state: State, depot: int, row: int, column: int) -> None:
    if state.stops[depot]["exit"] != row or state.stops[depot]["entry"] != column:
        stop = edit_stop(state, depot)
        stop["exit"] = row
        stop["entry"] = column
