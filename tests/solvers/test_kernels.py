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
from arcgis_route.model.fleet import UNLIMITED, Fleet, Vehicle
from arcgis_route.model.problem import SITE
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.kernels.anneal import anneal
from arcgis_route.solvers.routes.kernels.exchange import exchange
from arcgis_route.solvers.routes.kernels.state import NOW
from arcgis_route.solvers.routes.subproblem import Subproblem
from tests.solvers.problems import Judge, random_problem, with_borders, with_dumps

MOVES = {
    "ruin": lambda annealer, count: anneal(annealer.subproblem.instance, annealer.state, count, 0),
    "exchange": lambda annealer, count: exchange(
        annealer.subproblem.instance, annealer.state, annealer.lines, 20 * count
    ),
}


def start(seed, tasks, slots, limits, ends=(0, 0), dumps=()):
    problem = random_problem(seed, tasks, Fleet(), *ends)
    if seed % 2:
        sites = np.random.default_rng(seed).integers(0, 4, (tasks, 3))
        problem = replace(problem, sites=np.array(list(map(tuple, sites)), SITE))
    problem = with_borders(problem) if seed % 3 == 1 else problem
    problem = with_dumps(problem, *dumps) if dumps else problem
    annealer = Annealer(Subproblem(problem, np.arange(tasks)), slots, seed)
    annealer.start_from([], limits)
    return annealer, Judge(problem)


def sprawl_of(annealer, stops):
    tasks, borders = annealer.subproblem.instance.tasks, annealer.subproblem.problem.borders
    routes = annealer.state.routes[stops["route"][: len(tasks)]]
    east, north = tasks["x"] - routes["x"], tasks["y"] - routes["y"]
    apart = 0 if borders is None else borders.toarray()[routes["day"][:, None] < routes["day"]].sum()
    return (tasks["pull"] * (east * east + north * north)).astype(int).sum() + apart


def days_of(annealer, judge, stops):
    """Cost, time, trip loads, number of stops and vehicle, from the links alone. Empty trips still unload."""
    problem, subproblem = judge.problem, annealer.subproblem
    days, served, dumps = {}, [], problem.dumps
    for route, day in enumerate(annealer.state.routes["day"].tolist()):
        depot = stops[problem.size + route]
        own = days.setdefault(day, {"weight": 0, "loads": [], "stops": 0, "at": problem.start, "kind": depot["mode"]})
        load, stop = 0, depot["next"]
        is_at_dump = route > day
        while stop < problem.size:
            task, entry, leave, cost, time = problem.modes[stops[stop]["mode"]].tolist()
            own["weight"] += judge.leg(own["at"], entry) + cost * 10**6 + time
            own["at"], own["stops"], load, stop = (
                leave,
                own["stops"] + 1,
                load + problem.loads[task],
                stops[stop]["next"],
            )
            is_at_dump = False
            served.append(task)
        own["loads"].append(load)
        if depot["entry"]:
            place = dumps.places[depot["entry"] - subproblem.dump_columns[0]]
            if not (is_at_dump and own["at"] == place):
                own["weight"] += judge.leg(own["at"], place) + dumps.cost * 10**6 + dumps.time
            own["at"] = place
        elif own["stops"] or route > day:
            own["weight"] += judge.leg(own["at"], problem.end, not is_at_dump)
    assert sorted(served) == list(range(problem.size))
    return [(*divmod(own["weight"], 10**6), own["loads"], own["stops"], own["kind"]) for own in days.values()]


def recount(annealer, judge, stops, limits):
    """In the order of TOTALS."""
    totals, days = np.zeros(7, np.int64), days_of(annealer, judge, stops)
    for cost, time, loads, count, kind in days:
        vehicle = limits.vehicles[kind]
        totals += [
            int(vehicle.price(cost, time)) * (count > 0),
            sum(max(load - vehicle.capacity, 0) for load in loads),
            max(time - limits.shift, 0),
            max(limits.floor - time, 0),
            count > 0,
            0,
            max(time - limits.floor, 0) ** 2 * (limits.strain_weight > 0),
        ]
    for kind, vehicle in enumerate(limits.vehicles):
        assert sum(day[-1] == kind for day in days) <= vehicle.available
    totals[5] = sprawl_of(annealer, stops)
    return tuple(totals.tolist())


def vehicles(available):
    weights = st.sampled_from([1, 0.5]), st.sampled_from([0, 0.25])
    return st.builds(Vehicle, st.integers(10, 90), st.integers(0, 50), *weights, available)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    tasks=st.integers(1, 40),
    slots=st.integers(1, 8),
    limits=st.builds(
        Limits,
        st.tuples(vehicles(st.just(UNLIMITED))) | st.tuples(*(vehicles(st.integers(n, 6)) for n in (0, 4, 4))),
        st.integers(100, 2000),
        st.integers(0, 600),
        st.sampled_from([0, 0.01]),
        st.just(False),
        st.just(False),
    ),
    ends=st.sampled_from([((0, 0),), ((0, 1),), ((0, NONE),), ((NONE, NONE),), ((0, 0), (2,)), ((0, 1), (1, 3))]),
    moves=st.lists(
        st.tuples(st.sampled_from(list(MOVES)), st.integers(1, 60), st.sampled_from([0.01, 10, 1e4])), min_size=1
    ),
)
def test_running_figures_equal_recomputed_ones(seed, tasks, slots, limits, ends, moves):
    """At a low temperature nearly every ruin is undone; at a high one nearly every move is kept."""
    annealer, judge = start(seed, tasks, slots, limits, *ends)
    # Routes built from nothing share one centre; starting again gives each its own.
    annealer.start_from(annealer.current(), limits)
    control = annealer.state.control[0]
    for name, count, temperature in moves:
        control["temperature"] = temperature
        MOVES[name](annealer, count)
        assert annealer.state.totals[NOW].item() == recount(annealer, judge, annealer.state.stops, limits)
    cost, overload, overtime, shortfall, _, sprawl, _ = recount(annealer, judge, annealer.state.best, limits)
    assert control["best_cost"] == cost + shortfall / 2 + sprawl
    assert control["best_excess"] == overload / max(limits.vehicles).capacity + overtime / limits.shift


def test_each_kind_of_move_finds_improvements():
    for move in MOVES.values():
        annealer, _ = start(6, 60, 6, Limits((Vehicle(70),)))
        annealer.state.control["temperature"] = 1e4
        MOVES["exchange"](annealer, 100)
        annealer.state.control["temperature"] = 0.01
        before = annealer.state.totals[NOW]["cost"]
        move(annealer, 500)
        assert annealer.state.totals[NOW]["cost"] < 0.8 * before


def test_a_run_with_bounds_checking_is_clean(tmp_path):
    """The graph's, the kernels' and the search's tests again, in a process where a bad index raises."""
    tests = Path(__file__).parent.parent
    left_out = "bounds_checking or test_cluster or test_postman or turned_infeasible"  # no kernels of their own
    chosen = [tests / "model", tests / "solvers", "-k", f"not ({left_out})", "-p", "no:cacheprovider"]
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-x", *chosen], env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout
