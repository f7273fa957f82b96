"""Search among some of a state's routes. The others stay as they are, and work that was placed by hand stays put."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.base.progress import Listener
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.moving import Transfer, quietest_day
from arcgis_route.editing.paths import Path
from arcgis_route.editing.splice import through
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.report.control import Control, SketchRoute, sketch_routes
from arcgis_route.report.steps import DEADHEAD, trace_steps
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import search_method
from arcgis_route.solvers.resume import route_through
from arcgis_route.solvers.routes.improve import improve
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.solve import Outcome, solve
from arcgis_route.solvers.running.team import Team

Search = Callable[[Solution, Budget, Team], Solution]

# How far the cooling has come when the search begins, from 0 to 1. A short search could not mend what heat breaks.
_ITERATIONS_PER_TASK = (300, 3000)
_GO_ON_FROM = (0.8, 0.35)

_SPREAD_OF_LONG_DAYS = 1.05  # the longest over the mean, where the shift cannot be kept


class Searched(NamedTuple):
    state: State
    outcomes: list[Outcome]  # of each search that was made


def go_on(start: Solution, budget: Budget, team: Team) -> Solution:
    """The usual search, from routes that are worth keeping in large part."""
    if _mean_time(start) > start.problem.fleet.shift:
        start = _with_longer_days(start)
    iterations_per_task = max(budget.likely_iterations * team.size / start.problem.size, 1)
    cooled_from = np.interp(np.log10(iterations_per_task), np.log10(_ITERATIONS_PER_TASK), _GO_ON_FROM)
    return improve(start, budget, team, float(cooled_from))


def even_out(start: Solution, budget: Budget, team: Team) -> Solution:
    """For routes that are too few for their work: all get a little overtime, and none a great deal."""
    return go_on(_with_longer_days(start), budget, team)


def _with_longer_days(start: Solution) -> Solution:
    """A shift that is out of reach would drive the search to tangled routes, and spread no overtime."""
    fleet = start.problem.fleet
    shift = max(fleet.shift, int(_SPREAD_OF_LONG_DAYS * _mean_time(start)))
    return Solution(start.problem.with_fleet(replace(fleet, shift=shift)), start.routes)


def _mean_time(solution: Solution) -> float:
    return sum(route.time for route in solution.routes) / len(solution.routes)


def searched(
    state: State,
    routes: list[NamedRoute],
    search_for: Callable[[list[NamedRoute]], Search],
    effort: Effort,
    listener: Listener,
    control: Control,
    more_routes: int | None = 0,
) -> Searched:
    """Search among these routes. Where households are to keep their days, that is one day after another.

    Args:
        state: All the routes.
        routes: Those that may change.
        search_for: Gives the search for some of them.
        effort: For all the days together.
        listener: Is told of the progress.
        control: Stops the search, and shows it.
        more_routes: How many more there may be afterwards, or None for any number.
    """
    groups: dict[int | None, list[NamedRoute]] = defaultdict(list)
    for route in routes:
        groups[route.day if state.ground.keeps_days else None].append(route)
    outcomes = []
    for group in groups.values():
        scope = _Scope(state, group, None if more_routes is None else len(group) + more_routes)
        state, outcome = scope.searched(search_for(group), effort.share(len(group) / len(routes)), listener, control)
        outcomes.append(outcome)
    return Searched(state, outcomes)


class _Scope:
    """Some routes as a problem of their own. As for any search, rows that are served in one go are one task there.

    Attributes:
        start: The routes, in that problem.
    """

    def __init__(self, state: State, routes: list[NamedRoute], most_routes: int | None) -> None:
        self._state = state
        self._routes = routes
        ground = state.ground
        self._tasks = ground.job.tasks(ground.workload, _stretch_labels(state))
        self._task_of_row = np.zeros(len(ground.workload.work), np.int64)
        for task, rows in enumerate(self._tasks.rows):
            self._task_of_row[rows] = task

        own_tasks = np.unique(self._task_of_row[ground.row_of_task[np.concatenate([each.tasks for each in routes])]])
        placed = self._task_of_row[ground.row_of_task[[task for route in routes for task in route.placed]]]
        fleet = _fleet_left(state, routes, self._tasks.problem.fleet)
        fleet = replace(fleet, most_routes=most_routes, fewest=fleet.even and not most_routes)
        part, self._mode_numbers = self._tasks.problem.shaped_part(own_tasks)
        self._problem = replace(part, fleet=fleet, pinned=np.isin(own_tasks, placed))
        self.start = Solution(self._problem, [self._joined(route) for route in routes])

    def searched(self, search: Search, effort: Effort, listener: Listener, control: Control) -> tuple[State, Outcome]:
        def find(_: Problem, budget: Budget, team: Team) -> Solution:
            return search(self.start, budget, team)

        def show(best: Outcome) -> None:
            control.show(best.solution, lambda: self._sketch(best.solution))

        cost_unit = self._state.ground.job.spec.crews.pricing.cost_unit
        method = replace(search_method(), find=find)
        outcome = solve(self._problem, effort, control.heeded_by(listener), cost_unit, method, show)
        return self._state_with(outcome.solution), outcome

    def _sketch(self, solution: Solution) -> list[SketchRoute]:
        """These routes, and then those that are not searched."""
        ground = self._state.ground
        others = [route for route in self._state.routes if route not in self._routes]
        as_they_are = Solution(ground.problem, [other.route for other in others])
        return [
            *sketch_routes(ground.workload, self._tasks, self._in_whole(solution.routes), self._names(solution)),
            *sketch_routes(ground.workload, ground.tasks, as_they_are, [other.name for other in others]),
        ]

    def _in_whole(self, routes: list[Route]) -> Solution:
        renumbered = [route._replace(modes=self._mode_numbers[route.modes]) for route in routes]
        return Solution(self._tasks.problem, renumbered)

    def _joined(self, named: NamedRoute) -> Route:
        """The route in this problem: each task comes where its first row did, and in the same direction."""
        ground = self._state.ground
        whole = self._tasks.problem
        rows = ground.row_of_task[named.tasks]
        arcs = ground.arc_of_mode[named.route.modes]
        firsts = np.sort(np.unique(self._task_of_row[rows], return_index=True)[1])
        options = []
        for row, arc in zip(rows[firsts].tolist(), arcs[firsts].tolist(), strict=True):
            task = self._task_of_row[row]
            modes = range(whole.first_mode[task], whole.first_mode[task + 1])
            as_before = [mode for mode in modes if (row, arc) in self._tasks.visits[mode]]
            options.append(np.searchsorted(self._mode_numbers, as_before or modes).tolist())
        unloads = set(np.searchsorted(firsts, named.route.unloads).tolist()) - {0, len(firsts)}
        return route_through(self._problem, options, tuple(sorted(unloads)), named.route.vehicle)

    def _names(self, solution: Solution) -> list[str]:
        """Each route takes the name that keeps most of the placed work under its name, and then most of all work."""
        assert self._problem.pinned is not None
        shared = np.zeros((len(solution.routes), len(self._routes)))
        weights = np.where(self._problem.pinned, self._problem.size, 1)
        np.add.at(shared, (solution.owners, self.start.owners), weights)
        heirs = dict(zip(*linear_sum_assignment(shared, maximize=True), strict=True))
        spare = self._state.new_names()
        return [self._routes[heirs[at]].name if at in heirs else next(spare) for at in range(len(solution.routes))]

    def _state_with(self, solution: Solution) -> State:
        state = self._state
        starts = {named.name: (named, route) for named, route in zip(self._routes, self.start.routes, strict=True)}
        changes: dict[str, NamedRoute | None] = dict.fromkeys(starts)
        for name, route in zip(self._names(solution), solution.routes, strict=True):
            if name not in starts:
                changes[name] = NamedRoute(name, self._itinerary(route), self._day_for(route))
                continue
            named, start = starts[name]
            is_same = np.array_equal(route.modes, start.modes) and route.unloads == start.unloads
            is_same = is_same and route.vehicle == start.vehicle
            changes[name] = named if is_same else replace(named, itinerary=self._itinerary(route))
        return self._with_placed_work_back(state.with_routes(changes))

    def _day_for(self, new: Route) -> int | None:
        return self._routes[0].day if self._state.ground.keeps_days else quietest_day(self._state, new.vehicle)

    def _itinerary(self, route: Route) -> Itinerary:
        """Back on the ground, where each row is a task."""
        ground = self._state.ground
        whole = self._in_whole([route])
        traced = trace_steps(ground.workload, self._tasks, whole, [""])
        itinerary = Itinerary.along(ground, Path.of(traced), route.vehicle)
        if itinerary:
            return itinerary
        # A truck that was given work where it may not go has no path of its own.
        modes = [ground.mode_of_visit[visit] for mode in whole.routes[0].modes for visit in self._tasks.visits[mode]]
        return Itinerary.shortest(ground, through(ground.problem, np.array(modes), route.vehicle))

    def _with_placed_work_back(self, state: State) -> State:
        """The search leaves placed work where it is, but cutting routes anew for another number of crews does not."""
        for before in self._routes:
            if not before.placed:
                continue
            placed = np.array(sorted(before.placed))
            is_there = before.name in state.names and np.isin(placed, state.named(before.name).tasks).all()
            if not is_there:
                state = Transfer(state, placed).made(before.name)
            state = state.with_routes({before.name: replace(state.named(before.name), placed=before.placed)})
        return state


def _stretch_labels(state: State) -> Array:
    """A label for each row of the work. Those that share one are served in one go, and are all placed or all not."""
    ground = state.ground
    labels = np.zeros(len(ground.workload.work), np.int64)
    for route in state.routes:
        path = route.itinerary.path
        serves = path.rows != DEADHEAD
        is_placed = np.isin(path.rows, ground.row_of_task[list(route.placed)])
        goes_on = serves[:-1] & (path.unloads[:-1] == 0) & (is_placed[1:] == is_placed[:-1])
        labels[path.rows[serves]] = labels.max() + np.cumsum(np.append(True, ~goes_on))[serves]
    return labels


def _fleet_left(state: State, routes: list[NamedRoute], fleet: Fleet) -> Fleet:
    """The trucks that the other routes leave. A fleet counts them by the week, and one day has only its own."""
    others = [route for route in state.routes if route not in routes]
    days = {route.day for route in routes}
    trucks = state.ground.job.spec.crews.fleet
    if trucks and len(days) == 1 and None not in days:
        others = [route for route in others if route.day in days]
        pairs = zip(fleet.mix, trucks.trucks, strict=True)
        fleet = replace(
            fleet, mix=tuple(kind._replace(available=truck.available or UNLIMITED) for kind, truck in pairs)
        )
    # A truck that is one too many already is a fault to be shown, and the search must still have it.
    own = Counter(route.route.vehicle for route in routes)
    left = fleet.without(route.route.vehicle for route in others)
    mix = (vehicle._replace(available=max(vehicle.available, own[kind])) for kind, vehicle in enumerate(left.mix))
    return replace(left, mix=tuple(mix))
