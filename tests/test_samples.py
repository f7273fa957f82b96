"""The demo's district plans cleanly from its own job files."""

import osmium
import pytest

import arcgis_route as ar
from tests.town import QUICK, SAMPLES

STEVENSON = SAMPLES / "stevenson"
STREETS = STEVENSON / "stevenson.osm.pbf"
HOMES = 1351
DEPOT = (39.3884, -76.7328)
DUMP = (39.3838, -76.7294)


def assert_serves_the_district(plan):
    totals = plan.summary["totals"]
    assert totals["points_served"] + totals["points_unserved"] == HOMES
    assert totals["points_served"] > 0.99 * HOMES
    assert totals["unserved_m"] == 0


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    jobs = ("meters", "collect", "sectors")
    return {job: ar.run(STEVENSON / f"{job}.toml", out=folder / job, iterations=20_000, workers=1) for job in jobs}


@pytest.mark.parametrize("job", ["meters", "collect", "sectors"])
def test_a_job_file_serves_the_district_with_no_warning(plans, job):
    assert_serves_the_district(plans[job])
    # Today's meter routes are compared, so it is said that their order is a guess, and that one of them is too long.
    about_new_routes = [note for note in plans[job].summary["notes"] if "today" not in note.casefold()]
    assert about_new_routes == []


def test_the_new_meter_routes_are_shorter_than_todays_and_keep_the_account_numbers(plans):
    plan = plans["meters"]
    assert plan.routes["length_m"].sum() < plan.summary["comparison"]["before"]["length_m"]
    assert plan.points["ACCOUNT"].str.fullmatch(r"00\d{6}").all()


def test_the_sectors_share_two_days(plans):
    assert sorted(plans["sectors"].sectors["day_name"]) == ["mon", "mon", "tue", "tue"]


def test_trucks_serve_the_district_on_the_centreline_layer():
    network = ar.load_network(STEVENSON / "centrelines.shp.zip")
    plan = ar.collect(network, points=STEVENSON / "meters.csv", depot=DEPOT, dump=DUMP, capacity=9000, **QUICK)
    assert_serves_the_district(plan)
    assert [note for note in plan.summary["notes"] if "no turn restrictions" not in note] == []


def test_the_extract_has_whole_ways_and_names_no_mapper():
    nodes = set()
    for item in osmium.FileProcessor(STREETS):
        assert (item.user, item.uid, item.changeset) == ("", 0, 0)
        if item.is_node():
            nodes.add(item.id)
        elif item.is_way():
            assert nodes.issuperset(node.ref for node in item.nodes)
