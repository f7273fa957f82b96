"""Nagata and Kobayashi's selective route exchange, which makes one solution out of two."""

import numpy as np

from arcgis_route.model.fleet import Fleet
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.subproblem import Subproblem


def cross(subproblem: Subproblem, parent: Solution, donor: Solution, random: np.random.Generator) -> list[LocalRoute]:
    """The donor's routes around a random task, in place of the parent's most similar ones.

    No task is served twice, but some may be missing. `Annealer.start_from` inserts those.
    """
    instance = subproblem.instance
    modes = instance.modes
    own = subproblem.local_routes(parent.routes)
    offered = subproblem.local_routes(donor.routes)

    seed_exit = modes["exit"][random.integers(len(modes))]
    apart = instance.cost[seed_exit, modes["entry"]]
    most = max(min(len(own), len(offered)) // 2, 1)
    count = random.integers(1, most, endpoint=True)
    given = sorted(offered, key=lambda route: apart[route.modes].sum() / len(route.modes))[:count]

    is_given_task = np.zeros(len(instance.tasks), bool)
    is_given_task[modes["task"][np.concatenate([route.modes for route in given])]] = True
    is_given = is_given_task[modes["task"]]  # for each mode
    own.sort(key=lambda route: -is_given[route.modes].sum() / len(route.modes))
    staying = _staying(own, given, parent.problem.fleet) if subproblem.tables else own[count:]
    kept = [route.only(~is_given[route.modes]) for route in staying]
    return given + [route for route in kept if len(route.modes)]


def _staying(own: list[LocalRoute], given: list[LocalRoute], fleet: Fleet) -> list[LocalRoute]:
    """The parent's routes, least similar first, while vehicles of their kinds last.

    In a rich problem a route cannot simply take another kind, with its other depot and other tasks.
    """
    left = [vehicle.available for vehicle in fleet.without(route.vehicle for route in given).vehicles]
    staying: list[LocalRoute] = []
    for route in reversed(own):
        if left[route.vehicle] > 0 and len(staying) + len(given) < len(own):
            left[route.vehicle] -= 1
            staying.append(route)
    return staying
