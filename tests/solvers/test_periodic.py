"""Calendars against brute force, at both paces."""

from dataclasses import replace
from itertools import combinations, product
from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route import InputError, NoPlanError
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import Fleet
from arcgis_route.solvers.calendar.by_link.bound import counting_bound
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.calendar.by_shift import district, improve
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
    """Of (day, mode) pairs; infinite if a link that is due once is never passed."""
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
        for module in ("improve", "district"):
            patch.setattr(f"arcgis_route.solvers.calendar.by_shift.{module}.even_range", lambda _: (0, 10**9))
        assert find(problem, iterations=5000).cost == least


def use_small_districts(monkeypatch):
    for module in (district, improve):
        monkeypatch.setattr(module, "LARGEST_WHOLE", 20)
        monkeypatch.setattr(module, "DISTRICT_TASKS", 25)


@pytest.mark.parametrize("districts", [False, True])
def test_routes_and_lateness_are_as_stated(districts, monkeypatch):
    if districts:
        use_small_districts(monkeypatch)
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


def ring(first, count, cost=1):
    return [(first + i, first + (i + 1) % count, cost, cost) for i in range(count)]


@pytest.mark.parametrize("seed", range(12))
def test_links_in_several_parts_match_brute_force(seed):
    random = np.random.default_rng(seed)
    crews = 1 + seed % 2
    horizon = 6 - crews
    links = []
    for part in range(2 + seed % 3 // 2):
        own = random_links(random, 2, 2, 0.3)[: 2 - part // 2]
        links += [(a + 2 * part, b + 2 * part, there, back) for a, b, there, back in own]
    every = random.integers(1, horizon + (seed > 7), len(links))
    problem = by_link(links, horizon, crews, every, random.integers(1, 60, len(links)))
    least = best_by_link(problem)
    found = find(problem)
    assert real_cost(problem, visits_of(found)) == least
    assert counting_bound(Links(problem), Budget(None, 1, Event())) <= least
    if least == np.inf:
        with pytest.raises(NoPlanError, match="No calendar passes every link"):
            find(problem, "exact")
        return
    exact = find(problem, "exact")
    assert found.lower_bound == exact.lower_bound == real_cost(problem, visits_of(exact)) == least
    fixed = find(problem, "relax-and-fix", decomposition=DECOMPOSITIONS[-1 - seed % 5])
    assert fixed.lower_bound <= least <= fixed.cost == real_cost(problem, visits_of(fixed))


@pytest.mark.parametrize(("crews", "late_rings"), [(1, [0, 2]), (2, [0]), (3, [])])
def test_vehicles_go_to_the_parts_where_they_save_most(crews, late_rings):
    """One vehicle keeps one ring on time. The model is too large for a proof, so the annealer is on its own."""
    links = ring(0, 10) + ring(10, 10) + ring(20, 10)
    problem = by_link(links, 20, crews, 10, np.repeat([100, 300, 200], 10))
    found = find(problem, iterations=200_000)
    assert found.late.tolist() == [20 if link // 10 in late_rings else 0 for link in range(30)]
    assert found.lower_bound == found.cost == real_cost(problem, visits_of(found))
    assert found.crews_needed == (3 if late_rings else None)


def test_a_part_whose_dead_ends_take_longer_gets_more_vehicles():
    """Each spoke of the star takes two days, so it needs two vehicles where a ring of as many links needs one."""
    star = [(0, spoke, 1, 1) for spoke in range(1, 9)]
    problem = by_link(star + ring(10, 8) + ring(20, 3), 8, 3, 8, np.repeat([1000, 1000, 0], [8, 8, 3]))
    found = find(problem, iterations=100_000)
    visits_of(found)
    assert not found.avoidable_late


def test_a_part_with_no_vehicle_stays_unvisited_though_it_is_due_once():
    problem = by_link(ring(0, 3) + ring(3, 9), 12, 1, 12)
    found = find(problem)
    assert found.late.tolist() == [12] * 3 + [0] * 9
    assert (found.lower_bound, found.crews_needed) == (None, 2)
    assert not problem.depot_legs[0].any()
    assert not any(len(leg) for legs in found.deadheads() for leg in legs)


def test_adjacent_nodes_gives_each_part_a_root():
    links = Links(by_link(ring(0, 4) + ring(4, 4), 2, 1, 1))
    assert partition(links, RelaxParameters(root=2))[-16::2].tolist() == [1, 0, 0, 1, 0, 1, 1, 0]


@pytest.fixture
def clock(monkeypatch):
    """A clock that only the kernels move: by 1 ms for a batch of annealing, and by 50 ms for filling a district."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("arcgis_route.solvers.running.budget.time", SimpleNamespace(monotonic=lambda: clock.now))

    def charge(owner, name, seconds):
        original = getattr(owner, name)

        def charged(*arguments):
            clock.now += seconds
            return original(*arguments)

        monkeypatch.setattr(owner, name, charged)

    charge(Budget, "spend", 0.001)
    charge(district, "fill", 0.05)
    return clock


def find_in_time(problem, seconds):
    method = choose_calendar_method("auto", {}, problem.start == NONE)
    return method.find(problem, Budget(seconds, None, Event()), Team.alone(0))


@pytest.mark.parametrize("parts", [1, 2])
def test_counting_crews_at_one_link_a_day_keeps_to_the_time_limit(clock, parts):
    stars = [(20 * part, 20 * part + spoke, 1, 1) for part in range(parts) for spoke in range(1, 17)]
    found = find_in_time(by_link(stars, 40, 1, 4), 1.5)
    assert clock.now <= 1.51
    assert found.crews_needed >= 4 * parts


@pytest.mark.parametrize(("seconds", "has_answer"), [(0.06, False), (0.4, False), (4, True)])
def test_every_stage_by_shifts_keeps_to_the_time_limit(clock, monkeypatch, seconds, has_answer):
    """A district that is being filled is finished. The shortest limit is too short even for the first calendar."""
    use_small_districts(monkeypatch)
    monkeypatch.setattr(district, "_BATCH", 5)
    found = find_in_time(dated(random_problem(1, 60, Fleet(shift=700)), 4, 1, 1, 10**6), seconds)
    assert clock.now <= seconds + 0.055
    assert found.routes and found.avoidable_late
    assert bool(found.crews_needed) == has_answer
