import os
import subprocess
import sys

import osmnx as ox
import pytest

import arcgis_route as ar
from tests.town import HELSINKI, Town, grid_town, metres


def arcs(network):
    """Every open step from one vertex to the next."""
    found = []
    for row in network.segments.itertuples():
        line = [metres(*xy) for xy in row.geometry.coords]
        for walk, is_open in ((line, row.forward), (line[::-1], row.backward)):
            found += [(walk[i], walk[i + 1]) for i in range(len(walk) - 1) if is_open]
    return sorted(found)


@pytest.fixture
def town_file(tmp_path):
    town = grid_town(3, 2)
    town.way((0, 0), (50, -50), (100, 0), name="Crescent")
    town.way((200, 0), (300, 0), (300, 50), (200, 0), name="Lollipop")
    town.way((0, 100), (0, 200), (100, 100), oneway="-1")
    town.way((200, 100), (250, 150), (200, 200), (150, 150), (200, 100), junction="circular")
    town.way((0, 0), (-100, 0), (-100, 100), (0, 100), highway="motorway")
    return town.save(tmp_path / "town.osm")


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("project", [False, True])
def test_an_osmnx_graph_gives_the_streets_and_directions_of_its_file(town_file, simplify, project):
    graph = ox.graph_from_xml(town_file, simplify=simplify, retain_all=True)
    network = ar.load_network(ox.project_graph(graph) if project else graph)
    expected = ar.load_network(town_file)
    assert arcs(network) == arcs(expected)
    assert network.segments["length_m"].sum() == pytest.approx(expected.segments["length_m"].sum(), abs=0.1)
    assert "no turn restrictions" in network.notes[0]


def test_graphml_is_read(town_file, tmp_path):
    ox.save_graphml(ox.graph_from_xml(town_file), tmp_path / "town.graphml")
    assert arcs(ar.load_network(tmp_path / "town.graphml")) == arcs(ar.load_network(town_file))


def test_a_merged_edge_is_closed_if_any_part_is_whatever_the_hash_seed(tmp_path):
    town = grid_town(3, 2)
    town.way((100, 0), (100, -100), name="Open", access="yes")
    town.way((100, -100), (100, -200), name="Shut", highway="unclassified", access="private")
    script = (
        "import sys, osmnx, arcgis_route as ar;"
        "print(ar.load_network(osmnx.graph_from_xml(sys.argv[1])).segments.to_wkt().to_csv())"
    )
    command = [sys.executable, "-c", script, town.save(tmp_path / "town.osm")]
    outputs = {subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}, text=True) for seed in "14"}
    (output,) = outputs
    assert "Open;Shut,unclassified,street,False,False,private" in output


def test_to_networkx_holds_each_open_direction_and_the_banned_turns():
    network = ar.load_network(HELSINKI)
    graph = network.to_networkx()
    assert graph.number_of_edges() == network.segments[["forward", "backward"]].sum().sum()
    assert len(graph.graph["banned_turns"]) > 30
    assert all(graph.has_edge(*edge) for path in graph.graph["banned_turns"] for edge in path)
    assert arcs(ar.load_network(graph)) == arcs(network)


def test_an_undirected_graph_is_refused_for_driving(tmp_path):
    town = Town()
    town.way((0, 0), (100, 0))
    graph = ox.convert.to_undirected(ox.graph_from_xml(town.save(tmp_path / "town.osm")))
    assert len(ar.load_network(graph, travel="walk").segments) == 1
    with pytest.raises(ar.InputError, match="lost its one-way streets"):
        ar.load_network(graph)
