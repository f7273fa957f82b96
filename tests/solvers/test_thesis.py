"""Ribeiro's methods, on point instances."""

from collections import Counter
from itertools import pairwise
from threading import Event

import numpy as np
import pytest

from arcgis_route import InputError
from arcgis_route.base.progress import silent
from arcgis_route.model.fleet import Vehicle
from arcgis_route.model.plane import Plane
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.papers.ribeiro.diversify import DiversifyParameters, first_population, swapped_petals
from arcgis_route.solvers.papers.ribeiro.elastic import elastic_order
from arcgis_route.solvers.papers.ribeiro.petal_elastic import select_flowers
from arcgis_route.solvers.papers.ribeiro.room import Room
from arcgis_route.solvers.papers.ribeiro.router import Router
from arcgis_route.solvers.papers.ribeiro.sweep import Sweep
from arcgis_route.solvers.registry import choose_method
from arcgis_route.solvers.routes.partition import Pool
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.solve import solve
from tests.solvers.problems import mixed, random_problem

TRUCKS = Vehicle(10, 1000), Vehicle(25, 2000)


def points(xy, loads, fleet):
    xy = np.vstack([xy, [0, 0]]).astype(float)
    modes = np.array([(task, task, task, 0, 0) for task in range(len(loads))], MODE)
    return Problem(Plane(xy), modes, np.array(loads), fleet, len(loads), len(loads), positions=xy)


def circle(count):
    angles = np.linspace(-3, 3, count)
    return 1000 * np.column_stack([np.cos(angles), np.sin(angles)])


def scattered(fleet, count=30):
    random = np.random.default_rng(3)
    return points(random.integers(-1000, 1000, (count, 2)), random.integers(1, 9, count), fleet)


def run(problem, name, iterations=3000, **parameters):
    method = choose_method(name, {key: str(value) for key, value in parameters.items()})
    return solve(problem, Effort(iterations=iterations, workers=1), silent, cost_unit=1, method=method).solution


def test_the_net_finds_a_dent_in_the_hull():
    xy = np.array([[0, 0], [10, 10], [10, 0], [5, 2], [0, 10], [5, 8], [0, 5]], float)
    assert elastic_order(xy, 0.25, 0.1).tolist() in ([0, 3, 2, 1, 5, 4, 6], [0, 6, 4, 5, 1, 2, 3])


@pytest.mark.parametrize(
    "xy", [np.zeros((6, 2)), np.arange(12.0).reshape(6, 2), np.vstack([circle(40) / 1000, [[1e6, 1e6]]])]
)
def test_the_net_never_loses_a_city(xy):
    assert sorted(elastic_order(xy, 0.6, 0.05)) == list(range(len(xy)))


def test_the_sweep_is_anticlockwise_and_prices_waste():
    """Of two full trucks the larger is taken. With 15 left, the large one would waste 10 at 2000 / 25 each."""
    sweep = Sweep(Room(Router(points(circle(8), [5] * 8, mixed(*TRUCKS)), "")))
    flower = [sweep.petal(span) for span in sweep.flowers(Counter())[1]]
    assert flower == [({1, 2, 3, 4, 5}, 1), ({6, 7}, 0), ({0}, 0)]
    assert [span.waste_cost for span in sweep.spans(5, 8)] == pytest.approx([0, 800])


def test_each_version_selects_its_flowers():
    problem = scattered(mixed(*TRUCKS))
    sweep = Sweep(Room(Router(problem, "")))
    fixed = sorted(map(sweep.fixed_cost, sweep.flowers(Counter())))
    waste = sorted(sum(span.waste for span in flower) for flower in sweep.flowers(Counter()))
    first, second, third = (select_flowers(sweep, version, Counter()) for version in (1, 2, 3))
    assert [sum(TRUCKS[petal.vehicle].fixed for petal in flower) for flower in first + third] == fixed[:3] + fixed[:1]
    held = [sum(TRUCKS[petal.vehicle].capacity for petal in flower) for flower in second]
    assert held - problem.loads.sum() == pytest.approx(waste[:3])


def test_swaps_are_near_feasible_and_not_repeated_while_tabu():
    router = Router(scattered(mixed(*TRUCKS)), "")
    room = Room(router)
    petals = first_population(Sweep(room), 3)
    assert (len(petals), len(first_population(Sweep(room), 1))) == (60, 30)

    def swaps(tabu):
        children = swapped_petals(
            petals, router, room, DiversifyParameters(tabu=tabu, swaps=5000), np.random.default_rng(0)
        )
        assert all(router.problem.loads[list(tasks)].sum() <= TRUCKS[kind].capacity for tasks, kind in children)
        return len(children) // 2

    apart = np.hypot(*(router.positions[:-1, None] - router.positions[:-1]).T)[np.triu_indices(30, 1)]
    assert 0 < swaps(10**6) <= (apart < apart.mean()).sum() < swaps(0)


def test_set_partitioning_joins_routes_of_different_solutions():
    problem = points(circle(4), [5, 5, 12, 12], mixed(*TRUCKS))
    pool = Pool(problem)

    def routes(*orders):
        return [Route.through(problem, np.array(order))._replace(vehicle=1) for order in orders]

    pool.add(routes([0, 1], [2], [3], [1, 0]) + routes([0], [1], [2, 3]))
    assert len(list(pool.columns())) == 6
    found = pool.partition(Solution(problem, routes([0], [1], [2], [3])), Budget(None, 1, Event()))
    assert sorted((route.modes.tolist(), route.vehicle) for route in found.routes) == [([0, 1], 0), ([2, 3], 1)]


@pytest.mark.parametrize("limit", [{}, {"most_routes": 8}, {"shift": 4500}])
@pytest.mark.parametrize(
    ("name", "parameters", "gap"),
    [
        *(("petal-elastic", {"version": version}, 0.3) for version in (1, 2, 3)),
        *(("diversify", {"version": version, "swaps": 500, "patience": 50}, 0.3) for version in (1, 2, 3)),
        ("column-generation", {}, 0.15),
    ],
)
def test_methods_keep_to_the_fleet(name, parameters, gap, limit):
    trucks = TRUCKS[0], TRUCKS[1]._replace(available=5)
    problem = scattered(mixed(*trucks, **limit))
    solution = run(problem, name, **parameters)
    assert sorted(np.concatenate([route.modes for route in solution.routes])) == list(range(30))
    assert not solution.excess and len(solution.routes) <= limit.get("most_routes", 30)
    assert sum(route.vehicle for route in solution.routes) <= 5
    for route in solution.routes:
        path = problem.positions[[-1, *route.modes, -1]]
        assert route.cost == sum(round(np.hypot(*(a - b))) for a, b in pairwise(path))
    assert solution.cost <= run(problem, "auto").cost * (1 + gap + 0.4 * ("shift" in limit))


def test_petals_need_coordinates():
    with pytest.raises(InputError, match="needs coordinates"):
        run(random_problem(0, 5, mixed(*TRUCKS)), "diversify")
