import shutil
import zipfile

import networkx as nx
import pytest
import shapely

import arcgis_route as ar
from tests.layers import layer, line, square
from tests.town import collect, lonlat, meters, served_names

NAMES = ["São João", "B", "C", "D"]
# A State Plane kind of system: US feet, and no EPSG code.
FEET = "+proj=tmerc +lon_0=-51 +lat_0=-1 +x_0=200000 +y_0=50000 +datum=WGS84 +units=us-ft"


def directions(network):
    words = {(True, True): "both", (True, False): "forward", (False, True): "backward", (False, False): "closed"}
    return [words[pair] for pair in zip(network.segments["forward"], network.segments["backward"], strict=True)]


def islands(network):
    return nx.number_weakly_connected_components(network.to_networkx())


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson", "a.gdb", "a.shp.zip", "a.gdb.zip", "folder"])
def test_every_format_gives_the_same_network_from_feet(tmp_path, name):
    streets = square(STREET=NAMES, OneWay=["FT", "TF", "B", None], ID=[7] * 4, Shape_len=[328.0] * 4)
    path = tmp_path / "inner" / {"folder": "a.shp"}.get(name, name.removesuffix(".zip"))
    path.parent.mkdir()
    streets.to_crs(32722 if "geojson" in name else FEET).to_file(path, driver="OpenFileGDB" if "gdb" in name else None)
    if name.endswith("zip"):
        path = shutil.make_archive(tmp_path / "my streets", "zip", tmp_path, "inner")
    network = ar.load_network(path.parent if name == "folder" else path)
    assert network.segments["name"].tolist() == NAMES
    assert directions(network) == ["forward", "backward", "both", "both"]
    assert network.segments["length_m"].tolist() == pytest.approx([100] * 4, abs=0.05)
    assert network.segments["segment"].is_unique


def test_a_shapefile_that_lacks_a_part(tmp_path):
    square(name=NAMES).to_crs(32722).to_file(tmp_path / "a.shp")
    (tmp_path / "a.cpg").unlink()
    assert ar.load_network(tmp_path / "a.shp").segments["name"].tolist() == NAMES
    (tmp_path / "a.prj").unlink()
    with pytest.raises(ar.InputError, match="--crs"):
        ar.load_network(tmp_path / "a.shp")
    assert ar.load_network(tmp_path / "a.shp", crs="EPSG:32722").segments["length_m"].sum() == pytest.approx(400, abs=1)
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(ar.InputError, match=r"a\.dbf is missing"):
        ar.load_network(tmp_path / "a.shp")


def test_an_encoding_applies_only_to_files_that_name_none(tmp_path):
    streets = square(name=["Łódź"] * 4)
    streets.to_file(tmp_path / "a.shp", encoding="cp1250")
    (tmp_path / "a.cpg").unlink()
    for name in ("b.shp", "b.gpkg", "b.geojson"):
        streets.to_file(tmp_path / name)
    for name in ("a.shp", "b.shp", "b.gpkg", "b.geojson"):
        assert ar.load_network(tmp_path / name, encoding="cp1250").segments["name"][0] == "Łódź"


def test_files_that_hold_no_streets(tmp_path):
    square().set_geometry(square().representative_point()).to_file(tmp_path / "points.gpkg")
    (tmp_path / "cut.geojson").write_text(square().to_json()[:200])
    zipfile.ZipFile(tmp_path / "empty.zip", "w").close()
    (tmp_path / "typo.geojson").write_text(square().to_json().replace('"Feature"', '"Featur"', 1))
    for name, cause in (
        ("typo.geojson", "only 3 are valid"),
        ("points.gpkg", "--points"),
        ("cut.geojson", "cut short"),
        ("empty.zip", "neither"),
    ):
        with pytest.raises(ar.InputError, match=cause):
            ar.load_network(tmp_path / name)


def test_the_layer_is_chosen_by_name(tmp_path):
    path = tmp_path / "city.gpkg"
    square().to_file(path, layer="rail")
    square()[:3].to_file(path, layer="mains")
    with pytest.raises(ar.InputError, match=r"rail, mains.*--layer"):
        ar.load_network(path)
    square()[:2].to_file(path, layer="Street_Centerlines")
    assert [len(ar.load_network(path, layer=name).segments) for name in (None, "MAINS")] == [2, 3]


@pytest.mark.parametrize(
    ("values", "meanings"),
    [
        (["FT", "tf", "B", "N"], "forward backward both closed"),
        (["F", "T", "B", None], "forward backward both both"),
        ([1, -1, 0, None], "forward backward both both"),
        (["1", "-1", "0", " "], "forward backward both both"),
        (["yes", "No", "-1", None], "forward both backward both"),
        (["Y", "N", "N", None], "forward both both both"),
        (["Sim", "Não", "S", "N"], None),
        (["S", "N", "S", "N"], "forward both forward both"),
        ([True, False, True, False], "forward both forward both"),
        (["T", "F", "F", "F"], None),
        (["FT", "TF", "N", "N"], None),
        ([0, 1, 2, 2], None),
    ],
)
def test_one_way_codes_are_read_and_printed_or_asked_about(values, meanings):
    said = []
    if meanings:
        assert directions(ar.load_network(square(ONE_WAY=values), progress=said.append)) == meanings.split()
        assert any("ONE_WAY" in each.message and "= forward" in each.message for each in said)
    else:
        with pytest.raises(ar.InputError, match=r"ONE_WAY.*--oneway-values"):
            ar.load_network(square(ONE_WAY=values))
        assert directions(ar.load_network(square(ONE_WAY=values), travel="walk")) == ["both"] * 4


def test_fields_and_their_values_can_be_named():
    streets = square(X1=[0, 1, 2, 2], X2=["a", "b", "c", "d"], X3=[1, 1, 9, 5], X4=[10, 20, None, 0])
    fields = {"oneway": "x1", "name": "X2", "class": "X3", "mph": "X4"}
    network = ar.load_network(
        streets, fields=fields, oneway_values={2: "backward"}, class_values={1: "primary", 9: "alley"}
    )
    assert directions(network) == ["both", "forward", "backward", "backward"]
    assert network.segments["highway"].tolist() == ["primary", "primary", "service", "residential"]
    assert network.segments["speed_kmh"].tolist() == pytest.approx([16.1, 32.2, 15, 25], abs=0.05)
    assert any("classes 5 in X3" in note for note in network.notes)
    for wrong, cause in (({"oneway": "X9"}, "It has X1, X2"), ({"colour": "X1"}, "roles are name")):
        with pytest.raises(ar.InputError, match=cause):
            ar.load_network(streets, fields=wrong)


def test_true_false_columns_and_compass_points_are_not_directions():
    network = ar.load_network(square(ROADWAYS=list("TFFN"), Restriction=list("TFTF"), Direction=list("NSEW")))
    assert directions(network) == ["both"] * 4
    assert any("No one-way field" in note for note in network.notes)


def test_classes_decide_what_is_served():
    streets = square(name=list("ABCD"), CLASS=["Local", "Interstate", "Trail", "Minor Arterial"], oneway=["B"] * 4)
    assert served_names(collect(ar.load_network(streets))) == {"A", "D"}


def test_a_demand_field_is_kilograms_or_meters():
    streets = square(name=list("ABCD"), Demanda=[120, 0, None, 30])
    plan = collect(ar.load_network(streets), demand=None, capacity=50)
    assert served_names(plan) == {"A", "D"}
    assert plan.summary["totals"]["load"] == pytest.approx(150, abs=0.1)
    plan = meters(ar.load_network(streets, travel="walk"), demand=None, seconds_per_point=10)
    assert plan.summary["totals"]["duration_s"] == pytest.approx(160 + 1500, abs=1)
    with pytest.raises(ar.InputError, match="feature 2: Demanda is '-4'"):
        ar.load_network(square(Demanda=[1, -4, 1, 1]))


MAIN = (0, 0), (200, 0)


@pytest.mark.parametrize(
    ("others", "fields", "segments", "parts", "note"),
    [
        ([((200.04, 0.05), (300, 0))], {}, 2, 1, "1 line end moved"),
        ([((203, 0), (300, 0))], {}, 2, 2, None),
        ([((100, 0.3), (100, 90))], {}, 3, 1, "1 junction added"),
        ([((100, -0.3), (100, 90))], {}, 3, 1, "1 junction added"),
        ([((100, -90), (100, 90))], {}, 2, 2, None),
        ([((100, -90), (100, 0)), ((100, 0), (100, 90))], {}, 4, 1, "1 junction added"),
        ([((100, -90), (100, 0)), ((100, 0), (100, 90))], {"bridge": [None, "yes", "yes"]}, 3, 2, None),
        ([((200, 0), (300, 0))], {"F_ZLEV": [0, 1], "T_ZLEV": [0, 1]}, 2, 2, None),
        ([((200, 0), (300, 0), (300, 50), (250, 50), (250, 0.2))], {}, 3, 1, "1 junction added"),
        ([MAIN[::-1]], {"oneway": ["yes", "yes"]}, 1, 1, "drawn twice"),
        ([((200, 0), (200.3, 0)), ((200.3, 0), (300, 0))], {}, 2, 1, "merged into its junction"),
    ],
    ids=[
        "gap",
        "wide-gap",
        "short",
        "long",
        "bridge",
        "crossroads",
        "split-bridge",
        "levels",
        "lollipop",
        "twice",
        "sliver",
    ],
)
def test_what_is_joined(others, fields, segments, parts, note):
    network = ar.load_network(layer(MAIN, *others, **fields))
    assert (len(network.segments), islands(network)) == (segments, parts)
    assert set(directions(network)) == {"both"}
    assert not note or any(note in each for each in network.notes)
    assert parts > 1 or collect(network).unserved.empty


def test_lines_that_share_a_vertex_meet_unless_one_is_a_bridge():
    lines = ((0, 0), (100, 0), (200, 0)), ((100, -90), (100, 0), (100, 90))
    assert [islands(ar.load_network(layer(*lines, bridge=["F", flag]))) for flag in "FT"] == [1, 2]


def test_the_tolerance_can_be_set():
    assert islands(ar.load_network(layer(MAIN, ((203, 0), (300, 0))), join_tolerance=5)) == 1


def test_multipart_and_empty_features():
    streets = square(demand=[0, 80, 5, 5])
    streets.loc[1, "geometry"] = shapely.MultiLineString([line((100, 0), (100, 25)), line((100, 25), (100, 100))])
    streets.loc[2, "geometry"] = None
    network = ar.load_network(streets)
    assert network.segments["segment"].tolist() == ["f1", "f2/1", "f2/2", "f4"]
    assert network.segments["demand"].tolist() == pytest.approx([0, 20, 60, 5], abs=0.02)
    assert any("1 feature with no line" in note for note in network.notes)


def test_plain_graphml(tmp_path):
    graph = nx.DiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "a")])
    for node, spot in zip("abc", ((0, 0), (100, 0), (0, 100)), strict=True):
        graph.nodes[node].update(zip(("lon", "lat"), lonlat(*spot), strict=True))
    nx.write_graphml(graph, tmp_path / "a.graphml")
    assert directions(ar.load_network(tmp_path / "a.graphml")) == ["both", "forward", "forward"]


def test_cambridge_in_feet_and_in_degrees(data):
    names = "cambridge_ma_centerlines.geojson", "cambridge_ma_centerlines_stateplane/Roads.shp"
    plans = [meters(ar.load_network(data / "gis" / name, travel="walk"), crews=5, iterations=100) for name in names]
    assert plans[0].summary["totals"]["service_m"] == pytest.approx(plans[1].summary["totals"]["service_m"], rel=0.02)
