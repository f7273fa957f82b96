"""Routes whose tasks are given: find the order of each, and the cheapest route for each new task."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route, Solution
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

NEW = -1
_CHUNK = 300  # new tasks whose distances are held at once


def keep_routes(problem: Problem, budget: Budget, team: Team, owners: Array) -> Solution:
    """Route i serves the tasks with owner i. Only the placing of NEW tasks heeds the shift.

    Each route takes the vehicle that suits it, however many others do.
    """
    if (owners == NEW).any():
        owners = place_new(problem, _sequence(problem, owners, budget.take(0.3), team), owners)
    return Solution(problem, _sequence(problem, owners, budget, team))


def _sequence(problem: Problem, owners: Array, budget: Budget, team: Team) -> list[Route]:
    def order(job: tuple[int, int], share: Budget) -> Route:
        owner, seed = job
        fleet = Fleet(problem.fleet.capacity, most_routes=1, mix=problem.fleet.mix)
        part, numbers = problem.part(np.flatnonzero(owners == owner), fleet)
        route = find_routes(part, share, Team.alone(seed)).routes[0]
        return route._replace(modes=numbers[route.modes])

    sizes = np.bincount(owners[owners != NEW])
    by_size = np.argsort(sizes, kind="stable").tolist()
    batches = [by_size[first : first + team.size] for first in range(0, len(by_size), team.size)]
    routes: dict[int, Route] = {}
    for number, batch in enumerate(batches):
        share = budget.take(sizes[batch[-1]] / sum(sizes[later[-1]] for later in batches[number:]))
        routes.update(zip(batch, team.share_out(order, [(owner, team.seed()) for owner in batch], share), strict=True))
    return [routes[owner] for owner in range(len(sizes))]


def place_new(problem: Problem, routes: list[Route], owners: Array) -> Array:
    """Cheapest insertion, nearest first, so that a new estate grows from the route at its gate."""
    graph, modes, owners = problem.graph, problem.modes, owners.copy()
    exits, entries = np.append(modes["exit"], problem.start), np.append(modes["entry"], problem.end)
    # Leg i goes from way `before[i]` to way `after[i]`; -1 is the depot.
    before = np.concatenate([np.append(-1, route.modes) for route in routes])
    after = np.concatenate([np.append(route.modes, -1) for route in routes])
    legs = np.concatenate([route.legs for route in routes])
    route_of = np.repeat(np.arange(len(routes)), [len(route.legs) for route in routes])
    times = np.array([route.time for route in routes])

    new = np.flatnonzero(owners == NEW)
    chunks = np.array_split(modes["entry"][problem.first_mode[new]], -(-len(new) // _CHUNK))
    remoteness = np.concatenate(
        [graph.matrices(exits[before[before >= 0]], chunk)[COST].min(axis=0) for chunk in chunks]
    )
    for chunk in np.array_split(new[np.argsort(remoteness, kind="stable")], len(chunks)):
        own = np.flatnonzero(np.isin(modes["task"], chunk))
        to_new = np.stack(graph.matrices(exits, entries[own]), axis=-1).swapaxes(0, 1)
        from_new = np.stack(graph.matrices(exits[own], entries), axis=-1)
        for task in chunk:
            options = np.flatnonzero(modes["task"][own] == task)
            service = np.column_stack([modes["cost"][own[options]], modes["time"][own[options]]])
            added = service[:, None] + to_new[options][:, before] + from_new[options][:, after] - legs
            overruns = times[route_of] + added[..., TIME] > problem.fleet.shift
            best = np.where(overruns & ~overruns.all(), np.inf, added[..., COST]).argmin()
            row, leg = divmod(int(best), len(legs))
            option, mode, owners[task] = options[row], own[options[row]], route_of[leg]
            times[route_of[leg]] += added[row, leg, TIME]
            before, after, route_of = (
                np.append(before, mode),
                np.append(after, after[leg]),
                np.append(route_of, route_of[leg]),
            )
            legs = np.vstack([legs, from_new[option, after[leg]]])
            after[leg], legs[leg] = mode, to_new[option, before[leg]]
    return owners
