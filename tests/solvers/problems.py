"""Random problems with asymmetric costs, and their true figures."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
from scipy import sparse

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, Problem

COST_UNIT = 10**6  # a weight is a cost times this, plus a time


def random_problem(seed, tasks, fleet, start=0, end=0):
    """A ring with chords. Each task is an edge, served in one or two directions; time differs from cost."""
    random = np.random.default_rng(seed)
    size = max(tasks // 2, 4)
    tails = np.concatenate([np.arange(size), random.integers(size, size=tasks)])
    heads = np.concatenate([np.roll(np.arange(size), -1), (tails[size:] + random.integers(1, 4, tasks)) % size])
    two_way = np.flatnonzero(random.random(tasks) < 0.6)
    tails_back = heads[size + two_way]
    heads_back = tails[size + two_way]
    tails = np.append(tails, tails_back)
    heads = np.append(heads, heads_back)
    costs = random.integers(1, 30, len(tails))
    times = costs + random.integers(0, 5, len(tails))
    task_of_chord = [*range(tasks), *two_way]
    modes = sorted(
        (task, tails[edge], heads[edge], costs[edge], 2 * times[edge]) for edge, task in enumerate(task_of_chord, size)
    )
    graph = Graph(size, tails, heads, costs, times)
    return Problem(graph, np.array(modes, MODE), random.integers(1, 10, tasks), fleet, start, end)


def with_dumps(problem, *places):
    return replace(problem, dumps=Dumps(np.array(places), 7, 9))


def with_borders(problem, weight=3):
    """Tasks border on each other where they begin at the same place of the ring, or at the next one that has any."""
    rank = np.unique(problem.modes["entry"][problem.first_mode[:-1]], return_inverse=True)[1]
    is_near = (np.abs(rank[:, None] - rank) <= 1) & ~np.eye(problem.size, dtype=bool)
    return replace(problem, borders=sparse.csr_array(np.where(is_near, weight, 0)))


def mixed(*vehicles, **limits):
    return Fleet(max(vehicle.capacity for vehicle in vehicles), mix=vehicles, **limits)


class Judge:
    """Costs routes with networkx alone."""

    def __init__(self, problem):
        self.problem = problem
        graph = problem.graph
        other = nx.MultiDiGraph()
        weights = graph.costs * COST_UNIT + graph.times
        other.add_weighted_edges_from(zip(graph.tails, graph.heads, weights, strict=True))
        self._weights = dict(nx.all_pairs_dijkstra_path_length(other))
        self._modes = problem.modes.tolist()

    def leg(self, source, target, unloads=False):
        """The weight of the best path, through a dump if it `unloads` and there are any."""
        dumps = self.problem.dumps
        if unloads and dumps:
            stay = dumps.cost * COST_UNIT + dumps.time
            return stay + min(self.leg(source, place) + self.leg(place, target) for place in dumps.places)
        return 0 if NONE in (source, target) else self._weights[source][target]

    def figures(self, modes, unloads=()):
        """Cost, time and each trip's load."""
        at = self.problem.start
        weight = 0
        loads = [0]
        for index, mode in enumerate(modes):
            task, entry, leave, cost, time = self._modes[mode]
            weight += self.leg(at, entry, index in unloads) + cost * COST_UNIT + time
            if index in unloads:
                loads.append(0)
            loads[-1] += self.problem.loads[task]
            at = leave
        weight += self.leg(at, self.problem.end, unloads=True)
        return (*divmod(weight, COST_UNIT), tuple(loads))

    def verify(self, solution):
        fleet = self.problem.fleet
        served = np.concatenate([self.problem.modes["task"][route.modes] for route in solution.routes])
        assert sorted(served) == list(range(self.problem.size))
        assert len(solution.routes) <= (fleet.most_routes or np.inf)
        for kind, vehicle in enumerate(fleet.vehicles):
            assert sum(route.vehicle == kind for route in solution.routes) <= vehicle.available
        for route in solution.routes:
            assert (route.cost, route.time, route.trip_loads) == self.figures(route.modes, route.unloads)
            assert all(a < b for a, b in pairwise([0, *route.unloads, len(route.modes)]))
            assert self.problem.dumps or not route.unloads

    def _routes(self):
        """Every route there is, as its tasks and its figures."""
        first = self.problem.first_mode
        for count in range(1, self.problem.size + 1):
            cuts = [own for n in range(count if self.problem.dumps else 1) for own in combinations(range(1, count), n)]
            for order in permutations(range(self.problem.size), count):
                for modes, unloads in product(product(*(range(first[t], first[t + 1]) for t in order)), cuts):
                    yield frozenset(order), *self.figures(modes, unloads)

    def optimum(self):
        """The least cost within the limits, by trying everything; infinite if there is none."""
        fleet = self.problem.fleet
        single = {}  # the least price of one route, by its tasks and its type of vehicle
        for tasks, cost, time, loads in self._routes():
            for kind, vehicle in enumerate(fleet.vehicles):
                if time <= fleet.shift and max(loads) <= vehicle.capacity:
                    price = int(vehicle.fixed + vehicle.cost_weight * cost + vehicle.time_weight * time)
                    single[tasks, kind] = min(single.get((tasks, kind), np.inf), price)

        @cache
        def best(left, used):
            if not left or len(used) == fleet.most_routes:
                return np.inf if left else 0
            options = (
                price + best(left - tasks, tuple(sorted([*used, kind])))
                for (tasks, kind), price in single.items()
                if min(left) in tasks and tasks <= left and used.count(kind) < fleet.vehicles[kind].available
            )
            return min(options, default=np.inf)

        return best(frozenset(range(self.problem.size)), ())
