"""The diversification-intensification algorithm (4.3, Figure 11)."""

from collections import Counter, deque
from collections.abc import Iterator

import numpy as np
from pydantic import Field
from scipy.spatial.distance import pdist

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.ribeiro.petal_elastic import select_flowers
from arcgis_route.solvers.papers.ribeiro.router import Petal, Router
from arcgis_route.solvers.papers.ribeiro.sweep import Room, Sweep
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_ROUTING_SHARE = 0.4
# A route that is 1% dearer than another, for its tasks, is this many percent less likely to be drawn.
_PRESSURE = 20


class DiversifyParameters(MethodParameters):
    """The thesis leaves all but the version to experiment."""

    version: int = Field(3, ge=1, le=3)
    swaps: int = Field(400, ge=0, le=10**7)
    tabu: int = Field(100, ge=0, le=10**6)
    patience: int = Field(5000, ge=1)


def usual_steps(tasks: int) -> int:
    """An iteration is one route of the population, or one solution made from it."""
    return int(np.clip(2e8 / tasks**2, 60, 20_000))


def diversify(problem: Problem, budget: Budget, team: Team, parameters: DiversifyParameters | None = None) -> Solution:
    parameters, router = parameters or DiversifyParameters(), Router(problem, "diversify")
    room = Room(router)
    petals = first_population(Sweep(room), parameters.version)
    petals = [petals[index] for index in team.random.permutation(len(petals))]
    petals += swapped_petals(petals, router, room, parameters, team.random)
    population, share = [], budget.take(_ROUTING_SHARE)
    for petal in dict.fromkeys(petals):
        if share.used >= 1 or not share.spend(1):
            break
        if len(router.routes(petal)) == 1:
            population.append(petal)
    return _intensify(population, router, room, parameters, budget, team)


def first_population(sweep: Sweep, version: int) -> list[Petal]:
    """A petal from each task: for its best truck, or in version 3 for every truck."""
    starts = range(sweep.size)
    if version == 3:
        return [sweep.petal(span) for first in starts for span in sweep.spans(first, first + sweep.size)]
    return [sweep.petal(sweep.best_span(first, first + sweep.size, Counter())) for first in starts]


def swapped_petals(
    petals: list[Petal], router: Router, room: Room, parameters: DiversifyParameters, random: np.random.Generator
) -> list[Petal]:
    """Step 4: two petals swap two nearby tasks, unless that is tabu or overloads a truck."""
    xy, population = router.positions[:-1], list(petals)
    mean_distance = pdist(xy[:: 1 + len(xy) // 2000]).mean() if len(xy) > 1 else 0
    tabu: deque[set[int]] = deque(maxlen=parameters.tabu)
    for draws in random.random((parameters.swaps, 4)).tolist():
        first, second = (population[int(draw * len(population))] for draw in draws[:2])
        a, b = (sorted(p.tasks)[int(d * len(p.tasks))] for p, d in zip((first, second), draws[2:], strict=True))
        if a in second.tasks or b in first.tasks or np.hypot(*(xy[a] - xy[b])) >= mean_distance or {a, b} in tabu:
            continue
        children = [petal._replace(tasks=petal.tasks ^ {a, b}) for petal in (first, second)]
        if all(map(room.holds, children)):
            population += children
            tabu.append({a, b})
    return population[len(petals) :]


def _intensify(
    population: list[Petal], router: Router, room: Room, parameters: DiversifyParameters, budget: Budget, team: Team
) -> Solution:
    """Step 5: make solutions by roulette, until so many in a row bring nothing better."""
    problem, best, idle = router.problem, None, 0
    costs = _relative_costs(population, router)
    route = router.routes if parameters.version == 1 else router.improved
    while best is None or (idle < parameters.patience and budget.used < 1 and budget.spend(1)):
        # Sorting by exponential draws over the weights is a roulette, spun until it is empty.
        spins = np.log(team.random.exponential(size=len(population))) + _PRESSURE * np.log(costs)
        petals = list(_assemble([population[index] for index in np.argsort(spins).tolist()], problem, room))
        solution = within_fleet(problem, [own for petal in petals for own in route(petal)])
        idle += 1
        if best is None or (solution.excess, solution.cost) < (best.excess, best.cost):
            best, idle = solution, 0
            team.show(best)
    return best


def _relative_costs(population: list[Petal], router: Router) -> Array:
    """Each route's cost, over the least that its tasks cost in any routes. Cost alone would favour tiny routes."""
    problem = router.problem
    amounts = problem.loads if problem.loads.all() else problem.modes["time"][problem.first_mode[:-1]] + 1
    members = [np.array(list(petal.tasks)) for petal in population]
    prices = [router.price(router.routes(petal)) + 1 for petal in population]
    least = np.full(problem.size, np.inf)
    for tasks, price in zip(members, prices, strict=True):
        least[tasks] = np.minimum(least[tasks], price * amounts[tasks] / amounts[tasks].sum())
    return np.array([price / least[tasks].sum() for tasks, price in zip(members, prices, strict=True)])


def _assemble(drawn: list[Petal], problem: Problem, room: Room) -> Iterator[Petal]:
    """The petals that share no task with an earlier one, and then a flower of the tasks that are left."""
    covered: set[int] = set()
    used: Counter[int] = Counter()
    for petal in drawn:
        if covered.isdisjoint(petal.tasks) and used[petal.vehicle] < room.vehicles[petal.vehicle].available:
            covered |= petal.tasks
            used[petal.vehicle] += 1
            yield petal
    if left := set(range(problem.size)) - covered:
        yield from select_flowers(Sweep(room, left), 3, used)[0]
