"""The default search from end to end, on small random problems."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.base.progress import silent
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import search_method
from arcgis_route.solvers.routes import groups, improve
from arcgis_route.solvers.routes.evolve import evolve
from arcgis_route.solvers.running.solve import solve
from arcgis_route.solvers.running.team import Team
from tests.solvers.problems import Judge, random_problem


def run(problem, listener=silent, **effort):
    return solve(problem, Effort(**{"iterations": 5000, "workers": 1, **effort}), listener, 1, search_method())


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    tasks=st.integers(1, 5),
    fleet=st.builds(
        Fleet,
        capacity=st.sampled_from([9, 14, UNLIMITED]),
        shift=st.sampled_from([200, UNLIMITED]),
        most_routes=st.sampled_from([None, 2, 3]),
        route_cost=st.sampled_from([0, 25]),
    ),
    ends=st.sampled_from([(0, 0), (0, NONE), (NONE, NONE)]),
)
def test_tiny_problems_match_brute_force(seed, tasks, fleet, ends):
    problem = random_problem(seed, tasks, fleet, *ends)
    judge = Judge(problem)
    solution = run(problem).solution
    judge.verify(solution)
    assert (np.inf if solution.excess else solution.cost) == judge.optimum()


@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize(
    "fleet", [Fleet(capacity=60), Fleet(most_routes=1), Fleet(shift=2500, fewest=True, even=True)], ids=str
)
def test_search_improves_and_is_repeatable(fleet):
    problem = random_problem(1, 200, fleet)
    rough = run(problem, workers=2, iterations=1).solution
    first = run(problem, workers=2).solution
    again = run(problem, workers=2).solution
    other = run(problem, workers=2, seed=1).solution
    for solution in (rough, first):
        Judge(problem).verify(solution)
        assert not solution.excess
    assert first.cost < rough.cost
    modes = [[route.modes.tolist() for route in solution.routes] for solution in (first, again, other)]
    assert modes[0] == modes[1] != modes[2]


@pytest.mark.usefixtures("_either_size")
def test_a_tight_fleet_is_packed():
    loads = random_problem(2, 120, Fleet()).loads
    problem = random_problem(2, 120, Fleet(capacity=-(-loads.sum() // 10), most_routes=10))
    solution = run(problem, iterations=60_000).solution
    Judge(problem).verify(solution)
    assert not solution.excess


def test_a_population_is_bred_repeatably_where_the_budget_allows(monkeypatch):
    problem = random_problem(6, 40, Fleet(capacity=30))
    sizes = []

    def noting_size(solution, size, *rest):
        sizes.append(size)
        return evolve(solution, size, *rest)

    monkeypatch.setattr(improve, "evolve", noting_size)
    short = run(problem, iterations=1000, workers=2).solution
    first = run(problem, iterations=70_000, workers=2).solution
    again = run(problem, iterations=70_000, workers=2).solution
    Judge(problem).verify(first)
    assert sizes == [8, 8] and not first.excess and first.cost <= short.cost
    assert [route.modes.tolist() for route in first.routes] == [route.modes.tolist() for route in again.routes]


def test_progress_shows_a_falling_cost_and_ctrl_c_keeps_the_best():
    problem = random_problem(3, 200, Fleet(capacity=60))
    seen = []

    def listener(progress):
        if progress.cost:
            seen.append(progress.cost)
            if len(seen) == 2:
                raise KeyboardInterrupt

    outcome = run(problem, listener, iterations=None, time_limit=60)
    assert outcome.interrupted
    Judge(problem).verify(outcome.solution)
    assert seen == sorted(seen, reverse=True) and seen[-1] == outcome.solution.cost


def test_a_remote_one_way_street_does_not_keep_the_groups_to_itself(monkeypatch):
    monkeypatch.setattr(groups, "_GROUP_TASKS", 10)
    near = [(a, b, 1) for n in range(60) for a, b in ((n, n + 1), (n + 1, n))]
    tails, heads, costs = np.array([*near, (61, 62, 1), (0, 61, 500), (62, 0, 500)]).T
    modes = np.array([(n, tails[2 * n], heads[2 * n], 1, 1) for n in range(61)], MODE)
    problem = Problem(Graph(63, tails, heads, costs, costs), modes, np.ones(61, np.int64), Fleet(), 0, 0)
    solution = Solution(problem, [Route.through(problem, own) for own in np.array_split(np.arange(61), 6)])
    visits = np.zeros(problem.size)
    team = Team.alone(0)
    for _ in range(40):
        groups._choose_groups(solution, 6, visits, team)
    assert visits.min() >= 3
