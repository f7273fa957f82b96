"""Moves of long stretches, which a ruin of ten tasks cannot make: reversal, tail exchange and swaps.

Trips are cut where they pass close to each other or to themselves. Cut k lies just before the stop at position k.
Many such moves cost nothing, and are worth making for the ruins that they open up.
"""

from typing import NamedTuple

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import allowed_rise, full_cost, price, time_charges
from arcgis_route.solvers.routes.kernels.edits import commit, undo
from arcgis_route.solvers.routes.kernels.rich import Rich, seen_from
from arcgis_route.solvers.routes.kernels.running_sums import AGAINST, ALONG, RunningSums, add_up
from arcgis_route.solvers.routes.kernels.slices import (
    Slice,
    added_site_charge,
    measure,
    relink,
    set_slice,
    write_out,
)
from arcgis_route.solvers.routes.kernels.state import BEFORE, NOW, Instance, State
from arcgis_route.solvers.routes.kernels.strays import holds_together
from arcgis_route.solvers.routes.kernels.upkeep import (
    catch_up,
    copy_findings,
    mark_edited_stale,
    mark_stale,
    prepare_commit,
)

_NEAREST_TASKS = 12
_REVERSAL_RATE = 0.3  # of the moves within a trip
_TAIL_RATE = 0.3  # of the moves between two
_SAME_PLACE_RATE = 0.4  # of the second cuts
_SECOND_CUT_TRIES = 4
_HOPELESS = 10  # times the temperature: a move that adds more is dropped at once

# So many stops take as much effort as one proposal.
_STOPS_PRICED_PER_EFFORT = 20
_STOPS_RELINKED_PER_EFFORT = 3
_REVIEW_EFFORT = 10  # for each route, and 1 more for each of its stops

_OWN = wide(0)  # the side of the task that was drawn
_START = wide(0)  # the cut before a trip's first stop
_NO_CUT = wide(-1)
_INCOMING = 1  # in a move between two trips, the slice that comes from the other


class _Pair(NamedTuple):
    """Two trips, or two cuts: at the task that was drawn, and at its neighbour. A side indexes it."""

    own: int
    other: int


@kernel
def exchange(instance: Instance, state: State, rich: Rich | None, sums: RunningSums, effort: int) -> None:
    """Propose moves, and accept them as annealing does.

    Args:
        sums: Room for the running sums of all the state's trips.
        effort: How long to go on. A proposal takes 1 of it, and work on a long stretch takes more.
    """
    control = state.control[0]
    totals = state.totals[NOW]
    for trip in range(len(state.trips)):
        add_up(seen_from(instance, state, rich, trip), state, sums, trip)
    while effort > 0 and len(instance.tasks) > 1:
        effort -= 1

        # Propose a move.
        task = random_below(control, len(instance.tasks))
        neighbour = _near(instance.neighbours, control, task)
        trips = _Pair(wide(state.stops[task]["trip"]), wide(state.stops[neighbour]["trip"]))
        cuts = _cuts_beside(control, sums.position, task, neighbour)
        if trips.own == trips.other:
            sides = 1
            slice_count = _propose_within(instance, state, sums, trips, task, cuts)
        else:
            sides = 2
            slice_count = _propose_between(instance, state, sums, trips, task, cuts)
        if not slice_count:
            continue

        # Price it. Site charges take a pass over the tasks that move, so they come last.
        added = _added_cost(instance, state, rich, sums, trips, sides, slice_count)
        if added > _HOPELESS * control["temperature"]:
            continue
        if sides == 2 and len(state.site_charges):
            for side in range(sides):
                part = sums.slices[side, _INCOMING]
                added += added_site_charge(state.site_charges, state.trips, sums.marks, part, trips[side])
                effort -= (part["end"] - part["start"]) // _STOPS_PRICED_PER_EFFORT
        allowed = allowed_rise(control)
        if added > allowed:
            continue

        # Make it.
        ceiling = full_cost(control, totals, rich) + allowed
        for side in range(sides):
            size = write_out(instance.modes, sums, side, slice_count)
            relink(seen_from(instance, state, rich, trips[side]), state, sums, trips[side], size)
            effort -= size // _STOPS_RELINKED_PER_EFFORT
            if rich is not None:
                effort -= _REVIEW_EFFORT + state.trips[state.trips[trips[side]]["route"]]["task_count"]
        if rich is not None:
            rich.rules[0]["recounts"] = True
            mark_edited_stale(state, rich)
            catch_up(instance, state, rich)

        # Border charges, strays and a review's findings are known only now that the tasks have moved.
        is_unsure = len(instance.plots) > 0 or rich is not None
        if is_unsure and not (full_cost(control, totals, rich) <= ceiling and holds_together(instance, state)):
            if rich is not None:
                copy_findings(state, rich, wide(BEFORE), wide(NOW))
            undo(state)
            continue
        for side in range(sides):
            add_up(seen_from(instance, state, rich, trips[side]), state, sums, trips[side])
        if rich is not None:
            prepare_commit(state, rich)
        commit(state)

    if rich is not None:  # the moves that were undone have left their gaps behind
        rich.rules[0]["has_new_gaps"] = False
        for trip in range(len(state.trips)):
            mark_stale(rich, wide(state.trips[trip]["route"]))


@inner
def _added_cost(
    instance: Instance, state: State, rich: Rich | None, sums: RunningSums, trips: _Pair, sides: int, slice_count: int
) -> float:
    """What the proposal adds to the penalised cost, apart from sprawl and all that a review would find."""
    control = state.control[0]
    added = 0.0
    cost = wide(0)  # of the route in hand
    time = wide(0)
    task_count = wide(0)
    for side in range(sides):
        index = trips[side]
        seen = seen_from(instance, state, rich, index)
        new = measure(seen, sums, state.stops[len(instance.tasks) + index], side, slice_count)
        trip = state.trips[index]
        route = state.trips[trip["route"]]
        vehicle = state.vehicles[route["vehicle"]]
        # If both trips are of one route, the second change comes on top of the first.
        if side == _OWN or trip["route"] != state.trips[trips.own]["route"]:
            cost = route["cost"]
            time = route["time"]
            task_count = wide(route["task_count"])
        added -= price(vehicle, cost, time, task_count) + time_charges(control, time)
        cost += new.cost - sums.costs[index]
        time += new.time - sums.times[index]
        task_count += new.size - trip["size"]
        added += price(vehicle, cost, time, task_count) + time_charges(control, time)
        overload = max(new.load - vehicle["capacity"], 0) - max(trip["load"] - vehicle["capacity"], 0)
        added += control["overload_penalty"] * overload
    return added


@inner
def _near(neighbours: Array, control: Record, task: int) -> int:
    """One of the task's nearest tasks; the nearer, the likelier."""
    rank = random_share(control) ** 2 * min(_NEAREST_TASKS, neighbours.shape[1])
    return wide(neighbours[task, wide(rank)])


@inner
def _cuts_beside(control: Record, position: Array, task: int, neighbour: int) -> _Pair:
    """For each of the two tasks, the cut just before it or just after it."""
    own = position[task] + random_below(control, wide(2))
    other = position[neighbour] + random_below(control, wide(2))
    return _Pair(own, other)


@inner
def _second_cuts(instance: Instance, state: State, sums: RunningSums, trips: _Pair, task: int) -> _Pair:
    """Cuts at another place where the trips come near each other, perhaps by the same task; or _NO_CUT for both."""
    control = state.control[0]
    if random_share(control) > _SAME_PLACE_RATE:
        position = random_below(control, wide(state.trips[trips.own]["size"]))
        task = wide(sums.marks[trips.own, position]["task"])
    for _ in range(_SECOND_CUT_TRIES):
        neighbour = _near(instance.neighbours, control, task)
        if state.stops[neighbour]["trip"] == trips.other:
            return _cuts_beside(control, sums.position, task, neighbour)
    return _Pair(_NO_CUT, _NO_CUT)


@inner
def _propose_within(instance: Instance, state: State, sums: RunningSums, trips: _Pair, task: int, cuts: _Pair) -> int:
    """Reverse the stretch between the cuts, or swap two stretches. Return the number of slices, or 0 for no move."""
    trip = trips.own
    end = wide(state.trips[trip]["size"])
    a = min(cuts.own, cuts.other)
    c = max(cuts.own, cuts.other)
    if random_share(state.control[0]) < _REVERSAL_RATE:
        if a == c:
            return 0
        set_slice(sums.slices, _OWN, wide(0), Slice(trip, _START, a, ALONG))
        set_slice(sums.slices, _OWN, wide(1), Slice(trip, a, c, AGAINST))
        set_slice(sums.slices, _OWN, wide(2), Slice(trip, c, end, ALONG))
        return 3

    # The cuts must lie in the order a, b, c, d. Then the stretch from a to b changes places with that from c to d.
    second = _second_cuts(instance, state, sums, trips, task)
    b = min(second.own, second.other)
    d = max(second.own, second.other)
    if b < a:
        a, b = b, a
        c, d = d, c
    if not _START <= a < b <= c < d:
        return 0
    set_slice(sums.slices, _OWN, wide(0), Slice(trip, _START, a, ALONG))
    set_slice(sums.slices, _OWN, wide(1), Slice(trip, c, d, ALONG))
    set_slice(sums.slices, _OWN, wide(2), Slice(trip, b, c, ALONG))
    set_slice(sums.slices, _OWN, wide(3), Slice(trip, a, b, ALONG))
    set_slice(sums.slices, _OWN, wide(4), Slice(trip, d, end, ALONG))
    return 5


@inner
def _propose_between(instance: Instance, state: State, sums: RunningSums, trips: _Pair, task: int, cuts: _Pair) -> int:
    """Swap a stretch of one trip with a stretch of the other. Return the number of slices, or 0 for no move.

    Each stretch runs from the given cut to a second one. Where that is an end of the trip, heads or tails are swapped.
    """
    control = state.control[0]
    sizes = _Pair(wide(state.trips[trips.own]["size"]), wide(state.trips[trips.other]["size"]))
    if random_share(control) < _TAIL_RATE:
        own_end = sizes.own if random_below(control, wide(2)) else _START
        other_end = sizes.other if random_below(control, wide(2)) else _START
        second = _Pair(own_end, other_end)
    else:
        second = _second_cuts(instance, state, sums, trips, task)
        if second.own == _NO_CUT or (second.own == cuts.own and second.other == cuts.other):
            return 0

    if second.own == cuts.own or second.other == cuts.other:  # one stretch is empty, so either direction may fit
        direction = random_below(control, wide(2))
    elif (cuts.own < second.own) == (cuts.other < second.other):  # the trips pass the two places in the same order
        direction = ALONG
    else:
        direction = AGAINST

    starts = _Pair(min(cuts.own, second.own), min(cuts.other, second.other))
    ends = _Pair(max(cuts.own, second.own), max(cuts.other, second.other))
    for side in range(2):
        far = 1 - side
        set_slice(sums.slices, side, wide(0), Slice(trips[side], _START, starts[side], ALONG))
        set_slice(sums.slices, side, wide(_INCOMING), Slice(trips[far], starts[far], ends[far], direction))
        set_slice(sums.slices, side, wide(2), Slice(trips[side], ends[side], sizes[side], ALONG))
    return 3
