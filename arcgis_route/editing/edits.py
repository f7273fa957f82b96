"""The edits, each from one state to the next. moving.py has the move itself."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.base.wording import distance, listing
from arcgis_route.editing.carry_over import from_state
from arcgis_route.editing.corrections import BY_HAND, HandCorrection
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.limits import could_fit, missing_trucks
from arcgis_route.editing.moving import Transfer, in_time, nearest_routes
from arcgis_route.editing.search import Search, even_out, go_on, searched
from arcgis_route.editing.splice import through, tidied
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.report.control import Control
from arcgis_route.request.effort import Effort

_LONGEST_NAME = 40
_SHARING_ITERATIONS_PER_TASK = 100  # for the routes that have taken a dissolved one's work
_MOST_SHARING_ITERATIONS = 200_000
_NEW_TRUCK_ITERATIONS = 10_000


class Done(NamedTuple):
    state: State
    notes: tuple[str, ...] = ()


def dissolved(state: State, route: NamedRoute) -> State:
    """Its work goes to the neighbours, which share it out among themselves so that it fits if it can."""
    rest = state.with_routes({route.name: None})
    if all(other.is_locked for other in rest.routes):
        cause = "All the other routes are locked. Unlock one" if rest.routes else "It is the only route. Begin another"
        raise InputError(f"No route can take the work of {route.name}. {cause} first.")
    takers = [other for other in rest.routes if not other.is_locked]
    if state.ground.keeps_days:
        takers = [other for other in takers if other.day == route.day] or takers
    after = rest
    taker_of = nearest_routes(rest, route.tasks, takers)
    for name in dict.fromkeys(taker_of.values()):
        tasks = np.array([task for task, taker in taker_of.items() if taker == name])
        after = Transfer(after, tasks, route).made(name)
    neighbours = [other for other in after.routes if other not in rest.routes]
    free = [after.named(other.name) for other in takers]
    sharing = neighbours if could_fit(after.ground, neighbours) else free
    task_count = sum(len(other.tasks) for other in sharing)
    effort = Effort(iterations=min(_SHARING_ITERATIONS_PER_TASK * task_count, _MOST_SHARING_ITERATIONS), workers=1)
    search = go_on if could_fit(after.ground, sharing) else even_out
    return improved(after, sharing, effort, silent, Control(), search).state


def improved(
    state: State, routes: list[NamedRoute], effort: Effort, listener: Listener, control: Control, search: Search = go_on
) -> Done:
    """Search among these routes. There will be no more of them than there are."""
    after = searched(state, routes, lambda _: search, effort, listener, control).state
    if len(list(missing_trucks(after))) > len(list(missing_trucks(state))):  # the search counts them by the week
        return Done(state, ("The routes that were found need more trucks on one day than there are: none is taken.",))
    after = in_time(after, [route.name for route in routes])
    if (lost_m := after.unserved_m - state.unserved_m) > 0:
        return Done(after, (f"{distance(lost_m)} of street could not be served in time, and is now listed.",))
    if after.revision == state.revision:
        return Done(state, ("Nothing better was found. A longer search may find something.",))
    return Done(after)


def corrected(state: State, corrections: tuple[HandCorrection, ...]) -> Done:
    """On the streets as these corrections leave them. Of any that are new, one at least must match a street."""
    try:
        ground = state.ground.with_corrections(corrections)
    except NoPlanError as error:
        raise InputError(f"With that correction no plan can be made. {error}") from None
    by_hand = [each for each in ground.workload.network.corrections if each.source == BY_HAND]
    new = [each for each in by_hand if each.row > len(state.ground.corrections)]
    if new and not any(each.is_applied for each in new):
        raise InputError(f"The correction matches nothing: {new[0].reason}.")

    after, altered = from_state(ground, state)
    notes = [f"The correction matches only in part: {each.reason}." for each in new if each.reason]
    if locked := [route.name for route in state.routes if route.is_locked and route.name in altered]:
        notes.append(f"Locked, but altered to obey the corrections: {listing(locked)}.")
    lost_m = after.unserved_m - state.unserved_m
    if lost_m >= 1:
        notes.append(f"{distance(lost_m)} more of street cannot be served.")
    return Done(after, tuple(notes))


def released(state: State, tasks: Array | None) -> State:
    """These tasks no longer count as placed by hand. With None, no task does."""
    freed = range(state.ground.problem.size) if tasks is None else tasks.tolist()
    return State(state.ground, tuple(replace(route, placed=route.placed.difference(freed)) for route in state.routes))


def renamed(state: State, route: NamedRoute, name: str) -> State:
    return State(state.ground, tuple(replace(each, name=name) if each is route else each for each in state.routes))


def free_name(state: State, name: object, but_for: NamedRoute | None = None) -> str:
    """The name without spaces around it, if a route may have it."""
    text = str(name).strip()
    if name is None or not 0 < len(text) <= _LONGEST_NAME or not text.isprintable():
        raise InputError(f"A route's name has 1 to {_LONGEST_NAME} characters, on one line.")
    if any(route.name.casefold() == text.casefold() for route in state.routes if route is not but_for):
        raise InputError(f"There is already a route {text}. Choose another name.")
    return text


def on_day(state: State, route: NamedRoute, day: str) -> State:
    if not state.ground.day_names:
        raise InputError("This plan has no service days. Make it by `sectors` with --days.")
    number = _position(day, list(state.ground.day_names), "day") + 1
    return state.with_routes({route.name: replace(route, day=number)})


def with_vehicle(state: State, route: NamedRoute, vehicle: str) -> State:
    """Its trips to the dump are cut anew to suit the truck."""
    ground = state.ground
    if not ground.vehicle_names:
        raise InputError("This plan has no trucks to choose from. Make it with --fleet, or with several depots.")
    kind = _position(vehicle, ground.vehicle_names, "truck")
    if kind == route.route.vehicle:
        return state
    kept = None if ground.problem.dumps else Itinerary.along(ground, route.itinerary.path, kind)
    if kept:
        return state.with_routes({route.name: replace(route, itinerary=kept)})
    recut = through(ground.problem, route.route.modes, kind)
    return state.with_routes(
        {route.name: route.rerouted(tidied(ground.problem, recut, route.tasks, _NEW_TRUCK_ITERATIONS))}
    )


def _position(name: object, names: list[str], noun: str) -> int:
    folded = [each.casefold() for each in names]
    if str(name).casefold() not in folded:
        raise InputError(f"There is no {noun} {listing([str(name)])}. Choose from {listing(names)}.")
    return folded.index(str(name).casefold())
