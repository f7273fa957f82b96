"""Taillard's method: an adaptive memory of routes for each type of vehicle, and set partitioning over all of them."""

from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import Field

from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.ribeiro.one_type import Found, Turn, first_routes, search_one_type
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.routes.partition import Pool
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import check_one_matrix
from arcgis_route.solvers.routes.tour import giant_tour
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_TOUR_SHARE = 0.05
_TOUR_ITERATIONS_PER_TASK = 50
_GENERATING_SHARE = 0.7  # of a round's time; partitioning takes no iterations
_SEARCH_ITERATIONS_PER_TASK = 80
_ASSURED_TURNS = 2  # each type gets so many searches, however short the budget
_REPEAT_COOLED_FROM = 0.3
_MOST_DRAWS = 500
_NEAR_BEST = 1.01
# How routes are set aside for other types.
_NONE_ASIDE_RATE = 0.2
_MOST_FROM_MEMORY = 2
_KEEP_RECENT_RATE = 0.8


class ColumnParameters(MethodParameters):
    initial: int = Field(5, ge=1)  # I, the first solutions of each type; R is as many as the budget allows
    rounds: int = Field(6, ge=1, le=1000)  # of generating and partitioning; Taillard has one


def generate_columns(problem: Problem, budget: Budget, team: Team, parameters: ColumnParameters) -> Solution:
    """In each round, generate routes and then choose the cheapest set of them that serves every task once."""
    check_one_matrix(problem, "column-generation")
    tour = giant_tour(problem, 1, budget.take(_TOUR_SHARE, _TOUR_ITERATIONS_PER_TASK * problem.size), team)
    generator = _Generator(_with_even_shift(problem, tour), tour, parameters.initial)
    for rounds_left in range(parameters.rounds, 0, -1):
        share = budget.take(1 / rounds_left)
        generating = share.take(_GENERATING_SHARE if share.seconds_left else 1)
        while generating.used < 1:
            generator.search(generating, team)
            team.show(generator.best)
        generator.partition(share)
    return Solution(problem, generator.best.routes)


def _with_even_shift(problem: Problem, tour: Route) -> Problem:
    """If crews are to work alike and have no shift, nothing would share the work out, so the tour sets one."""
    fleet = problem.fleet
    if not (fleet.even and fleet.most_routes and fleet.shift == UNLIMITED):
        return problem
    shift = max(route.time for route in Splitter(problem, tour).into(fleet.most_routes))
    return problem.with_fleet(replace(fleet, shift=shift))


class _Generator:
    """The routes found so far, and the `best` solution among them."""

    def __init__(self, problem: Problem, tour: Route, initial: int) -> None:
        vehicles = problem.fleet.vehicles
        self._problem = problem
        self._initial = initial
        self._searches = 0
        self._pool = Pool(problem)
        self._kinds = [kind for kind, vehicle in enumerate(vehicles) if vehicle.capacity >= problem.loads.min()]
        self._firsts = {kind: first_routes(problem, tour, kind) for kind in self._kinds}
        self._memories = {kind: list(routes) for kind, routes in self._firsts.items()}  # M_k
        largest = vehicles.index(max(vehicles))
        self.best = within_fleet(problem, self._firsts[largest])
        self._recent = self.best  # the latest solution that was nearly the best

    def search(self, budget: Budget, team: Team) -> None:
        """Let each worker make one search. The types take turns."""
        problem = self._problem
        turns = [self._next_turn(team) for _ in range(team.size)]
        batches_waiting = max(_ASSURED_TURNS * len(self._kinds) - self._searches, 0) / team.size
        most_free = problem.size - min(_task_count(turn.aside) for turn in turns)
        share = budget.take(1 / (batches_waiting + 1), _SEARCH_ITERATIONS_PER_TASK * most_free + 1)
        results = team.share_out(partial(search_one_type, problem), turns, share)
        for turn, found in zip(turns, results, strict=True):
            self._remember(turn, found)

    def partition(self, budget: Budget) -> None:
        """Steps 2 to 5."""
        found = self._pool.partition(self.best, budget)
        if found is not self.best:
            self.best = found
            self._recent = found

    def _next_turn(self, team: Team) -> Turn:
        """Step 1.1, or once a type has its initial solutions, step 1.3."""
        lap, position = divmod(self._searches, len(self._kinds))
        self._searches += 1
        kind = self._kinds[position]
        slots = len(self._firsts[kind]) + 1
        if lap < self._initial:
            return Turn(kind, self._firsts[kind], [], slots, 0, team.seed())
        aside = self._set_aside(kind, team.random)
        start = self._draw(self._memories[kind], aside, team.random)
        return Turn(kind, start, aside, slots, _REPEAT_COOLED_FROM, team.seed())

    def _draw(self, routes: list[Route], aside: list[Route], random: np.random.Generator) -> list[Route]:
        """Step 1.3.2: random routes that share no task, with each other or with those aside."""
        task_of = self._problem.modes["task"]
        covered = {task for route in aside for task in task_of[route.modes].tolist()}
        drawn = []
        for index in random.permutation(len(routes))[:_MOST_DRAWS].tolist():
            tasks = task_of[routes[index].modes].tolist()
            if covered.isdisjoint(tasks):
                covered.update(tasks)
                drawn.append(routes[index])
        return drawn

    def _set_aside(self, kind: int, random: np.random.Generator) -> list[Route]:
        """Not in the thesis: routes that are left to other types, or a type's own would seldom fit around theirs."""
        if random.random() < _NONE_ASIDE_RATE:
            return []
        remembered = []
        others = [other for other in self._kinds if other != kind]
        if others:
            drawn = self._draw(self._memories[random.choice(others)], [], random)
            remembered = drawn[: random.integers(_MOST_FROM_MEMORY + 1)]
        of_others = [route for route in self._recent.routes if route.vehicle != kind]
        recent = [route for route in of_others if random.random() < _KEEP_RECENT_RATE]
        return remembered + self._draw(recent, remembered, random)

    def _remember(self, turn: Turn, found: Found) -> None:
        self._memories[turn.kind] += found.best
        self._pool.add(found.best + found.met)
        routes = found.best + turn.aside
        if _task_count(routes) != self._problem.size:
            return
        whole = within_fleet(self._problem, routes)
        self.best = min(self.best, whole, key=lambda solution: (solution.excess, solution.cost))
        if not whole.excess and whole.cost < self.best.cost * _NEAR_BEST:
            self._recent = whole


def _task_count(routes: list[Route]) -> int:
    return sum(len(route.modes) for route in routes)
