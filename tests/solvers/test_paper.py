"""The open-CARP paper's genetic algorithm and integer model."""

from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcgis_route as ar
from arcgis_route.base.progress import silent
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.papers.arakaki_usberti import cutting
from arcgis_route.solvers.papers.arakaki_usberti.operators import (
    c1_crossover,
    local_search,
    stochastic_universal_selection,
)
from arcgis_route.solvers.papers.arakaki_usberti.split import INFEASIBLE, Bench, construct, make_feasible
from arcgis_route.solvers.registry import choose_method
from arcgis_route.solvers.routes.kernels.state import CONTROL
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.solve import solve
from tests.solvers.problems import Judge, random_problem
from tests.town import grid_town, meters

OPEN = NONE, NONE


def bench_for(problem, vehicles):
    control = np.zeros(1, CONTROL)
    control[["capacity", "shift", "random"]] = problem.fleet.capacity, problem.fleet.shift, 1
    return Subproblem(problem, np.arange(problem.size)).instance, Bench.of(control, problem.size, vehicles)


def true_cost(judge, tour, ends):
    fleet = judge.problem.fleet
    assert sorted(judge.problem.modes["task"][tour]) == list(range(judge.problem.size))
    figures = [judge.figures(tour[a:b]) for a, b in pairwise([0, *ends]) if a < b]
    fits = all(time <= fleet.shift and load <= fleet.capacity for _, time, (load,) in figures)
    return sum(cost for cost, _, _ in figures) if fits else INFEASIBLE


def run(problem, name, parameters=None, **effort):
    method = choose_method(name, parameters or {})
    return solve(problem, Effort(**{"workers": 1, **effort}), silent, cost_unit=1, method=method).solution


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    fleet=st.builds(Fleet, st.sampled_from([16, 22, UNLIMITED]), st.sampled_from([260, UNLIMITED])),
    ends=st.sampled_from([OPEN, (0, NONE), (0, 0)]),
)
def test_split_is_optimal_and_repair_and_local_search_keep_count(seed, fleet, ends):
    problem = random_problem(seed, 9, fleet, *ends)
    judge, (instance, bench) = Judge(problem), bench_for(problem, 3)
    tour, cuts = problem.first_mode[:-1].copy(), np.zeros(3, np.int64)
    best = min(true_cost(judge, tour, [*inner, 9]) for inner in combinations_with_replacement(range(10), 2))
    cost = make_feasible(instance, bench, tour, cuts)
    assert cost == best or best == INFEASIBLE
    if cost != INFEASIBLE:
        assert cost == true_cost(judge, tour, cuts)
        assert cost - local_search(instance, bench, tour, cuts) == true_cost(judge, tour, cuts) <= cost


def test_the_feasibility_routine_packs_what_split_cannot():
    places, ones = np.arange(4), np.ones(4, np.int64)
    modes = np.array([(place, place, (place + 1) % 4, 1, 1) for place in places], MODE)
    problem = Problem(Graph(4, places, (places + 1) % 4, ones, ones), modes, np.array([5, 6, 4, 5]), Fleet(10))
    tour, ends = np.arange(4), np.zeros(2, np.int64)
    assert make_feasible(*bench_for(problem, 2), tour, ends) == true_cost(Judge(problem), tour, ends) < INFEASIBLE
    assert tour[:2].tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(3))
def test_no_reversal_improves_a_constructed_tour(seed):
    problem = random_problem(seed, 25, Fleet(), *OPEN)
    judge, (instance, bench), tour = Judge(problem), bench_for(problem, 1), problem.first_mode[:-1].copy()
    construct(instance, bench, tour)
    for i, j in combinations_with_replacement(range(26), 2):
        other = np.concatenate([tour[:i], instance.modes["other"][tour[i:j]][::-1], tour[j:]])
        assert true_cost(judge, other, [25]) >= true_cost(judge, tour, [25])


def test_c1_crossover():
    problem = random_problem(0, 5, Fleet())
    first, last, child = problem.first_mode[:-1], problem.first_mode[1:] - 1, np.zeros(5, np.int64)
    c1_crossover(*bench_for(problem, 1), first[[2, 0, 4, 1, 3]], last[[3, 2, 1, 0, 4]], 1, child)
    assert child.tolist() == [*first[[2, 0]], *last[[3, 1, 4]]]


def test_selection_gives_each_its_share():
    for seed in range(5):
        chosen = stochastic_universal_selection(np.array([5.0, 1, 3, 1]), 20, np.random.default_rng(seed))
        assert np.bincount(chosen).tolist() == [10, 2, 6, 2]


@pytest.mark.parametrize(
    "fleet", [Fleet(40, most_routes=9), Fleet(40, fewest=True), Fleet(shift=900, fewest=True)], ids=str
)
def test_generations_improve_and_repeat(fleet):
    problem = random_problem(4, 60, fleet, *OPEN)
    early, late, again = (run(problem, "ga", {"restart": "10"}, iterations=n, workers=2) for n in (20, 1000, 1000))
    Judge(problem).verify(late)
    assert not late.excess
    assert (len(late.routes) * fleet.fewest, late.cost) < (len(early.routes) * fleet.fewest, early.cost)
    assert [route.modes.tolist() for route in late.routes] == [route.modes.tolist() for route in again.routes]


@settings(max_examples=30)
@given(
    seed=st.integers(0, 10**6),
    fleet=st.builds(Fleet, st.sampled_from([14, UNLIMITED]), most_routes=st.integers(1, 3)),
    start=st.sampled_from([NONE, 0]),
)
def test_the_model_finds_and_proves_the_optimum_from_a_poor_start(seed, fleet, start):
    def poor(problem, *_):
        return Solution(problem, [Subproblem(problem, np.arange(5)).route(problem.first_mode[:-1])])

    problem = random_problem(seed, 5, fleet, start, NONE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cutting, "find_routes", poor)
        judge, solution = Judge(problem), run(problem, "exact")
    judge.verify(solution)
    assert (np.inf if solution.excess else solution.cost) == judge.optimum()
    assert solution.lower_bound == (None if solution.excess else solution.cost)


def test_subtour_cuts_join_two_rings_that_lie_apart():
    """With no cuts, one route would serve both triangles at a cost of 6."""
    edges = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (3, 4, 1), (4, 5, 1), (5, 3, 1), (0, 3, 9)]
    tails, heads, costs = np.array([arc for a, b, cost in edges for arc in ((a, b, cost), (b, a, cost))]).T
    modes = np.array([(arc // 2, tails[arc], heads[arc], 1, 1) for arc in range(12)], MODE)
    solution = run(Problem(Graph(6, tails, heads, costs, costs), modes, np.ones(6, int), Fleet(most_routes=1)), "exact")
    assert solution.cost == solution.lower_bound == 15


@pytest.mark.parametrize("travel", ["walk", "drive"])
def test_both_methods_plan_streets(travel):
    network = grid_town(3, 3).load(travel=travel)
    exact, genetic = (
        meters(network, crews=1, method=name, iterations=400).summary["totals"] for name in ("exact", "ga")
    )
    assert exact["lower_bound"] == exact["cost"] <= genetic["cost"] <= 1.1 * exact["cost"]
    assert travel == "drive" or exact["length_m"] == pytest.approx(1400, abs=1)
    assert len(meters(network, crews=3, method="ga", iterations=200).routes) == 3


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("ga", {"size": "3"}, "population, local_search"),
        ("ga", {"population": "1"}, "--param population 1"),
        ("auto", {"a": "1"}, "no parameters"),
    ],
)
def test_wrong_parameters(name, parameters, cause):
    with pytest.raises(ar.InputError, match=cause):
        choose_method(name, parameters)


def test_exact_refuses_what_it_cannot_solve():
    for problem, cause in (
        (random_problem(0, 5, Fleet()), "--open"),
        (random_problem(0, 300, Fleet(), *OPEN), "up to 200"),
    ):
        with pytest.raises(ar.InputError, match=cause):
            run(problem, "exact")
