"""Dump trips, a mixed fleet and connected territories, in the default search."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.base.progress import silent
from arcgis_route.model.fleet import UNLIMITED, Fleet, Vehicle
from arcgis_route.model.solution import UNLOAD, Route, Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import search_method, sector_method
from arcgis_route.solvers.routes.unloads import cheapest_unloads
from arcgis_route.solvers.running.solve import solve
from arcgis_route.solvers.territories.handover import join_up
from tests.solvers.problems import Judge, mixed, random_problem, with_borders, with_dumps

FLEETS = [
    Fleet(12),
    Fleet(12, 260, route_cost=30),
    mixed(Vehicle(9, 10), Vehicle(20, 60)),
    mixed(Vehicle(10, 5, 1, 0.5), Vehicle(18, 20, 0.5, 0, 1), shift=300),
    mixed(Vehicle(12, 0, 2, 0, 2), Vehicle(25, 40, 1, 0, 1), most_routes=2),
]


def run(problem, method=None, **effort):
    return solve(
        problem, Effort(**{"iterations": 5000, "workers": 1, **effort}), silent, 1, method or search_method()
    ).solution


@settings(max_examples=50)
@given(st.integers(0, 10**6), st.integers(1, 4), st.sampled_from(FLEETS), st.sampled_from([(), (2,), (0, 3)]))
def test_tiny_problems_match_brute_force(seed, tasks, fleet, dumps):
    problem = random_problem(seed, tasks, fleet)
    problem = with_dumps(problem, *dumps) if dumps else problem
    judge = Judge(problem)
    solution = run(problem)
    judge.verify(solution)
    assert (np.inf if solution.excess else solution.cost) == judge.optimum()


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 50)), min_size=1, max_size=8), st.integers(9, 30))
def test_unloads_are_the_cheapest_that_fit(stops, capacity):
    loads, detours = np.array(stops).T

    def cost(unloads):
        fits = np.add.reduceat(loads, (0, *unloads)).max() <= capacity
        return sum(detours[at - 1] for at in unloads) if fits else np.inf

    every = (own for count in range(len(stops)) for own in combinations(range(1, len(stops)), count))
    assert cost(cheapest_unloads(loads, detours[:-1], capacity)) == min(map(cost, every))


@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize(
    ("fleet", "dumps"),
    [
        (Fleet(60, 4000, fewest=True, even=True), (5, 60)),
        (Fleet(60, most_routes=3, even=True), (5,)),
        (mixed(Vehicle(40, 100), Vehicle(150, 150, available=3)), ()),
        (mixed(Vehicle(40, 100), Vehicle(90, 150, 1.2, -0.1, 2), shift=4000), (30,)),
    ],
)
def test_search_improves_within_the_limits(fleet, dumps):
    problem = random_problem(1, 200, fleet)
    problem = with_dumps(problem, *dumps) if dumps else problem
    rough = run(problem, iterations=1)
    good = run(problem, workers=2)
    again = run(problem, workers=2)
    for solution in (rough, good):
        Judge(problem).verify(solution)
        assert not solution.excess
    assert again.cost == good.cost < rough.cost
    for route, legs in zip(good.routes, good.deadheads(), strict=True):
        edges = np.concatenate(legs)
        visits = int((edges == UNLOAD).sum())
        assert visits == (len(route.trip_loads) if dumps else 0)
        assert problem.graph.costs[edges[edges != UNLOAD]].sum() + 7 * visits == route.legs[:, 0].sum()


@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize("count", [1, 4, None])
def test_territories_are_connected_and_even(count):
    fleet = Fleet(
        shift=UNLIMITED if count else 3500,
        most_routes=count,
        fewest=not count,
        even=True,
        longest_over_mean=1.05,
        connected=True,
    )
    problem = with_borders(random_problem(2, 200, fleet, -1, -1))
    solution = run(problem, sector_method(), iterations=20_000)
    Judge(problem).verify(solution)
    times = [route.time for route in solution.routes]
    assert not solution.excess and max(times) <= 1.05 * np.mean(times)
    assert len(set(solution.parts())) == len(times) == (count or len(times))


def test_a_halved_sector_is_joined_up_without_burdening_the_others():
    problem = with_borders(random_problem(2, 60, Fleet(connected=True), -1, -1))
    round_the_ring = problem.first_mode[np.argsort(problem.modes["entry"][problem.first_mode[:-1]])]
    one, two, stray, other = np.split(round_the_ring, [20, 35, 40])
    routes = [Route.through(problem, modes) for modes in (other, np.append(one, stray), two)]
    joined = join_up(Solution(problem, routes), 1)
    Judge(problem).verify(joined)
    assert len(set(joined.parts())) == 3
    assert [set(route.modes) for route in joined.routes] == [set(other), set(one), {*two, *stray}]
