"""The loop of ruin and recreate, and the kernels that move routes into a state and out of it.

Python calls the loop in short batches, so that progress, limits and Ctrl-C stay simple.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import kernel, wide
from arcgis_route.solvers.routes.kernels.charges import allowed_rise, penalised_cost
from arcgis_route.solvers.routes.kernels.edits import add_to_trip, commit, insert, undo
from arcgis_route.solvers.routes.kernels.recreate import order_removed, reinsert
from arcgis_route.solvers.routes.kernels.ruin import remove_strings
from arcgis_route.solvers.routes.kernels.state import NOW, Instance, State
from arcgis_route.solvers.routes.kernels.strays import holds_together
from arcgis_route.solvers.routes.kernels.vehicles import refit_vehicles, vary_vehicles


@kernel
def anneal(instance: Instance, state: State, iterations: int, unplaced: int) -> None:
    """Remove some tasks, put them back, and keep the result if the temperature allows it.

    Args:
        iterations: How many times to do so.
        unplaced: How many tasks wait in `state.removed`. If any do, the first iteration only places them.
    """
    control = state.control[0]
    totals = state.totals[NOW]
    is_mixed_fleet = len(state.vehicles) > 1
    for _ in range(iterations):
        if unplaced:
            ceiling = np.inf
            count = unplaced
            unplaced = 0
        else:
            ceiling = penalised_cost(control, totals) + allowed_rise(control)
            count = remove_strings(instance, state)
            order_removed(instance, state, count)
            if is_mixed_fleet:
                vary_vehicles(instance, state)

        # With one kind of vehicle the cost only grows from here, so insertion can give up early.
        give_up_above = np.inf if is_mixed_fleet else ceiling
        is_placed = reinsert(instance, state, count, give_up_above)
        if is_mixed_fleet:
            refit_vehicles(instance, state)

        if is_placed and penalised_cost(control, totals) <= ceiling and holds_together(instance, state):
            commit(state)
        else:
            undo(state)

        if not totals["overload"]:
            control["within_capacity"] += 1
        if not totals["overtime"]:
            control["within_shift"] += 1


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
