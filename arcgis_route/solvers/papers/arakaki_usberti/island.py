"""One population, and its generations (Algorithm 1)."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.arakaki_usberti.operators import (
    c1_crossover,
    local_search,
    stochastic_universal_selection,
)
from arcgis_route.solvers.papers.arakaki_usberti.split import INFEASIBLE, Bench, construct, make_feasible
from arcgis_route.solvers.routes.kernels.state import CONTROL
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team


class Parameters(MethodParameters):
    """The parameters of Table 1."""

    population: int = Field(20, ge=2, le=1000)  # P
    local_search: float = Field(0.1, ge=0, le=1)  # p: the share of the children that get it
    restart: int = Field(250, ge=1)  # k: the generations from one restart to the next


class Individual(NamedTuple):
    cost: int  # without the problem's base cost; or INFEASIBLE
    tour: Array
    ends: Array  # where each route ends in the tour


def trivial_bound(subproblem: Subproblem) -> int:
    """The cost of serving every task with no deadheading (3.4)."""
    instance = subproblem.instance
    return int(np.minimum.reduceat(instance.modes["cost"], instance.tasks["first_mode"]).sum())


class Island:
    """Breeds solutions that have at most `vehicles` routes, none of which is longer than `shift`."""

    def __init__(self, subproblem: Subproblem, vehicles: int, shift: int, seed: int) -> None:
        problem = subproblem.problem
        control = np.zeros(1, CONTROL)
        control["capacity"] = problem.fleet.capacity
        control["shift"] = shift
        control["route_cost"] = problem.fleet.route_cost
        control["random"] = seed
        self._subproblem = subproblem
        self._vehicles = vehicles
        self._random = np.random.default_rng(seed)
        self._bench = Bench.of(control, problem.size, vehicles)
        self._bound = trivial_bound(subproblem)

    def evolve(self, parameters: Parameters, budget: Budget, team: Team) -> Solution | None:
        """The best solution once the budget is spent, or None if no individual was feasible."""
        base_cost = self._subproblem.problem.base_cost
        population = self.populate(parameters.population, budget)
        generation = 0
        shown_cost = INFEASIBLE
        while population:
            population.sort(key=lambda individual: individual.cost)
            best = population[0]
            if best.cost < shown_cost and (not team.best or base_cost + best.cost < team.best.cost):
                team.show(self.solution(best))
                shown_cost = best.cost
            if budget.used >= 1 or best.cost == self._bound:
                return self.solution(best)
            generation += 1
            if generation % parameters.restart == 0:
                population = self._restart(population, parameters.population, budget)
            else:
                population = self._next_generation(population, parameters, budget)
        return None

    def populate(self, size: int, budget: Budget) -> list[Individual]:
        """Make individuals from nothing until so many are feasible (3.5)."""
        population: list[Individual] = []
        while len(population) < size and budget.used < 1 and budget.spend(1):
            individual = self._split(self.new_tour())
            if individual.cost != INFEASIBLE:
                population.append(individual)
        return population

    def _next_generation(
        self, population: list[Individual], parameters: Parameters, budget: Budget
    ) -> list[Individual]:
        """The best, which comes first, stays. Children take the other places, and random elders those left empty."""
        places = parameters.population - 1
        fitness = 1 / np.array([individual.cost - self._bound for individual in population], float)
        couples = stochastic_universal_selection(fitness, 2 * places, self._random).reshape(-1, 2)
        children = []
        for first, second in couples.tolist():
            if budget.used >= 1 or not budget.spend(1):
                break
            child = self._child(population[first], population[second], parameters.local_search)
            if child.cost != INFEASIBLE:
                children.append(child)
        elders = self._random.permutation(len(population))[: places - len(children)]
        return [population[0], *children, *(population[index] for index in elders)]

    def _restart(self, population: list[Individual], size: int, budget: Budget) -> list[Individual]:
        """Replace a random half, but never the best, which comes first (3.10)."""
        best, *others = population
        newcomers = size // 2
        kept = self._random.permutation(len(others))[: size - newcomers - 1]
        return [best, *(others[index] for index in kept), *self.populate(newcomers, budget)]

    def new_tour(self) -> Array:
        tour = self._subproblem.instance.tasks["first_mode"].astype(np.int64)
        construct(self._subproblem.instance, self._bench, tour)
        return tour

    def _split(self, tour: Array) -> Individual:
        ends = np.empty(self._vehicles, np.int64)
        cost = make_feasible(self._subproblem.instance, self._bench, tour, ends)
        return Individual(cost, tour, ends)

    def _child(self, first: Individual, second: Individual, local_search_rate: float) -> Individual:
        instance = self._subproblem.instance
        tour = np.empty_like(first.tour)
        gene = int(self._random.random() * len(tour))
        c1_crossover(instance, self._bench, first.tour, second.tour, gene, tour)
        child = self._split(tour)
        if child.cost != INFEASIBLE and self._random.random() < local_search_rate:
            gain = local_search(instance, self._bench, child.tour, child.ends)
            return child._replace(cost=child.cost - gain)
        return child

    def solution(self, individual: Individual) -> Solution:
        stretches = np.split(individual.tour, individual.ends[:-1])
        return Solution(self._subproblem.problem, [self._subproblem.route(modes) for modes in stretches if len(modes)])
