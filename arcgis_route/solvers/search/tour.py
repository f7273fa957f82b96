"""One tour through every task, and its division into routes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from arcgis_route.arrays import Array, offsets
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Route
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.annealer import Annealer, Limits
from arcgis_route.solvers.search.piece import Piece
from arcgis_route.solvers.search.team import Team

_LARGEST_CELL = 600


def giant_tour(problem: Problem, cell_count: int, budget: Budget, team: Team) -> Route:
    """Tour compact cells of tasks one by one, so that stretches of the tour make compact routes."""
    open_problem = replace(problem, start=NONE, end=NONE, sites=None)
    cell_count = max(min(cell_count, problem.size // 10), -(-problem.size // _LARGEST_CELL))
    cells = _bisect(problem, np.arange(problem.size), cell_count)

    def tour(job: tuple[Array, int], share: Budget) -> Route:
        tasks, seed = job
        annealer = Annealer(Piece(open_problem, tasks), 1, seed)
        annealer.start_from([], Limits())
        annealer.run(share, annealer.piece.scale, cooled_from=0.3)
        return annealer.best()[0]

    tours = []
    for first in range(0, len(cells), team.size):
        batch = cells[first : first + team.size]
        share = budget.take(len(batch) / (len(cells) - first))
        tours += team.share_out(tour, [(tasks, team.seed()) for tasks in batch], share)
    return join(problem, tours)


def _bisect(problem: Problem, tasks: Array, count: int) -> list[Array]:
    """Halve the work across the line between two tasks that lie far apart, until there are `count` cells."""
    if count == 1 or len(tasks) < 2:
        return [tasks]
    places = problem.ways["entry"][problem.first_way[tasks]]

    def apart(index: int) -> Array:
        return problem.graph.matrices(places[index : index + 1], places)[1][0].astype(np.int64)

    from_one_end = apart(int(np.argmax(apart(0))))
    tasks = tasks[np.argsort(from_one_end - apart(int(np.argmax(from_one_end))), kind="stable")]
    work = np.cumsum(problem.ways["time"][problem.first_way[tasks]] + 1)
    cut = int(np.clip(np.searchsorted(work, work[-1] * (count // 2) / count), 1, len(tasks) - 1))
    return _bisect(problem, tasks[:cut], count // 2) + _bisect(problem, tasks[cut:], count - count // 2)


def join(problem: Problem, routes: list[Route]) -> Route:
    """Chain the routes into one tour with no depot, each followed by the one that starts nearest."""
    exits = problem.ways["exit"][[route.ways[-1] for route in routes]]
    cost, time = problem.graph.matrices(exits, problem.ways["entry"][[route.ways[0] for route in routes]])
    at, is_left = int(np.argmax(cost.sum(axis=1, dtype=np.int64))), np.ones(len(routes), bool)
    ways, legs = [], [np.zeros((1, 2), np.int64)]
    while is_left[at]:
        is_left[at] = False
        following = int(np.argmin(np.where(is_left, cost[at], np.iinfo(np.int32).max)))
        link = [cost[at, following], time[at, following]] if is_left.any() else [0, 0]
        ways.append(routes[at].ways)
        legs += [routes[at].legs[1:-1], np.array([link], np.int64)]
        at = following
    return Route.of(problem, np.concatenate(ways), np.concatenate(legs))


class Splitter:
    """Cuts a tour into routes, keeping its order."""

    def __init__(self, problem: Problem, tour: Route) -> None:
        self._problem, self._tour = problem, tour
        served = problem.ways[tour.ways]
        self._out, self._home = (legs[tour.ways] for legs in problem.depot_legs)
        finish = np.cumsum(served["time"] + tour.legs[:-1, TIME])
        # The route of stops i to j takes `_until[j] - _since[i]`, or a little less.
        self._since = finish - served["time"] - self._out[:, TIME]
        self._until = np.maximum.accumulate(finish + self._home[:, TIME])
        self._loads = offsets(problem.loads[served["task"]])

    def to_fit(self) -> list[Route]:
        """The fewest routes that keep to the fleet's limits."""
        return self._routes(self._cuts(self._problem.fleet.capacity, self._problem.fleet.shift))

    def into(self, count: int) -> list[Route]:
        """So many routes, as equal as can be: in time if the limits allow, else in their share of the limits."""
        fleet, size = self._problem.fleet, len(self._tour.ways)
        longest = int(self._until[-1] - self._since.min())
        capacity, shift = min(fleet.capacity, int(self._loads[-1])), min(fleet.shift, longest)
        fits = len(self._cuts(capacity, shift, count)) <= count + 1
        low, high = (0.0, 1.0) if fits else (1.0, max(longest / shift, self._loads[-1] / max(capacity, 1)) + 1)
        for _ in range(30):
            middle = (low + high) / 2
            if len(self._cuts(capacity * max(middle, 1), shift * middle, count)) <= count + 1:
                high = middle
            else:
                low = middle
        cuts = self._cuts(capacity * max(high, 1), shift * high)
        while len(cuts) <= min(count, size):
            widest = int(np.argmax(np.diff(cuts)))
            cuts.insert(widest + 1, (cuts[widest] + cuts[widest + 1]) // 2)
        return self._routes(cuts)

    def _cuts(self, capacity: float, shift: float, most: int | None = None) -> list[int]:
        """Fill one route after another, and stop early once there are more than `most`."""
        cuts = [0]
        while (first := cuts[-1]) < len(self._until) and (most is None or len(cuts) <= most + 1):
            by_time = self._until.searchsorted(self._since[first] + int(shift), side="right")
            by_load = self._loads.searchsorted(self._loads[first] + int(capacity), side="right") - 1
            cuts.append(max(int(min(by_time, by_load)), first + 1))
        return cuts

    def _routes(self, cuts: list[int]) -> list[Route]:
        routes = []
        for first, end in pairwise(cuts):
            legs = np.vstack([self._out[first], self._tour.legs[first + 1 : end], self._home[end - 1]])
            routes.append(Route.of(self._problem, self._tour.ways[first:end], legs))
        return routes
