"""Every number in plan.json is recomputed, but for a few that the folder cannot tell."""

import copy
from dataclasses import replace
from fnmatch import fnmatch

import pandas as pd
import pytest

import arcgis_route as ar
from arcgis_route.plan.check.cost import steering_penalties_s
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.check.steps import steps_beside_streets
from tests.town import QUICK, Town, collect, grid_town, inspect, latlon, meters

NOT_RECOMPUTABLE = {
    "settings.*": "what was asked for",
    "fleet.*.capacity": "an input, which only limits the loads",
    "fleet.*.available": "an input, which only limits the routes",
    "fleet.*.compaction": "an input, which only limits the volumes",
    "sites.*.unload_s": "an input, which is the least that an unload takes",
    "search.*": "how the search went",
    "totals.lower_bound": "the search proves it; it is only held below the cost",
    "calendar.crews_needed": "found by other searches",
    "changes.points_before": "of the earlier plan",
    "changes.cost_before": "of the earlier plan",
}
RATIOS = ("overlap", "compactness", "longest_over_mean")


def numbers(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from numbers(value[key], (*path, key))
    elif isinstance(value, int | float):
        yield path


def altered(plan, path):
    summary = copy.deepcopy(plan.summary)
    parent = summary
    for key in path[:-1]:
        parent = parent[key]
    key = path[-1]
    if isinstance(parent[key], bool):
        parent[key] = not parent[key]
    else:
        parent[key] -= 0.02 if key in RATIOS else 1
    return replace(plan, summary=summary)


def crooked_town():
    """No three midpoints are in line, so the overlap has one value."""
    town = Town()
    corners = [(0, 0), (130, 10), (240, -20), (260, 110), (120, 140), (-10, 100)]
    for first, second in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (1, 4)]:
        town.way(corners[first], corners[second], name=f"Street {first}{second}")
    return town


def meter_table(*books):
    spots = [(60, 12), (190, 3), (245, 50), (190, 120), (50, 112), (2, 50)]
    table = pd.DataFrame([latlon(*spot) for spot in spots[: len(books)]], columns=["lat", "lon"])
    return table.assign(Route=books, route=books)


def meters_against_current():
    points = meter_table("A", "B", "A", " B ", "A", "")
    return meters(crooked_town().load(travel="walk"), points=points, demand=None, current="route", crews=2)


def meters_from_earlier():
    network = crooked_town().load(travel="walk")
    earlier = meters(network, points=meter_table(*"AAAAA"), demand=None, crews=1, sides="each")
    return meters(network, points=meter_table(*"AAAAAA"), demand=None, crews=2, sides="each", from_plan=earlier)


def collect_with_dump():
    return collect(crooked_town().load(), dump=latlon(260, 110), capacity=200, break_time=5, break_after="5min")


def sectors_with_fleet():
    fleet = pd.DataFrame({"name": ["A"], "capacity": 300, "fixed_cost": 9, "cost_per_hour": 30, "cost_per_km": 2})
    trucks = {"depot": latlon(0, 0), "fleet": fleet.assign(available=1)}
    return ar.sectors(crooked_town().load(), count=2, days="mon,tue", demand="length", **trucks, **QUICK)


def cover_to_an_end():
    return ar.cover(crooked_town().load(), start=latlon(0, 0), end=latlon(260, 110), **QUICK)


def inspect_late():
    calendar = {"horizon": 4, "every": 2, "days_off": "wed,4", "start_date": "2027-01-04", "penalty": 1.00001}
    return inspect(crooked_town().load(travel="walk"), depot=latlon(0, 0), **calendar)


@pytest.mark.parametrize(
    "make",
    [meters_against_current, meters_from_earlier, collect_with_dump, sectors_with_fleet, cover_to_an_end, inspect_late],
)
def test_each_altered_number_is_found(make):
    plan = make()
    accepted = []
    for path in numbers(plan.summary):
        name = ".".join(map(str, path))
        is_exempt = any(fnmatch(name, pattern) for pattern in NOT_RECOMPUTABLE)
        if not is_exempt and not find_faults(altered(plan, path)):
            accepted.append(name)
    assert accepted == []


def faults_with_totals(plan, **totals):
    return "\n".join(find_faults(replace(plan, summary=plan.summary | {"totals": plan.summary["totals"] | totals})))


def test_a_cost_that_is_too_high_or_below_its_bound_is_found():
    walked = meters(grid_town(2, 2).load(travel="walk"))
    cost = walked.summary["totals"]["cost"]
    assert "total cost" in faults_with_totals(walked, cost=cost + 0.1)
    assert "above its cost" in faults_with_totals(walked, lower_bound=cost + 0.1)
    driven = collect(grid_town(2, 2).load())
    assert "total cost" in faults_with_totals(driven, cost=driven.summary["totals"]["cost"] + 0.1)


def test_u_turns_are_counted_from_the_steps_and_not_from_the_other_files():
    plan = collect(grid_town(3, 2).load(u_turns="allow", turn_delays=False), sides="each", capacity=30)
    assert plan.summary["totals"]["u_turns"]
    plan.routes["u_turns"] = 0
    for row in [plan.summary["totals"], *plan.summary["routes"]]:
        row["u_turns"] = 0
    assert any("u_turns of 0" in fault for fault in find_faults(plan))


def test_a_gate_on_deadhead_is_in_the_cost_also_where_steps_have_no_penalties():
    town = Town()
    town.way((0, 0), (100, 0), (200, 0))
    town.way((200, 0), (300, 0), name="Far")
    town.node((100, 0), barrier="gate")
    town.house((250, 10), "Far")
    plan = collect(town.load(u_turns="allow"), demand="addresses")
    assert plan.steps["penalty_s"].tolist().count(600) == 2
    plan.steps["penalty_s"] = float("nan")
    assert steering_penalties_s(plan, steps_beside_streets(plan)).least == 2 * 600
    assert plan.summary["totals"]["cost"] == pytest.approx(plan.summary["totals"]["duration_s"] + 2 * 600)


def test_the_lists_of_changed_routes_are_checked():
    plan = meters_from_earlier()
    changes = plan.summary["changes"]
    assert changes["points_moved"] and changes["added_m"]
    changes["routes_same"] = changes["routes_changed"]
    changes["routes_changed"] = []
    assert "lists it as the same" in find_faults(plan)[0]
    changes["routes_same"] = []
    assert "each route once" in find_faults(plan)[0]
