"""Where trucks turn round, and what the plan says of it."""

from dataclasses import replace

import pytest

import arcgis_route as ar
from arcgis_route.plan.check.faults import find_faults
from tests.town import Town, collect, grid_town, latlon, metres, walks


def turn_arounds(plan):
    return [(metres(row.geometry.x, row.geometry.y), row.kind) for row in plan.turn_arounds.itertuples()]


def with_spur(*points, **tags):
    """A block, and a street east from it with a house near its start."""
    town = grid_town(2, 2)
    town.way((100, 0), *points, name="Spur", **tags)
    town.house((130, 8), "Spur")
    return town


def serve(town, **options):
    return collect(town.load(**options), demand="addresses")


def test_a_dead_end_is_counted_listed_and_in_the_directions():
    plan = serve(with_spur((200, 0)))
    assert turn_arounds(plan) == [((200, 0), "dead_end")]
    assert (plan.summary["totals"]["turn_arounds"], plan.summary["totals"]["u_turns"]) == (1, 0)
    assert plan.routes["turn_arounds"].tolist() == [1] and plan.summary["turn_arounds"] == {"dead_end": 1}
    cue = plan.directions().set_index("seq").loc[plan.turn_arounds["seq"]].iloc[-1]
    assert cue["turn"] == "u_turn" and cue["instruction"].startswith("Turn around at the end of Spur")
    assert any("no fim de Spur" in text for text in plan.directions(lang="pt")["instruction"])


def test_a_turning_circle_is_told_from_a_dead_end():
    town = with_spur((200, 0))
    town.node((200, 0), highway="turning_circle")
    assert turn_arounds(serve(town)) == [((200, 0), "turning_circle")]


def test_a_truck_turns_at_a_quiet_junction_rather_than_drive_far_to_a_dead_end():
    town = with_spur((200, 0), (1200, 0))
    town.way((200, 0), (200, -900), name="Side")
    assert turn_arounds(serve(town)) == [((200, 0), "junction")]


def test_a_truck_turns_after_the_last_house_rather_than_drive_on_for_a_mile():
    plan = serve(with_spur((2000, 0)))
    assert [kind for _, kind in turn_arounds(plan)] == ["mid_street"] and plan.summary["totals"]["length_m"] < 800


def test_a_truck_goes_round_the_block_rather_than_turn_round():
    town = grid_town(3, 3)
    town.house((150, 208), "Row 200")
    town.house((150, 192), "Row 200")
    assert collect(town.load(), demand="addresses", sides="each").turn_arounds.empty


def test_a_truck_leaves_a_main_road_to_turn():
    town = with_spur((200, 0), (260, 0), highway="secondary")
    town.way((200, 0), (200, -400), name="Side")
    plan = serve(town)
    assert turn_arounds(plan) == [((200, -400), "dead_end")]
    assert not any("main road" in note for note in plan.summary["notes"])


def test_a_forced_turn_on_a_main_road_has_a_warning_and_a_remedy():
    plan = serve(with_spur((200, 0), highway="tertiary"))
    assert turn_arounds(plan) == [((200, 0), "main_road")]
    assert any("1 turn-around on main roads (Spur)" in n and "--corrections" in n for n in plan.summary["notes"])
    assert any(text.startswith("Take care, main road") for text in plan.directions()["instruction"])


def test_the_edge_of_the_data_is_no_dead_end():
    town = with_spur((200, 0), (230, 0), 999)
    assert [kind for _, kind in turn_arounds(serve(town))] == ["data_edge"]
    town.way((200, 0), (200, -300), name="Side")
    assert turn_arounds(serve(town)) == [((200, 0), "junction")]


def test_a_hairpin_and_a_median_are_counted():
    for link, kind in (([(300, 0), (400, 3)], "hairpin"), ([(300, 0)], "median")):
        town = grid_town(2, 2)
        town.way((100, 0), (150, 0))
        town.way((150, 0), (200, -6), (300, -6), *link[1:], oneway="yes", name="Out")
        if kind == "median":
            town.way((300, -6), (300, 6), name="Gap")
        town.way(*link[1:], (300, 6), (200, 6), (150, 0), oneway="yes", name="Back")
        town.house((250, -15), "Out")
        plan = serve(town)
        assert plan.turn_arounds["kind"].tolist() == [kind]
        assert plan.directions()["turn"].tolist().count("u_turn") == 1


def test_turning_in_the_depot_or_at_the_dump_is_not_counted():
    town = Town()
    town.way((0, 0), (100, 0), (200, 0), name="Only")
    plan = collect(town.load(), dump=latlon(200, 0), sides="each")
    assert (200, 0) in walks(plan)[0] and plan.turn_arounds.empty


def test_the_directions_say_when_a_truck_turns_in_its_depot():
    town = Town()
    town.way((0, 0), (100, 0), name="Short")
    town.way((100, 0), (200, 0), (200, 100), (100, 100), (100, 0), name="Ring")
    plan = collect(town.load(), dump=latlon(200, 100), capacity=30, sides="each", unload_time=1)
    returns = walks(plan)[0][1:-1].count((0, 0))
    assert plan.directions()["instruction"].str.startswith("Turn around at the depot").sum() == returns > 0


def test_turns_across_traffic_are_counted_and_can_be_weighed():
    town = grid_town(4, 4)
    town.way((100, 100), (150, 150), (200, 200), oneway="yes", name="Slant")
    town.house((160, 145), "Slant")
    counts = []
    for penalty in (0, 600):
        plan = collect(town.load(cross_turn_penalty=penalty), depot=(100, 300), demand="addresses")
        counts.append(plan.summary["totals"]["turns_across"])
        assert plan.directions()["turn"].str.endswith("left").sum() >= counts[-1]
    assert counts[1] == 0 < counts[0]


@pytest.mark.parametrize(
    ("alter", "fault"),
    [
        (lambda table: table[:0], "does not say so"),
        (lambda table: table.assign(seq=table["seq"] + 1), "does not turn round"),
        (lambda table: table.assign(kind="dead_end"), "wrong kind"),
        (lambda table: table.assign(geometry=table.translate(0.001)), "not where it begins"),
    ],
)
def test_the_check_finds_a_wrong_list(alter, fault):
    plan = serve(with_spur((200, 0), highway="tertiary"))
    assert fault in "\n".join(find_faults(replace(plan, turn_arounds=alter(plan.turn_arounds))))


def test_the_layer_is_saved(tmp_path):
    plan = serve(with_spur((200, 0)))
    plan.save(tmp_path / "plan")
    assert ar.load_plan(tmp_path / "plan").turn_arounds.equals(plan.turn_arounds)
