"""The rows and columns of a subproblem's matrices, and the matrices themselves."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dumps import cheapest
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME
from arcgis_route.solvers.routes.kernels.state import DEPOT


class Layout:
    """The problem's depot comes first, then the tasks' places, then any other depots, and last the dumps.

    Attributes:
        graphs: The problem's, and then each other one that a kind of vehicle has.
        graph_of_kind: For each kind of vehicle, an index into those.
        start_rows: For each kind of vehicle.
        end_columns: Likewise.
        dump_rows: For each row of the problem's dumps.
        dump_columns: Likewise.
    """

    def __init__(self, problem: Problem, exits: Array, entries: Array) -> None:
        """`exits` and `entries` are the places of the tasks."""
        self._dumps = problem.dumps
        bases = [problem.base(kind) for kind in range(len(problem.fleet.vehicles))]
        self.graphs = list(dict.fromkeys([problem.graph, *(base.graph for base in bases)]))
        self.graph_of_kind = [self.graphs.index(base.graph) for base in bases]

        self._sources, self.start_rows = _with_depots(problem.start, exits, [base.start for base in bases])
        self._targets, self.end_columns = _with_depots(problem.end, entries, [base.end for base in bases])
        dump_count = len(problem.dumps.places) if problem.dumps else 0
        self.dump_rows = len(self._sources) + np.arange(dump_count)
        self.dump_columns = len(self._targets) + np.arange(dump_count)

    def matrices(self) -> tuple[Array, Array]:
        """The cost and the time, each as [graph, row, column]. They may be the same array."""
        cost, time = self._matrices_of(self.graphs[0])
        if len(self.graphs) == 1:
            costs = cost[None]
            return costs, costs if time is cost else time[None]
        all_costs = [cost]
        all_times = [time]
        for graph in self.graphs[1:]:
            own_cost, own_time = self._matrices_of(graph)
            # Only a vehicle that serves what it may not needs these legs, and it pays for that in another way.
            is_cut_off = own_cost >= FAR
            all_costs.append(np.where(is_cut_off, cost, own_cost))
            all_times.append(np.where(is_cut_off, time, own_time))
        return np.stack(all_costs), np.stack(all_times)

    def _matrices_of(self, graph: Graph) -> tuple[Array, Array]:
        if self._dumps:
            cost, time = self._with_dumps(graph)
        else:
            cost, time = graph.matrices(self._sources, self._targets)
        # An empty route is not driven.
        for matrix in (cost, time):
            matrix[[DEPOT, *self.start_rows], [DEPOT, *self.end_columns]] = 0
        return cost, time

    def _with_dumps(self, graph: Graph) -> tuple[Array, Array]:
        dumps = self._dumps
        assert dumps
        sources = np.append(self._sources, dumps.leaving)
        both = np.stack(graph.matrices(sources, np.append(self._targets, dumps.places)), axis=-1)
        first_dump_row = len(self._sources)
        first_dump_column = len(self._targets)
        # Going to a dump includes the unloading.
        both[:, first_dump_column:] += dumps.stays
        # The leg to a depot goes by a dump, unless it starts from one.
        for end in {DEPOT, *self.end_columns}:
            home_by_each_dump = both[:first_dump_row, first_dump_column:] + both[first_dump_row:, end]
            both[:first_dump_row, end] = cheapest(home_by_each_dump).legs
        # An empty trip from a dump to the same dump is not made.
        both[self.dump_rows, self.dump_columns] = 0
        return np.ascontiguousarray(both[..., COST]), np.ascontiguousarray(both[..., TIME])


def _with_depots(main: int, places: Array, depots: list[int]) -> tuple[Array, list[int]]:
    """The main depot, the places and the other depots in one array, and the index of each of `depots` in it."""
    others = sorted(set(depots) - {main})
    indices = [DEPOT if depot == main else 1 + len(places) + others.index(depot) for depot in depots]
    return np.concatenate([[main], places, others]).astype(np.int64), indices
