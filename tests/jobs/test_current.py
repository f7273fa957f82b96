import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcgis_route as ar
from tests.layers import layer
from tests.town import grid_town, latlon, meters


def plan_for(network, spots, routes, **options):
    points = pd.DataFrame([latlon(*spot) for spot in spots], columns=["lat", "lon"]).assign(Book=routes)
    return meters(network, **{"points": points, "demand": None, "current": "book", "seconds_per_point": 0, **options})


@pytest.fixture
def road():
    """Six blocks of 100 m in a line."""
    return ar.load_network(layer(*(((x, 0), (x + 100, 0)) for x in range(0, 600, 100))), travel="walk")


BLOCKS = [(x, 5) for x in range(50, 600, 100)]


def test_before_and_after_worked_out_by_hand(road):
    plan = plan_for(road, BLOCKS, ["10", "10", "2", "10", "2", "2"], crews=2)
    comparison = plan.summary["comparison"]
    for side, metres in (("before", 400), ("after", 300)):
        figures = {"crews": 2, "length_m": 2 * metres, "duration_s": 1.6 * metres, "longest_s": 0.8 * metres}
        assert {name: comparison[side][name] for name in figures} == pytest.approx(figures, abs=0.7)
    assert comparison["points_moved"] == 2
    assert plan.points["route"].tolist() == ["10"] * 3 + ["2"] * 3
    assert plan.routes["route"].tolist() == ["2", "10"]


def test_more_crews_than_today_get_new_names(road):
    plan = plan_for(road, BLOCKS, ["New 1"] * 6, crews=2)
    assert plan.routes["route"].tolist() == ["New 1", "New 2"]
    assert plan.summary["comparison"]["points_moved"] == 3


def test_routes_that_cannot_be_bettered_are_said_to_be_so(road):
    assert any("save no crew" in note for note in plan_for(road, BLOCKS, list("AAABBB"), crews=2).summary["notes"])


def test_new_meters_join_the_route_where_they_cost_least(road):
    spots, routes = [*BLOCKS[:2], *BLOCKS[3:], (55, 5)], ["A", "", "", "", "B", ""]
    plan = plan_for(road, spots, routes, keep_current=True)
    assert plan.points["route"].tolist() == list("AABBBA")
    assert plan.summary["comparison"]["points_new"] == 4


def test_a_full_route_takes_no_new_meters_and_a_long_one_is_reported(road):
    routes = ["A", "A", "", "", "B"]
    spots = [*BLOCKS[:4], BLOCKS[5]]
    assert plan_for(road, spots[:3] + spots[4:], ["A", "A", "", "B"], keep_current=True).points["route"][2] == "A"
    plan = plan_for(road, spots[:3] + BLOCKS[3:4], ["A", "A", "", "B"], keep_current=True, shift="170s")
    assert plan.points["route"].tolist() == list("AABB")
    assert any(
        "Over the shift" in note
        for note in plan_for(road, spots, routes, keep_current=True, shift="1min").summary["notes"]
    )


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), travel=st.sampled_from(["walk", "drive"]), sides=st.sampled_from(["both", "each"]))
def test_any_assignment_is_kept_even_on_shared_streets_and_spots(seed, travel, sides):
    random = np.random.default_rng(seed)
    spots = [
        (int(x), int(y)) for x, y in zip(random.integers(0, 21, 30) * 10, random.choice([-5, 5, 95], 30), strict=True)
    ]
    routes = random.choice(["A", "B", "<c>"], 30).tolist()
    plan = plan_for(
        grid_town(3, 2).load(travel=travel), spots, routes, keep_current=True, sides=sides, start=latlon(0, 0)
    )
    assert plan.points["route"].tolist() == routes


def test_a_plans_own_points_can_be_fed_back(road, tmp_path):
    first = plan_for(road, BLOCKS, list("ABABAB"), crews=3)
    first.save(tmp_path / "plan")
    again = meters(road, points=tmp_path / "plan" / "points.csv", demand=None, current="route", keep_current=True)
    assert again.points["route"].tolist() == first.points["route"].tolist()


def test_territories_overlap_less_than_the_shortest_routes():
    network = grid_town(14, 14).load(travel="walk")
    tangled, compact = (
        meters(network, crews=6, compactness=value, iterations=30_000).summary["totals"] for value in (0, 1)
    )
    assert compact["overlap"] < tangled["overlap"] / 2
    assert compact["length_m"] < 1.05 * tangled["length_m"]
