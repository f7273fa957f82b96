"""The further arrays of a rich problem: one with a clock, further loads, or vehicles that differ in where they go.

Kernels take these as the argument `rich`, which is None for any other problem. numba then leaves out the code that is
under `if rich is not None`, so it costs nothing to run or to compile.

A route's dumps, waits, break and lateness follow from its order. review.py works them out, and leaves a *gap* for each
leg, from which foresight.py can tell at once what a task would add there. upkeep.py decides when to review.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner
from arcgis_route.solvers.routes.kernels.state import Instance, State

# One kind of vehicle.
KIND = np.dtype(
    [
        ("graph", "i8"),  # which of the matrices are its own
        ("start", "i8"),  # a row of the matrices
        ("end", "i8"),  # a column. From a task it leads by way of the cheapest dump, if there are any
        ("opens", "i8"),
    ]
)
# When a visit may begin.
PERIOD = np.dtype([("earliest", "i8"), ("latest", "i8")])
# One visit of a chain of dumps.
DUMP_VISIT = np.dtype(
    [
        ("row", "i8"),
        ("column", "i8"),  # going there includes the unloading
        ("duration", "i8"),  # of the unloading
        ("period", "i8"),  # its hours, as an index into `Rich.periods`
    ]
)
# The dumps of one unload.
CHAIN = np.dtype(
    [
        ("first", "i8"),  # its visits are first to end - 1
        ("end", "i8"),
        ("streams", "i8"),  # a bit for each dimension of the load that it takes
    ]
)
# The stored form of `spans.Span`.
SPAN = np.dtype([("duration", "i8"), ("lateness", "i8"), ("earliest", "i8"), ("latest", "i8")])
# One leg, with all that the route does before it and after it.
GAP = np.dtype([("before", SPAN), ("drive", "i8"), ("after", SPAN)])
# One visit of the route under review: to a task, to a dump, or to its end.
VISIT = np.dtype(
    [
        ("gap", "i8"),  # the one that stands for the drive to it
        ("drive", "i8"),
        ("duration", "i8"),
        ("first_period", "i8"),  # its periods are first_period to end_period - 1
        ("end_period", "i8"),
        ("span", SPAN),  # in the period that it takes, and with any break on the way
    ]
)
# What the last review found of a route. It is at the route's first trip.
FINDINGS = np.dtype(
    [
        ("vehicle", "i8"),
        ("time", "i8"),  # what the route's time was then
        ("waiting", "i8"),
        ("lateness", "i8"),
        ("overflow", "i8"),
        ("barred", "i8"),
    ]
)
# Single values.
RULES = np.dtype(
    [
        ("has_clock", "?"),
        ("may_start_late", "?"),
        ("wait_cost", "f8"),
        ("break_duration", "i8"),
        ("break_earliest", "i8"),
        ("break_latest", "i8"),  # UNLIMITED if there is no break
        ("trip_dimensions", "i8"),  # the first so many dimensions of the load are emptied at dumps
        ("first_closing", "i8"),  # kind k must be home in the period with this number plus k
        ("nearest_tasks", "i8"),  # how many a task tries to go beside
        ("has_bars", "?"),  # whether any vehicle may not serve any mode
        ("margin", "i8"),  # a task that is served this far inside its window is hardly bound by it
        # The iteration in hand.
        ("recounts", "?"),  # whether tasks have moved without `Rich.held` being kept in step
        ("stale_count", "i8"),
        ("spare_count", "i8"),
        ("has_new_gaps", "?"),  # whether a review has overwritten gaps that an undo would want back
        ("may_improve", "?"),  # whether a review that is still to come could lower the cost
    ],
    align=True,
)


class Rich(NamedTuple):
    rules: Array  # one RULES
    costs: Array  # [graph, exit, entry]
    times: Array
    kinds: Array  # of KIND
    is_barred: Array  # [kind, mode]
    periods: Array  # of PERIOD: the tasks' windows, and then the hours of dumps and depots
    first_period: Array  # of each task, followed by the number of the tasks' windows
    loads: Array  # [task, dimension]: `Problem.more_loads`, and then `Problem.tallies`
    limits: Array  # [kind, dimension]
    weights: Array  # for each dimension: the overflow of one unit too many
    chains: Array  # of CHAIN; none if there are no dumps
    dump_visits: Array  # of DUMP_VISIT
    reaches_chain: Array  # [kind, chain]

    # The rest belongs to one state. The first index of these two is NOW or BEFORE.
    held: Array  # [when, trip, dimension]. The sums over a whole route are at its first trip
    findings: Array  # [when, trip] of FINDINGS

    gaps: Array  # of GAP: for the leg after each stop, and one more that nothing reads
    gap_of: Array  # for each stop: its own, or if it was placed after the review, the one that it was placed in
    visits: Array  # of VISIT
    is_stale: Array  # for each route: whether it waits for a review
    stale_routes: Array
    spare_routes: Array  # an empty route for each kind of vehicle that one has


@inner
def seen_from(instance: Instance, state: State, rich: Rich | None, trip: int) -> Instance:
    """The instance with the matrices of the vehicle that makes this trip."""
    if rich is not None:
        graph = rich.kinds[state.trips[state.trips[trip]["route"]]["vehicle"]]["graph"]
        cost = rich.costs[graph]
        time = rich.times[graph]
        return Instance(cost, time, instance.modes, instance.tasks, instance.neighbours, instance.plots, instance.links)
    return instance
