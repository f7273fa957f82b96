"""Which kerbs a truck serves, and from where."""

from dataclasses import replace

import pytest

import arcgis_route as ar
from arcgis_route.plan.check.faults import find_faults
from tests.town import Town, collect, grid_town, main_road_town, served_names


def sides_served(plan, name):
    return plan.steps["side"][(plan.steps["name"] == name) & (plan.steps["action"] == "service")].tolist()


def test_a_truck_serves_each_kerb_of_a_busy_road_on_its_own():
    town = main_road_town()
    for street, y in (("High Street", 100), ("Row 300", 300)):
        town.house((150, y + 9), street)
        town.house((150, y - 9), street)
    plan = collect(town.load(), demand="addresses")
    assert (sides_served(plan, "High Street"), sides_served(plan, "Row 300")) == (["right", "right"], ["both"])
    assert sides_served(collect(town.load(), demand="addresses", sides="both"), "High Street") == ["both"]


def one_way_town():
    """The one-way street runs east, with house 1 on its left and house 2 on its right."""
    town = grid_town(2, 2)
    town.way((100, 0), (200, 0), oneway="yes", name="One Way")
    town.way((200, 0), (200, 100), (100, 100))
    town.house((150, 9), "One Way", 1)
    town.house((150, -9), "One Way", 2)
    return town


@pytest.mark.parametrize(("side", "listed"), [("right", "1"), ("left", "2")])
def test_one_arm_lists_the_far_kerb_of_a_one_way_street(side, listed):
    plan = collect(one_way_town().load(driving_side=side), demand="addresses", one_arm=True)
    assert sides_served(plan, "One Way") == [side]
    left_out = plan.points[plan.points["route"].isna()]
    assert left_out["housenumber"].tolist() == [listed] and "far kerb" in left_out["reason"].iloc[0]
    assert "far kerb" in plan.unserved["reason"].item()


def test_a_far_kerb_is_served_with_a_warning_and_the_check_holds_one_arm():
    plan = collect(one_way_town().load(), demand="addresses", sides="each")
    assert sorted(sides_served(plan, "One Way")) == ["left", "right"]
    assert any("--one-arm" in note for note in plan.summary["notes"])
    plan.summary["settings"]["one_arm"] = True
    assert "one arm cannot reach" in find_faults(plan)[0]
    with pytest.raises(ar.InputError, match="Leave out --sides both"):
        collect(one_way_town().load(), one_arm=True, sides="both")


def test_one_arm_with_nothing_on_its_side():
    town = one_way_town()
    town.node_tags.popitem()
    with pytest.raises(ar.NoPlanError, match="Leave out --one-arm"):
        collect(town.load(), demand="addresses", one_arm=True)


def courts():
    """A block with two dead ends off its north side: a forked one that reaches 50 m, and one of 200 m."""
    town = Town()
    town.way((0, 0), (300, 0), (300, 100), name="Loop")
    town.way((300, 100), (200, 100), (100, 100), (0, 100), (0, 0), name="North")
    town.way((100, 100), (100, 130), (100, 150), name="Short")
    town.way((100, 130), (115, 130), name="Twig")
    town.way((200, 100), (200, 300), name="Long")
    town.house((92, 145), "Short")
    town.house((208, 290), "Long")
    return town


@pytest.mark.parametrize("sides", ["both", "each"])
def test_a_short_dead_end_is_served_on_foot_from_its_mouth(sides, tmp_path):
    network = courts().load(walk_speed=3.6)
    plan = collect(network, demand="addresses", pull_out=60, sides=sides)
    assert "Short" not in set(plan.steps["name"]) and served_names(plan) == {"North", "Long"}
    assert plan.points["route"].notna().all() and plan.summary["totals"]["load"] == 30
    (street,) = plan.pull_outs.itertuples()
    assert (street.name, street.points, street.load, street.walk_s) == ("Short", 1, 15, pytest.approx(90, abs=1))
    step = plan.steps[plan.steps["seq"] == street.seq].iloc[0]
    assert step["points"] == 1 and step["duration_s"] >= 90 + 15 + step["length_m"] * 0.36
    if sides == "each":  # the dead end is to the north, and so on the right of a truck that heads west
        assert step.geometry.coords[0][0] > step.geometry.coords[-1][0]
    assert any(text.endswith("fetch on foot from Short") for text in plan.directions()["instruction"])
    plan.save(tmp_path / "plan")
    assert ar.load_plan(tmp_path / "plan").pull_outs.equals(plan.pull_outs)
    assert "serves nothing there" in find_faults(replace(plan, pull_outs=plan.pull_outs.assign(seq=999)))[0]


def test_work_by_length_is_pulled_out_whole():
    network = courts().load()
    driven = collect(network)
    plan = collect(network, pull_out=60)
    assert plan.summary["totals"]["load"] == pytest.approx(driven.summary["totals"]["load"], abs=0.05)
    assert set(plan.pull_outs["name"]) == {"Short", "Twig"} and plan.pull_outs["length_m"].sum() == pytest.approx(
        65, 0.01
    )
    assert (len(driven.turn_arounds), len(plan.turn_arounds), plan.summary["totals"]["points_served"]) == (3, 1, 0)


def test_a_longer_dead_end_and_the_depots_own_are_driven():
    assert set(collect(courts().load(), pull_out=25).pull_outs["name"]) == {"Twig", "Short"}
    assert "Short" in served_names(collect(courts().load(), pull_out=25))
    assert set(collect(courts().load(), depot=(100, 150), pull_out=60).pull_outs["name"]) == {"Twig"}
    assert collect(courts().load(), pull_out=5).pull_outs.empty
