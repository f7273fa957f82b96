"""The kernels' running figures against recomputed ones, on asymmetric costs."""

from dataclasses import dataclass, field, replace
from importlib import import_module

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet, Vehicle
from arcgis_route.model.problem import SITE
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.kernels.anneal import anneal
from arcgis_route.solvers.routes.kernels.exchange import exchange
from arcgis_route.solvers.routes.kernels.state import NOW, TOTALS
from arcgis_route.solvers.routes.subproblem import Subproblem
from tests.every_kernel import kernels_not_run
from tests.solvers.problems import Judge, random_problem, with_borders, with_dumps

COST_UNIT = 10**6  # the judge's weight is a cost times this, plus a time


def ruin(annealer, count):
    anneal(annealer.subproblem.instance, annealer.state, annealer.rich, count, 0)


def exchange_stretches(annealer, count):
    exchange(annealer.subproblem.instance, annealer.state, annealer.rich, annealer.sums, 20 * count)


MOVES = {"ruin": ruin, "exchange": exchange_stretches}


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
    tasks = annealer.subproblem.instance.tasks
    trips = annealer.state.trips[stops["trip"][: len(tasks)]]
    charges = annealer.state.site_charges
    sprawl = charges[np.arange(len(tasks)), trips["slot"]].sum() if len(charges) else 0
    borders = annealer.subproblem.problem.borders
    if borders is not None:
        sprawl += borders.toarray()[trips["route"][:, None] < trips["route"]].sum()
    return sprawl


@dataclass
class Walked:
    """A route's figures, as far as it has been followed."""

    kind: int
    at: int
    weight: int = 0
    task_count: int = 0
    trip_loads: list = field(default_factory=list)


def walk_routes(annealer, judge, stops):
    """Each route's figures, from the links between its stops alone. Empty trips still unload."""
    problem = judge.problem
    dumps = problem.dumps
    routes = {}
    served = []
    for trip, first_trip in enumerate(annealer.state.trips["route"].tolist()):
        depot = stops[problem.size + trip]
        route = routes.setdefault(first_trip, Walked(depot["vehicle"], problem.start))
        route.trip_loads.append(0)
        is_at_dump = trip > first_trip
        stop = depot["next"]
        while stop < problem.size:
            task, entry, leave, cost, time = problem.modes[stops[stop]["mode"]].tolist()
            route.weight += judge.leg(route.at, entry) + cost * COST_UNIT + time
            route.at = leave
            route.task_count += 1
            route.trip_loads[-1] += problem.loads[task]
            served.append(task)
            is_at_dump = False
            stop = stops[stop]["next"]
        if depot["entry"]:
            place = dumps.places[depot["entry"] - annealer.subproblem.layout.dump_columns[0]]
            if not (is_at_dump and route.at == place):
                route.weight += judge.leg(route.at, place) + dumps.cost * COST_UNIT + dumps.time
            route.at = place
        elif route.task_count or trip > first_trip:
            route.weight += judge.leg(route.at, problem.end, not is_at_dump)
    assert sorted(served) == list(range(problem.size))
    return list(routes.values())


def recount(annealer, judge, stops, limits):
    totals = np.zeros(1, TOTALS)[0]
    routes = walk_routes(annealer, judge, stops)
    for route in routes:
        vehicle = limits.vehicles[route.kind]
        cost, time = divmod(route.weight, COST_UNIT)
        if route.task_count:
            totals["routes"] += 1
            totals["price"] += int(vehicle.price(cost, time))
        totals["overload"] += sum(max(load - vehicle.capacity, 0) for load in route.trip_loads)
        totals["overtime"] += max(time - limits.shift, 0)
        totals["shortfall"] += max(limits.floor - time, 0)
        if limits.strain_weight:
            totals["strain"] += max(time - limits.floor, 0) ** 2
    for kind, vehicle in enumerate(limits.vehicles):
        assert sum(route.kind == kind for route in routes) <= vehicle.available
    totals["sprawl"] = sprawl_of(annealer, stops)
    return totals


def vehicles(available):
    weights = st.sampled_from([1, 0.5]), st.sampled_from([0, 0.25])
    return st.tuples(st.integers(10, 90), st.integers(0, 50), *weights, available).map(lambda fields: Vehicle(*fields))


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
        assert annealer.state.totals[NOW].item() == recount(annealer, judge, annealer.state.stops, limits).item()
    best = recount(annealer, judge, annealer.state.best, limits)
    assert control["best_cost"] == best["price"] + best["shortfall"] / 2 + best["sprawl"]
    assert control["best_excess"] == best["overload"] / max(limits.vehicles).capacity + best["overtime"] / limits.shift


def test_each_kind_of_move_finds_improvements():
    for move in MOVES.values():
        annealer, _ = start(6, 60, 6, Limits((Vehicle(70),)))
        annealer.state.control["temperature"] = 1e4
        MOVES["exchange"](annealer, 100)
        annealer.state.control["temperature"] = 0.01
        before = annealer.state.totals[NOW]["price"]
        move(annealer, 500)
        assert annealer.state.totals[NOW]["price"] < 0.8 * before


def test_a_kernel_that_has_not_run_is_noticed(tmp_path, monkeypatch):
    package = tmp_path / "two_kernels"
    package.mkdir()
    (package / "__init__.py").touch()
    for name in ("called", "forgotten"):
        source = "from arcgis_route.model.compiled import kernel\n@kernel\ndef one():\n    return 1\n"
        (package / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    import_module("two_kernels.called").one()
    assert kernels_not_run("two_kernels") == ["two_kernels.forgotten.one"]
