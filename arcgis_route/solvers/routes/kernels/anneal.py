"""The kernels that Python calls: short batches, so that progress, limits and Ctrl-C stay simple."""

import math

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import kernel, wide
from arcgis_route.solvers.kit.randomness import random_share
from arcgis_route.solvers.routes.kernels.charges import penalised_cost
from arcgis_route.solvers.routes.kernels.edits import change_route, commit, insert, undo
from arcgis_route.solvers.routes.kernels.recreate import order_removed, reinsert
from arcgis_route.solvers.routes.kernels.ruin import remove_strings
from arcgis_route.solvers.routes.kernels.state import NOW, Instance, State
from arcgis_route.solvers.routes.kernels.strays import holds_together
from arcgis_route.solvers.routes.kernels.vehicles import refit_vehicles, vary_vehicles


@kernel
def anneal(instance: Instance, state: State, iterations: int, unplaced: int) -> None:
    """Ruin and recreate. If `unplaced` tasks wait in `state.removed`, the first iteration places them."""
    control, totals = state.control[0], state.totals[NOW]
    is_mixed = len(state.vehicles) > 1
    for _ in range(iterations):
        count, ceiling = unplaced, np.inf
        if not unplaced:
            ceiling = penalised_cost(control, totals) - control["temperature"] * math.log(1 - random_share(control))
            count = remove_strings(instance, state)
            order_removed(instance, state, count)
            if is_mixed:
                vary_vehicles(instance, state)
        # With one type of vehicle the cost only grows, so insertion can give up early.
        is_placed = reinsert(instance, state, count, np.inf if is_mixed else ceiling)
        if is_mixed:
            refit_vehicles(instance, state)
        if is_placed and penalised_cost(control, totals) <= ceiling and holds_together(instance, state):
            commit(state)
        else:
            undo(state)
        unplaced = 0
        control["within_capacity"] += totals["overload"] == 0
        control["within_shift"] += totals["overtime"] == 0


@kernel
def load_routes(instance: Instance, state: State, modes: Array, routes: Array) -> None:
    """Append each way to the given route of an empty state."""
    for route in range(len(state.routes)):
        depot = state.stops[len(instance.tasks) + route]
        depot["leg"], time = instance.cost[depot["exit"], depot["entry"]], instance.time[depot["exit"], depot["entry"]]
        change_route(state, route, wide(depot["leg"]), wide(time), wide(0), wide(0))
    for i in range(len(modes)):
        last = state.stops[len(instance.tasks) + routes[i]]["previous"]
        insert(instance, state, wide(instance.modes[modes[i]]["task"]), modes[i], wide(last))
    holds_together(instance, state)
    commit(state)


@kernel
def read_routes(stops: Array, modes: Array, ends: Array) -> None:
    """Write the ways of all routes, in order, and where each route's end."""
    count = 0
    for route in range(len(ends)):
        at = stops[len(modes) + route]["next"]
        while at < len(modes):
            modes[count] = stops[at]["mode"]
            count, at = count + 1, stops[at]["next"]
        ends[route] = count
