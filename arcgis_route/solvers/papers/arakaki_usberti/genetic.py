"""The generations (Algorithm 1). Each worker breeds a population of its own."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pydantic import Field

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.arakaki_usberti.operators import (
    c1_crossover,
    local_search,
    stochastic_universal_selection,
)
from arcgis_route.solvers.papers.arakaki_usberti.split import INFEASIBLE, Bench, construct, make_feasible
from arcgis_route.solvers.routes.kernels.state import CONTROL
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_TRIES_FOR_FEWER = 100


class Parameters(MethodParameters):
    """P, p and k of Table 1."""

    population: int = Field(20, ge=2, le=1000)
    local_search: float = Field(0.1, ge=0, le=1)
    restart: int = Field(250, ge=1)


class _Individual(NamedTuple):
    cost: int
    tour: Array
    ends: Array


def usual_children(tasks: int) -> int:
    """An iteration is one individual, made by crossover or from nothing."""
    return int(np.clip(4e8 / tasks**2, 60, 20_000))


def evolve_open(problem: Problem, budget: Budget, team: Team, parameters: Parameters | None = None) -> Solution:
    subproblem = Subproblem.of_all(problem, "ga")
    first, shift, vehicles = _size_fleet(subproblem, budget, team)
    team.show(first)

    def run(seed: int, share: Budget) -> Solution | None:
        return _Island(subproblem, vehicles, shift, seed).evolve(parameters or Parameters(), share, team)

    # The populations report to the team as they go, so they stay on this machine.
    found = replace(team, remote=None).share_out(run, [team.seed() for _ in range(team.size)], budget)
    best = min([*filter(None, found), first], key=lambda solution: (solution.excess, solution.cost))
    return replace(best, lower_bound=best.cost) if best.cost == problem.base_cost + _trivial_bound(subproblem) else best


def _size_fleet(subproblem: Subproblem, budget: Budget, team: Team) -> tuple[Solution, int, int]:
    """A first solution, the shift, and the number of vehicles, which the paper takes as given."""
    problem, fleet = subproblem.problem, subproblem.problem.fleet
    tour = subproblem.route(_Island(subproblem, 1, UNLIMITED, team.seed()).new_tour())
    splitter = Splitter(problem, tour)
    if fleet.most_routes:
        first = Solution(problem, splitter.into(fleet.most_routes))
        # With no shift nothing would share the work out, so an even cut of the first tour sets one.
        needs_shift = fleet.even and fleet.shift == UNLIMITED and fleet.most_routes > 1
        shift = max(route.time for route in first.routes) if needs_shift else fleet.shift
        return first, shift, min(fleet.most_routes, problem.size)
    first = Solution(problem, splitter.to_fit())
    if not fleet.fewest:
        is_open = problem.start == problem.end == NONE
        return first, fleet.shift, problem.size if is_open else min(len(first.routes) + 2, problem.size)
    share = budget.take(0.3)
    while len(first.routes) > 1:
        island = _Island(subproblem, len(first.routes) - 1, fleet.shift, team.seed())
        if not (fewer := island.populate(1, share.take(1, _TRIES_FOR_FEWER))):
            break
        first = island.solution(fewer[0])
    return first, fleet.shift, len(first.routes)


def _trivial_bound(subproblem: Subproblem) -> int:
    """Serving every task, with no deadheading (3.4)."""
    instance = subproblem.instance
    return int(np.minimum.reduceat(instance.modes["cost"], instance.tasks["first_mode"]).sum())


class _Island:
    def __init__(self, subproblem: Subproblem, vehicles: int, shift: int, seed: int) -> None:
        self._subproblem, self._vehicles, self._random = subproblem, vehicles, np.random.default_rng(seed)
        fleet, control = subproblem.problem.fleet, np.zeros(1, CONTROL)
        control[["capacity", "shift", "route_cost", "random"]] = fleet.capacity, shift, fleet.route_cost, seed
        self._bench = Bench.of(control, subproblem.problem.size, vehicles)

    def evolve(self, parameters: Parameters, budget: Budget, team: Team) -> Solution | None:
        bound, size = _trivial_bound(self._subproblem), parameters.population
        population, generation, shown = self.populate(size, budget), 0, INFEASIBLE
        while population:
            population.sort(key=lambda individual: individual.cost)
            best = population[0]
            if best.cost < shown and (not team.best or best.cost + self._subproblem.problem.base_cost < team.best.cost):
                team.show(self.solution(best))
                shown = best.cost
            if budget.used >= 1 or best.cost == bound:
                return self.solution(best)
            generation += 1
            if generation % parameters.restart == 0:
                population = self._restart(population, size, budget)
                continue
            fitness = 1 / np.array([individual.cost - bound for individual in population], float)
            parents = stochastic_universal_selection(fitness, 2 * (size - 1), self._random).reshape(-1, 2)
            children = []
            for first, second in parents.tolist():
                if budget.used < 1 and budget.spend(1):
                    children.append(self._child(population[first], population[second], parameters.local_search))
            children = [child for child in children if child.cost != INFEASIBLE]
            survivors = self._random.permutation(len(population))[: size - 1 - len(children)]
            population = [best, *children, *(population[index] for index in survivors)]
        return None

    def populate(self, size: int, budget: Budget) -> list[_Individual]:
        """Make individuals until so many are feasible (3.5)."""
        population: list[_Individual] = []
        while len(population) < size and budget.used < 1 and budget.spend(1):
            if (individual := self._feasible(self.new_tour())).cost != INFEASIBLE:
                population.append(individual)
        return population

    def _restart(self, population: list[_Individual], size: int, budget: Budget) -> list[_Individual]:
        """Replace a random half, but never the best, which comes first (3.10)."""
        kept = [0, *(1 + self._random.permutation(len(population) - 1)[: size - size // 2 - 1])]
        return [population[index] for index in kept] + self.populate(size // 2, budget)

    def new_tour(self) -> Array:
        tour = self._subproblem.instance.tasks["first_mode"].astype(np.int64)
        construct(self._subproblem.instance, self._bench, tour)
        return tour

    def _feasible(self, tour: Array) -> _Individual:
        ends = np.empty(self._vehicles, np.int64)
        return _Individual(make_feasible(self._subproblem.instance, self._bench, tour, ends), tour, ends)

    def _child(self, first: _Individual, second: _Individual, local_search_rate: float) -> _Individual:
        instance, tour = self._subproblem.instance, np.empty_like(first.tour)
        c1_crossover(instance, self._bench, first.tour, second.tour, int(self._random.random() * len(tour)), tour)
        child = self._feasible(tour)
        if child.cost != INFEASIBLE and self._random.random() < local_search_rate:
            return child._replace(cost=child.cost - local_search(instance, self._bench, child.tour, child.ends))
        return child

    def solution(self, individual: _Individual) -> Solution:
        routes = np.split(individual.tour, individual.ends[:-1])
        return Solution(self._subproblem.problem, [self._subproblem.route(modes) for modes in routes if len(modes)])
