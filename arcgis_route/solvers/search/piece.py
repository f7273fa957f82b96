"""A part of a problem that is small enough for a dense matrix."""

from itertools import pairwise

import numpy as np

from arcgis_route.arrays import Array, offsets, ranges
from arcgis_route.model.problem import SITE, Problem, centre_of
from arcgis_route.model.solution import COST, TIME, Route
from arcgis_route.solvers.search.neighbours import nearest_tasks
from arcgis_route.solvers.search.state import DEPOT, PIECE_WAY, TASK, Instance


class Piece:
    """Some of a problem's tasks, renumbered, and runs: stretches of routes that stay as they are.

    A run is one more task, with one way. Pieces let a search work on one end of a very long route.
    """

    def __init__(self, problem: Problem, tasks: Array, runs: list[Route] | None = None) -> None:
        self.problem, self._runs = problem, runs or []
        counts = np.diff(problem.first_way)[tasks]
        self._ways = ranges(problem.first_way[tasks], counts)
        free = problem.ways[self._ways]
        entries = np.concatenate([free["entry"], [problem.ways["entry"][run.ways[0]] for run in self._runs]])
        exits = np.concatenate([free["exit"], [problem.ways["exit"][run.ways[-1]] for run in self._runs]])
        ways = np.zeros(len(entries), PIECE_WAY)
        (sources, ways["exit"]), (targets, ways["entry"]) = _numbered(exits), _numbered(entries)
        ways["cost"] = np.concatenate([free["cost"], [run.cost for run in self._runs]])
        ways["time"] = np.concatenate([free["time"], [run.time for run in self._runs]])
        cost, time = problem.graph.matrices(np.append(problem.start, sources), np.append(problem.end, targets))
        cost[DEPOT, DEPOT] = time[DEPOT, DEPOT] = 0

        counts = np.concatenate([counts, np.ones(len(self._runs), np.int64)])
        table, first = np.zeros(len(counts), TASK), offsets(counts)
        table["first_way"], table["end_way"] = first[:-1], first[1:]
        table["load"] = np.concatenate([problem.loads[tasks], np.array([run.load for run in self._runs], np.int64)])
        round_trips = cost[DEPOT, ways["entry"]].astype(np.int64) + cost[ways["exit"], DEPOT]
        table["remoteness"] = np.minimum.reduceat(round_trips, first[:-1])
        ways["task"] = np.repeat(np.arange(len(counts)), counts)
        ways["other"] = (first[:-1] + first[1:] - 1)[ways["task"]] - np.arange(len(ways))
        if problem.sites is not None:
            fixed = [centre_of(problem.sites[problem.ways["task"][run.ways]]) for run in self._runs]
            table[list(SITE.names or ())] = np.concatenate([problem.sites[tasks], np.array(fixed, SITE)])
        neighbours = nearest_tasks(cost, ways, table)
        self.instance = Instance(cost, time, ways, table, neighbours)
        self.scale = max(float(free["cost"].mean()), 1.0)  # the cost for each task, before there are routes

    @classmethod
    def of_routes(cls, problem: Problem, routes: list[Route], is_free: Array) -> tuple["Piece", list[Array]]:
        """The piece in which only the free tasks come apart, and the routes as its ways."""
        runs: list[Route] = []
        stretches = []
        for route in routes:
            free = is_free[problem.ways["task"][route.ways]]
            starts = np.flatnonzero(free | np.append(True, free[:-1]))
            ends = np.append(starts[1:], len(free))
            stretch = route.ways[starts].copy()
            for i in np.flatnonzero(~free[starts]).tolist():
                legs = route.legs[starts[i] : ends[i] + 1].copy()
                legs[0] = legs[-1] = 0
                stretch[i] = len(problem.ways) + len(runs)
                runs.append(Route.of(problem, route.ways[starts[i] : ends[i]], legs))
            stretches.append(stretch)
        ways = np.concatenate(stretches)
        piece = cls(problem, problem.ways["task"][ways[ways < len(problem.ways)]], runs)
        return piece, piece.local_ways(stretches)

    def local_ways(self, routes: list[Array]) -> list[Array]:
        """The problem's ways as the piece's. Run i is numbered as if it came i places after the last way."""
        local = np.zeros(len(self.problem.ways) + len(self._runs), np.int64)
        local[self._ways] = np.arange(len(self._ways))
        local[len(self.problem.ways) :] = len(self._ways) + np.arange(len(self._runs))
        return [local[ways] for ways in routes]

    def route(self, local: Array) -> Route:
        """Back from the piece's ways to the problem's."""
        instance, served = self.instance, self.instance.ways[local]
        rows, columns = np.append(DEPOT, served["exit"]), np.append(served["entry"], DEPOT)
        legs = np.empty((len(rows), 2), np.int64)
        legs[:, COST], legs[:, TIME] = instance.cost[rows, columns], instance.time[rows, columns]
        run_places = np.flatnonzero(local >= len(self._ways)).tolist()
        all_ways, all_legs = [], []
        for before, at in pairwise([-1, *run_places, len(local)]):
            all_ways.append(self._ways[local[before + 1 : at]])
            all_legs.append(legs[before + 1 : at + 1])
            if at < len(local):
                run = self._runs[local[at] - len(self._ways)]
                all_ways.append(run.ways)
                all_legs.append(run.legs[1:-1])
        return Route.of(self.problem, np.concatenate(all_ways), np.concatenate(all_legs))


def _numbered(places: Array) -> tuple[Array, Array]:
    """The distinct places, and each one's number from 1. Order of appearance keeps neighbours close in memory."""
    distinct, first, index = np.unique(places.astype(np.int64), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.argsort(order)[index] + 1
