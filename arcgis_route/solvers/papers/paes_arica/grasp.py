"""Paes and Arica's GRASP (section 3): orient the edges, balance by a flow, and shorten the paths of copies.

In the paper's words an *edge* is a task that can be served in either direction, and an *arc* is a one-way task.
"""

import math

import numpy as np
from pydantic import Field

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.papers.paes_arica.construction import orient
from arcgis_route.solvers.papers.paes_arica.improvement import shorten
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.mesh import Mesh
from arcgis_route.solvers.tour.tours import Tours, check_one_tour

_USUAL_TASKS_IN_ALL_TRIES = 100_000
_FEWEST_TRIES = 5
_MOST_TRIES = 1000


class GraspParameters(MethodParameters):
    """The settings of --method grasp. The paper's other parameter is the number of iterations."""

    candidates: int = Field(20, ge=1)  # the paper's lambda: each edge to orient is drawn from so many of the best


def usual_tries(tasks: int) -> int:
    """The iterations for so many tasks when the user sets no limit."""
    return int(np.clip(_USUAL_TASKS_IN_ALL_TRIES // tasks, _FEWEST_TRIES, _MOST_TRIES))


def grasp(problem: Problem, budget: Budget, team: Team, parameters: GraspParameters) -> Solution:
    """Construct and improve a circulation in each iteration, at least once, and make a tour of each new best."""
    check_one_tour(problem, "grasp")
    mesh = Mesh.of(problem, tolerance=np.inf)  # the paper has no turns
    tours = Tours(problem, team)
    tours.prove(tours.evener_of(mesh).bound().bound)
    least_cost = math.inf
    while True:
        budget.spend(1)
        chosen = orient(mesh, parameters.candidates, team.random)
        copies = mesh.balancing_copies(chosen)
        while shorten(mesh, chosen, copies) and not budget.stop.is_set():
            pass
        cost = mesh.cost_of(chosen, copies)
        if cost < least_cost:
            least_cost = cost
            tours.add_circulation(mesh, chosen, copies)
            tours.solution()
        if budget.used >= 1 or tours.is_optimal:
            return tours.solution()
