"""Routes for an unlimited fleet of one type of vehicle. The annealer stands in for Taillard's tabu search."""

from typing import NamedTuple

import numpy as np

from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget

_SNAPSHOTS = 5  # how often in a search its present routes are collected


class Turn(NamedTuple):
    """What one search is asked to do."""

    kind: int  # the type of vehicle
    start: list[Route]  # tasks that these lack are inserted
    aside: list[Route]  # these and their tasks take no part
    slots: int  # it may use at least so many routes
    cooled_from: float  # from 0 for hot to 1 for cold
    seed: int


class Found(NamedTuple):
    best: list[Route]
    met: list[Route]  # others that the search passed through


def first_routes(problem: Problem, tour: Route, kind: int) -> list[Route]:
    """The tasks that this type can carry, in the order of the tour, cut into routes."""
    alone = _with_only(problem, kind)
    can_carry = problem.loads[problem.modes["task"][tour.modes]] <= alone.fleet.capacity
    own_tour = Route.through(alone, tour.modes[can_carry])
    return [route._replace(vehicle=kind) for route in Splitter(alone, own_tour).to_fit()]


def search_one_type(problem: Problem, turn: Turn, budget: Budget) -> Found:
    """Anneal the tasks that the type can carry and that are not set aside."""
    alone = _with_only(problem, turn.kind)
    is_free = problem.loads <= alone.fleet.capacity
    for route in turn.aside:
        is_free[problem.modes["task"][route.modes]] = False
    tasks = np.flatnonzero(is_free)
    if len(tasks) == 0:
        return Found([], [])

    subproblem = Subproblem(alone, tasks)
    slots = min(max(len(turn.start) + 1, turn.slots), len(tasks))
    annealer = Annealer(subproblem, slots, turn.seed)
    days = [day._replace(vehicle=0) for day in subproblem.local_routes(turn.start)]
    annealer.start_from(days, Limits(alone.fleet.vehicles, alone.fleet.shift))
    scale = scale_of(Solution(alone, annealer.best())) * problem.size / len(tasks)

    cooled = np.linspace(turn.cooled_from, 1, _SNAPSHOTS + 1)
    met = []
    for step in range(_SNAPSHOTS):
        annealer.run(budget.take(1 / (_SNAPSHOTS - step)), scale, cooled[step], cooled[step + 1])
        met += [subproblem.route(day.modes, day.unloads, turn.kind) for day in annealer.current()]
    return Found([route._replace(vehicle=turn.kind) for route in annealer.best()], met)


def _with_only(problem: Problem, kind: int) -> Problem:
    vehicle = problem.fleet.vehicles[kind]._replace(available=UNLIMITED)
    return problem.with_fleet(Fleet(vehicle.capacity, problem.fleet.shift, mix=(vehicle,)))
