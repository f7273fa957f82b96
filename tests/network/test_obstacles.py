"""What keeps routes from a street, in towns small enough to see it."""

import json

import geopandas as gpd
import pytest

import arcgis_route as ar
from arcgis_route.report.survey import survey
from tests.town import grid_town, metres


def read(town, **options):
    """The reason for each lost street, and the obstacles as (cause, what is mapped, position, loss)."""
    return findings(town.load(**options))


def findings(network):
    layers = survey(network).layers
    lost = layers["segments"].table.query("unreachable != ''")
    found = [
        (row.cause, row.detail.split(";")[0], metres(row.geometry.x, row.geometry.y), round(row.lost_m))
        for row in layers["obstacles"].table.itertuples()
    ]
    return dict(zip(lost["name"], lost["unreachable"], strict=True)), found


@pytest.fixture
def town():
    return grid_town(4, 4)


def test_a_whole_town_has_none(town):
    assert read(town) == ({}, [])


def test_an_island_is_marked_where_it_is_nearest(town):
    town.way((600, 50), (340, 50), name="Island")
    reasons, found = read(town)
    assert reasons == {"Island": "cut off (by water, or no street leads there)"}
    assert found == [("no link", "40 m from the nearest street in reach", (340, 50), 260)]


def test_each_of_two_barriers_in_a_row_has_the_street_behind_it(town):
    first = town.node((350, 0), barrier="bollard")
    second = town.node((400, 0), barrier="gate", access="private")
    town.way((300, 0), first, second, (600, 0), name="Lane")
    reasons, found = read(town)
    assert reasons == {"Lane": "cut off (by a barrier)"}
    assert found == [
        ("barrier", "barrier=gate, access=private", (400, 0), 200),
        ("barrier", "barrier=bollard", (350, 0), 50),
    ]


def test_one_of_two_gates_has_the_whole_estate(town):
    for y in (0, 100):
        town.way((300, y), town.node((350, y), barrier="block"), (400, y), name=f"Gate {y}")
    town.way((400, 0), (400, 100), name="Estate")
    assert [loss for *_, loss in read(town)[1]] == [200]


def test_a_closed_street_is_one_obstacle_with_its_own_work_and_all_behind_it(town):
    town.way((300, 0), (400, 0), (600, 0), access="private", name="Drive")
    town.way((400, 0), (400, 70), name="Behind")
    reasons, found = read(town)
    assert reasons["Behind"] == "cut off (by a private or closed road)"
    assert found == [("private or closed road", "access=private", (500, 0), 370)]


def test_a_closed_way_that_is_no_segment_is_found_from_mid_street(town):
    town.way((300, 0), (350, 0), (400, 0))
    town.way((350, 0), (350, -100), highway="service", service="driveway", motor_vehicle="no")
    town.way((300, -100), (350, -100), (420, -100), name="Court")
    assert read(town)[1] == [("private or closed road", "motor_vehicle=no", (350, -50), 120)]


def test_a_low_tunnel_is_not_the_edge_of_the_data(town):
    town.way((300, 0), (400, 0), oneway="yes", name="Approach")
    town.way((400, 0), (500, 0), tunnel="yes", maxheight=3)
    reasons, found = read(town)
    assert reasons == {"Approach": "no legal way both in and out (one-way to or from a private or closed road)"}
    assert found == [("private or closed road", "maxheight=3", (450, 0), 100)]


def test_the_edge_of_the_data(town):
    town.way((300, 0), (400, 0), 998, oneway="yes", name="Out")
    town.way(999, (500, 200), (500, 350), name="In")
    reasons, found = read(town)
    assert reasons == {
        "Out": "no legal way both in and out (one-way to or from the edge of the data)",
        "In": "cut off (by the edge of the data)",
    }
    assert [(cause, spot) for cause, _, spot, _ in found] == [
        ("edge of the data", (500, 200)),
        ("edge of the data", (400, 0)),
    ]


@pytest.mark.parametrize("oneway", ["yes", "-1"])
def test_a_one_way_street_traps_what_lies_behind_it(town, oneway):
    town.way((300, 0), (400, 0), oneway=oneway, name="Trap")
    town.way((400, 0), (400, 80), name="Behind")
    reasons, found = read(town)
    assert set(reasons.values()) == {"no legal way both in and out (one-way streets)"}
    assert [(cause, spot, loss) for cause, _, spot, loss in found] == [("one-way street", (350, 0), 180)]


@pytest.mark.parametrize("barred", [(300, 0), (300, 300)])
def test_a_turn_rule_is_marked_at_the_end_that_it_bars(town, barred):
    ring = town.way((300, 0), (400, 0), (400, 300), (300, 300), oneway="yes", name="Ring")
    for way, (nodes, _) in list(town.ways.items()):
        if way != ring and town.node(barred) in nodes:
            source, target = (way, ring) if barred == (300, 0) else (ring, way)
            town.restrict("no_left_turn", source, barred, target)
    reasons, found = read(town)
    assert reasons == {"Ring": "no legal way both in and out (turn rules)"}
    assert found == [("turn rule", "a turn restriction leaves no way in or out", barred, 500)]


def test_the_obstacles_are_saved_and_found_again(town, tmp_path):
    town.way((300, 0), town.node((350, 0), barrier="bollard"), (400, 0), name="Lane")
    town.way((0, 0), (-90, 0), access="private", name="Drive")
    survey(town.load()).save(tmp_path / "out")
    listed = json.loads((tmp_path / "out" / "network.json").read_text())["obstacles"]
    assert [row["name"] for row in listed] == ["Drive", "Lane"]
    assert listed[0]["detail"] == "access=private; --private-roads allows it"
    assert metres(listed[1]["longitude"], listed[1]["latitude"]) == (350, 0)
    assert len(gpd.read_file(tmp_path / "out" / "network.gpkg", layer="obstacles")) == 2
    assert findings(ar.load_network(tmp_path / "out" / "network.gpkg")) == read(town)


def test_an_island_beside_the_edge_of_a_large_extract_is_put_down_to_it():
    town = grid_town(17, 17)
    town.way((1600, 0), (1700, 0), 999)
    town.way((1650, 300), (1650, 400), name="At the edge")
    town.way((-50, 1500), (-50, 1600), name="Far from it")
    assert read(town)[0] == {
        "At the edge": "cut off (by the edge of the data)",
        "Far from it": "cut off (by water, or no street leads there)",
    }


def test_a_closed_tunnel_on_an_island_is_not_what_cuts_it_off(town):
    town.way((500, 0), (600, 0), name="Island")
    town.way((600, 0), (700, 0), tunnel="yes", access="private")
    assert [cause for cause, *_ in read(town)[1]] == ["no link"]
