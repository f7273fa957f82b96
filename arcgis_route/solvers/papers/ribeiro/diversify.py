"""The diversification-intensification algorithm (4.3, Figure 11).

It makes a varied population of petals, and then puts solutions together from the better ones.
"""

from collections import Counter, deque
from collections.abc import Iterator

import numpy as np
from pydantic import Field
from scipy.spatial.distance import pdist

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.ribeiro.petal_elastic import ONE_LEAST_FIXED_COST, select_flowers
from arcgis_route.solvers.papers.ribeiro.room import Room
from arcgis_route.solvers.papers.ribeiro.router import DEPOT_POSITION, Petal, Router
from arcgis_route.solvers.papers.ribeiro.sweep import Sweep
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# Each of the thesis's versions adds to the one before.
_WITH_TWO_OPT = 2
_WITH_EVERY_TRUCK = 3

_ROUTING_SHARE = 0.4  # of the budget, for routing the population
_PRESSURE = 20  # a route that is 1% dearer than another, for its tasks, is so many percent less likely to be drawn
_MOST_SAMPLED = 2000  # tasks, for their mean distance


class DiversifyParameters(MethodParameters):
    """The thesis leaves all but the version to experiment."""

    version: int = Field(_WITH_EVERY_TRUCK, ge=1, le=3)
    swaps: int = Field(400, ge=0, le=10**7)  # how many are tried
    tabu: int = Field(100, ge=0, le=10**6)  # how many of the latest swaps may not be made again
    patience: int = Field(5000, ge=1)  # the search ends after so many solutions in a row that are no better


def usual_steps(tasks: int) -> int:
    """An iteration is one route of the population, or one solution made from it."""
    return int(np.clip(2e8 / tasks**2, 60, 20_000))


def diversify(problem: Problem, budget: Budget, team: Team, parameters: DiversifyParameters | None = None) -> Solution:
    """The best solution that is put together from the population."""
    parameters = parameters or DiversifyParameters()
    router = Router(problem, "diversify")
    room = Room(router)
    petals = first_population(Sweep(room), parameters.version)
    petals = [petals[index] for index in team.random.permutation(len(petals))]
    petals += swapped_petals(petals, router, room, parameters, team.random)
    population = _routed(petals, router, budget.take(_ROUTING_SHARE))
    return _intensify(population, router, room, parameters, budget, team)


def first_population(sweep: Sweep, version: int) -> list[Petal]:
    """A petal from each task: for its best truck, or in the last version for every truck."""
    starts = range(sweep.size)
    if version == _WITH_EVERY_TRUCK:
        return [sweep.petal(span) for first in starts for span in sweep.spans(first, first + sweep.size)]
    return [sweep.petal(sweep.best_span(first, first + sweep.size, Counter())) for first in starts]


def swapped_petals(
    petals: list[Petal], router: Router, room: Room, parameters: DiversifyParameters, random: np.random.Generator
) -> list[Petal]:
    """Step 4: new petals, made when two swap two nearby tasks, unless that is tabu or overloads a truck."""
    xy = router.positions[:DEPOT_POSITION]
    mean_distance = _mean_distance(xy)
    population = list(petals)
    tabu: deque[set[int]] = deque(maxlen=parameters.tabu)
    for first_draw, second_draw, given_draw, taken_draw in random.random((parameters.swaps, 4)).tolist():
        first = population[int(first_draw * len(population))]
        second = population[int(second_draw * len(population))]
        given = sorted(first.tasks)[int(given_draw * len(first.tasks))]
        taken = sorted(second.tasks)[int(taken_draw * len(second.tasks))]
        if given in second.tasks or taken in first.tasks:
            continue
        swapped = {given, taken}
        if np.hypot(*(xy[given] - xy[taken])) >= mean_distance or swapped in tabu:
            continue
        children = [petal._replace(tasks=petal.tasks ^ swapped) for petal in (first, second)]
        if all(map(room.holds, children)):
            population += children
            tabu.append(swapped)
    return population[len(petals) :]


def _mean_distance(xy: Array) -> float:
    if len(xy) < 2:
        return 0
    return pdist(xy[:: 1 + len(xy) // _MOST_SAMPLED]).mean()


def _routed(petals: list[Petal], router: Router, budget: Budget) -> list[Petal]:
    """Route as many distinct petals as the budget allows, and keep those that make one route."""
    population = []
    for petal in dict.fromkeys(petals):
        if budget.used >= 1 or not budget.spend(1):
            break
        if len(router.routes(petal)) == 1:
            population.append(petal)
    return population


def _intensify(
    population: list[Petal], router: Router, room: Room, parameters: DiversifyParameters, budget: Budget, team: Team
) -> Solution:
    """Step 5: make solutions by roulette, until so many in a row bring nothing better."""
    problem = router.problem
    costs = _relative_costs(population, router)
    routes_of = router.improved if parameters.version >= _WITH_TWO_OPT else router.routes

    def new_solution() -> Solution:
        petals = _assemble(_roulette(population, costs, team.random), problem, room)
        return within_fleet(problem, [route for petal in petals for route in routes_of(petal)])

    best = new_solution()
    team.show(best)
    failures = 0
    while failures < parameters.patience and budget.used < 1 and budget.spend(1):
        solution = new_solution()
        if (solution.excess, solution.cost) < (best.excess, best.cost):
            best = solution
            failures = 0
            team.show(best)
        else:
            failures += 1
    return best


def _relative_costs(population: list[Petal], router: Router) -> Array:
    """Each route's cost, over the least that its tasks cost in any routes. Cost alone would favour tiny routes."""
    problem = router.problem
    # A route's cost is shared among its tasks by their loads, or if some have none, by their times.
    amounts = problem.loads if problem.loads.all() else problem.modes["time"][problem.first_mode[:-1]] + 1
    members = [np.array(list(petal.tasks)) for petal in population]
    prices = [router.price(router.routes(petal)) + 1 for petal in population]
    least = np.full(problem.size, np.inf)
    for tasks, price in zip(members, prices, strict=True):
        least[tasks] = np.minimum(least[tasks], price * amounts[tasks] / amounts[tasks].sum())
    return np.array([price / least[tasks].sum() for tasks, price in zip(members, prices, strict=True)])


def _roulette(population: list[Petal], costs: Array, random: np.random.Generator) -> list[Petal]:
    """The petals in the order that a roulette would draw them: that of exponential draws over their weights."""
    spins = np.log(random.exponential(size=len(population))) + _PRESSURE * np.log(costs)
    return [population[index] for index in np.argsort(spins).tolist()]


def _assemble(drawn: list[Petal], problem: Problem, room: Room) -> Iterator[Petal]:
    """The petals that share no task with an earlier one, and then a flower of the tasks that are left."""
    covered: set[int] = set()
    used: Counter[int] = Counter()
    for petal in drawn:
        if covered.isdisjoint(petal.tasks) and used[petal.vehicle] < room.vehicles[petal.vehicle].available:
            covered |= petal.tasks
            used[petal.vehicle] += 1
            yield petal
    left = set(range(problem.size)) - covered
    if left:
        yield from select_flowers(Sweep(room, left), ONE_LEAST_FIXED_COST, used)[0]
