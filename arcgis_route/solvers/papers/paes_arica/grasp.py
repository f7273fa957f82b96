"""Paes and Arica's GRASP (section 3): orient the edges, balance by a flow, and shorten the paths of copies."""

from itertools import pairwise

import numpy as np
from pydantic import Field
from scipy import sparse
from scipy.sparse import csgraph

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.flows import balance, surplus
from arcgis_route.solvers.tour.mesh import Mesh, cheapest_of_each
from arcgis_route.solvers.tour.parity import Evener
from arcgis_route.solvers.tour.tours import Tours, check_one_tour

_EPSILON = 0.01
_LEAVES_AT_ONCE = 128


class GraspParameters(MethodParameters):
    candidates: int = Field(20, ge=1)  # the paper's lambda. Its other parameter is the number of iterations.


def usual_tries(tasks: int) -> int:
    return int(np.clip(100_000 // tasks, 5, 1000))


def grasp(problem: Problem, budget: Budget, team: Team, parameters: GraspParameters) -> Solution:
    check_one_tour(problem, "grasp")
    mesh, tours = Mesh.of(problem, np.inf), Tours(problem, team)
    tours.prove(Evener(mesh).bound()[0])
    least = None
    while least is None or (budget.used < 1 and not tours.is_optimal):
        budget.spend(1)
        chosen = orient(mesh, parameters.candidates, team.random)
        copies = balance(mesh, chosen)
        while shorten(mesh, chosen, copies) and not budget.stop.is_set():
            pass
        if least is None or mesh.cost_of(chosen, copies) < least:
            least = mesh.cost_of(chosen, copies)
            tours.add_circulation(mesh, chosen, copies)
            tours.solution()
    return tours.solution()


def weights(one: Array, other: Array) -> Array:
    """How much orienting an edge would do for symmetry, from the degrees of its ends."""
    product = one * other
    by_zeros = np.where(one == other, -_EPSILON, _EPSILON)
    return np.where(product > 0, -np.abs(one + other), np.where(product < 0, np.abs(one - other), by_zeros))


def orient(mesh: Mesh, candidates: int, random: np.random.Generator) -> Array:
    """The construction phase. A degree is the arcs and oriented edges in, less those out."""
    chosen, is_edge = mesh.first_mode[:-1].copy(), np.diff(mesh.first_mode) > 1
    arcs, edges = mesh.modes[chosen[~is_edge]], np.flatnonzero(is_edge)
    degree = surplus(mesh.size, arcs["entry"], arcs["exit"])
    ones, others = (mesh.modes[end][chosen[edges]] for end in ("entry", "exit"))
    ties = random.random(len(edges)) * _EPSILON / 2
    rank, at = weights(degree[ones], degree[others]) + ties, _edges_at(mesh.size, ones, others)
    for left in range(len(edges), 0, -1):
        place = int(random.integers(min(candidates, left)))
        edge = np.argpartition(-rank, place)[place]
        tail, head = ones[edge], others[edge]
        if degree[tail] < degree[head] or (degree[tail] == degree[head] and random.random() < 0.5):
            tail, head = head, tail
            chosen[edges[edge]] += 1
        degree[tail] -= 1
        degree[head] += 1
        rank[edge] = -np.inf
        near = np.append(at[tail], at[head])
        near = near[np.isfinite(rank[near])]
        rank[near] = weights(degree[ones[near]], degree[others[near]]) + ties[near]
    return chosen


def _edges_at(size: int, ones: Array, others: Array) -> list[Array]:
    ends = np.append(ones, others)
    return np.split(np.argsort(ends) % max(len(ones), 1), np.cumsum(np.bincount(ends, minlength=size))[:-1])


def shorten(mesh: Mesh, chosen: Array, copies: Array) -> bool:
    """One round of the improvement phase, in place: in each component of the copies, the best replacement of a path."""
    _drop_opposite_copies(mesh, chosen, copies)
    tails, heads, savings, arcs, tasks = _spare_links(mesh, chosen, copies)
    spare = sparse.csr_array((savings.astype(float), (tails, heads)), (mesh.size,) * 2)
    link_at = {pair: link for link, pair in enumerate(zip(tails.tolist(), heads.tolist(), strict=True))}
    component, leaves = csgraph.connected_components(spare, directed=False)[1], _leaves(spare)
    best: dict[int, tuple[float, list[int], list[int]]] = {}
    for first in range(0, len(leaves), _LEAVES_AT_ONCE):
        sources = leaves[first : first + _LEAVES_AT_ONCE]
        old, old_before = csgraph.dijkstra(spare, indices=sources, return_predecessors=True)
        old = np.where(np.isfinite(old[:, leaves]), old[:, leaves], 0)
        new, new_before = csgraph.dijkstra(mesh.matrix, indices=sources, return_predecessors=True, limit=old.max())
        gains = old - new[:, leaves]
        for row in np.flatnonzero(gains.max(axis=1) > 0):
            gain, target = gains[row].max(), leaves[gains[row].argmax()]
            if gain > best.get(component[target], (0,))[0]:
                best[component[target]] = gain, _path(old_before[row], target), _path(new_before[row], target)
    for _, old_path, new_path in best.values():
        links = [link_at[pair] for pair in pairwise(old_path)]
        copies[arcs[links]] -= 1
        _turn_round(mesh, chosen, tasks[links][tasks[links] >= 0])
        copies[mesh.arcs_between(np.array(new_path[:-1]), np.array(new_path[1:]))] += 1
    return bool(best)


def _turn_round(mesh: Mesh, chosen: Array, tasks: Array) -> None:
    chosen[tasks] = 2 * mesh.first_mode[tasks] + 1 - chosen[tasks]


def _opposed(mesh: Mesh, chosen: Array, copies: Array) -> tuple[Array, Array, Array]:
    """Edges with a copy against them, one for each such arc: the task, the arc, and what turning the task adds."""
    tasks = np.flatnonzero(np.diff(mesh.first_mode) > 1)
    modes = mesh.modes[chosen[tasks]]
    against = mesh.arcs_between(modes["exit"], modes["entry"])
    extra = mesh.modes["cost"][2 * mesh.first_mode[tasks] + 1 - chosen[tasks]] - modes["cost"]
    kept = np.flatnonzero(np.append(copies, 0)[against] > 0)
    kept = kept[cheapest_of_each(extra[kept], against[kept])]
    return tasks[kept], against[kept], extra[kept]


def _drop_opposite_copies(mesh: Mesh, chosen: Array, copies: Array) -> None:
    """Step 14: an edge that is travelled over twice needs no two of those in opposite directions."""
    copies -= np.minimum(copies, np.append(copies, 0)[mesh.arcs_between(mesh.heads, mesh.tails)])
    tasks, arcs, extra = _opposed(mesh, chosen, copies)
    is_spare = (copies[arcs] > 1) & (extra < 2 * mesh.costs[arcs])
    is_spare &= ~np.isin(mesh.arcs_between(mesh.heads[arcs], mesh.tails[arcs]), arcs)
    copies[arcs[is_spare]] -= 2
    _turn_round(mesh, chosen, tasks[is_spare])


def _spare_links(mesh: Mesh, chosen: Array, copies: Array) -> Array:
    """The graph G'. Rows of tail, head, saving, the arc that loses a copy, and the task that turns round or -1."""
    arcs = np.flatnonzero(copies)
    tasks, against, extra = _opposed(mesh, chosen, copies)
    links = np.hstack(
        [
            [mesh.tails[arcs], mesh.heads[arcs], mesh.costs[arcs], arcs, np.full(len(arcs), -1)],
            [mesh.heads[against], mesh.tails[against], mesh.costs[against] - extra, against, tasks],
        ]
    )
    return links[:, links[2] > 0]


def _leaves(spare: sparse.csr_array) -> Array:
    return np.flatnonzero(np.diff((spare + spare.T).indptr) == 1)


def _path(before: Array, node: int) -> list[int]:
    path = [int(node)]
    while before[path[-1]] >= 0:
        path.append(int(before[path[-1]]))
    return path[::-1]
