"""An adaptive memory of routes for each type of vehicle, and then set partitioning over all of them.

The annealer stands in for Taillard's tabu search.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from pydantic import Field

from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.routes.partition import Pool
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem, check_one_matrix
from arcgis_route.solvers.routes.tour import giant_tour
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_GENERATING_SHARE = 0.7
_ITERATIONS_PER_TASK = 80
_SNAPSHOTS = 5
_REPEAT_COOLED_FROM = 0.3
_MOST_DRAWS = 500
_NEAR_BEST = 1.01
_PLAIN_RATE, _KEEP_RATE = 0.2, 0.8


class ColumnParameters(MethodParameters):
    initial: int = Field(5, ge=1)  # I. R is as many as the budget allows
    rounds: int = Field(6, ge=1, le=1000)  # of generating and partitioning; Taillard has one


class _Turn(NamedTuple):
    """One search for an unlimited fleet of one type. The routes `aside` and their tasks take no part in it."""

    kind: int
    start: list[Route]
    aside: list[Route]
    slots: int
    cooled_from: float
    seed: int


def generate_columns(problem: Problem, budget: Budget, team: Team, parameters: ColumnParameters) -> Solution:
    check_one_matrix(problem, "column-generation")
    generator = _Generator(
        problem, giant_tour(problem, 1, budget.take(0.05, 50 * problem.size), team), parameters.initial
    )
    for left in range(parameters.rounds, 0, -1):
        share = budget.take(1 / left)
        generating = share.take(_GENERATING_SHARE if share.seconds_left else 1)
        while generating.used < 1:
            generator.search(generating, team)
            team.show(generator.best)
        generator.partition(share)
    return Solution(problem, generator.best.routes)


class _Generator:
    def __init__(self, problem: Problem, tour: Route, initial: int) -> None:
        fleet = problem.fleet
        if fleet.even and fleet.most_routes and fleet.shift == UNLIMITED:  # nothing else would share the work out
            shift = max(route.time for route in Splitter(problem, tour).into(fleet.most_routes))
            problem = problem.with_fleet(replace(fleet, shift=shift))
        self._problem, self._initial, self._searches, self._pool = problem, initial, 0, Pool(problem)
        self._kinds = [kind for kind, vehicle in enumerate(fleet.vehicles) if vehicle.capacity >= problem.loads.min()]
        self._firsts = {kind: _first_routes(problem, tour, kind) for kind in self._kinds}
        self._memories = {kind: list(routes) for kind, routes in self._firsts.items()}  # M_k
        self.best = self._recent = within_fleet(problem, self._firsts[fleet.vehicles.index(max(fleet.vehicles))])

    def search(self, budget: Budget, team: Team) -> None:
        """A search for each worker. The types take turns, and all get theirs however short the budget."""
        problem, turns = self._problem, [self._next_turn(team) for _ in range(team.size)]
        waiting = max(2 * len(self._kinds) - self._searches, 0) / team.size
        free = problem.size - min(sum(len(route.modes) for route in turn.aside) for turn in turns)
        share = budget.take(1 / (waiting + 1), _ITERATIONS_PER_TASK * free + 1)
        for turn, (found, met) in zip(turns, team.share_out(partial(_search, problem), turns, share), strict=True):
            self._memories[turn.kind] += found
            self._pool.add(found + met)
            if sum(len(route.modes) for route in found + turn.aside) == problem.size:
                whole = within_fleet(problem, found + turn.aside)
                self.best = min(self.best, whole, key=lambda own: (own.excess, own.cost))
                if not whole.excess and whole.cost < self.best.cost * _NEAR_BEST:
                    self._recent = whole

    def partition(self, budget: Budget) -> None:
        """Steps 2 to 5."""
        if (found := self._pool.partition(self.best, budget)) is not self.best:
            self.best = self._recent = found

    def _next_turn(self, team: Team) -> _Turn:
        """Step 1.1, or once a type has its initial solutions, step 1.3."""
        lap, place = divmod(self._searches, len(self._kinds))
        kind, self._searches = self._kinds[place], self._searches + 1
        slots = len(self._firsts[kind]) + 1
        if lap < self._initial:
            return _Turn(kind, self._firsts[kind], [], slots, 0, team.seed())
        aside = _set_aside(self._problem, self._memories, self._recent, kind, team.random)
        start = _draw(self._problem, self._memories[kind], aside, team.random)
        return _Turn(kind, start, aside, slots, _REPEAT_COOLED_FROM, team.seed())


def _alone(problem: Problem, kind: int) -> Problem:
    vehicle = problem.fleet.vehicles[kind]._replace(available=UNLIMITED)
    return problem.with_fleet(Fleet(vehicle.capacity, problem.fleet.shift, mix=(vehicle,)))


def _first_routes(problem: Problem, tour: Route, kind: int) -> list[Route]:
    """Of the tasks that this type can carry."""
    alone = _alone(problem, kind)
    own = Route.through(alone, tour.modes[problem.loads[problem.modes["task"][tour.modes]] <= alone.fleet.capacity])
    return [route._replace(vehicle=kind) for route in Splitter(alone, own).to_fit()]


def _draw(problem: Problem, routes: list[Route], aside: list[Route], random: np.random.Generator) -> list[Route]:
    """Random routes that share no task, with each other or with those aside (1.3.2)."""
    covered, drawn = {task for route in aside for task in problem.modes["task"][route.modes].tolist()}, []
    for index in random.permutation(len(routes))[:_MOST_DRAWS].tolist():
        if covered.isdisjoint(tasks := problem.modes["task"][routes[index].modes].tolist()):
            covered.update(tasks)
            drawn.append(routes[index])
    return drawn


def _set_aside(
    problem: Problem, memories: dict[int, list[Route]], recent: Solution, kind: int, random: np.random.Generator
) -> list[Route]:
    """Our addition: often some routes are left to other types, or a type's routes would seldom fit around theirs."""
    if random.random() < _PLAIN_RATE:
        return []
    others = [other for other in memories if other != kind]
    given = _draw(problem, memories[random.choice(others)], [], random)[: random.integers(3)] if others else []
    kept = [route for route in recent.routes if route.vehicle != kind and random.random() < _KEEP_RATE]
    return given + _draw(problem, kept, given, random)


def _search(problem: Problem, turn: _Turn, budget: Budget) -> tuple[list[Route], list[Route]]:
    """The best routes, and others met on the way. Tasks that the start lacks are inserted."""
    alone = _alone(problem, turn.kind)
    is_free = problem.loads <= alone.fleet.capacity
    for route in turn.aside:
        is_free[problem.modes["task"][route.modes]] = False
    if not is_free.any():
        return [], []
    subproblem = Subproblem(alone, np.flatnonzero(is_free))
    annealer = Annealer(subproblem, min(max(len(turn.start) + 1, turn.slots), int(is_free.sum())), turn.seed)
    days = [day._replace(vehicle=0) for day in subproblem.local_days(turn.start)]
    annealer.start_from(days, Limits(alone.fleet.vehicles, alone.fleet.shift))
    scale = scale_of(Solution(alone, annealer.best())) * problem.size / is_free.sum()
    marks, met = np.linspace(turn.cooled_from, 1, _SNAPSHOTS + 1), []
    for step in range(_SNAPSHOTS):
        annealer.run(budget.take(1 / (_SNAPSHOTS - step)), scale, marks[step], marks[step + 1])
        met += [subproblem.route(day.modes, day.unloads, turn.kind) for day in annealer.current()]
    return [route._replace(vehicle=turn.kind) for route in annealer.best()], met
