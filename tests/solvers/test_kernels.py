"""The kernels' running figures against recomputed ones, on asymmetric costs."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.problem import SITE, Fleet
from arcgis_route.solvers.search.anneal import anneal
from arcgis_route.solvers.search.annealer import Annealer, Limits
from arcgis_route.solvers.search.exchange import exchange
from arcgis_route.solvers.search.piece import Piece
from arcgis_route.solvers.search.state import NOW
from tests.solvers.problems import Judge, random_problem

MOVES = {
    "ruin": lambda annealer, count: anneal(annealer.piece.instance, annealer.state, count, 0),
    "exchange": lambda annealer, count: exchange(annealer.piece.instance, annealer.state, annealer.lines, 20 * count),
}


def start(seed, tasks, slots, limits, ends=(0, 0)):
    problem = random_problem(seed, tasks, Fleet(), *ends)
    if seed % 2:
        sites = np.random.default_rng(seed).integers(0, 4, (tasks, 3))
        problem = replace(problem, sites=np.array(list(map(tuple, sites)), SITE))
    annealer = Annealer(Piece(problem, np.arange(tasks)), slots, seed)
    annealer.start_from([], limits)
    return annealer, Judge(problem)


def sprawl_of(annealer, stops):
    tasks = annealer.piece.instance.tasks
    centres = annealer.state.routes[stops["route"][: len(tasks)]]
    east, north = tasks["x"] - centres["x"], tasks["y"] - centres["y"]
    return (tasks["pull"] * (east * east + north * north)).astype(int).sum()


def recount(judge, routes, limits, slots):
    """In the order of TOTALS."""
    problem = judge.problem
    assert sorted(problem.ways["task"][np.concatenate(routes)]) == list(range(problem.size))
    figures = [judge.figures(ways) for ways in routes] + [(0, 0, 0)] * (slots - len(routes))
    cost, time, load = np.array(figures).T
    breaches = load - limits.capacity, time - limits.shift, limits.floor - time
    return (cost.sum(), *(breach.clip(0).sum() for breach in breaches), len(routes))


@settings(max_examples=80)
@given(
    seed=st.integers(0, 10**6),
    tasks=st.integers(1, 40),
    slots=st.integers(1, 8),
    limits=st.builds(
        Limits,
        st.integers(10, 90),
        st.integers(100, 2000),
        st.integers(0, 600),
        st.integers(0, 50),
        st.sampled_from([0, 0.01]),
    ),
    ends=st.sampled_from([(0, 0), (0, 1), (0, NONE), (NONE, NONE)]),
    moves=st.lists(
        st.tuples(st.sampled_from(list(MOVES)), st.integers(1, 60), st.sampled_from([0.01, 10, 1e4])), min_size=1
    ),
)
def test_running_figures_equal_recomputed_ones(seed, tasks, slots, limits, ends, moves):
    """At a low temperature nearly every ruin is undone; at a high one nearly every move is kept."""
    annealer, judge = start(seed, tasks, slots, limits, ends)
    control = annealer.state.control[0]
    # Routes built from nothing share one centre; starting again gives each its own.
    annealer.start_from(annealer.current(), limits)
    for name, count, temperature in moves:
        control["temperature"] = temperature
        MOVES[name](annealer, count)
        recounted = *recount(judge, annealer.current(), limits, slots), sprawl_of(annealer, annealer.state.stops)
        strain = sum(max(judge.figures(ways)[1] - limits.floor, 0) ** 2 for ways in annealer.current())
        assert annealer.state.totals[NOW].item() == (*recounted, strain if limits.strain_weight else 0)
    best = [route.ways for route in annealer.best()]
    cost, overload, overtime, shortfall, routes = recount(judge, best, limits, slots)
    assert control["best_cost"] == cost + limits.route_cost * routes + shortfall / 2 + sprawl_of(
        annealer, annealer.state.best
    )
    assert control["best_excess"] == overload / limits.capacity + overtime / limits.shift


def test_each_kind_of_move_finds_improvements():
    for move in MOVES.values():
        annealer, _ = start(6, 60, 6, Limits(capacity=70))
        annealer.state.control["temperature"] = 1e4
        MOVES["exchange"](annealer, 100)
        annealer.state.control["temperature"] = 0.01
        before = annealer.state.totals[NOW]["cost"]
        move(annealer, 500)
        assert annealer.state.totals[NOW]["cost"] < 0.8 * before


def test_a_run_with_bounds_checking_is_clean(tmp_path):
    """The graph's, the kernels' and the search's tests again, in a process where a bad index raises."""
    tests = Path(__file__).parent.parent
    chosen = [tests / "model", tests / "solvers", "-k", "not bounds_checking", "-p", "no:cacheprovider"]
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-x", *chosen], env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout
