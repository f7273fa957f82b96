"""The arrays of kernels/rich.py, for one subproblem."""

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.clock import Break, Clock
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import Problem
from arcgis_route.solvers.routes.kernels.rich import CHAIN, DUMP_VISIT, FINDINGS, GAP, KIND, PERIOD, RULES, VISIT, Rich
from arcgis_route.solvers.routes.kernels.state import State
from arcgis_route.solvers.routes.matrices import Layout

TYPICAL_LOAD = 1000  # in each further dimension, a task of the mean load counts as so much overflow

_NO_BREAK = Break(0, 0, UNLIMITED)
_MANY_TIMED = 0.5  # of the tasks
_WAIT_WEIGHT = 0.2
_LATE_WEIGHT = 1
_MARGINS_IN_DAY = 40
_NEAREST_TASKS = 14
_NEAREST_TIMED_TASKS = 20  # where most have windows, few of the nearest are served at a time that suits


class RichTables:
    """What does not change during a search. `for_state` adds the rest."""

    def __init__(self, problem: Problem, layout: Layout, members: Array, counts: Array, modes: list[Array]) -> None:
        """Make the tables.

        Args:
            problem: The whole problem.
            layout: The rows and columns of the subproblem's matrices.
            members: The problem's numbers for the tasks within each of the subproblem's, in order.
            counts: How many of those each has.
            modes: The problem's numbers for the free tasks' modes, and then for the modes within each run.
        """
        self._problem = problem
        self._clock = problem.clock or Clock()
        firsts = offsets(counts)[:-1]
        vehicles = problem.fleet.vehicles

        self._kinds = np.zeros(len(vehicles), KIND)
        self._kinds["graph"] = layout.graph_of_kind
        self._kinds["start"] = layout.start_rows
        self._kinds["end"] = layout.end_columns
        self._kinds["opens"] = [vehicle.opens for vehicle in vehicles]

        allowed = np.ones((len(vehicles), len(problem.modes)), bool) if problem.allowed is None else problem.allowed
        in_runs = [allowed[:, run].all(axis=1) for run in modes[1:]]
        self.is_barred = np.ascontiguousarray(~np.column_stack([allowed[:, modes[0]], *in_runs]))

        loads, self.limits = _loads_and_limits(problem)
        self.loads = np.ascontiguousarray(np.add.reduceat(loads[members], firsts))
        self.trip_dimensions = 0 if problem.more_loads is None else problem.more_loads.shape[1]
        self._weights = TYPICAL_LOAD * (loads > 0).sum(axis=0).clip(1) / loads.sum(axis=0).clip(1)

        # No task within a run has a window.
        windows = [self._clock.periods.get(task, ()) for task in members[firsts].tolist()]
        self._first_period = offsets([len(own) for own in windows])
        self.has_windows = any(windows)
        self.has_many_windows = sum(map(bool, windows)) > _MANY_TIMED * len(windows)
        periods = [period for own in windows for period in own]
        self._first_closing = len(periods)
        periods += [(-UNLIMITED, vehicle.closes) for vehicle in vehicles]
        self._set_dumps(layout, periods)
        self._periods = np.array(periods, PERIOD)

    @property
    def least_limit(self) -> float:
        """The overflow of carrying twice what the largest vehicle may, in the dimension where that is least."""
        return float((self.limits.max(axis=0) * self._weights).min(initial=UNLIMITED))

    @property
    def horizon(self) -> int:
        """How long a day is, at least as far as lateness goes."""
        latest = self._periods["latest"]
        last = latest[latest < UNLIMITED].max(initial=0) - self._kinds["opens"].min()
        first = self._periods["earliest"].max() - self._kinds["opens"].min()
        return int(max(last, first, 1))

    def overflow(self, tasks: Array, unloads: tuple[int, ...], kind: int) -> float:
        """That of a route through these tasks, as the kernels weigh it."""
        trips = np.add.reduceat(self.loads[tasks], (0, *unloads))
        beyond = (trips.sum(axis=0) - self.limits[kind]).clip(0)
        emptied = slice(self.trip_dimensions)
        beyond[emptied] = (trips[:, emptied] - self.limits[kind, emptied]).clip(0).sum(axis=0)
        return float((beyond * self._weights).sum())

    def mismatches(self, durations: Array) -> Array | None:
        """[task, task]: how badly the second suits being served straight after the first. None if few have windows.

        This is the waiting and the lateness that their windows force, as in Vidal et al. (2013), but for the drive.
        """
        if not self.has_many_windows:
            return None
        has_window = np.diff(self._first_period) > 0
        earliest = np.where(has_window, self._periods["earliest"][self._first_period[:-1]], -self.horizon)
        latest = np.where(has_window, self._periods["latest"][self._first_period[1:] - 1], UNLIMITED)
        waiting = (earliest - (latest + durations)[:, None]).clip(0)
        lateness = ((earliest + durations)[:, None] - latest).clip(0)
        return (_WAIT_WEIGHT * waiting + _LATE_WEIGHT * lateness).clip(max=FAR).astype(np.int32)

    def for_state(self, state: State, costs: Array, times: Array) -> Rich:
        """All the arrays, with every route stale."""
        trip_count = len(state.trips)
        routes = np.flatnonzero(state.trips["trip_count"])
        stale_routes = np.zeros(trip_count, np.uint32)
        stale_routes[: len(routes)] = routes
        rules = self._rules()
        rules["stale_count"] = len(routes)
        longest_chain = int((self._chains["end"] - self._chains["first"]).max(initial=0))
        return Rich(
            rules=rules,
            costs=costs,
            times=times,
            kinds=self._kinds,
            is_barred=self.is_barred,
            periods=self._periods,
            first_period=self._first_period,
            loads=self.loads,
            limits=self.limits,
            weights=self._weights,
            chains=self._chains,
            dump_visits=self._dump_visits,
            reaches_chain=self._reaches_chain,
            held=np.zeros((2, trip_count, len(self._weights)), np.int64),
            findings=np.zeros((2, trip_count), FINDINGS),
            gaps=np.zeros(len(state.stops) + 1, GAP),
            gap_of=np.arange(len(state.stops), dtype=np.uint32),
            visits=np.zeros(len(self.loads) + trip_count * longest_chain + 1, VISIT),
            is_stale=state.trips["trip_count"] > 0,
            stale_routes=stale_routes,
            spare_routes=np.zeros(len(self._kinds), np.uint32),
        )

    def _rules(self) -> Array:
        clock = self._clock
        rest = clock.rest or _NO_BREAK
        rules = np.zeros(1, RULES)
        rules["has_clock"] = self._problem.clock is not None
        rules["may_start_late"] = clock.may_start_late
        rules["wait_cost"] = clock.wait_cost
        rules["break_duration"] = rest.duration
        rules["break_earliest"] = rest.earliest
        rules["break_latest"] = rest.latest
        rules["trip_dimensions"] = self.trip_dimensions
        rules["first_closing"] = self._first_closing
        rules["nearest_tasks"] = _NEAREST_TIMED_TASKS if self.has_many_windows else _NEAREST_TASKS
        rules["has_bars"] = self.is_barred.any()
        rules["margin"] = self.horizon // _MARGINS_IN_DAY
        rules["recounts"] = True
        return rules

    def _set_dumps(self, layout: Layout, periods: list[tuple[int, int]]) -> None:
        """Make the tables of the chains, and add the dumps' hours to the periods."""
        dumps = self._problem.dumps
        chains = dumps.chains if dumps else []
        rows = [row for chain in chains for row in chain]
        bounds = offsets([len(chain) for chain in chains])
        self._chains = np.zeros(len(chains), CHAIN)
        self._dump_visits = np.zeros(len(rows), DUMP_VISIT)
        self._reaches_chain = np.zeros((len(self._kinds), len(chains)), bool)
        if not dumps:
            return
        self._chains["first"] = bounds[:-1]
        self._chains["end"] = bounds[1:]
        self._chains["streams"] = [dumps.taken_by(chain) for chain in chains]
        self._dump_visits["row"] = layout.dump_rows[rows]
        self._dump_visits["column"] = layout.dump_columns[rows]
        self._dump_visits["duration"] = dumps.stays[rows, 1]
        self._dump_visits["period"] = len(periods) + np.array(rows)
        if dumps.hours is None:
            periods += [(-UNLIMITED, UNLIMITED)] * len(dumps.places)
        else:
            periods += [(earliest, latest) for earliest, latest in dumps.hours.tolist()]
        for kind, reaches in enumerate(self._reaches_chain):
            reaches[:] = np.logical_and.reduceat(self._problem.base(kind).reaches_dump[rows], bounds[:-1])


def _loads_and_limits(problem: Problem) -> tuple[Array, Array]:
    """[task, dimension] and [kind, dimension], for `more_loads` and then `tallies`."""
    nothing = np.zeros((problem.size, 0), np.int64)
    more_loads = nothing if problem.more_loads is None else problem.more_loads
    tallies = nothing if problem.tallies is None else problem.tallies
    limits = [
        (vehicle.more_capacities or (UNLIMITED,) * more_loads.shape[1])
        + (vehicle.day_limits or (UNLIMITED,) * tallies.shape[1])
        for vehicle in problem.fleet.vehicles
    ]
    return np.hstack([more_loads, tallies]).astype(np.int64), np.array(limits, np.int64)
