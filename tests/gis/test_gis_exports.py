"""Exports that lie on the input, join back to it, and bring their styles."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import geopandas as gpd
import openpyxl
import pyogrio
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.api.new_corrections import write_new_corrections
from arcgis_route.api.survey import survey_network
from arcgis_route.base.progress import silent
from arcgis_route.network.corrections.read import read_corrections
from arcgis_route.network.corrections.rules import RULES
from arcgis_route.plan.colours import route_colours
from arcgis_route.plan.export.gis_layers import chosen_crs
from arcgis_route.report.blank_corrections import MEANINGS
from arcgis_route.request.commands import network_request
from arcgis_route.request.output import NetworkOutput
from tests.layers import line


@pytest.fixture(scope="module")
def folder(truck_plan, tmp_path_factory):
    place = tmp_path_factory.mktemp("gis") / "plan"
    truck_plan.save(place)
    ar.load_plan(place).export(place / "export", "gpkg,gdb,shp,xlsx", crs="input")
    return place / "export"


def styles(path):
    with closing(sqlite3.connect(path)) as database:
        rows = database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault").fetchall()
    return {name: ElementTree.fromstring(qml) for name, qml in rows}


def domains(path):
    items = pyogrio.read_dataframe(path / "a00000004.gdbtable", read_geometry=False).dropna(subset="Definition")
    return {name: ElementTree.fromstring(text) for name, text in zip(items["Name"], items["Definition"], strict=True)}


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.gdb", "shp"])
def test_every_step_lies_on_the_input_feature_whose_id_it_has(centrelines, folder, name):
    steps = pyogrio.read_dataframe(folder / name, layer="steps")
    assert (steps.crs.to_epsg(), steps["clock"][0]) == (32722, "06:30")
    own = centrelines.set_index(centrelines["SEG_ID"].astype(str)).geometry[steps["source_id"]]
    assert shapely.contains(own.buffer(0.03).to_numpy(), steps.geometry.to_numpy()).all()


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.gdb", "shp"])
def test_the_input_joins_one_to_one_although_its_streets_were_cut(centrelines, folder, name):
    streets = pyogrio.read_dataframe(folder / name, layer="source_streets", read_geometry=False)
    joined = centrelines.merge(streets, left_on="SEG_ID", right_on="source_no", validate="one_to_one")
    assert len(joined) == len(centrelines)
    assert (joined["served_m"] + joined["unserved_m"]).tolist() == pytest.approx(joined.length.tolist(), rel=0.002)
    assert joined["route"].isna().tolist() == joined["reason"].notna().tolist() == [False] * 10 + [True]


def test_every_layer_of_the_plan_is_exported(truck_plan, folder):
    own = {name for name, table in vars(truck_plan).items() if isinstance(table, gpd.GeoDataFrame) and len(table)}
    for name in ("plan.gpkg", "plan.gdb", "shp"):
        assert own <= set(pyogrio.list_layers(folder / name)[:, 0])
    sheets = {title.lower().replace(" ", "_") for title in openpyxl.load_workbook(folder / "plan.xlsx").sheetnames}
    assert own - {"streets"} <= sheets


def test_each_layer_has_a_style_and_each_route_its_colour(truck_plan, folder):
    found = styles(folder / "plan.gpkg")
    assert found.keys() == set(pyogrio.list_layers(folder / "plan.gpkg")[:, 0]) - {"layer_styles"}
    colours = route_colours(truck_plan.steps[truck_plan.steps["action"] == "service"])
    for category in found["steps"].iter("category"):
        colour = found["steps"].find(f".//symbol[@name='{category.get('symbol')}']//Option[@name='line_color']")
        assert "#" + bytes(map(int, colour.get("value").split(",")[:3])).hex() == colours.pop(category.get("value"))
    assert not colours


def test_the_geodatabase_has_aliases_and_a_domain_that_holds_each_value(truck_plan, folder):
    items = domains(folder / "plan.gdb")
    fields = {field.findtext("Name"): field for field in items["turn_arounds"].iter("GPFieldInfoEx")}
    assert fields["seq"].findtext("AliasName") == "Step"
    codes = {code.text for code in items[fields["kind"].findtext("DomainName")].iter("Code")}
    assert codes >= set(truck_plan.turn_arounds["kind"]) != set()


def test_a_coordinate_system_that_cannot_be_used_is_refused(truck_plan, tmp_path):
    for formats, crs, message in [
        ("gpkg", "EPSG:1", "no such coordinate system"),
        ("gpkg", "+proj=ortho +lon_0=130", "does not reach this area"),
        ("gpx", "input", "--crs is for gpkg"),
    ]:
        with pytest.raises(ar.InputError, match=message):
            truck_plan.export(tmp_path, formats, crs=crs)
    assert not list(tmp_path.iterdir())
    with pytest.raises(ar.InputError, match="earlier release"):
        chosen_crs(replace(truck_plan, summary={}), "input")


def test_a_network_is_styled_remembers_its_input_and_keeps_the_corrections_beside_it(centrelines, tmp_path):
    def survey():
        survey_network(network_request({"area": centrelines}), NetworkOutput(out=tmp_path), silent)

    survey()
    assert styles(tmp_path / "network.gpkg").keys() >= {"segments", "nodes", "banned_turns"}
    assert ar.load_network(tmp_path / "network.gpkg").source_crs.to_epsg() == 32722
    drawn = gpd.GeoDataFrame({"rule": ["closed"]}, geometry=[line((0, 0), (100, 0))], crs=4326)
    pyogrio.write_dataframe(drawn, tmp_path / "corrections.gpkg", layer="correction_lines", append=True)
    survey()
    assert [each.rule for each in read_corrections(tmp_path / "corrections.gpkg").corrections] == ["closed"]


def test_new_corrections_offer_the_rules_that_suit_each_shape(tmp_path):
    for name in ("known.gpkg", "known.gdb"):
        write_new_corrections(tmp_path / name)
        assert read_corrections(tmp_path / name).corrections == ()
        with pytest.raises(ar.InputError, match="not overwritten"):
            write_new_corrections(tmp_path / name)
    for layer, domain, left_out in (("lines", "LineString", set()), ("points", "Point", {"one-way", "no-turn"})):
        editor = styles(tmp_path / "known.gpkg")[f"correction_{layer}"].find(".//field[@name='rule']")
        in_qgis = {option.get("value") for option in editor.iterfind(".//Option[@value]")}
        in_arcgis = {code.text for code in domains(tmp_path / "known.gdb")[f"{domain}Rule"].iter("Code")}
        assert in_qgis == in_arcgis == RULES.keys() - left_out
    assert MEANINGS.keys() >= RULES.keys()
