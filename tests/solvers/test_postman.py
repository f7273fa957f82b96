"""Tours and bounds against brute force, on graphs with and without turns."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from threading import Event

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route import InputError
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, Junctions, Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.papers.paes_arica.construction import orient, weights
from arcgis_route.solvers.papers.paes_arica.improvement import shorten
from arcgis_route.solvers.registry import choose_tour_method
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.cuts import Fractions, odd_sets
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.mesh import Mesh
from arcgis_route.solvers.tour.parity import Evener
from arcgis_route.solvers.tour.retour import retour
from tests.solvers.problems import COST_UNIT, Judge


def plain(links, required=None, start=0, end=0):
    """A problem of one tour. Links are (tail, head, cost, cost back or None), and by default all are required."""
    arcs = []
    for link, (tail, head, cost, cost_back) in enumerate(links):
        arcs.append((link, tail, head, cost))
        if cost_back is not None:
            arcs.append((link, head, tail, cost_back))
    required = sorted(range(len(links)) if required is None else required)
    modes = [(required.index(link), tail, head, cost, cost) for link, tail, head, cost in arcs if link in required]
    _, tails, heads, costs = np.array(arcs).T
    graph = Graph(int(max(tails.max(), heads.max())) + 1, tails, heads, costs, costs)
    return Problem(graph, np.array(modes, MODE), np.zeros(len(required), np.int64), Fleet(most_routes=1), start, end)


def random_links(random, nodes, count, one_way):
    pairs = [(n, (n + 1) % nodes) for n in range(nodes)] + random.integers(nodes, size=(count - nodes, 2)).tolist()
    costs = random.integers(0, 20, count).tolist()
    return [
        (a, b, cost, None if random.random() < one_way else cost) for (a, b), cost in zip(pairs, costs, strict=True)
    ]


def with_turns(problem, random):
    """Edge e becomes the places 2e and 2e + 1, and every pair of edges that meet gets a turn with a random cost."""
    old = problem.graph
    count = len(old.tails)
    start = 2 * count
    end = start + 1
    edges = [(2 * edge, 2 * edge + 1, old.costs[edge]) for edge in range(count)]
    for edge in range(count):
        for onward in np.flatnonzero(old.tails == old.heads[edge]):
            edges.append((2 * edge + 1, 2 * onward, random.choice([0, 1, 9, 40])))
    edges += [(start, 2 * edge, 0) for edge in np.flatnonzero(old.tails == problem.start)]
    edges += [(2 * edge + 1, end, 0) for edge in np.flatnonzero(old.heads == problem.end)]
    tails, heads, costs = np.array(edges).T

    modes = problem.modes.copy()
    is_free = np.ones(count, bool)
    for mode in modes:
        is_alike = (old.tails == mode["entry"]) & (old.heads == mode["exit"]) & (old.costs == mode["cost"])
        edge = np.flatnonzero(is_free & is_alike)[0]
        is_free[edge] = False
        mode["entry"] = 2 * edge
        mode["exit"] = 2 * edge + 1

    junction_of_place = np.append(np.column_stack([old.tails, old.heads]), [problem.start, problem.end])
    is_turn = np.arange(len(edges)) >= count
    junctions = Junctions(junction_of_place, is_turn, np.where(is_turn, random.integers(0, 3, len(edges)), 0))
    graph = Graph(len(junction_of_place), tails, heads, costs, costs)
    return replace(problem, graph=graph, modes=modes, start=start, end=end, junctions=junctions)


def optimum(problem):
    """Held and Karp's recursion over the sets of tasks."""
    judge = Judge(problem)
    modes = problem.modes.tolist()

    @cache
    def best(at, left):
        if not left:
            return judge.leg(at, problem.end) // COST_UNIT
        return min(
            judge.leg(at, entry) // COST_UNIT + cost + best(leave, left - {task})
            for task, entry, leave, cost, _ in modes
            if task in left
        )

    return best(problem.start, frozenset(range(problem.size)))


def tour(problem, name, iterations=3000, **parameters):
    solution = choose_tour_method(name, parameters).find(problem, Budget(None, iterations, Event()), Team.alone(0))
    Judge(problem).verify(solution)
    return solution


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.4, 1]), st.booleans(), st.booleans())
def test_the_optimum_lies_between_the_bound_and_the_tour(seed, one_way, is_rural, has_turns):
    random = np.random.default_rng(seed)
    nodes = int(random.integers(2, 7))
    links = random_links(random, nodes, nodes + int(random.integers(3)), one_way)
    required = random.permutation(len(links))[: random.integers(1, 5)].tolist() if is_rural else None
    problem = plain(links, required, *random.integers(nodes, size=2).tolist())
    problem = with_turns(problem, random) if has_turns else problem
    least = optimum(problem)
    for found in (tour(problem, "auto"), tour(problem, "grasp", 3)):
        assert found.lower_bound <= least <= found.cost
    exact = tour(problem, "exact", None)
    assert exact.lower_bound == least == exact.cost


@pytest.mark.parametrize("one_way", [0, 1])
def test_all_two_way_or_all_one_way_is_optimal_with_no_search(one_way, monkeypatch):
    monkeypatch.setattr("arcgis_route.solvers.tour.strategy.Prover", None)
    found = tour(plain(random_links(np.random.default_rng(1), 60, 110, one_way), end=7), "auto", 1)
    assert found.cost == found.lower_bound > found.problem.modes["cost"][found.problem.first_mode[:-1]].sum()


def test_a_mixed_graph_is_proved_and_grasp_comes_near():
    problem = plain(random_links(np.random.default_rng(2), 40, 70, 0.5))
    best = tour(problem, "auto", 100_000)
    assert best.cost == best.lower_bound == tour(problem, "exact", None).cost
    assert best.cost <= tour(problem, "grasp", 100).cost <= 1.05 * best.cost


@pytest.mark.parametrize("name", ["auto", "exact"])
def test_the_first_tour_and_the_prover_share_one_evener(name, monkeypatch):
    meshes = []
    build = Evener.__init__

    def counted_build(evener, mesh):
        meshes.append(mesh)
        build(evener, mesh)

    monkeypatch.setattr(Evener, "__init__", counted_build)
    tour(plain(random_links(np.random.default_rng(2), 40, 70, 0.5)), name)
    assert len(meshes) == 1


@pytest.mark.parametrize("seed", range(20))
def test_a_thorough_search_finds_a_weak_odd_cut_whenever_there_is_one(seed):
    random = np.random.default_rng(seed)
    mesh = Mesh.exact(plain(random_links(random, 8, 14, 0.5)))
    copies = random.choice([0, 0.2, 0.35, 0.6], len(mesh.costs))

    def is_violated(nodes):
        crosses = np.isin(mesh.tails, nodes) != np.isin(mesh.heads, nodes)
        return mesh.is_odd[list(nodes)].sum() % 2 == 1 and copies[crosses].sum() < 0.99

    found = [np.flatnonzero(row) for row in odd_sets(mesh, Fractions(copies, mesh.costs), True).toarray()]
    assert all(map(is_violated, found))
    assert bool(found) == any(is_violated(nodes) for size in range(1, 8) for nodes in combinations(range(8), size))


def test_the_papers_weights():
    one = np.array([2, -1, 3, 0, 0])
    other = np.array([2, -3, -4, 0, 5])
    assert weights(one, other).tolist() == [-4, -4, 7, -0.01, 0.01]


def test_a_greedy_construction_points_an_edge_from_surplus_to_want():
    mesh = Mesh.exact(plain([(0, 1, 1, None), (0, 1, 1, 1), (0, 1, 1, None), (0, 1, 1, 1)]))
    modes = mesh.modes[orient(mesh, 1, np.random.default_rng(0))]
    assert modes["entry"][:4].tolist() == [0, 1, 0, 1]


def test_the_improvement_phase_replaces_a_path_of_copies_by_a_shorter_one():
    """The edge 0-1 is travelled both ways. Turning it round and going back by 2 saves 8."""
    mesh = Mesh.exact(plain([(0, 1, 10, 10), (0, 2, 1, None), (2, 1, 1, None), (1, 3, 50, None), (3, 0, 50, None)]))
    chosen = mesh.first_mode[:-1].copy()
    copies = np.zeros(len(mesh.costs), np.int64)
    copies[mesh.arcs_between(np.array([1]), np.array([0]))] = 1
    assert mesh.cost_of(chosen, copies) == 122
    assert shorten(mesh, chosen, copies)
    assert mesh.cost_of(chosen, copies) == 114 and mesh.modes["entry"][chosen[0]] == 1
    assert not shorten(mesh, chosen, copies)


def test_grasp_refuses_a_fleet():
    with pytest.raises(InputError, match="one closed tour"):
        tour(replace(plain([(0, 1, 1, 1)]), fleet=Fleet(capacity=5)), "grasp")


@pytest.mark.parametrize("has_turns", [False, True])
def test_a_sectors_trip_is_toured_anew_between_its_ends(has_turns):
    random = np.random.default_rng(3)
    problem = plain(random_links(random, 20, 36, 0.3))
    problem = with_turns(problem, random) if has_turns else problem
    muddled = Solution(problem, [Route.through(problem, problem.first_mode[random.permutation(problem.size)])])
    better = retour(muddled, Budget(None, 1000, Event()), Team.alone(0))
    Judge(problem).verify(better)
    assert better.cost < 0.7 * muddled.cost
    assert better.routes[0].modes[[0, -1]].tolist() == muddled.routes[0].modes[[0, -1]].tolist()


def test_a_trip_over_one_way_bridges_is_toured_anew():
    """Two rows of streets. A matching would cross by three bridges, and the only way back is far off."""
    rows = [(n, n + 1, 10, 10) for n in (*range(7), *range(8, 15))]
    spurs = [(3, 16, 10, 10), (3, 17, 10, 10), (11, 18, 10, 10), (11, 19, 10, 10)]
    bridges = [(7, 8, 1, None), (16, 18, 1, None), (17, 19, 1, None)]
    problem = plain([*rows, *spurs, *bridges, (15, 20, 900, None), (20, 0, 900, None)], required=range(19))
    order = [0, 1, 2, 14, 15, 3, 4, 5, 6, 18, 7, 8, 9, 16, 17, 10, 11, 12, 13]
    given = Solution(problem, [Route.through(problem, problem.first_mode[order])])
    found = retour(given, Budget(None, 1000, Event()), Team.alone(0))
    Judge(problem).verify(found)
    assert found.cost <= given.cost


@pytest.mark.parametrize("seed", range(20))
def test_a_flow_costs_what_the_network_simplex_finds(seed):
    random = np.random.default_rng(seed)
    tails, heads = random.integers(0, 12, (2, 40))
    costs = random.integers(-5, 20, 40)
    capacities = random.integers(0, 5, 40)
    some = np.repeat(np.arange(40), random.integers(0, capacities + 1))
    supplies = -surplus(12, tails[some], heads[some])
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -int(supply)}) for node, supply in enumerate(supplies))
    for tail, head, cost, capacity in np.column_stack([tails, heads, costs, capacities]).tolist():
        graph.add_edge(tail, head, weight=cost, capacity=capacity)
    flows = cheapest_flow(tails, heads, costs, supplies, capacities)
    assert ((flows >= 0) & (flows <= capacities)).all()
    assert (np.bincount(tails, flows, 12) - np.bincount(heads, flows, 12) == supplies).all()
    assert flows @ costs == nx.network_simplex(graph)[0]


def test_a_supply_that_reaches_no_demand_is_an_error():
    with pytest.raises(RuntimeError, match="no flow"):
        cheapest_flow(np.array([1]), np.array([0]), np.array([3]), np.array([1, -1]))
