"""The arrays that the kernels work on.

A *route* is a crew's day, and is made of one or more *trips*, each of which ends by unloading. A route's trips have
consecutive numbers. The route has the number of its first trip, whose record also holds the route's sums.

A trip is a ring of linked *stops*. With n tasks, stops 0 to n - 1 serve them, and stop n + t is the *depot stop* that
closes the ring of trip t. Its `exit` is where the trip sets out from, and its `entry` is where the trip ends: the
depot at the two ends of a route, and a dump between two trips.

Indices are unsigned where they can be, which spares numba its test for negative ones.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array

DEPOT = 0  # its row and its column in the matrices
UNPLACED = -1  # the trip of a stop that is in none
NO_ROUTE = -1
ANY_NUMBER = -1  # of strays

# The two records of `State.totals`.
NOW = 0
BEFORE = 1  # the edits that are not yet committed

# One direction of serving a task.
SUBPROBLEM_MODE = np.dtype(
    [
        ("entry", "u4"),  # where it begins: a column of the matrices
        ("exit", "u4"),  # where it ends: a row of the matrices
        ("cost", "i4"),
        ("time", "i4"),
        ("task", "u4"),
        ("other", "u4"),  # the task's opposite mode, or this one again if it has none
    ],
    align=True,
)
TASK = np.dtype(
    [
        ("load", "i8"),
        ("first_mode", "u4"),  # its modes are first_mode to end_mode - 1
        ("end_mode", "u4"),
        ("remoteness", "i8"),  # the cost of going there from the depot, and back
        ("x", "f4"),  # its site; see sprawl.py
        ("y", "f4"),
        ("pull", "f4"),  # what it pays for each unit of squared distance from its route's centre
        ("first_link", "u4"),  # the links of all its plots are first_link to end_link - 1
        ("end_link", "u4"),
    ],
    align=True,
)
# One of the whole problem's tasks, as a patch of territory. A free task is one plot, and a run is several.
PLOT = np.dtype(
    [
        ("task", "u4"),  # the subproblem's task that holds it
        ("first_link", "u4"),  # its links are first_link to end_link - 1
        ("end_link", "u4"),
    ],
    align=True,
)
# A border, as seen from one of the two plots that share it.
LINK = np.dtype(
    [
        ("plot", "u4"),  # the plot on the far side
        ("task", "u4"),  # the task that holds that plot
        ("weight", "i4"),  # what is paid while the two are in different routes; 0 within a run
        ("is_tie", "?"),  # whether the two belong together, so that a ruin may take both out
    ],
    align=True,
)
# One kind of vehicle, with the fields of `model.fleet.Vehicle`.
VEHICLE = np.dtype(
    [
        ("capacity", "i8"),
        ("fixed", "i8"),  # the price of using one at all
        ("cost_weight", "f8"),
        ("time_weight", "f8"),
        ("available", "i8"),
    ],
    align=True,
)
# The search copies these all the time, so the last fields are narrow, to keep a stop to 32 bytes.
STOP = np.dtype(
    [
        ("previous", "u4"),
        ("trip", "i4"),  # or UNPLACED, and then the other fields are out of date
        ("next", "u4"),
        ("mode", "u4"),  # in which its task is served
        ("entry", "u4"),  # the mode's, copied here to spare a look-up
        ("exit", "u4"),
        ("leg", "i4"),  # the cost of going on to the next stop
        ("vehicle", "u2"),  # at a route's first depot stop: a copy of the route's, so that `State.best` has it
        ("is_saved", "?"),  # whether the undo log has it
        ("is_stale", "?"),  # in `State.best`: whether `State.stale_stops` lists it
    ],
    align=True,
)
TRIP = np.dtype(
    [
        ("load", "i8"),
        ("size", "i4"),  # how many tasks it serves
        ("route", "u4"),
        ("is_saved", "?"),  # whether the undo log has it
        ("slot", "u4"),  # its route's column in `State.site_charges`
        # The rest describes the whole route. It is set in the route's first trip, and is zero in the others.
        ("vehicle", "u4"),  # which kind
        ("trip_count", "u4"),
        ("task_count", "i4"),
        ("time", "i8"),
        ("cost", "i8"),
        ("price", "i8"),  # what the vehicle charges for that cost and time
    ],
    align=True,
)
# A task that waits to be put back.
REMOVAL = np.dtype(
    [
        ("task", "u4"),
        ("route", "u4"),  # the one that it came from
        ("key", "f8"),  # the lowest goes back first
    ],
    align=True,
)
# Sums over all routes. charges.py weighs them against each other.
TOTALS = np.dtype(
    [
        ("price", "i8"),
        ("overload", "i8"),  # the trips' load beyond their vehicles' capacity
        ("overtime", "i8"),  # the routes' time beyond the shift
        ("shortfall", "i8"),  # the time that routes lack to reach the floor
        ("routes", "i8"),  # those that serve any task
        ("sprawl", "i8"),  # see sprawl.py
        ("strain", "i8"),  # see charges.strain
        # Only a rich problem has these.
        ("lateness", "i8"),
        ("overflow", "i8"),  # further loads beyond their limits, weighted
        ("barred", "i8"),  # modes and unloads that their vehicles may not make
    ],
    align=True,
)
# The single values of a search. They are a record so that a kernel can change them.
CONTROL = np.dtype(
    [
        # The limits.
        ("capacity", "i8"),  # of the largest vehicle
        ("shift", "i8"),
        ("floor", "i8"),  # a route that takes less time pays for the shortfall
        ("route_cost", "i8"),  # for the genetic algorithm, which shares this record
        ("slots", "i8"),  # how many routes there are, counting the empty ones
        ("most_strays", "i8"),  # or ANY_NUMBER; see strays.py
        ("horizon", "i8"),  # the length of a day, by which lateness is measured
        ("further_capacity", "f8"),  # by which overflow is measured
        # What the annealer steers by.
        ("strain_weight", "f8"),
        ("overload_penalty", "f8"),  # for each unit
        ("overtime_penalty", "f8"),
        ("lateness_penalty", "f8"),
        ("overflow_penalty", "f8"),
        ("barred_penalty", "f8"),
        ("temperature", "f8"),
        ("within_capacity", "i8"),  # how many iterations ended with no overload
        ("within_shift", "i8"),  # with no overtime
        ("within_hours", "i8"),  # with no lateness
        ("within_further_capacity", "i8"),  # with no overflow
        # The iteration in hand.
        ("random", "u8"),  # the generator's state
        ("blink_rate", "f8"),  # the share of the better places that insertion overlooks
        ("spare_route", "i8"),  # where the search for an empty route begins
        ("paid_route", "i8"),  # an empty route whose fixed price insertion overlooks, or NO_ROUTE
        ("only_route", "i8"),  # the one that the task in hand must join, or NO_ROUTE if it may join any
        # The lengths of the state's lists.
        ("saved_stop_count", "i8"),
        ("saved_trip_count", "i8"),
        ("stale_stop_count", "i8"),
        # The best state.
        ("best_excess", "f8"),
        ("best_cost", "f8"),
        ("keep_latest", "i8"),  # if set, the later of two states with the same excess counts as the better
    ],
    align=True,
)


class Instance(NamedTuple):
    """A subproblem as the kernels see it. They never change it."""

    cost: Array  # [exit, entry]: of the travel between two modes
    time: Array  # likewise
    modes: Array  # of SUBPROBLEM_MODE, sorted by task
    tasks: Array  # of TASK
    neighbours: Array  # [task, rank]: each task's nearest tasks, nearest first
    plots: Array  # of PLOT, sorted by task; none unless the problem has borders
    links: Array  # of LINK, sorted by the plot that they are seen from


class State(NamedTuple):
    """The routes under search, and the room that the kernels need, for they cannot make arrays."""

    control: Array  # one CONTROL
    totals: Array  # of TOTALS: NOW and BEFORE
    stops: Array  # of STOP
    trips: Array  # of TRIP
    vehicles: Array  # of VEHICLE
    removed: Array  # of REMOVAL
    site_charges: Array  # [task, slot]: see sprawl.py; no rows unless the problem has sites

    # The undo log: which stops and trips have been edited since the last commit, and what they were.
    saved_stops: Array
    saved_trips: Array
    old_stops: Array
    old_trips: Array

    best: Array  # the stops of the best state so far
    stale_stops: Array  # those that have changed since, which are all that a new best state must copy

    # For counting connected parts.
    plot_routes: Array
    plot_stack: Array

    @classmethod
    def empty(
        cls, instance: Instance, trip_count: int, vehicles: Array, control: Array, site_charges: Array
    ) -> "State":
        """A state in which no task is placed, and each depot stop is a ring by itself."""
        task_count = len(instance.tasks)
        stop_count = task_count + trip_count
        stops = np.zeros(stop_count, STOP)
        stops["previous"] = np.arange(stop_count)
        stops["next"] = np.arange(stop_count)
        stops["trip"][:task_count] = UNPLACED
        stops["trip"][task_count:] = np.arange(trip_count)
        return cls(
            control=control,
            totals=np.zeros(2, TOTALS),
            stops=stops,
            trips=np.zeros(trip_count, TRIP),
            vehicles=vehicles,
            removed=np.zeros(task_count, REMOVAL),
            site_charges=site_charges,
            saved_stops=np.zeros(stop_count, np.uint32),
            saved_trips=np.zeros(trip_count, np.uint32),
            old_stops=np.zeros(stop_count, STOP),
            old_trips=np.zeros(trip_count, TRIP),
            best=stops.copy(),
            stale_stops=np.zeros(stop_count, np.uint32),
            plot_routes=np.zeros(len(instance.plots), np.int32),
            plot_stack=np.zeros(len(instance.plots), np.int32),
        )
