"""Random problems with asymmetric costs, and their true figures."""

from itertools import permutations, product

import networkx as nx
import numpy as np

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import WAY, Problem


def random_problem(seed, tasks, fleet, start=0, end=0):
    """A ring with chords. Each task is an edge, served in one or two directions; time differs from cost."""
    random = np.random.default_rng(seed)
    size = max(tasks // 2, 4)
    tails = np.concatenate([np.arange(size), random.integers(size, size=tasks)])
    heads = np.concatenate([np.roll(np.arange(size), -1), (tails[size:] + random.integers(1, 4, tasks)) % size])
    two_way = np.flatnonzero(random.random(tasks) < 0.6)
    tails, heads = np.append(tails, heads[size + two_way]), np.append(heads, tails[size + two_way])
    costs = random.integers(1, 30, len(tails))
    times = costs + random.integers(0, 5, len(tails))
    owners = [*range(tasks), *two_way]
    ways = sorted((t, tails[e], heads[e], costs[e], 2 * times[e]) for e, t in enumerate(owners, size))
    graph = Graph(size, tails, heads, costs, times)
    return Problem(graph, np.array(ways, WAY), random.integers(1, 10, tasks), fleet, start, end)


class Judge:
    """Costs routes with networkx alone."""

    def __init__(self, problem):
        self.problem, graph = problem, problem.graph
        other = nx.MultiDiGraph()
        other.add_weighted_edges_from(zip(graph.tails, graph.heads, graph.costs * 10**6 + graph.times, strict=True))
        self._weights = dict(nx.all_pairs_dijkstra_path_length(other))
        self._ways = problem.ways.tolist()

    def figures(self, ways):
        """Cost, time and load."""
        at, weight, load = self.problem.start, 0, 0
        for task, entry, leave, cost, time in (self._ways[way] for way in ways):
            weight += (0 if at == NONE else self._weights[at][entry]) + cost * 10**6 + time
            at, load = leave, load + self.problem.loads[task]
        weight += 0 if self.problem.end == NONE else self._weights[at][self.problem.end]
        return (*divmod(weight, 10**6), load)

    def verify(self, solution):
        served = np.concatenate([self.problem.ways["task"][route.ways] for route in solution.routes])
        assert sorted(served) == list(range(self.problem.size))
        assert len(solution.routes) <= (self.problem.fleet.most_routes or np.inf)
        for route in solution.routes:
            assert (route.cost, route.time, route.load) == self.figures(route.ways)

    def optimum(self):
        """The least cost within the limits, by trying everything; infinite if there is none."""
        fleet, first = self.problem.fleet, self.problem.first_way
        single = {}
        for count in range(1, self.problem.size + 1):
            for order in permutations(range(self.problem.size), count):
                for ways in product(*(range(first[task], first[task + 1]) for task in order)):
                    cost, time, load = self.figures(ways)
                    if time <= fleet.shift and load <= fleet.capacity:
                        single[frozenset(order)] = min(single.get(frozenset(order), np.inf), cost + fleet.route_cost)

        def best(left, routes):
            if not left or not routes:
                return np.inf if left else 0
            fitting = (tasks for tasks in single if min(left) in tasks and tasks <= left)
            return min((single[tasks] + best(left - tasks, routes - 1) for tasks in fitting), default=np.inf)

        return best(frozenset(range(self.problem.size)), fleet.most_routes or self.problem.size)
