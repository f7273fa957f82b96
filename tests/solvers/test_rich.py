"""The search with hours, depots, further loads and truck sizes."""

import pickle
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import silent
from arcgis_route.model.clock import WINDOW, Clock
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.solution import MISSED, UNLOAD, Solution
from arcgis_route.solvers.registry import assigned_method, choose_method, search_method, sector_method
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.kernels.anneal import anneal
from arcgis_route.solvers.routes.kernels.exchange import exchange
from arcgis_route.solvers.routes.kernels.review import review_stale
from arcgis_route.solvers.routes.kernels.state import NOW
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from tests.solvers.problems import random_problem, with_borders
from tests.solvers.rich_problems import FEATURES, RichJudge, rich_problem

ALL_BUT_LATE_START = FEATURES[:-1]
MIXES = [
    *((feature,) for feature in ALL_BUT_LATE_START),
    ("windows", "rest"),
    ("windows", "depots", "sizes"),
    ("dumps", "rest", "loads"),
    ALL_BUT_LATE_START,
]


def search(problem, iterations=3000, method=None, team=None):
    return (method or search_method()).find(problem, Budget(None, iterations, Event()), team or Team.alone(1))


def with_windows(problem, *windows):
    return replace(problem, clock=Clock(np.array(list(windows), WINDOW), wait_cost=1))


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES)), ids=str)
def test_tiny_problems_are_solved_as_by_brute_force(seed, features):
    has_dumps = {"dumps", "streams"} & set(features)
    problem = rich_problem(seed, 4 if has_dumps else 5, features)
    judge = RichJudge(problem)
    solution = search(problem)
    judge.verify(solution)
    assert not solution.missed
    assert solution.cost == judge.optimum()


@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize("limits", [{}, {"even": True, "fewest": True}], ids=str)
@pytest.mark.parametrize("features", [("windows", "late start", "depots"), ("sizes", "loads"), ALL_BUT_LATE_START])
def test_larger_problems_keep_every_limit(features, limits):
    problem = rich_problem(3, 90, features, day=3000, **limits)
    solution = search(problem, 6000)
    judge = RichJudge(problem)
    judge.verify(solution)
    for task in solution.missed:  # with any number of vehicles, only what none could do alone
        assert RichJudge(problem.part(np.array([task]), problem.fleet).problem).optimum() == np.inf


@pytest.mark.parametrize(("seed", "features"), list(enumerate([*MIXES, ("windows", "late start", "rest")])), ids=str)
def test_the_kernels_sums_are_those_of_the_routes(seed, features):
    """At a low temperature nearly every move is undone; at a high one nearly every move is kept."""
    problem = rich_problem(seed, 40, features, day=900)
    if problem.dumps:  # The kernels choose each dump by itself, and a route all together. One choice is no choice.
        takes = None if problem.more_loads is None else np.ones((1, 2), bool)
        hours = np.array([[100, 600]]) if problem.clock else None
        problem = replace(problem, dumps=Dumps(np.array([1]), 2, 11, hours, takes))
    annealer = Annealer(Subproblem.of_all(problem, "auto"), 6, seed)
    annealer.start_from([], Limits(problem.fleet.vehicles, problem.fleet.shift))
    arrays = (annealer.subproblem.instance, annealer.state, annealer.rich)
    annealer.state.control["barred_penalty"] = 1e7
    for temperature in (1e4, 1, 100, 0.01):
        annealer.state.control["temperature"] = temperature
        anneal(*arrays, 60, 0)
        exchange(*arrays, annealer.sums, 2000)
        totals = annealer.state.totals[NOW].copy()
        review_stale(*arrays)
        assert annealer.state.totals[NOW] == totals

        routes = [annealer.subproblem.route(*route) for route in annealer.current()]
        assert totals["barred"] == sum(route.barred for route in routes)
        assert bool(totals["overflow"]) == any(route.overflow for route in routes)
        # A barred route is measured on other streets, and a late one may differ in where it rests.
        if not totals["barred"] and not (totals["lateness"] and "rest" in features):
            assert totals["lateness"] == sum(route.lateness for route in routes)
            assert totals["price"] == Solution(problem, routes).cost


def test_each_truck_drives_only_its_own_streets_from_its_own_depot():
    problem = rich_problem(5, 30, ("sizes", "depots", "streams"), day=1500)
    vehicles = tuple(vehicle._replace(available=2) for vehicle in problem.fleet.mix)
    problem = replace(problem, fleet=replace(problem.fleet, mix=vehicles, even=True, most_routes=4))
    solution = search(problem)
    graph = problem.graph
    assert {route.vehicle for route in solution.routes} == {0, 1}
    for route, legs in zip(solution.routes, solution.deadheads(), strict=True):
        edges = np.concatenate(legs)
        assert (edges == UNLOAD).sum() == sum(map(len, route.dumps))
        driven = edges[edges != UNLOAD]
        unloading = sum(problem.dumps.cost[row] for chain in route.dumps for row in chain)
        assert graph.costs[driven].sum() + unloading == route.legs[:, 0].sum()
        if route.vehicle == 1:
            assert not vehicles[1].graph.is_closed[driven].any()
            assert [*graph.tails[legs[0]], problem.modes["entry"][route.modes[0]]][0] == 2


@pytest.mark.parametrize("ends", [(0, 0), (NONE, NONE)])
def test_of_two_tasks_that_need_the_one_crew_at_once_one_is_missed(ends):
    problem = with_windows(random_problem(2, 12, Fleet(most_routes=1), *ends), (3, 500, 500), (7, 500, 500))
    solution = search(problem)
    RichJudge(problem).verify(solution)
    assert solution.missed in [(3,), (7,)]
    assert solution.owners[solution.missed[0]] == MISSED
    assert not solution.excess


@pytest.mark.parametrize("fleet", [Fleet(), Fleet(even=True, fewest=True)], ids=["free", "fewest"])
def test_a_crew_is_added_before_work_is_missed(fleet):
    problem = with_windows(random_problem(2, 12, fleet), (3, 500, 500), (7, 500, 500), (8, 500, 500))
    solution = search(problem)
    RichJudge(problem).verify(solution)
    assert (len(solution.routes), solution.missed) == (3, ())


@pytest.mark.parametrize("method", ["search", "assigned", "sectors"])
def test_a_window_that_nobody_can_reach_costs_only_its_own_task(method):
    fleet = Fleet(most_routes=2, even=True, connected=method == "sectors")
    problem = with_windows(with_borders(random_problem(4, 20, fleet)), (5, -9, -1), (6, 200, UNLIMITED))
    owners = np.arange(20) % 2
    methods = {"search": search_method, "assigned": lambda: assigned_method(owners), "sectors": sector_method}
    team = Team.alone(1)
    solution = search(problem, method=methods[method](), team=team)
    RichJudge(problem).verify(solution)
    assert solution.missed == (5,)
    if method == "assigned":
        assert (np.delete(solution.owners, 5) == np.delete(owners, 5)).all()
    else:
        RichJudge(problem).verify(team.best)


def test_work_that_cannot_reach_the_dump_before_it_shuts_is_missed():
    problem = random_problem(4, 20, Fleet(most_routes=1))
    problem = replace(
        problem, clock=Clock(), dumps=Dumps(np.array([1]), np.array([0]), np.array([5]), np.array([[0, 400]]))
    )
    solution = search(problem)
    RichJudge(problem).verify(solution)
    assert 0 < len(solution.missed) < 15


def test_windows_at_the_end_of_the_shift_cost_a_task_and_not_the_plan():
    problem = random_problem(2, 6, Fleet(shift=5000, most_routes=1))
    modes = problem.first_mode[:-1]
    last_starts = 5000 - problem.modes["time"][modes] - problem.depot_legs.home[modes, 1]
    problem = with_windows(problem, (1, last_starts[1], UNLIMITED), (4, last_starts[4], UNLIMITED))
    solution = search(problem)
    RichJudge(problem).verify(solution)
    assert solution.missed in [(1,), (4,)]


def test_all_work_may_be_missed():
    solution = search(with_windows(random_problem(4, 2, Fleet()), (0, -9, -1), (1, -9, -1)))
    assert (solution.routes, solution.missed) == ([], (0, 1))


def test_a_subproblem_reaches_a_cluster_with_each_matrix_once():
    subproblem = Subproblem.of_all(rich_problem(1, 12, ("sizes",)), "auto")
    sent = pickle.loads(pickle.dumps(subproblem))
    assert (sent.instance.cost == subproblem.instance.cost).all()
    assert np.shares_memory(sent.instance.cost, sent.costs)


def test_a_published_method_refuses_what_it_would_ignore():
    with pytest.raises(InputError, match="knows nothing of hours"):
        choose_method("petal-elastic", {}).compile(silent, is_rich=True)
