"""Random problems with hours, depots, further loads and truck sizes, and a judge that tries everything."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from arcgis_route.model.clock import WINDOW, Break, Clock
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import UNLIMITED, Fleet, Vehicle
from arcgis_route.model.graph import Graph
from tests.solvers.problems import COST_UNIT, Judge, mixed, random_problem

FEATURES = ("windows", "rest", "depots", "sizes", "loads", "tallies", "dumps", "streams", "late start")


def rich_problem(seed, tasks, features, day=400, **limits):
    """Each of the features is one of FEATURES. `day` is about how long a route may be."""
    random = np.random.default_rng(seed)
    problem = random_problem(seed, tasks, Fleet())
    small = Vehicle(14 + tasks // 2, fixed=10)
    large = Vehicle(20 + tasks, fixed=25)
    windows = []
    if "windows" in features:
        for task in np.flatnonzero(random.random(tasks) < 0.6).tolist():
            opens = int(random.integers(day // 2))
            windows.append((task, opens, opens + day // 4))
            if task % 2:
                windows.append((task, opens + day // 2, UNLIMITED))
    if {"windows", "rest", "dumps"} & set(features):
        rest = Break(day // 20, day // 4, day // 3) if "rest" in features else None
        clock = Clock(np.array(windows, WINDOW), rest, wait_cost=1, may_start_late="late start" in features)
        problem = replace(problem, clock=clock)
    if "depots" in features:
        large = large._replace(start=2, end=1, opens=5, closes=day + 20 if problem.clock else UNLIMITED)
    if "sizes" in features:
        graph = problem.graph
        is_chord = np.arange(len(graph.tails)) >= graph.size  # the ring keeps every place within reach
        large = large._replace(graph=graph.without(is_chord & (random.random(len(is_chord)) < 0.4)))
        allowed = np.ones((2, len(problem.modes)), bool)
        allowed[1] = random.random(len(problem.modes)) < 0.7
        problem = replace(problem, allowed=allowed)
    if {"loads", "streams"} & set(features):
        problem = replace(problem, more_loads=random.integers(0, 3, (tasks, 2)) * random.integers(1, 4, (tasks, 2)))
        small = small._replace(more_capacities=(6 + tasks // 4, 7 + tasks // 4))
        large = large._replace(more_capacities=(9 + tasks // 2, UNLIMITED))
    if "tallies" in features:
        problem = replace(problem, tallies=random.integers(1, 3, (tasks, 1)))
        small = small._replace(day_limits=(3 + tasks // 5,))
        large = large._replace(day_limits=(4 + tasks // 4,))
    if {"dumps", "streams"} & set(features):
        hours = np.array([[0, day // 2], [day // 5, 2 * day]]) if "dumps" in features else None
        takes = np.array([[True, False], [False, True]]) if "streams" in features else None
        problem = replace(problem, dumps=Dumps(np.array([1, 3]), np.array([2, 9]), np.array([11, 4]), hours, takes))
    return replace(problem, fleet=mixed(small, large, shift=day, **limits))


class RichJudge:
    """Drives routes by a real clock that is never set back, with networkx for the legs."""

    def __init__(self, problem):
        self.problem = problem
        self._modes = problem.modes.tolist()
        self._windows = problem.clock.windows.tolist() if problem.clock else []
        self._legs = []
        for vehicle in problem.fleet.vehicles:
            graph = vehicle.graph or problem.graph
            edges = slice(None) if graph.is_closed is None else ~graph.is_closed
            own = Graph(graph.size, graph.tails[edges], graph.heads[edges], graph.costs[edges], graph.times[edges])
            self._legs.append(Judge(replace(problem, graph=own)).leg)

    def holds(self, kind, modes, unloads):
        problem = self.problem
        vehicle = problem.fleet.vehicles[kind]
        tasks = [self._modes[mode][0] for mode in modes]
        if problem.allowed is not None and not problem.allowed[kind, list(modes)].all():
            return False
        if problem.tallies is not None and (problem.tallies[tasks].sum(axis=0) > vehicle.day_limits).any():
            return False
        for first, end in pairwise([0, *unloads, len(tasks)]):
            trip = tasks[first:end]
            if problem.loads[trip].sum() > vehicle.capacity:
                return False
            if (
                problem.more_loads is not None
                and (problem.more_loads[trip].sum(axis=0) > vehicle.more_capacities).any()
            ):
                return False
        return True

    def chains(self, modes, unloads):
        """For each trip, every way to get rid of its load at one dump, or at two if no one takes it all."""
        dumps = self.problem.dumps
        rows = range(len(dumps.places))
        for first, end in pairwise([0, *unloads, len(modes)]):
            chains = [(row,) for row in rows]
            if dumps.takes is not None:
                on_board = self.problem.more_loads[[self._modes[mode][0] for mode in modes[first:end]]].any(axis=0)
                chains = [chain for chain in chains if dumps.takes[chain[0], on_board].all()]
            yield chains or list(permutations(rows, 2))

    def visits(self, kind, modes, unloads, chains):
        """The cost and time of each drive, the cost and time of the work after it, and the periods for that."""
        problem = self.problem
        vehicle = problem.fleet.vehicles[kind]
        dumps = problem.dumps
        chain_after = dict(zip([*unloads, len(modes)], chains, strict=False))
        stops = []
        for count, mode in enumerate(modes, 1):
            task, entry, leave, cost, time = self._modes[mode]
            stops.append((entry, leave, cost, time, [window[1:] for window in self._windows if window[0] == task]))
            for row in chain_after.get(count, ()):
                hours = [] if dumps.hours is None else [tuple(dumps.hours[row])]
                stops.append((dumps.places[row], dumps.places[row], dumps.cost[row], dumps.time[row], hours))
        stops.append((problem.end if vehicle.end is None else vehicle.end, None, 0, 0, [(0, vehicle.closes)]))
        at = problem.start if vehicle.start is None else vehicle.start
        visits = []
        for entry, leave, *work in stops:
            visits.append((*divmod(self._legs[kind](at, entry), COST_UNIT), *work))
            at = leave
        return visits

    def drive(self, visits, break_leg, start):
        """The cost and the time, or None if anything is late."""
        rest = self.problem.clock and self.problem.clock.rest
        now = start
        for leg, (_, drive, _, duration, periods) in enumerate(visits):
            if leg == break_leg and now > rest.latest:
                return None
            now += drive
            if leg == break_leg:
                now = max(now, rest.earliest) + rest.duration
            if periods:
                chances = [max(now, earliest) for earliest, latest in periods if now <= latest]
                if not chances:
                    return None
                now = min(chances)
            now += duration
        if rest and break_leg < 0 and now > rest.latest:
            return None
        time = now - start - (rest.duration if break_leg >= 0 else 0)
        waiting = time - sum(visit[1] + visit[3] for visit in visits)
        return sum(visit[0] + visit[2] for visit in visits) + waiting, time

    def verify(self, solution):
        """Each route must keep every limit, and take what it says that it does."""
        problem = self.problem
        served = [task for route in solution.routes for task in problem.modes["task"][route.modes]]
        assert sorted([*served, *solution.missed]) == list(range(problem.size))
        assert len(solution.routes) <= problem.fleet.route_limit
        for kind, vehicle in enumerate(problem.fleet.vehicles):
            assert sum(route.vehicle == kind for route in solution.routes) <= vehicle.available
        for route in solution.routes:
            assert self.holds(route.vehicle, route.modes, route.unloads)
            if problem.dumps:
                assert all(map(list.__contains__, self.chains(route.modes, route.unloads), route.dumps))
            start = solution.timetable(route).start
            opens = problem.fleet.vehicles[route.vehicle].opens
            assert start == opens or (start > opens and problem.clock.may_start_late)
            visits = self.visits(route.vehicle, route.modes, route.unloads, route.dumps)
            assert self.drive(visits, route.break_leg, start) == (route.cost, route.time)
            assert route.time <= problem.fleet.shift

    def _least_cost(self, kind, modes, unloads):
        problem = self.problem
        least = np.inf
        for chains in product(*self.chains(modes, unloads)) if problem.dumps else [()]:
            visits = self.visits(kind, modes, unloads, chains)
            for break_leg in range(-1, len(visits) if problem.clock and problem.clock.rest else 0):
                driven = self.drive(visits, break_leg, problem.fleet.vehicles[kind].opens)
                if driven and driven[1] <= problem.fleet.shift:
                    least = min(least, driven[0])
        return least

    def optimum(self):
        """The least cost with any number of vehicles that leave when their depots open; infinite if there is none."""
        problem = self.problem
        first = problem.first_mode
        single = {}
        for count in range(1, problem.size + 1):
            cuts = [own for n in range(count if problem.dumps else 1) for own in combinations(range(1, count), n)]
            for order in permutations(range(problem.size), count):
                ways = product(*(range(first[task], first[task + 1]) for task in order))
                for modes, unloads, (kind, vehicle) in product(ways, cuts, enumerate(problem.fleet.vehicles)):
                    if self.holds(kind, modes, unloads):
                        price = vehicle.fixed + self._least_cost(kind, modes, unloads)
                        single[frozenset(order)] = min(single.get(frozenset(order), np.inf), price)

        @cache
        def best(left):
            options = (price + best(left - own) for own, price in single.items() if min(left) in own and own <= left)
            return min(options, default=np.inf) if left else 0

        return best(frozenset(range(problem.size)))
