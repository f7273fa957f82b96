"""Reading only the streets near the work."""

import geopandas as gpd
import pytest
import shapely

import arcgis_route as ar
from tests.town import Town, collect, latlon, lonlat

BOX = *lonlat(-10, -10), *lonlat(210, 210)


@pytest.fixture
def area(tmp_path):
    town = Town()
    town.grid(3, 3)
    road = town.way((200, 0), (3000, 0), (9000, 0), name="Long Road")
    town.way((-9000, 600), (9000, 600), name="Bypass")
    far = town.way((9000, 0), (9000, 100), name="Far Lane")
    town.restrict("no_left_turn", road, (9000, 0), far)
    town.node((3000, 0), barrier="gate")
    town.house((20, 9))
    town.house((9010, 50))
    return town.save(tmp_path / "town.osm")


@pytest.mark.parametrize("on_disk", [False, True])
def test_only_ways_that_reach_the_buffered_box_are_kept(area, on_disk, monkeypatch):
    monkeypatch.setattr("arcgis_route.network.osm.files._LARGE_FILE", 0 if on_disk else 10**9)
    network = ar.load_network(area, bbox=BOX)
    assert {"Long Road", "Bypass"} <= set(network.segments["name"]) and "Far Lane" not in set(network.segments["name"])
    assert (len(network.addresses), len(network.gates), network.notes) == (1, 1, ())
    assert "Bypass" not in set(ar.load_network(area, within=shapely.box(*BOX), buffer=100).segments["name"])


def test_the_depot_or_no_crop_brings_the_rest(area):
    for options in ({"reach": [latlon(9000, 50)]}, {"crop": False}):
        network = ar.load_network(area, bbox=BOX, **options)
        assert "Far Lane" in set(network.segments["name"]) and network.counts["turn_restrictions"] == 1
    assert collect(ar.load_network(area, bbox=BOX)).steps.equals(collect(network).steps)


def test_a_layer_is_cropped_too():
    lines = [shapely.LineString([lonlat(x, 0), lonlat(x + 100, 0)]) for x in (0, 100, 9000)]
    assert len(ar.load_network(gpd.GeoDataFrame(geometry=lines, crs=4326), bbox=BOX).segments) == 2
