"""Where there is time for many anneals: breed their results by exchanging routes, and anneal each child.

A child competes only with the parent that it mostly comes from, which keeps the population varied. With a mixed
fleet, set partitioning over all the routes met so far adds a member now and then.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.balance import Rank, rank, steering_limits
from arcgis_route.solvers.routes.crossover import cross
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.partition import Pool
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_FEWEST_MEMBERS = 8
_MOST_MEMBERS = 16
# One long anneal beats many short ones until it has had about this many iterations for each pair of tasks.
_ITERATIONS_PER_PAIR = 6
_PACKING_ITERATIONS_PER_PAIR = 1.5  # for open routes with a capacity
_FEWEST_TASKS = 50  # a smaller problem counts as this large

_CHILD_ITERATIONS_PER_TASK = 40
_FEWEST_CHILD_ITERATIONS = 2000
_CHILD_COOLED_FROM = 0.6

# A well-packed mix of vehicles is hard to leave, so an anneal begins with fixed prices that are off.
_MOST_BIAS = 0.4  # the standard deviation of their logarithm
_BIASED_SHARE = 0.4  # of the anneal

# Shares of the budget.
_FOUNDING_SHARE = 0.3
_FIRST_PARTITION = 0.45
_PARTITION_EVERY = 0.15
_PARTITION_SHARE = 0.04


class _Birth(NamedTuple):
    """What a worker needs to anneal one new member."""

    annealer: Annealer
    routes: list[LocalRoute]
    limits: Limits
    biased: tuple[Vehicle, ...]  # the vehicles to begin with; none if there is only one kind


class _Member(NamedTuple):
    solution: Solution
    rank: Rank


def population_size(solution: Solution, budget: Budget, team: Team) -> int:
    """How many members the budget can raise; 0 if it is better spent on one anneal."""
    problem = solution.problem
    is_packing = problem.start == problem.end == NONE and problem.fleet.capacity != UNLIMITED
    per_pair = _PACKING_ITERATIONS_PER_PAIR if is_packing else _ITERATIONS_PER_PAIR
    per_anneal = per_pair * max(problem.size, _FEWEST_TASKS) ** 2
    affordable = budget.likely_iterations * team.size / per_anneal
    if affordable < max(_FEWEST_MEMBERS, 2 * team.size) or len(solution.routes) < 2 or problem.fleet.connected:
        return 0
    most = _FEWEST_MEMBERS if problem.is_rich else _MOST_MEMBERS  # a rich problem's iterations take twice as long
    per_worker = max(int(min(affordable, most)) // team.size, 2)
    return per_worker * team.size


def evolve(solution: Solution, size: int, slots: int, budget: Budget, team: Team) -> Solution:
    """The best solution that a population of `size` members finds, with at most `slots` routes."""
    population = _Population(solution, slots, team)
    population.found(size, budget.take(_FOUNDING_SHARE))
    partition_due = _FIRST_PARTITION
    while (used := budget.used) < 1:
        if population.chooses_mix and used > partition_due:
            partition_due += _PARTITION_EVERY
            population.partition(budget.take(min(_PARTITION_SHARE / (1 - used), 1)))
        # From half-way the worst drop out one by one, so that the best get the last of the time.
        breeders = int(2 * size * (1 - used)) + 2 * team.size
        population.breed(breeders, budget)
    return population.best


class _Population:
    def __init__(self, solution: Solution, slots: int, team: Team) -> None:
        problem = solution.problem
        self.best = solution
        self.chooses_mix = len(problem.fleet.vehicles) > 1 and not problem.fleet.even
        self._problem = problem
        self._slots = slots
        self._team = team
        self._subproblem, self._start = Subproblem.of_routes(problem, solution.routes, np.ones(problem.size, bool))
        self._annealers = [Annealer(self._subproblem, slots, team.seed()) for _ in range(team.size)]
        self._members: list[_Member] = []
        self._pool = Pool(problem)

    def found(self, size: int, budget: Budget) -> None:
        """Make the first members, each by a full anneal of the first solution."""
        for batches_left in range(size // self._team.size, 0, -1):
            births = [self._birth(annealer, self._start, self.best) for annealer in self._annealers]
            self._members += self._raise(births, 0, budget.take(1 / batches_left))

    def breed(self, breeders: int, budget: Budget) -> None:
        """Give each worker a child of two of the best `breeders` members. It replaces a parent that is no better."""
        members = self._members
        random = self._team.random
        breeding = sorted(range(len(members)), key=lambda index: members[index].rank)[:breeders]
        parents = random.permutation(breeding)[: self._team.size].tolist()
        births = []
        for annealer, index in zip(self._annealers, parents, strict=True):
            parent = members[index].solution
            donor = members[random.choice([other for other in breeding if other != index])].solution
            births.append(self._birth(annealer, cross(self._subproblem, parent, donor, random), parent))

        iterations = max(_CHILD_ITERATIONS_PER_TASK * self._problem.size, _FEWEST_CHILD_ITERATIONS)
        children = self._raise(births, _CHILD_COOLED_FROM, budget.take(1, iterations))
        for index, child in zip(parents, children, strict=True):
            if child.rank <= members[index].rank:
                members[index] = child

    def partition(self, budget: Budget) -> None:
        """If the pooled routes make a better solution than the best, it takes the place of the worst member."""
        found = self._pool.partition(self.best, budget)
        if found is not self.best and len(found.routes) <= self._slots:
            worst = max(range(len(self._members)), key=lambda index: self._members[index].rank)
            self._members[worst] = self._member(found)
            self.best = found

    def _member(self, solution: Solution) -> _Member:
        return _Member(solution, rank(solution, self._slots))

    def _birth(self, annealer: Annealer, routes: list[LocalRoute], parent: Solution) -> _Birth:
        limits = steering_limits(parent, self._slots)
        return _Birth(annealer, routes, limits, _biased(limits.vehicles, self._team.random))

    def _raise(self, births: list[_Birth], cooled_from: float, budget: Budget) -> list[_Member]:
        """Anneal them side by side, and note their routes and the best of them."""
        work = partial(_anneal, scale_of(self.best), cooled_from)
        self._annealers = self._team.share_out(work, births, budget)
        raised = [self._member(Solution(self._problem, annealer.best())) for annealer in self._annealers]
        if self.chooses_mix:
            self._pool.add(route for member in raised for route in member.solution.routes)
        self.best = min(self._member(self.best), *raised, key=lambda member: member.rank).solution
        self._team.show(self.best)
        return raised


def _biased(vehicles: tuple[Vehicle, ...], random: np.random.Generator) -> tuple[Vehicle, ...]:
    """The vehicles with their fixed prices off by random factors; none if there is no mix to choose."""
    if len(vehicles) == 1:
        return ()
    bias = _MOST_BIAS * random.random()
    factors = np.exp(random.normal(0, bias, len(vehicles)))
    return tuple(
        vehicle._replace(fixed=int(vehicle.fixed * factor)) for vehicle, factor in zip(vehicles, factors, strict=True)
    )


def _anneal(scale: float, cooled_from: float, birth: _Birth, budget: Budget) -> Annealer:
    """The annealer is returned because on a cluster it is a copy."""
    annealer = birth.annealer
    routes = birth.routes
    if birth.biased:
        cooled_to = cooled_from + (1 - cooled_from) * _BIASED_SHARE
        annealer.start_from(routes, birth.limits._replace(vehicles=birth.biased))
        annealer.run(budget.take(_BIASED_SHARE), scale, cooled_from, cooled_to)
        routes = annealer.current()
        cooled_from = cooled_to
    annealer.start_from(routes, birth.limits)
    annealer.run(budget, scale, cooled_from)
    return annealer
