"""Minimum-cost flows, on OR-Tools."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from arcgis_route.arrays import Array
from arcgis_route.solvers.postman.mesh import Mesh


def surplus(size: int, entries: Array, exits: Array) -> Array:
    """How many more traversals arrive at each node than leave it."""
    return np.bincount(exits, minlength=size) - np.bincount(entries, minlength=size)


def cheapest_flow(tails: Array, heads: Array, costs: Array, supplies: Array, capacities: Array | None = None) -> Array:
    """The flow on each arc. Only arcs with `capacities` may cost less than nothing."""
    if not len(tails):
        return np.zeros(0, np.int64)
    if capacities is None:
        capacities = np.full(len(tails), np.abs(supplies).sum())
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        tails.astype(np.int32), heads.astype(np.int32), capacities.astype(np.int64), costs.astype(np.int64)
    )
    solver.set_nodes_supplies(np.arange(len(supplies), dtype=np.int32), supplies.astype(np.int64))
    if (status := solver.solve()) != solver.OPTIMAL:
        raise RuntimeError(f"the flow that balances a tour ended with {status}")
    return solver.flows(arcs)


def balance(mesh: Mesh, chosen: Array, least: Array | int = 0) -> Array:
    """The cheapest copies of the arcs with which these ways make a circulation."""
    ways, given = mesh.ways[chosen], np.repeat(np.arange(len(mesh.costs)), least)
    supplies = surplus(
        mesh.size, np.append(ways["entry"], mesh.tails[given]), np.append(ways["exit"], mesh.heads[given])
    )
    return least + cheapest_flow(mesh.tails, mesh.heads, mesh.costs, supplies)
