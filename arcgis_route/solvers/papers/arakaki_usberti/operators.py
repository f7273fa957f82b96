"""Selection, crossover and local search."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.papers.arakaki_usberti.split import Bench, construct, make_feasible, route_cost
from arcgis_route.solvers.routes.kernels.state import Instance


def stochastic_universal_selection(fitness: Array, count: int, random: np.random.Generator) -> Array:
    """Equally spaced pointers over the summed fitness (3.6), shuffled so that neighbours are not always paired."""
    marks = np.cumsum(fitness)
    pointers = (random.random() + np.arange(count)) * marks[-1] / count
    return random.permutation(np.minimum(marks.searchsorted(pointers, side="right"), len(fitness) - 1))


@kernel
def c1_crossover(instance: Instance, bench: Bench, first: Array, second: Array, gene: int, child: Array) -> None:
    """The first parent up to the gene, then the missing tasks as the second has them (3.7)."""
    is_taken = bench.spare
    for position in range(len(first)):
        child[position], is_taken[instance.modes[first[position]]["task"]] = first[position], position <= gene
    position = gene + 1
    for mode in second:
        if not is_taken[instance.modes[mode]["task"]]:
            child[position] = mode
            position += 1


@kernel
def local_search(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """Rebuild each pair of routes as one tour and part it again, until no pair gains (3.9). Return the gain."""
    control, gain, improved = bench.control[0], wide(0), True
    while improved:
        improved = False
        for b in range(len(ends)):
            for a in range(b):
                one, other = tour[_start(ends, a) : ends[a]], tour[_start(ends, b) : ends[b]]
                pair = bench.pair[: _copy(other, bench.pair, _copy(one, bench.pair, wide(0)))]
                construct(instance, bench, pair)
                old = route_cost(instance, control, one) + route_cost(instance, control, other)
                new = make_feasible(instance, bench, pair, bench.pair_ends)
                if new < old:
                    _replace_routes(bench, tour, ends, a, b, pair)
                    gain, improved = gain + old - new, True
    return gain


@inner
def _start(ends: Array, route: int) -> int:
    return ends[route - 1] if route else wide(0)


@inner
def _copy(source: Array, target: Array, at: int) -> int:
    for step in range(len(source)):
        target[at + step] = source[step]
    return at + len(source)


@inner
def _replace_routes(bench: Bench, tour: Array, ends: Array, a: int, b: int, pair: Array) -> None:
    _copy(tour, bench.spare, wide(0))
    at, old_end = wide(0), wide(0)
    for route in range(len(ends)):
        kept, old_end = bench.spare[old_end : ends[route]], ends[route]
        cut = bench.pair_ends[0]
        at = ends[route] = _copy(pair[:cut] if route == a else pair[cut:] if route == b else kept, tour, at)
