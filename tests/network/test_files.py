import bz2
import gzip

import osmium
import pytest
from geopandas.testing import assert_geodataframe_equal

import arcgis_route as ar
from tests.town import HELSINKI, Town, grid_town, metres


def test_a_two_way_street_is_one_segment_with_every_vertex():
    town = Town()
    town.way((0, 0), (300, 0), (300, 400))
    (segment,) = town.load().segments.itertuples()
    assert (segment.forward, segment.backward, len(segment.geometry.coords)) == (True, True, 3)
    assert segment.length_m == pytest.approx(700, abs=0.1)


def test_only_like_merges_with_like():
    town = Town()
    town.way((0, 0), (100, 0), name="A", oneway="yes")
    town.way((200, 0), (100, 0), name="A", oneway="-1")
    town.way((200, 0), (300, 0), name="A", oneway="yes", access="private")
    town.way((300, 0), (400, 0), name="A", oneway="yes")
    town.way((500, 0), (400, 0), name="A", oneway="yes")
    segments = town.load().segments
    assert segments["length_m"].round().tolist() == [200, 100, 100, 100]
    assert segments["forward"].tolist() == [True, False, True, True]


def test_a_way_is_cut_at_a_missing_node():
    town = Town()
    town.way((0, 0), (100, 0), 999, (300, 0), (400, 0))
    network = town.load()
    assert network.segments["length_m"].round().tolist() == [100, 100]
    assert "1 way with nodes missing" in network.notes[0]


def test_two_nodes_on_one_spot_make_no_empty_segment():
    town = Town()
    twin = town.node((100.001, 0))
    town.way((0, 0), (100, 0), twin, (200, 0), name="A")
    town.way((100, 0), (100, 100))
    town.way(twin, (100, -100))
    assert town.load().segments["length_m"].round().tolist() == [100] * 4


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("backwards", [False, True])
def test_negative_ids_and_unsorted_files_are_read_whole(tmp_path, sign, backwards):
    town = Town(sign)
    ways = town.grid(3, 3)
    town.restrict("no_left_turn", ways[(0, 100), (100, 100)], (100, 100), ways[(100, 100), (100, 200)])
    outline = town.way((10, 10), (30, 10), (30, 30), (10, 30), (10, 10), highway=None)
    town.relations[9] = [("way", outline, "outer")], {"type": "multipolygon", "building": "yes"}
    network = ar.load_network(town.save(tmp_path / "edited.osm", backwards=backwards))
    assert network.segments["length_m"].sum() == pytest.approx(1200, abs=1)
    assert len(network.banned) == 1
    assert [metres(point.x, point.y) for point in network.buildings.geometry] == [(20, 20)]


def test_every_format_gives_the_same_network(tmp_path):
    plain = grid_town(3, 3).save(tmp_path / "Åre town.osm")
    (tmp_path / "a.osm.gz").write_bytes(gzip.compress(plain.read_bytes()))
    (tmp_path / "a.OSM.BZ2").write_bytes(bz2.compress(plain.read_bytes()))
    (tmp_path / "unpacked.osm.gz").write_bytes(plain.read_bytes())
    with osmium.SimpleWriter(tmp_path / "a.osm.pbf") as writer:
        for item in osmium.FileProcessor(plain):
            writer.add(item)
    expected = ar.load_network(plain).segments
    for name in ("a.osm.gz", "a.OSM.BZ2", "unpacked.osm.gz", "a.osm.pbf"):
        assert_geodataframe_equal(ar.load_network(tmp_path / name).segments, expected)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty.osm", b"", "empty"),
        ("cut.osm.pbf", HELSINKI.read_bytes()[:200_000], "damaged"),
        ("cut.osm.gz", gzip.compress(grid_town(9, 9).xml().encode())[:900], "damaged"),
        ("page.osm", b"<html>Too many requests</html>", "not OpenStreetMap data"),
        ("sea.osm", b'<osm version="0.6"></osm>', "no streets"),
        ("notes.geojson", b"hello", "cannot be read as a GIS layer"),
        ("bad.graphml", b"<graphml", "cannot be read as GraphML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ar.InputError, match=f"{name}.*{message}"):
        ar.load_network(tmp_path / name)


@pytest.mark.parametrize("name", ["my town.osm.pbf", "town.pfb", "./town", r"C:\maps\town", "district.geojson"])
def test_a_missing_file_is_never_a_place_name(name):
    with pytest.raises(ar.InputError, match="There is no file"):
        ar.load_network(name)


def test_a_way_drawn_twice_counts_once():
    town = grid_town(2, 2)
    town.way((100, 0), (0, 0), name="Again")
    network = town.load()
    assert network.segments["length_m"].sum() == pytest.approx(400, abs=0.1)
    assert "1 piece of street drawn twice" in network.notes[0]


def test_what_was_deleted_in_josm_is_left_out(tmp_path):
    (tmp_path / "edited.osm").write_text(grid_town(2, 2).xml().replace('<way id="1"', "<way id='1' action='delete'"))
    assert ar.load_network(tmp_path / "edited.osm").segments["length_m"].sum() == pytest.approx(300, abs=0.1)
