"""Calendars against brute force, at both paces."""

from dataclasses import replace
from itertools import combinations, product
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route import InputError, NoPlanError
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import Fleet
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.calendar.by_shift import strategy
from arcgis_route.solvers.calendar.by_shift.patterns import find_patterns
from arcgis_route.solvers.papers.oliveira_scarpin.relax_and_fix import RelaxParameters, partition
from arcgis_route.solvers.registry import choose_calendar_method
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from tests.solvers.problems import Judge, random_problem
from tests.solvers.test_postman import plain, random_links

DECOMPOSITIONS = "forward", "backward", "overlapping", "overlapping-2", "adjacent-nodes"


def late(days, every, horizon):
    """Windows with no visit, as in the paper's equation 4."""
    return sum(all((first + i) % horizon not in days for i in range(every)) for first in range(horizon))


def subsets(items):
    return [own for count in range(len(items) + 1) for own in combinations(items, count)]


def dated(problem, horizon, crews, every, penalties=1000, off=()):
    every, penalties = (np.broadcast_to(values, problem.size).astype(np.int64) for values in (every, penalties))
    return replace(problem, calendar=Calendar(horizon, np.setdiff1d(np.arange(horizon), off), crews, every, penalties))


def by_link(links, *calendar, **more):
    return dated(plain(links, start=NONE, end=NONE), *calendar, **more)


def find(problem, name="auto", iterations=20_000, **parameters):
    method = choose_calendar_method(name, parameters, problem.start == NONE)
    return method.find(problem, Budget(None, iterations, Event()), Team.alone(0))


def real_cost(problem, visits):
    """Of (day, way) pairs; infinite if a link that is due once is never passed."""
    calendar, cost = problem.calendar, sum(int(problem.modes["cost"][mode]) for _, mode in visits)
    for link, every in enumerate(calendar.every):
        days = {day for day, mode in visits if problem.modes["task"][mode] == link}
        cost += (
            calendar.penalties[link] * late(days, every, calendar.horizon)
            if days or every < calendar.horizon
            else np.inf
        )
    return cost


def visits_of(found):
    """Also verifies that each crew's links join up round the cycle."""
    modes = found.problem.modes
    for crew in set(found.crews):
        own = [route.modes[0] for route, other in zip(found.routes, found.crews, strict=True) if other == crew]
        assert (modes["exit"][own] == np.roll(modes["entry"][own], -1)).all()
    assert len({*zip(found.days, found.crews, strict=True)}) == len(found.routes)
    assert set(found.days) <= set(found.calendar.working)
    return [(day, route.modes[0]) for day, route in zip(found.days, found.routes, strict=True)]


def best_by_link(problem):
    modes, calendar, walks = problem.modes.tolist(), problem.calendar, set()
    for choice in product([None, *range(len(modes))], repeat=len(calendar.working)):
        taken = [(day, mode) for day, mode in zip(calendar.working.tolist(), choice, strict=True) if mode is not None]
        if all(modes[taken[i - 1][1]][2] == modes[mode][1] for i, (_, mode) in enumerate(taken)):
            walks.add(tuple(taken))
    return min(real_cost(problem, sum(own, ())) for own in product(walks, repeat=calendar.crews))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 2))
def test_one_link_a_day_matches_brute_force(seed, crews):
    random, horizon = np.random.default_rng(seed), 7 - 2 * crews
    links = random_links(random, 3, 3 + int(random.integers(2)), 0.15)
    every, off = random.integers(1, horizon + 1, len(links)), random.integers(3 * horizon, size=1)
    problem = by_link(links, horizon, crews, every, random.integers(1, 60, len(links)), off)
    least, found = best_by_link(problem), find(problem)
    assert real_cost(problem, visits_of(found)) == least
    if least == np.inf:
        assert found.lower_bound is None
        with pytest.raises(NoPlanError, match="No calendar passes every link"):
            find(problem, "exact")
        return
    exact = find(problem, "exact")
    assert (
        found.cost
        == found.lower_bound
        == least
        == exact.cost
        == exact.lower_bound
        == real_cost(problem, visits_of(exact))
    )
    fixed = find(problem, "relax-and-fix", decomposition=DECOMPOSITIONS[seed % 5])
    assert fixed.lower_bound <= least <= fixed.cost == real_cost(problem, visits_of(fixed))


def test_a_plain_run_says_where_it_turned_infeasible_and_an_enhanced_one_steps_back():
    failures = 0
    for seed in range(6):
        problem = by_link(random_links(np.random.default_rng(seed), 5, 7, 0), 10, 1, 10)
        least = find(problem, "exact").cost
        try:
            find(problem, "relax-and-fix", decomposition="forward", enhanced="no")
        except NoPlanError as error:
            failures += 1
            assert "turned infeasible at step" in str(error) and " of 10" in str(error)
        assert real_cost(problem, visits_of(find(problem, "relax-and-fix", decomposition="forward"))) >= least
    assert failures


def test_adjacent_nodes_takes_the_steps_of_the_papers_example():
    pairs = [(6, 1), (6, 8), (1, 2), (1, 4), (1, 5), (8, 7), (2, 3), (2, 4), (2, 5), (5, 7)]
    links = Links(by_link([(a, b, 1, 1) for a, b in pairs], 2, 1, 1))
    by_edge = partition(links, RelaxParameters(root=6))[-20::2]
    assert by_edge.tolist() == [0, 0, 1, 1, 1, 1, 2, 2, 2, 2]
    assert partition(links, RelaxParameters(root=3)).max() == 3
    with pytest.raises(InputError, match="root=99: no link ends"):
        partition(links, RelaxParameters(root=99))


@settings(max_examples=80)
@given(st.integers(1, 9), st.integers(1, 9), st.sets(st.integers(1, 8)))
def test_patterns_are_as_little_late_as_can_be_with_the_fewest_visits(horizon, every, off):
    every = min(every, horizon)
    calendar = dated(plain([(0, 1, 1, 1)]), horizon, 1, every, off=list(off)).calendar
    table, days, *_ = find_patterns(calendar)
    found = [(stated, calendar.working[days[first:end]].tolist()) for first, end, stated in table.tolist()]
    for stated, own in found:
        assert stated == late(own, every, horizon) == calendar.late_days(np.zeros(len(own)), np.array(own, int))[0]
    best = min((late(own, every, horizon), len(own)) for own in subsets(calendar.working.tolist()))
    assert (found[0][0], len(found[0][1])) == best and calendar.least_late()[0] == best[0]


@pytest.mark.parametrize("seed", range(8))
def test_shifts_match_brute_force(seed):
    """With no charge for uneven days."""
    random, problem = np.random.default_rng(seed), random_problem(seed, 3, Fleet(shift=int(140 + 25 * seed)))
    problem = dated(problem, 3, 1, random.integers(1, 4, 3), 10_000)
    judge, routes = Judge(problem), {frozenset(): {(0, 0)}}
    for tasks, cost, time, _ in judge._routes():
        routes.setdefault(tasks, set()).update([(cost, time)] * bool(time <= problem.fleet.shift))
    least = np.inf
    for days in product(routes, repeat=3):
        lateness = sum(late({d for d in range(3) if t in days[d]}, problem.calendar.every[t], 3) for t in range(3))
        least = min(
            [
                least,
                *(
                    10_000 * lateness + sum(c for c, _ in own)
                    for own in product(*([min(routes[d])] if routes[d] else [] for d in days))
                ),
            ]
        )
    with pytest.MonkeyPatch.context() as patch:
        for module in ("strategy", "district"):
            patch.setattr(f"arcgis_route.solvers.calendar.by_shift.{module}.even_range", lambda _: (0, 10**9))
        assert find(problem, iterations=5000).cost == least


@pytest.mark.parametrize("districts", [False, True])
def test_routes_and_lateness_are_as_stated(districts, monkeypatch):
    if districts:
        monkeypatch.setattr(strategy, "_LARGEST_WHOLE", 20)
        monkeypatch.setattr(strategy, "_DISTRICT_TASKS", 25)
    problem = dated(random_problem(1, 60, Fleet(shift=900)), 8, 2, np.resize([2, 4, 8, 8, 3], 60), 10**6, off=[5])
    found, judge = find(problem, iterations=6000), Judge(problem)
    for route in found.routes:
        assert (route.cost, route.time) == judge.figures(route.modes)[:2] and route.time <= 900
    for task, every in enumerate(problem.calendar.every):
        days = [
            day
            for day, route in zip(found.days, found.routes, strict=True)
            for mode in route.modes
            if problem.modes["task"][mode] == task
        ]
        assert len(set(days)) == len(days) and 5 not in days and found.late[task] == late(days, every, 8)
    assert not found.late.any()
