"""When the routes of a rich problem are reviewed, and how the findings follow a commit or an undo.

A review takes a pass over the whole route, and on streets few tasks have a window. So a route is *stale*, and is
reviewed before the next task is placed, only if it has gained or lost a whole trip, or a task that a window binds.
After other edits its gaps serve on as estimates, and it is reviewed only if the move is about to be kept.
"""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.review import review_stale
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.spans import earliest_end, load_span, span_of_visit
from arcgis_route.solvers.routes.kernels.state import BEFORE, NOW, UNPLACED, Instance, State

_SHORT_ROUTE = 25  # tasks


@inner
def mark_stale(rich: Rich, route: int) -> None:
    if not rich.is_stale[route]:
        rich.is_stale[route] = True
        rich.stale_routes[rich.rules[0]["stale_count"]] = route
        rich.rules[0]["stale_count"] += 1


@inner
def mark_edited_stale(state: State, rich: Rich) -> None:
    for i in range(state.control[0]["saved_trip_count"]):
        mark_stale(rich, wide(state.trips[state.saved_trips[i]]["route"]))


@inner
def catch_up(instance: Instance, state: State, rich: Rich) -> None:
    """Review the stale routes. The call itself takes time, so it is made only if there are any."""
    if rich.rules[0]["stale_count"]:
        review_stale(instance, state, rich)


@inner
def note_ruin(state: State, rich: Rich) -> None:
    """Take account of the tasks that have been removed, and the vehicles that have changed, since the last commit."""
    control = state.control[0]
    rich.rules[0]["may_improve"] = False
    for i in range(control["saved_stop_count"]):
        task = wide(state.saved_stops[i])
        if state.stops[task]["trip"] == UNPLACED:
            _note_task(state, rich, task, wide(state.old_stops[i]["trip"]), wide(-1))
    for i in range(control["saved_trip_count"]):
        route = wide(state.trips[state.saved_trips[i]]["route"])
        if state.trips[route]["vehicle"] != rich.findings[NOW, route]["vehicle"]:
            mark_stale(rich, route)
    list_spares(state, rich)


@inner
def note_insertion(state: State, rich: Rich, task: int) -> None:
    stop = state.stops[task]
    rich.gap_of[task] = rich.gap_of[stop["previous"]]
    _note_task(state, rich, task, wide(stop["trip"]), wide(1))
    if state.trips[state.trips[stop["trip"]]["route"]]["task_count"] == 1:
        list_spares(state, rich)


@inner
def _note_task(state: State, rich: Rich, task: int, trip: int, sign: int) -> None:
    """The task has come to this trip if `sign` is 1, and has left it if -1."""
    rules = rich.rules[0]
    route = wide(state.trips[trip]["route"])
    for dimension in range(len(rich.weights)):
        holder = trip if dimension < rules["trip_dimensions"] else route
        rich.held[NOW, holder, dimension] += sign * rich.loads[task, dimension]

    opens_or_empties_trip = state.trips[trip]["size"] == max(sign, 0)
    found = rich.findings[NOW, route]
    if opens_or_empties_trip or _is_bound(rich, task, wide(state.trips[route]["task_count"])):
        mark_stale(rich, route)
    elif found["waiting"] or found["lateness"] or found["overflow"] or found["barred"]:
        rules["may_improve"] = True


@inner
def _is_bound(rich: Rich, task: int, route_size: int) -> bool:
    """Whether the task's window matters where it is. In a short route any does, since a review costs little."""
    first = rich.first_period[task]
    end = rich.first_period[task + 1]
    if first == end:
        return False
    if route_size <= _SHORT_ROUTE:
        return True
    now = earliest_end(load_span(rich.gaps[rich.gap_of[task]]["before"]))
    window = span_of_visit(rich.periods, first, end, now, wide(0))
    margin = rich.rules[0]["margin"]
    return not window.earliest + margin <= now <= window.latest - margin


@inner
def list_spares(state: State, rich: Rich) -> None:
    """Find an empty route for each kind of vehicle that one has."""
    count = 0
    if state.totals[NOW]["routes"] < state.control[0]["slots"]:
        for route in range(len(state.trips)):
            trip = state.trips[route]
            if trip["task_count"] or not trip["trip_count"]:
                continue
            at = 0
            while at < count and state.trips[rich.spare_routes[at]]["vehicle"] != trip["vehicle"]:
                at += 1
            if at == count or route == state.control[0]["paid_route"]:
                rich.spare_routes[at] = route
                count = max(count, at + 1)
    rich.rules[0]["spare_count"] = count


@inner
def is_unchanged(state: State) -> bool:
    """Whether the edits have put everything back where it was."""
    for i in range(state.control[0]["saved_stop_count"]):
        old = state.old_stops[i]
        new = state.stops[state.saved_stops[i]]
        if old["next"] != new["next"] or old["mode"] != new["mode"] or old["vehicle"] != new["vehicle"]:
            return False
    return True


@inner
def copy_findings(state: State, rich: Rich, source: int, target: int) -> None:
    """For each edited trip. From NOW to BEFORE this goes with a commit, and the other way with an undo."""
    for i in range(state.control[0]["saved_trip_count"]):
        trip = state.saved_trips[i]
        rich.findings[target, trip] = rich.findings[source, trip]
        for dimension in range(len(rich.weights)):
            rich.held[target, trip, dimension] = rich.held[source, trip, dimension]


@inner
def prepare_commit(state: State, rich: Rich) -> None:
    copy_findings(state, rich, wide(NOW), wide(BEFORE))
    rich.rules[0]["has_new_gaps"] = False


@inner
def prepare_undo(instance: Instance, state: State, rich: Rich) -> None:
    """Put the findings back, and mark the routes whose gaps will be wrong."""
    control = state.control[0]
    rules = rich.rules[0]
    for i in range(control["saved_trip_count"]):
        route = wide(state.trips[state.saved_trips[i]]["route"])
        was_reviewed_empty = not state.trips[route]["task_count"]
        if rules["has_clock"] and (rules["has_new_gaps"] or was_reviewed_empty):
            mark_stale(rich, route)
    rules["has_new_gaps"] = False
    copy_findings(state, rich, wide(BEFORE), wide(NOW))
    for i in range(control["saved_stop_count"]):
        if state.saved_stops[i] < len(instance.tasks):
            rich.gap_of[state.saved_stops[i]] = state.saved_stops[i]
