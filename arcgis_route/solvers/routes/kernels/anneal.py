"""The loop of ruin and recreate, and the kernels that move routes into a state and out of it.

Python calls the loop in short batches, so that progress, limits and Ctrl-C stay simple.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import kernel, wide
from arcgis_route.solvers.kit.randomness import random_share
from arcgis_route.solvers.routes.kernels.charges import allowed_rise, full_cost
from arcgis_route.solvers.routes.kernels.edits import add_to_trip, commit, insert, undo
from arcgis_route.solvers.routes.kernels.recreate import order_removed, reinsert
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.ruin import remove_strings
from arcgis_route.solvers.routes.kernels.state import NO_ROUTE, NOW, Instance, State
from arcgis_route.solvers.routes.kernels.strays import holds_together
from arcgis_route.solvers.routes.kernels.upkeep import (
    catch_up,
    is_unchanged,
    mark_edited_stale,
    note_ruin,
    prepare_commit,
    prepare_undo,
)
from arcgis_route.solvers.routes.kernels.vehicles import refit_vehicles, vary_vehicles

_VARY_RATE = 0.2  # of a rich problem's ruins, where another vehicle means a review


@kernel
def anneal(instance: Instance, state: State, rich: Rich | None, iterations: int, unplaced: int) -> None:
    """Remove some tasks, put them back, and keep the result if the temperature allows it.

    Args:
        iterations: How many times to do so.
        unplaced: How many tasks wait in `state.removed`. If any do, the first iteration only places them.
    """
    control = state.control[0]
    totals = state.totals[NOW]
    is_mixed_fleet = len(state.vehicles) > 1
    # Only a price and a capacity are weighed in refitting, and a rich problem's vehicles differ in more.
    refits = is_mixed_fleet and rich is None
    for _ in range(iterations):
        if rich is not None:
            catch_up(instance, state, rich)
        if unplaced:
            ceiling = np.inf
            count = unplaced
            unplaced = 0
        else:
            ceiling = full_cost(control, totals, rich) + allowed_rise(control)
            count = remove_strings(instance, state, rich)
            order_removed(instance, state, count)
            if refits or (is_mixed_fleet and random_share(control) < _VARY_RATE):
                vary_vehicles(instance, state)
        if rich is not None:
            note_ruin(state, rich)
            catch_up(instance, state, rich)

        # With no refitting the cost only grows from here, so insertion can give up early.
        is_placed = reinsert(instance, state, rich, count, np.inf if refits else ceiling)
        if rich is not None:
            control["paid_route"] = NO_ROUTE
            is_placed = is_placed and not is_unchanged(state)
            if is_placed:
                mark_edited_stale(state, rich)
                catch_up(instance, state, rich)
        elif refits:
            refit_vehicles(instance, state)

        if is_placed and full_cost(control, totals, rich) <= ceiling and holds_together(instance, state):
            if rich is not None:
                prepare_commit(state, rich)
            commit(state)
        else:
            if rich is not None:
                prepare_undo(instance, state, rich)
            undo(state)

        if not totals["overload"]:
            control["within_capacity"] += 1
        if not totals["overtime"]:
            control["within_shift"] += 1
        if rich is not None:
            control["within_hours"] += not totals["lateness"]
            control["within_further_capacity"] += not totals["overflow"]


@kernel
def keep_as_best(state: State) -> None:
    """Commit, and forget any better state."""
    state.control[0]["best_excess"] = np.inf
    commit(state)


@kernel
def load_trips(instance: Instance, state: State, modes: Array, trips: Array) -> None:
    """Fill an empty state, by appending each of the modes to the trip that `trips` gives for it."""
    first_depot = len(instance.tasks)
    for trip in range(len(state.trips)):
        # Even an empty trip may have a leg: from a dump to the depot.
        depot = state.stops[first_depot + trip]
        depot["leg"] = instance.cost[depot["exit"], depot["entry"]]
        time = instance.time[depot["exit"], depot["entry"]]
        add_to_trip(state, trip, wide(depot["leg"]), wide(time), wide(0), wide(0))
    for i in range(len(modes)):
        task = instance.modes[modes[i]]["task"]
        last_stop = state.stops[first_depot + trips[i]]["previous"]
        insert(instance, state, wide(task), modes[i], wide(last_stop))
    holds_together(instance, state)  # counts the strays that the search begins with
    commit(state)


@kernel
def read_trips(stops: Array, modes: Array, ends: Array) -> None:
    """Write the modes of all trips into `modes`, in order, and into `ends` where each trip's come to an end."""
    first_depot = len(modes)
    count = 0
    for trip in range(len(ends)):
        at = stops[first_depot + trip]["next"]
        while at < first_depot:
            modes[count] = stops[at]["mode"]
            count += 1
            at = stops[at]["next"]
        ends[trip] = count
