"""The petal-elastic algorithm (4.2, Figure 9): select flowers, and route their petals with the elastic net."""

from collections import Counter

from pydantic import Field

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.ribeiro.room import Room
from arcgis_route.solvers.papers.ribeiro.router import Petal, Router
from arcgis_route.solvers.papers.ribeiro.sweep import Sweep
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# The thesis's three versions differ in the flowers that they select.
LEAST_FIXED_COSTS = 1
LEAST_WASTES = 2
ONE_LEAST_FIXED_COST = 3
_SELECTED_SHARE = 0.1  # of the flowers, in the first two versions


class PetalParameters(MethodParameters):
    version: int = Field(LEAST_FIXED_COSTS, ge=1, le=3)


def usual_petals(tasks: int) -> int:
    """An iteration is one petal. The first flower is always finished."""
    return max(200_000 // tasks, 20)


def petal_elastic(problem: Problem, budget: Budget, team: Team, parameters: PetalParameters | None = None) -> Solution:
    """The cheapest of the selected flowers, once they are routed."""
    parameters = parameters or PetalParameters()
    router = Router(problem, "petal-elastic")
    best = None
    for flower in select_flowers(Sweep(Room(router)), parameters.version, Counter()):
        solution = within_fleet(problem, [route for petal in flower for route in router.routes(petal)])
        if best is None or (solution.excess, solution.cost) < (best.excess, best.cost):
            best = solution
        team.show(best)
        budget.spend(len(flower))
        if budget.used >= 1:
            break
    assert best is not None
    return best


def select_flowers(sweep: Sweep, version: int, used: Counter[int]) -> list[list[Petal]]:
    """The flowers that this version routes, best first. `used` counts the trucks of each type that are taken."""
    flowers = sweep.flowers(used)
    if version == LEAST_WASTES:
        flowers.sort(key=lambda flower: sum(span.waste for span in flower))
    else:
        flowers.sort(key=sweep.fixed_cost)
    count = 1 if version == ONE_LEAST_FIXED_COST else max(round(_SELECTED_SHARE * len(flowers)), 1)
    return [[sweep.petal(span) for span in flower] for flower in flowers[:count]]
