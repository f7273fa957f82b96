"""The construction phase: give each edge a direction, greedily and partly at random.

A node's *degree* is the number of arcs and oriented edges that enter it, less the number that leave.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.tour.flows import surplus
from arcgis_route.solvers.tour.mesh import Mesh

_EPSILON = 0.01
_ORIENTED = -np.inf  # the rank of an edge that has its direction


def weights(one: Array, other: Array) -> Array:
    """How much orienting each edge would do for symmetry, from the degrees of its two ends."""
    product = one * other
    by_zeros = np.where(one == other, -_EPSILON, _EPSILON)  # both ends are balanced, or only one is
    return np.select([product > 0, product < 0], [-np.abs(one + other), np.abs(one - other)], by_zeros)


def orient(mesh: Mesh, candidates: int, random: np.random.Generator) -> Array:
    """A mode for each task. The next edge to orient is always drawn from the `candidates` of greatest weight."""
    chosen = mesh.first_mode[:-1].copy()
    is_edge = np.diff(mesh.first_mode) > 1
    arcs = mesh.modes[chosen[~is_edge]]
    degree = surplus(mesh.size, arcs["entry"], arcs["exit"])

    task_of_edge = np.flatnonzero(is_edge)
    entries = mesh.modes["entry"][chosen[task_of_edge]]
    exits = mesh.modes["exit"][chosen[task_of_edge]]
    edges_at = _edges_at_nodes(mesh.size, entries, exits)
    tie_breaks = random.random(len(task_of_edge)) * _EPSILON / 2
    rank = weights(degree[entries], degree[exits]) + tie_breaks

    for edges_left in range(len(task_of_edge), 0, -1):
        position = int(random.integers(min(candidates, edges_left)))
        edge = np.argpartition(-rank, position)[position]
        tail = entries[edge]
        head = exits[edge]
        if _should_turn_round(degree[tail], degree[head], random):
            tail, head = head, tail
            chosen[task_of_edge[edge]] += 1
        degree[tail] -= 1
        degree[head] += 1
        rank[edge] = _ORIENTED

        touching = np.append(edges_at[tail], edges_at[head])
        touching = touching[rank[touching] != _ORIENTED]
        rank[touching] = weights(degree[entries[touching]], degree[exits[touching]]) + tie_breaks[touching]
    return chosen


def _should_turn_round(tail_degree: int, head_degree: int, random: np.random.Generator) -> bool:
    """An edge should leave the end of greater degree. A coin decides between equals."""
    if tail_degree == head_degree:
        return random.random() < 0.5
    return tail_degree < head_degree


def _edges_at_nodes(size: int, entries: Array, exits: Array) -> list[Array]:
    """For each node, the edges that have an end there."""
    ends = np.append(entries, exits)
    edge_of_end = np.tile(np.arange(len(entries)), 2)
    return np.split(edge_of_end[np.argsort(ends)], np.cumsum(np.bincount(ends, minlength=size))[:-1])
