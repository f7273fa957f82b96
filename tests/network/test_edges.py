"""Turning places, and the ends where the road goes on unseen."""

import geopandas as gpd
import networkx as nx
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.report.survey import survey
from tests.town import Town, grid_town, lonlat, metres


def spots(network, nodes):
    return {metres(*network.node_xy[node]) for node in nodes}


def edges(network):
    return spots(network, network.edge_nodes)


def town_with_a_spur(**tags):
    town = grid_town(2, 2)
    town.way((100, 0), (200, 0), (300, 0), **tags)
    return town


def bbox(west, south, east, north):
    return (*lonlat(west, south), *lonlat(east, north))


@pytest.mark.parametrize("kind", ["turning_circle", "turning_loop", "mini_roundabout"])
def test_turning_places_are_found_at_an_end_and_in_mid_way(kind):
    town = town_with_a_spur()
    town.node((200, 0), highway=kind)
    town.node((300, 0), highway=kind)
    town.node((0, 100), highway="crossing")
    network = town.load()
    assert spots(network, network.turning_places) == {(200, 0), (300, 0)}
    assert not town.load(travel="walk").turning_places


def test_the_dead_ends_of_a_small_town_are_real():
    assert not town_with_a_spur(highway="primary").load().edge_nodes


def test_a_way_goes_on_to_its_missing_nodes():
    town = town_with_a_spur()
    town.way((0, 100), (0, 200), 999)
    town.way((100, 0), 998)  # from a junction, which looks like no dead end
    assert edges(town.load()) == {(0, 200)}


def test_both_halves_of_a_divided_road_end_at_one_edge():
    town = grid_town(2, 2, step=20)
    town.way((20, 0), (300, 10), 999, oneway="yes")
    town.way((300, 10), (20, 20), oneway="yes", name="Back")
    assert edges(town.load()) == {(300, 10)}


def test_ends_beyond_the_box_of_a_file_are_edges_unless_mapped_as_ends(tmp_path):
    town = grid_town(2, 5)
    town.way((100, 0), (300, 0))
    town.way((100, 100), (200, 100))
    town.way((100, 200), (150, 200))
    town.way((100, 300), town.node((300, 300), noexit="yes"))
    town.way((100, 400), town.node((300, 400), highway="turning_circle"))
    bounds = '<bounds minlon="{}" minlat="{}" maxlon="{}" maxlat="{}"/>'.format(*bbox(-50, -50, 202, 450))
    path = tmp_path / "town.osm"
    path.write_text(town.xml().replace('<osm version="0.6">', f'<osm version="0.6">{bounds}'))
    assert edges(ar.load_network(path)) == {(300, 0), (200, 100)}


@pytest.mark.parametrize(("highway", "count"), [("tertiary", 17), ("residential", 0)])
def test_a_straight_cut_is_found_where_it_crosses_a_through_road(highway, count):
    town = grid_town(17, 17)
    for row in range(17):
        town.way((1600, 100 * row), (1700 + 20 * row, 100 * row), highway=highway if row == 8 else "residential")
    town.way((0, 800), (-200, 800))
    found = edges(town.load())
    assert len(found) == count
    assert (-200, 800) not in found


def test_several_main_roads_that_stop_at_the_outline_were_cut_but_one_may_end_at_a_beach():
    town = grid_town(17, 17)
    town.way((0, 0), (-200, 0), highway="primary")
    town.way((800, 800), (850, 850), highway="primary")
    assert not town.load().edge_nodes
    for y in (400, 800, 1200, 1600):
        town.way((0, y), (-200, y), highway="primary")
    assert edges(town.load()) == {(-200, y) for y in range(0, 1601, 400)}


def test_our_own_crop_makes_edges():
    town = town_with_a_spur()
    town.way((300, 0), (400, 0), name="Beyond")
    assert edges(town.load(bbox=bbox(-10, -10, 110, 110), buffer=10)) == {(300, 0)}


def test_a_crop_of_a_layer_makes_edges_only_where_a_line_was_left_out():
    lines = [[(0, 0), (300, 0)], [(300, 0), (400, 0)], [(0, 0), (0, 300)]]
    layer = gpd.GeoDataFrame(geometry=[shapely.LineString([lonlat(*xy) for xy in line]) for line in lines], crs=4326)
    assert not ar.load_network(layer).edge_nodes
    assert edges(ar.load_network(layer, bbox=bbox(-10, -10, 110, 110), buffer=10)) == {(300, 0)}


@pytest.mark.parametrize("tunnel", ["yes", "building_passage"])
def test_the_mouth_of_a_closed_tunnel_is_no_dead_end(tunnel):
    town = town_with_a_spur()
    town.way((300, 0), (400, 0), tunnel=tunnel, maxheight=3)
    town.way((0, 100), (0, 200))
    town.way((0, 200), (0, 300), access="private")
    assert (300, 0) in edges(town.load())
    assert (0, 200) not in edges(town.load())
    assert not town.load(truck_height=2.5).edge_nodes


def test_an_osmnx_graph_says_where_it_was_cropped():
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    for node, street_count in enumerate([1, 3]):
        x, y = lonlat(100 * node, 0)
        graph.add_node(node, x=x, y=y, street_count=street_count)
    graph.add_edges_from([(0, 1), (1, 0)], osmid=1, highway="residential")
    assert edges(ar.load_network(graph)) == {(100, 0)}


def test_the_marks_and_closures_survive_network_gpkg(tmp_path):
    town = Town()
    town.way((0, 0), town.node((100, 0), highway="turning_circle"), (200, 0), 999)
    town.way((0, 0), town.node((0, 100), barrier="bollard"), (0, 200))
    town.way((0, 0), (-50, 0), highway="service", service="driveway", access="private")
    survey(town.load()).save(tmp_path / "saved")
    network = ar.load_network(tmp_path / "saved" / "network.gpkg")
    assert edges(network) == {(200, 0)}
    assert spots(network, network.turning_places) == {(100, 0)}
    assert network.barriers["tag"].tolist() == ["barrier=bollard"]
    assert network.closed_ways["tag"].tolist() == ["access=private"]
