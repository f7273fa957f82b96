"""Moves of long stretches, which a ruin of ten tasks cannot make: reversal, tail exchange and swaps.

Routes are cut where they pass close to each other or to themselves. Many such moves cost nothing,
and are worth making for the ruins that they open up.
"""

import math
from typing import Any

from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import penalised_cost, price, time_charges
from arcgis_route.solvers.routes.kernels.edits import commit, undo
from arcgis_route.solvers.routes.kernels.lines import (
    AGAINST,
    ALONG,
    Lines,
    added_sprawl,
    measure,
    relink,
    set_slice,
    survey,
    write_out,
)
from arcgis_route.solvers.routes.kernels.state import NOW, Instance, State
from arcgis_route.solvers.routes.kernels.strays import holds_together

_NEAREST = 12
_REVERSAL_RATE = 0.3  # of the moves within a route
_TAIL_RATE = 0.3  # of the moves between two
_SAME_PLACE_RATE = 0.4  # of the second cuts


@kernel
def exchange(instance: Instance, state: State, lines: Lines, effort: int) -> None:
    """Propose moves, and accept them as annealing does. A proposal takes 1 of the effort, a change more."""
    control = state.control[0]
    for route in range(len(state.routes)):
        survey(instance, state, lines, route)
    while effort > 0 and len(instance.tasks) > 1:
        effort -= 1
        task = random_below(control, len(instance.tasks))
        other = _near(instance, control, task)
        routes = wide(state.stops[task]["route"]), wide(state.stops[other]["route"])
        cut, other_cut = _cut(control, lines, task), _cut(control, lines, other)
        if routes[0] == routes[1]:
            sides, count = 1, _propose_within(instance, state, lines, routes[0], task, cut, other_cut)
        else:
            sides, count = 2, _propose_between(instance, state, lines, routes, task, cut, other_cut)
        if not count:
            continue
        change = _change(instance, state, lines, routes, sides, count)
        if change > 10 * control["temperature"]:
            continue
        if sides == 2 and instance.tasks[task]["pull"]:
            for side in range(2):
                part = lines.slices[side, 1]
                change += added_sprawl(instance, state, lines, part, routes[side])
                effort -= (part["end"] - part["start"]) // 20
        allowed = -control["temperature"] * math.log(1 - random_share(control))
        if change > allowed:
            continue
        ceiling = penalised_cost(control, state.totals[NOW]) + allowed
        sizes = write_out(instance, lines, wide(0), count), write_out(instance, lines, wide(1), count * (sides - 1))
        for side in range(sides):
            relink(instance, state, lines, routes[side], side, sizes[side])
            effort -= sizes[side] // 3
        # Borders are priced only now, once the tasks have moved.
        if len(instance.plots) and not (
            penalised_cost(control, state.totals[NOW]) <= ceiling and holds_together(instance, state)
        ):
            undo(state)
            continue
        for side in range(sides):
            survey(instance, state, lines, routes[side])
        commit(state)


@inner
def _change(instance: Instance, state: State, lines: Lines, routes: tuple[int, int], sides: int, count: int) -> float:
    """What the proposal adds to the penalised cost, shape apart. The two routes may be trips of one day."""
    control, change = state.control[0], 0.0
    day_cost, day_time, day_stops = wide(0), wide(0), wide(0)
    for side in range(sides):
        index = routes[side]
        cost, time, load, size = measure(instance, lines, state.stops[len(instance.tasks) + index], side, count)
        route = state.routes[index]
        day = state.routes[route["day"]]
        vehicle = state.vehicles[day["vehicle"]]
        if not side or route["day"] != state.routes[routes[0]]["day"]:
            day_cost, day_time, day_stops = day["cost"], day["time"], wide(day["stops"])
        change -= price(vehicle, day_cost, day_time, day_stops) + time_charges(control, day_time)
        day_cost, day_time = day_cost + cost - lines.costs[index], day_time + time - lines.times[index]
        day_stops += size - route["size"]
        change += price(vehicle, day_cost, day_time, day_stops) + time_charges(control, day_time)
        overload = max(load - vehicle["capacity"], 0) - max(route["load"] - vehicle["capacity"], 0)
        change += control["load_weight"] * overload
    return change


@inner
def _near(instance: Instance, control: Any, task: int) -> int:
    rank = random_share(control) ** 2 * min(_NEAREST, instance.neighbours.shape[1])
    return wide(instance.neighbours[task, wide(rank)])


@inner
def _cut(control: Any, lines: Lines, task: int) -> int:
    """Just before the task or just after it."""
    return lines.position[task] + random_below(control, wide(2))


@inner
def _second_cuts(instance: Instance, state: State, lines: Lines, routes: tuple[int, int], task: int) -> tuple[int, int]:
    """Another place where the first route comes near the second, or (-1, -1). It may be by the same task."""
    control = state.control[0]
    if random_share(control) > _SAME_PLACE_RATE:
        task = wide(lines.marks[routes[0], random_below(control, wide(state.routes[routes[0]]["size"]))]["task"])
    for _ in range(4):
        other = _near(instance, control, task)
        if state.stops[other]["route"] == routes[1]:
            return _cut(control, lines, task), _cut(control, lines, other)
    return -1, -1


@inner
def _propose_within(instance: Instance, state: State, lines: Lines, route: int, task: int, a: int, c: int) -> int:
    """Reverse the stretch between two cuts, or swap two stretches. Return the number of slices, or 0."""
    control = state.control[0]
    a, c = min(a, c), max(a, c)
    if random_share(control) < _REVERSAL_RATE:
        b, d, direction = a, c, AGAINST
    else:
        b, d = _second_cuts(instance, state, lines, (route, route), task)
        b, d, direction = min(b, d), max(b, d), ALONG
        if b < a:
            a, b, c, d = b, a, d, c
        if not 0 <= a < b <= c < d:
            return 0
    bounds = (wide(0), a), (c, d), (b, c), (a, b), (d, wide(state.routes[route]["size"]))
    for index in range(5):
        set_slice(lines, wide(0), index, route, bounds[index][0], bounds[index][1], direction * (index == 2))
    return 5 * (a < c)


@inner
def _propose_between(
    instance: Instance, state: State, lines: Lines, routes: tuple[int, int], task: int, a: int, c: int
) -> int:
    """Swap the stretch a to b of one route with c to d of the other; at the routes' ends, their tails."""
    control = state.control[0]
    sizes = wide(state.routes[routes[0]]["size"]), wide(state.routes[routes[1]]["size"])
    if random_share(control) < _TAIL_RATE:
        b, d = sizes[0] * random_below(control, wide(2)), sizes[1] * random_below(control, wide(2))
    else:
        b, d = _second_cuts(instance, state, lines, routes, task)
        if b < 0 or (a == b and c == d):
            return 0
    direction = random_below(control, wide(2)) if a == b or c == d else wide((a < b) != (c < d))
    starts, ends = (min(a, b), min(c, d)), (max(a, b), max(c, d))
    for side in range(2):
        set_slice(lines, side, wide(0), routes[side], wide(0), starts[side], wide(ALONG))
        set_slice(lines, side, wide(1), routes[1 - side], starts[1 - side], ends[1 - side], direction)
        set_slice(lines, side, wide(2), routes[side], ends[side], sizes[side], wide(ALONG))
    return 3
