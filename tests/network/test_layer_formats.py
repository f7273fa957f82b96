"""Streets as GeoParquet, as Overture's segments, as text in a table, and as old GraphML."""

import json

import networkx as nx
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from tests.layers import layer, square
from tests.network.test_layers import directions, islands

STREETS = square(street=list("ABCD"), oneway=["FT", "B", "TF", "B"])


def check_streets(path):
    network = ar.load_network(path)
    assert network.segments["name"].tolist() == list("ABCD")
    assert directions(network) == ["forward", "both", "backward", "both"]
    assert network.segments["length_m"].sum() == pytest.approx(400, abs=0.5)


def test_parquet_with_and_without_its_declaration(tmp_path):
    STREETS.to_crs(32722).to_parquet(tmp_path / "a.parquet")
    pd.DataFrame(STREETS.to_wkb()).to_parquet(tmp_path / "b.parquet")
    check_streets(tmp_path / "a.parquet")
    check_streets(tmp_path / "b.parquet")
    (tmp_path / "c.parquet").write_bytes((tmp_path / "a.parquet").read_bytes()[:300])
    STREETS[["street"]].to_parquet(tmp_path / "d.parquet")
    for name, cause in (("c.parquet", "cut short"), ("d.parquet", "neither street lines")):
        with pytest.raises(ar.InputError, match=cause):
            ar.load_network(tmp_path / name)


@pytest.mark.parametrize(
    "texts",
    [
        STREETS.geometry.to_wkt(),
        "SRID=32722;" + STREETS.geometry.to_crs(32722).to_wkt(),
        shapely.to_geojson(STREETS.geometry.to_numpy()),
    ],
    ids=["wkt", "ewkt", "geojson"],
)
@pytest.mark.parametrize("delimiter", ",;")
def test_lines_as_text_in_any_column(tmp_path, texts, delimiter):
    STREETS[["street", "oneway"]].assign(course=texts).to_csv(tmp_path / "a.csv", sep=delimiter, index=False)
    check_streets(tmp_path / "a.csv")


def test_a_line_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text('wkt,street\n"LINESTRING (0 0, 0 0.001)",A\n"LINESTRING (0 0, 0.0",B\n')
    with pytest.raises(ar.InputError, match="row 3: wkt is not a whole shape"):
        ar.load_network(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "crs", ["{'proj': 'utm', 'zone': 22, 'units': 'm'}", "{u'init': u'epsg:32622'}", "+init=epsg:32622"]
)
def test_graphml_of_early_osmnx(tmp_path, crs):
    graph = nx.MultiDiGraph(crs=crs)
    for node, (x, y) in enumerate([(0, 0), (100, 0), (100, 100)]):
        graph.add_node(node, x=str(500_000 + x), y=str(1000 + y), highway="nan")
    usual = {"highway": "residential", "access": "nan", "length": "100"}
    graph.add_edge(0, 1, osmid="[7L, 8L]", name="[u'Oak', nan]", **usual)
    graph.add_edge(1, 0, osmid="[8L, 7L]", name="[nan, u'Oak']", **usual)
    graph.add_edge(1, 2, osmid="9", name="nan", **usual)
    nx.write_graphml(graph, tmp_path / "a.graphml")
    network = ar.load_network(tmp_path / "a.graphml")
    assert network.segments["name"].tolist() == ["Oak", ""]
    assert directions(network) == ["both", "forward"]
    assert not network.counts["unclear_ways"]


def overture(*access):
    """Main runs east, and Side leaves it northward half way. Over crosses it at a vertex, with no connector."""

    def connectors(*places):
        return [{"connector_id": name, "at": at} for name, at in places]

    no_left_turn = {
        "sequence": [{"connector_id": "m", "segment_id": "side"}],
        "final_heading": "forward",
        "when": {"heading": "forward"},
    }
    return layer(
        ((0, 0), (50, 0), (100, 0), (200, 0)),
        ((100, 0), (100, 100)),
        ((50, -50), (50, 0), (50, 50)),
        ((0, 0), (0, 100)),
        id=["main", "side", "over", "track"],
        names=[{"primary": "Main"}, {"primary": "Side"}, {"primary": "Over"}, None],
        subtype=["road", "road", "road", "rail"],
        connectors=[
            connectors(("w", 0.0), ("m", 0.5), ("e", 1.0)),
            connectors(("m", 0.0), ("n", 1.0)),
            connectors(("a", 0.0), ("b", 1.0)),
            connectors(("w", 0.0), ("c", 1.0)),
        ],
        access_restrictions=[None, list(access) or None, None, None],
        prohibited_transitions=[[no_left_turn], None, None, None],
        **{"class": ["residential"] * 3 + ["unknown"]},
    )


@pytest.mark.parametrize("name", ["a.parquet", "a.geojson"])
def test_overture_is_joined_at_its_connectors_and_bans_turns(tmp_path, name):
    streets = overture({"access_type": "denied", "when": {"heading": "backward"}, "between": [0.4, 1.0]})
    if name.endswith("parquet"):
        streets.to_parquet(tmp_path / name)
    else:
        (tmp_path / name).write_text(json.dumps(streets.__geo_interface__))
    network = ar.load_network(tmp_path / name)
    assert network.segments["name"].tolist() == ["Main", "Main", "Side", "Side", "Over"]
    assert network.segments["length_m"].tolist() == pytest.approx([100, 100, 40, 60, 100], abs=0.1)
    assert directions(network) == ["both", "both", "both", "forward", "both"]
    assert islands(network) == 2
    assert network.banned == ((0, 4),)


def test_an_overture_ban_may_run_along_a_third_segment():
    streets = overture()
    streets.loc[3, ["subtype", "class"]] = "road", "residential"
    steps = [{"connector_id": "w", "segment_id": "main"}, {"connector_id": "m", "segment_id": "side"}]
    lost = [{"connector_id": "w", "segment_id": "elsewhere"}]
    streets["prohibited_transitions"] = [None, None, None, [{"sequence": steps}, {"sequence": lost}]]
    network = ar.load_network(streets)
    assert network.banned == ((9, 0, 4),)
    assert any("1 turn restriction skipped" in note for note in network.notes)


def heavier_than(pounds):
    return {"vehicle": [{"dimension": "weight", "comparison": "greater_than", "value": pounds, "unit": "lb"}]}


@pytest.mark.parametrize(
    ("rules", "for_trucks", "for_walkers"),
    [
        ([("denied", None)], "closed", "closed"),
        ([("denied", None), ("allowed", {"mode": ["foot"]})], "closed", "both"),
        ([("denied", {"mode": ["hgv"]}), ("allowed", {"using": ["to_deliver"]})], "both", "both"),
        ([("denied", {"mode": ["bicycle"]})], "both", "both"),
        (
            [("denied", {"heading": "forward"}), ("allowed", {"heading": "forward", "mode": ["bus"]})],
            "backward",
            "both",
        ),
        ([("denied", heavier_than(10_000))], "closed", "both"),
        ([("denied", heavier_than(80_000))], "both", "both"),
    ],
)
def test_overture_access_rules(rules, for_trucks, for_walkers):
    streets = overture(*({"access_type": kind, "when": when} for kind, when in rules))
    for travel, expected in (("drive", for_trucks), ("walk", for_walkers)):
        assert directions(ar.load_network(streets, travel=travel))[2] == expected


def test_overture_fields_that_are_cut_short_are_refused():
    streets = overture().assign(connectors='[{"connector_id": "w", "a')
    with pytest.raises(ar.InputError, match="feature 1: its names, connectors or rules"):
        ar.load_network(streets)
