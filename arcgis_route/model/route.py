"""One crew's day, and its figures."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.costing import Chain, Course
from arcgis_route.model.problem import Problem
from arcgis_route.model.timetable import NO_BREAK

# The columns of a leg, and the order of a graph's matrices.
COST = 0
TIME = 1


class Route(NamedTuple):
    """One crew's day: from the start, through some tasks, to the end. `of` and `through` work out its figures.

    A *leg* is the travel from one task to the next, which serves nothing. Leg i comes before mode i, and one more leg
    leads from the last mode to the end. A *trip* runs from one unload to the next.

    Attributes:
        modes: Indices into `Problem.modes`, in the order of service. There is at least one.
        legs: A row of [cost, time] for each leg, which includes any unload on it.
        cost: The sum over the legs and the modes, and the cost of waiting. The vehicle's price is not in it.
        time: The sum over the legs and the modes and the waits, which the shift limits. The break is not in it.
        trip_loads: The load of each trip, which the vehicle's capacity limits.
        unloads: The legs between two modes that pass through a dump, in order. If the problem has dumps the last leg
            does too, and is not listed.
        vehicle: The type of vehicle, as an index into `Fleet.vehicles`.
        dumps: For each unload, the last too, the rows of `Dumps` that it visits. This and the following fields are
            set only if the problem is rich.
        break_leg: The drive of its timetable on which the crew rests, or NO_BREAK.
        waiting: For windows, for dumps to open, and for the break.
        lateness: By how much it misses windows and hours, in all.
        overflow: Its loads beyond the vehicle's `more_capacities` and `day_limits`, as shares of those.
        barred: How many of its modes and unloads the vehicle may not make.
    """

    modes: Array
    legs: Array
    cost: int
    time: int
    trip_loads: tuple[int, ...]
    unloads: tuple[int, ...]
    vehicle: int
    dumps: tuple[Chain, ...] = ()
    break_leg: int = NO_BREAK
    waiting: int = 0
    lateness: int = 0
    overflow: float = 0
    barred: int = 0

    @classmethod
    def of(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The route with these modes and legs. The legs that `unloads` names are worked out here.

        In a rich problem so are the first and the last, and all the others if vehicles have graphs of their own.
        """
        if problem.is_rich:
            has_one_graph = all(each.graph is None for each in problem.fleet.vehicles)
            return cls.rich(problem, modes, legs[1:-1] if has_one_graph else None, unloads, vehicle)
        if unloads:
            at = np.array(unloads)
            legs = legs.copy()
            legs[at] = problem.dump_legs.via(modes[at - 1], modes[at]).legs
        return cls.summed(problem, modes, legs, unloads, vehicle)

    @classmethod
    def through(cls, problem: Problem, modes: Array, vehicle: int = 0, unloads: tuple[int, ...] = ()) -> "Route":
        """The route that serves the modes in this order."""
        if problem.is_rich:
            return cls.rich(problem, modes, None, unloads, vehicle)
        out, home = problem.depot_legs
        between = problem.graph.between(problem.modes["exit"][modes[:-1]], problem.modes["entry"][modes[1:]])
        return cls.of(problem, modes, np.vstack([out[modes[0]], between, home[modes[-1]]]), unloads, vehicle)

    @classmethod
    def summed(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The sums of these very legs and modes, with no regard for the clock. It suits a stretch with no depot."""
        served = problem.modes[modes]
        travel = legs.sum(axis=0, dtype=np.int64)
        cost = int(travel[COST] + served["cost"].sum())
        time = int(travel[TIME] + served["time"].sum())
        trip_loads = np.add.reduceat(problem.loads[served["task"]], (0, *unloads))
        return cls(modes, legs, cost, time, tuple(trip_loads.tolist()), unloads, vehicle)

    @classmethod
    def rich(
        cls, problem: Problem, modes: Array, inner_legs: Array | None, unloads: tuple[int, ...], vehicle: int
    ) -> "Route":
        """A route of a rich problem. `inner_legs` lead from each mode straight to the next, in the vehicle's graph."""
        course = Course(problem, modes, unloads, vehicle)
        if inner_legs is None or course.barred:
            inner_legs = course.inner_legs()
        figures = course.figures(inner_legs)
        route = cls.summed(problem, modes, figures.legs, unloads, vehicle)
        wait_cost = problem.clock.wait_cost if problem.clock else 0
        return route._replace(
            cost=route.cost + int(wait_cost * figures.waiting),
            time=route.time + figures.waiting,
            overflow=course.overflow,
            barred=course.barred,
            **figures._asdict(),
        )

    @property
    def load(self) -> int:
        """The load of all its trips together."""
        return sum(self.trip_loads)

    def direct_legs(self, problem: Problem) -> Array:
        """The legs between its modes, as they would be with no unloading."""
        at = np.array(self.unloads, np.int64)
        exits = problem.modes["exit"][self.modes[at - 1]]
        entries = problem.modes["entry"][self.modes[at]]
        legs = self.legs.copy()
        legs[at] = problem.graph.between(exits, entries)
        return legs[1:-1]


def unloads_among(is_kept: Array, unloads: tuple[int, ...]) -> tuple[int, ...]:
    """A route's unloads once it has lost some modes, and the trips that this empties."""
    kept_before = offsets(is_kept)
    return tuple(sorted(set(kept_before[list(unloads)].tolist()) - {0, kept_before[-1]}))
