"""Selection, crossover and local search."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.papers.arakaki_usberti.split import Bench, construct, make_feasible, route_cost
from arcgis_route.solvers.routes.kernels.state import Instance


def stochastic_universal_selection(fitness: Array, count: int, random: np.random.Generator) -> Array:
    """Choose `count` parents by equally spaced pointers over the summed fitness (3.6).

    They are shuffled, so that neighbours in the population are not always paired.
    """
    marks = np.cumsum(fitness)
    pointers = (random.random() + np.arange(count)) * marks[-1] / count
    chosen = np.minimum(marks.searchsorted(pointers, side="right"), len(fitness) - 1)
    return random.permutation(chosen)


@kernel
def c1_crossover(instance: Instance, bench: Bench, first: Array, second: Array, gene: int, child: Array) -> None:
    """The child is the first parent up to and including `gene`, and then the other tasks as in the second (3.7)."""
    for position in range(len(first)):
        child[position] = first[position]
        bench.is_taken[instance.modes[first[position]]["task"]] = position <= gene
    position = gene + 1
    for mode in second:
        if not bench.is_taken[instance.modes[mode]["task"]]:
            child[position] = mode
            position += 1


@kernel
def local_search(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """Rebuild each pair of routes as one tour and split it again, until no pair gains (3.9). Returns the gain."""
    total_gain = wide(0)
    has_improved = True
    while has_improved:
        has_improved = False
        for later in range(len(ends)):
            for earlier in range(later):
                gain = _rebuild_pair(instance, bench, tour, ends, earlier, later)
                if gain > 0:
                    total_gain += gain
                    has_improved = True
    return total_gain


@inner
def _rebuild_pair(instance: Instance, bench: Bench, tour: Array, ends: Array, earlier: int, later: int) -> int:
    """Returns what the new routes gain. They replace the old ones only if that is positive."""
    control = bench.control[0]
    one = tour[_first_position(ends, earlier) : ends[earlier]]
    other = tour[_first_position(ends, later) : ends[later]]
    size = _copy(one, bench.pair, wide(0))
    size = _copy(other, bench.pair, size)
    pair = bench.pair[:size]
    construct(instance, bench, pair)
    old_cost = route_cost(instance, control, one) + route_cost(instance, control, other)
    gain = old_cost - make_feasible(instance, bench, pair, bench.pair_ends)
    if gain > 0:
        _replace_routes(bench, tour, ends, earlier, later, pair)
    return gain


@inner
def _first_position(ends: Array, route: int) -> int:
    return ends[route - 1] if route > 0 else wide(0)


@inner
def _copy(source: Array, target: Array, at: int) -> int:
    """Write the source into the target from the position `at` on. Returns the position after it."""
    for step in range(len(source)):
        target[at + step] = source[step]
    return at + len(source)


@inner
def _replace_routes(bench: Bench, tour: Array, ends: Array, earlier: int, later: int, pair: Array) -> None:
    """Write the tour again, with the two routes of `pair` in place of the routes `earlier` and `later`."""
    _copy(tour, bench.old_tour, wide(0))
    cut = bench.pair_ends[0]
    old_first = wide(0)
    at = wide(0)
    for route in range(len(ends)):
        if route == earlier:
            modes = pair[:cut]
        elif route == later:
            modes = pair[cut:]
        else:
            modes = bench.old_tour[old_first : ends[route]]
        old_first = ends[route]
        at = _copy(modes, tour, at)
        ends[route] = at
