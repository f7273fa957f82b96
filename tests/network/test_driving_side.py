"""Finding the driving side. The towns lie in Brazil, where traffic keeps right."""

import tomllib

import geopandas as gpd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.network import driving_side
from arcgis_route.report.survey import survey
from tests.town import Town, collect, grid_town

LEFT = {
    "London": (51.507, -0.128),
    "Malta": (35.899, 14.514),
    "Dublin": (53.35, -6.26),
    "Tokyo": (35.68, 139.76),
    "Hong Kong": (22.32, 114.17),
    "Sydney": (-33.87, 151.21),
    "Johannesburg": (-26.2, 28.04),
    "Nairobi": (-1.29, 36.82),
    "Mumbai": (19.07, 72.88),
    "Bangkok": (13.75, 100.5),
    "Chiang Rai": (19.91, 99.83),
    "Nakhon Phanom": (17.4, 104.77),
    "Jakarta": (-6.2, 106.82),
    "Kingston": (17.99, -76.79),
    "Georgetown": (6.8, -58.16),
}
RIGHT = {
    "Calais": (50.95, 1.86),
    "Gibraltar": (36.14, -5.353),
    "Shenzhen": (22.543, 114.058),
    "Vientiane": (17.967, 102.61),
    "Hanoi": (21.03, 105.85),
    "Dong Hoi": (17.47, 106.6),
    "Manila": (14.6, 120.98),
    "The Atlantic": (0, -25),
}


def side_and_line(town, **options):
    heard = []
    network = town.load(progress=heard.append, **options)
    return network.travel.driving_side, [each.message for each in heard if "Driving on" in each.message]


def with_roundabouts(count, **tags):
    """They are drawn clockwise."""
    town = grid_town(count, 2)
    for x in range(0, 100 * count, 100):
        town.way((x, 0), (x + 20, -20), (x, -40), (x - 20, -20), (x, 0), junction="roundabout", **tags)
    return town


@pytest.mark.parametrize("place", [*LEFT, *RIGHT])
def test_one_bare_street_has_the_side_of_its_country(place):
    latitude, longitude = (LEFT | RIGHT)[place]
    street = shapely.LineString([(longitude, latitude), (longitude + 0.001, latitude)])
    network = ar.load_network(gpd.GeoSeries([street], crs=4326))
    assert network.travel.driving_side == ("left" if place in LEFT else "right")


def test_one_line_says_why_and_only_for_trucks():
    line = "Driving on the right, as the streets lie in Brazil. --driving-side changes that."
    assert side_and_line(grid_town(2, 2)) == ("right", [line])
    assert side_and_line(grid_town(2, 2), travel="walk") == ("right", [])


@pytest.mark.parametrize(("oneway", "side"), [("yes", "left"), ("-1", "right")])
def test_roundabouts_tell_without_the_position(monkeypatch, oneway, side):
    monkeypatch.delattr(driving_side, "country_at")
    found, [line] = side_and_line(with_roundabouts(3, oneway=oneway))
    assert found == side and "3 of 3 roundabouts" in line


@pytest.mark.parametrize(("oneway", "side"), [("yes", "left"), ("-1", "right")])
def test_divided_roads_tell(oneway, side):
    town = Town()
    for y in range(0, 500, 100):
        town.way((0, y + 15), (200, y + 15), oneway=oneway, name=f"Avenue {y}")
        town.way((200, y), (0, y), oneway=oneway, name=f"Avenue {y}")
    found, [line] = side_and_line(town)
    assert found == side and "5 of 5 divided roads" in line


def test_the_tag_on_one_street_is_an_exception_and_on_most_the_rule():
    town = grid_town(2, 2)
    town.way((0, 0), (-100, 0), driving_side="left")
    assert side_and_line(town)[0] == "right"
    for _, tags in town.ways.values():
        tags["driving_side"] = "left"
    assert side_and_line(town)[0] == "left"


def test_the_tag_of_a_country_counts_and_is_saved(tmp_path):
    town = grid_town(2, 2)
    town.relations[1] = ([], {"type": "boundary", "boundary": "administrative", "driving_side": "left"})
    survey(town.load()).save(tmp_path / "out")
    assert ar.load_network(tmp_path / "out" / "network.gpkg").travel.driving_side == "left"
    town.relations[2] = ([], {"type": "boundary", "boundary": "administrative", "driving_side": "right"})
    assert "Brazil" in side_and_line(town)[1][0]


def test_a_given_side_holds_with_a_warning_against_strong_evidence():
    network = with_roundabouts(3).load(driving_side="right")
    assert network.travel.driving_side == "right"
    assert "seems to keep left" in network.notes[-1]
    assert not with_roundabouts(3).load(driving_side="left").notes
    assert not with_roundabouts(1).load(driving_side="right").notes


def test_the_plan_and_its_job_file_hold_the_side(tmp_path):
    plan = collect(ar.load_network(with_roundabouts(3).save(tmp_path / "town.osm")))
    plan.save(tmp_path / "plan")
    assert plan.summary["settings"]["driving_side"] == "left"
    assert tomllib.loads((tmp_path / "plan" / "job.toml").read_text())["driving-side"] == "left"
