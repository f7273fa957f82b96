"""The petal-elastic algorithm (4.2, Figure 9)."""

from collections import Counter

from pydantic import Field

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.ribeiro.router import Petal, Router
from arcgis_route.solvers.papers.ribeiro.sweep import Room, Sweep
from arcgis_route.solvers.routes.improve import within_fleet
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_SELECTED_SHARE = 0.1


class PetalParameters(MethodParameters):
    version: int = Field(1, ge=1, le=3)


def usual_petals(tasks: int) -> int:
    """An iteration is one petal. The first flower is always finished."""
    return max(200_000 // tasks, 20)


def select_flowers(sweep: Sweep, version: int, used: Counter[int]) -> list[list[Petal]]:
    """The tenth with the least fixed cost (1) or the least waste (2), or the one with the least fixed cost (3)."""
    flowers = sweep.flowers(used)
    flowers.sort(key=(lambda flower: sum(span.waste for span in flower)) if version == 2 else sweep.fixed_cost)
    count = 1 if version == 3 else max(round(_SELECTED_SHARE * len(flowers)), 1)
    return [[sweep.petal(span) for span in flower] for flower in flowers[:count]]


def petal_elastic(problem: Problem, budget: Budget, team: Team, parameters: PetalParameters | None = None) -> Solution:
    router, solutions = Router(problem, "petal-elastic"), []
    for flower in select_flowers(Sweep(Room(router)), (parameters or PetalParameters()).version, Counter()):
        solutions.append(within_fleet(problem, [route for petal in flower for route in router.routes(petal)]))
        solutions = [min(solutions, key=lambda solution: (solution.excess, solution.cost))]
        team.show(solutions[0])
        budget.spend(len(flower))
        if budget.used >= 1:
            break
    return solutions[0]
