"""Where there is time for many anneals: breed their results by exchanging routes, and anneal each child.

The crossover is Nagata and Kobayashi's selective route exchange. A child competes only with the
parent that it mostly comes from, which keeps the population varied. With a mixed fleet, set
partitioning over all the routes met so far adds a member now and then.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.balance import rank, steering_limits
from arcgis_route.solvers.routes.days import Day
from arcgis_route.solvers.routes.partition import Pool
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_MEMBERS, _FEWEST_MEMBERS = 16, 8
_FOUNDING_SHARE = 0.3
# One long anneal beats many short ones until it has had about this many iterations for each pair of tasks.
_ITERATIONS_PER_PAIR, _PACKING_ITERATIONS_PER_PAIR = 6, 1.5
_CHILD_ITERATIONS_PER_TASK = 40
_CHILD_COOLED_FROM = 0.6
_BIAS, _BIASED_SHARE = 0.4, 0.4
_FIRST_PARTITION, _PARTITION_EVERY, _PARTITION_SHARE = 0.45, 0.15, 0.04  # of the budget


class _Birth(NamedTuple):
    annealer: Annealer
    routes: list[Day]
    limits: Limits
    biased: tuple[Vehicle, ...]

    @classmethod
    def of(cls, annealer: Annealer, routes: list[Day], limits: Limits, random: np.random.Generator) -> "_Birth":
        """A well-packed mix of vehicles is hard to leave, so an anneal begins with fixed costs that are off."""
        if len(limits.vehicles) == 1:
            return cls(annealer, routes, limits, ())
        factors = np.exp(random.normal(0, _BIAS * random.random(), len(limits.vehicles)))
        biased = (own._replace(fixed=int(own.fixed * f)) for own, f in zip(limits.vehicles, factors, strict=True))
        return cls(annealer, routes, limits, tuple(biased))


def population_size(solution: Solution, budget: Budget, team: Team) -> int:
    """How many members the budget can raise; 0 if it is better spent on one anneal."""
    problem = solution.problem
    is_packing = problem.start == problem.end == NONE and problem.fleet.capacity != UNLIMITED
    per_pair = _PACKING_ITERATIONS_PER_PAIR if is_packing else _ITERATIONS_PER_PAIR
    size = budget.likely_iterations * team.size / (per_pair * max(problem.size, 50) ** 2)
    if size < max(_FEWEST_MEMBERS, 2 * team.size) or len(solution.routes) < 2 or problem.fleet.connected:
        return 0
    return max(int(min(size, _MOST_MEMBERS)) // team.size, 2) * team.size


def evolve(solution: Solution, size: int, slots: int, budget: Budget, team: Team) -> Solution:
    problem, ranked = solution.problem, partial(rank, count=slots)
    subproblem, start = Subproblem.of_routes(problem, solution.routes, np.ones(problem.size, bool))
    annealers = [Annealer(subproblem, slots, team.seed()) for _ in range(team.size)]
    members: list[Solution] = []
    founding = budget.take(_FOUNDING_SHARE)
    for left in range(size // team.size, 0, -1):
        births = [_Birth.of(annealer, start, steering_limits(solution, slots), team.random) for annealer in annealers]
        annealers = team.share_out(partial(_raise, scale_of(solution), 0), births, founding.take(1 / left))
        members += [Solution(problem, annealer.best()) for annealer in annealers]
        solution = min(solution, *members, key=ranked)
        team.show(solution)
    ranks = [ranked(member) for member in members]
    pool, due = Pool(problem), _FIRST_PARTITION
    chooses_mix = len(problem.fleet.vehicles) > 1 and not problem.fleet.even
    pool.add(route for member in members if chooses_mix for route in member.routes)
    while (used := budget.used) < 1:
        if chooses_mix and used > due:
            due += _PARTITION_EVERY
            share = budget.take(min(_PARTITION_SHARE / (1 - used), 1))
            if (found := pool.partition(solution, share)) is not solution and len(found.routes) <= slots:
                worst = ranks.index(max(ranks))
                solution, members[worst], ranks[worst] = found, found, ranked(found)
        # From half-way the worst drop out one by one, so that the best get the last of the time.
        breeding = sorted(range(len(members)), key=ranks.__getitem__)[: int(2 * size * (1 - used)) + 2 * team.size]
        parents = team.random.permutation(breeding)[: team.size].tolist()
        births = []
        for annealer, index in zip(annealers, parents, strict=True):
            donor = members[team.random.choice([other for other in breeding if other != index])]
            routes = _cross(subproblem, members[index], donor, team.random)
            births.append(_Birth.of(annealer, routes, steering_limits(members[index], slots), team.random))
        iterations = max(_CHILD_ITERATIONS_PER_TASK * problem.size, 2000)
        work = partial(_raise, scale_of(solution), _CHILD_COOLED_FROM)
        annealers = team.share_out(work, births, budget.take(1, iterations))
        children = [Solution(problem, annealer.best()) for annealer in annealers]
        for index, child in zip(parents, children, strict=True):
            pool.add(child.routes if chooses_mix else [])
            if (own := ranked(child)) <= ranks[index]:
                members[index], ranks[index] = child, own
        solution = min(solution, *children, key=ranked)
        team.show(solution)
    return solution


def _raise(scale: float, cooled_from: float, birth: _Birth, budget: Budget) -> Annealer:
    routes = birth.routes
    if birth.biased:
        birth.annealer.start_from(routes, birth.limits._replace(vehicles=birth.biased))
        middle = cooled_from + (1 - cooled_from) * _BIASED_SHARE
        birth.annealer.run(budget.take(_BIASED_SHARE), scale, cooled_from, middle)
        routes, cooled_from = birth.annealer.current(), middle
    birth.annealer.start_from(routes, birth.limits)
    birth.annealer.run(budget, scale, cooled_from)
    return birth.annealer


def _cross(subproblem: Subproblem, parent: Solution, donor: Solution, random: np.random.Generator) -> list[Day]:
    """The donor's routes around a random task, in place of the parent's most similar ones. Tasks may be missing."""
    modes = subproblem.instance.modes
    own, given = (subproblem.local_days(each.routes) for each in (parent, donor))
    apart = subproblem.instance.cost[modes["exit"][random.integers(len(modes))], modes["entry"]]
    count = random.integers(1, max(min(len(own), len(given)) // 2, 1), endpoint=True)
    given = sorted(given, key=lambda day: apart[day.modes].sum() / len(day.modes))[:count]
    is_given = np.zeros(len(subproblem.instance.tasks), bool)
    is_given[modes["task"][np.concatenate([day.modes for day in given])]] = True
    is_given = is_given[modes["task"]]
    own.sort(key=lambda day: -is_given[day.modes].sum() / len(day.modes))
    return given + [rest for day in own[count:] if len((rest := day.only(~is_given[day.modes])).modes)]
