import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR


def random_graph(seed, size, density):
    random = np.random.default_rng(seed)
    edges = size * density
    return Graph(size, *random.integers(size, size=(2, edges)), *random.integers(6, size=(2, edges)))


def reference(graph):
    """Least cost, and least time at that cost."""
    other = nx.MultiDiGraph()
    other.add_nodes_from(range(graph.size))
    other.add_weighted_edges_from(zip(graph.tails, graph.heads, graph.costs * 10**6 + graph.times, strict=True))
    return {(s, t): divmod(w, 10**6) for s, row in nx.all_pairs_dijkstra_path_length(other) for t, w in row.items()}


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(1, 6))
def test_matrices_and_paths_match_networkx(seed, size, density):
    graph, places = random_graph(seed, size, density), np.arange(size)
    expected = reference(graph)
    cost, time = graph.matrices(places, places[::-2])
    for source in places:
        for column, target in enumerate(places[::-2]):
            assert (cost[source, column], time[source, column]) == expected.get((source, target), (FAR, FAR))
    legs = [leg for leg in expected if 0 in leg]
    for (source, target), edges in zip(legs, graph.paths(legs), strict=True):
        assert [source, *graph.heads[edges]] == [*graph.tails[edges], target]
        assert (graph.costs[edges].sum(), graph.times[edges].sum()) == expected[source, target]


def test_contraction_finds_room_for_many_shortcuts():
    graph = random_graph(1, 400, 8)
    expected = reference(graph)
    cost, _ = graph.matrices(np.arange(400), np.arange(400))
    assert all(cost[pair] == value[0] for pair, value in expected.items())


def test_a_long_path_is_traced_whole():
    size = 3000
    ones = np.ones(size - 1, int)
    line = Graph(size, np.arange(size - 1), np.arange(1, size), ones, ones)
    assert line.paths([(0, size - 1)])[0].tolist() == list(range(size - 1))
    with pytest.raises(RuntimeError, match="cut off"):
        line.paths([(1, 0)])
