"""Each export, read back by a reader that is not ours."""

import csv

import geopandas as gpd
import gpxpy
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.formats.names import file_names
from arcgis_route.network.geometry import lengths_m
from arcgis_route.plan.colours import PALETTE, likeness, route_colours
from arcgis_route.plan.export import exports, placemarks
from arcgis_route_cli.main import app
from tests.town import HOSTILE, QUICK, grid_town, latlon, meters

FORMULA = '=HYPERLINK("x")'


@pytest.fixture(scope="module")
def plan():
    town = grid_town(4, 4)
    town.way((300, 300), (400, 300), name=FORMULA)
    town.way((0, 0), (-100, 0), name=f"Ação {HOSTILE}")
    spots = [latlon(x, y + 8) for x in (-50, 50, 150, 250, 350) for y in (0, 100, 200, 300)] + [(None, None)]
    columns = {
        "id": "007",
        "fid": "a",
        "Shape": "b",
        "ORDER": "c\x01",
        "a long name 1": "é" * 200,
        "a long name 2": "-5",
    }
    points = pd.DataFrame(spots, columns=["lat", "lon"]).assign(**columns)
    trucks = {"depot": latlon(0, 0), "dump": latlon(300, 0), "capacity": 100, "unload_time": 1}
    return ar.sectors(town.load(), count=2, days="mon,tue", points=points, **trucks, **QUICK)


@pytest.fixture(scope="module")
def folder(plan, tmp_path_factory):
    plan.save(path := tmp_path_factory.mktemp("exports") / "plan")
    options = [part for name in exports.FORMATS for part in ("--format", name)]
    result = CliRunner().invoke(app, ["export", str(path), *options, "--track-points", "10", "--lang", "es"])
    assert result.exit_code == 0, result.stderr
    assert "a long name 1 was cut" in result.stderr
    return path


def tracks(path):
    gpx = gpxpy.parse(path.read_text("utf-8"))
    assert gpx.version == "1.1" and "OpenStreetMap" in gpx.description
    return gpx, [np.array([(p.longitude, p.latitude) for p in track.segments[0].points]) for track in gpx.tracks]


def joined(parts):
    return np.vstack([parts[0], *(part[1:] for part in parts[1:])]).tolist()


def test_gpx_as_one_track_as_capped_parts_and_as_legs(plan, folder):
    for route in plan.routes.itertuples():
        line = shapely.get_coordinates(route.geometry).tolist()
        gpx, whole = tracks(folder / "crews" / f"{route.route}.gpx")
        assert [part.tolist() for part in whole] == [line] and gpx.length_2d() == pytest.approx(
            route.length_m, rel=0.01
        )
        assert [w.name.split()[1] for w in gpx.waypoints] == ["Start", *["Dump"] * route.trips, "End"]
        capped = tracks(folder / "export" / "gpx" / f"{route.route}.gpx")[1]
        assert max(map(len, capped)) == 10 and joined(capped) == line
        legs = tracks(folder / "crews" / "legs" / f"{route.route}.gpx")[1]
        assert len(legs) > route.trips and joined(legs) == line
        for leg in legs:
            assert len({frozenset(map(tuple, leg[i : i + 2])) for i in range(len(leg) - 1)}) == len(leg) - 1


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.gdb", "shp"])
def test_gis_layers(plan, folder, name):
    def read(layer):
        return pyogrio.read_dataframe(folder / "export" / name, layer=layer)

    for layer in ("routes", "steps"):
        own, back = getattr(plan, layer), read(layer)
        assert back.crs.to_epsg() == 4326
        assert (
            back[["route", "day", "length_m"]].to_numpy().tolist()
            == own[["route", "day", "length_m"]].to_numpy().tolist()
        )
        assert shapely.get_coordinates(back.geometry) == pytest.approx(shapely.get_coordinates(own.geometry), abs=1e-8)
    assert {FORMULA, f"Ação {HOSTILE}"} < set(read("steps")["name"])
    points = read("points")
    assert (
        points.shape == plan.points.shape
        and points["route"].dropna().tolist() == plan.points["route"].dropna().tolist()
    )
    assert set(points["id"]) == {"007"}
    assert shapely.area(read("sectors").geometry.to_numpy()) == pytest.approx(
        shapely.area(plan.sectors.geometry.to_numpy())
    )
    assert len(read("directions")) == len(plan.directions()) and len(read("stops")) == len(plan.stops)


def test_every_output_carries_the_credit(folder):
    names = (
        "credit.txt crews/S1.csv crews/S1.html crews/S1.gpx map.html routes.geojson export/plan.gpkg export/plan.kml"
    )
    for name in [*names.split(), "export/kml/S1.kml", "export/shp/credit.txt"]:
        assert b"OpenStreetMap contributors" in (folder / name).read_bytes(), name
    assert any(b"OpenStreetMap contributors" in path.read_bytes() for path in (folder / "export/plan.gdb").iterdir())
    assert "OpenStreetMap" in openpyxl.load_workbook(folder / "export/plan.xlsx").properties.description


def test_kml(plan, folder, tmp_path, monkeypatch):
    routes = pyogrio.read_dataframe(folder / "export" / "plan.kml", layer="routes")
    assert routes["Name"].tolist() == ["S1", "S2"]
    assert lengths_m(routes.geometry.to_numpy()) == pytest.approx(plan.routes["length_m"], abs=0.5)
    assert len(pyogrio.read_dataframe(folder / "export" / "plan.kml", layer="sectors")) == 2
    monkeypatch.setattr(placemarks, "MOST_FEATURES", 8)
    plan.export(tmp_path, "kml")
    for place, most in ((folder / "export", 2000), (tmp_path, 8)):
        parts, stops = (pyogrio.read_dataframe(place / "kml" / "S1.kml", layer=name) for name in ("route", "stops"))
        assert 1 < len(parts) <= most - len(stops)
        assert (
            joined(list(map(shapely.get_coordinates, parts.geometry)))
            == shapely.get_coordinates(plan.routes.geometry[0]).tolist()
        )


def test_the_workbook_keeps_text_as_text(plan, folder):
    book = openpyxl.load_workbook(folder / "export" / "plan.xlsx")
    tables = {sheet.title: pd.DataFrame(rows[1:], columns=rows[0]) for sheet in book if (rows := list(sheet.values))}
    for name in ("routes", "steps"):
        for column in ("route", "length_m"):
            assert tables[name.title()][column].tolist() == getattr(plan, name)[column].tolist()
    assert tables["Directions"]["Indicación"].tolist() == plan.directions(lang="es")["instruction"].tolist()
    assert FORMULA in set(tables["Directions"]["Calle"]) and set(tables["Points"]["id"]) == {"007"}
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    assert tables["Points"]["latitude"][0] < 0


@pytest.mark.parametrize(("place", "delimiter", "mark"), [("crews", ",", "."), ("export/crews", ";", ",")])
def test_the_cue_sheet_suits_excel(plan, folder, place, delimiter, mark):
    rows = []
    for route in plan.routes.itertuples():
        text = (folder / place / f"{route.route}.csv").read_text("utf-8")
        assert text[0] == "\ufeff"
        rows += list(csv.reader(text.split("\n")[1:-1], delimiter=delimiter))
        assert rows[-1][7] == str(round(route.length_m / 1000, 2)).replace(".", mark)
    assert f"'{FORMULA}" in [row[2] for row in rows] and not any(cell.startswith("=") for row in rows for cell in row)


def test_exports_are_replaced_only_while_unchanged(plan, tmp_path):
    plan.save(tmp_path)
    for _ in range(2):
        written = plan.export(tmp_path / "export", ["xlsx", "GPX"])
    assert [path.name for path in written] == ["gpx", "plan.xlsx"]
    plan.save(tmp_path)
    assert not (tmp_path / "export").exists()
    (workbook,) = plan.export(tmp_path / "export", "xlsx")
    workbook.write_bytes(b"edited")
    for again in (lambda: plan.export(tmp_path / "export", "kml,xlsx"), lambda: plan.save(tmp_path)):
        with pytest.raises(ar.InputError, match=r"plan\.xlsx"):
            again()
    assert workbook.read_bytes() == b"edited" and len(list(workbook.parent.iterdir())) == 2
    with pytest.raises(ar.InputError, match="the formats are"):
        plan.export(tmp_path / "other", "dwg")


def test_route_names_become_safe_file_names(tmp_path):
    assert file_names(["R1", "r1", "CON", "../x", "a:b", "Ação 2", "", "x" * 99]) == [
        *("R1", "r1_2", "CON_", "_x", "a_b", "Ação 2", "_", "x" * 50)
    ]
    points = pd.DataFrame([latlon(50, 5), latlon(50, 95)], columns=["lat", "lon"]).assign(book=["../up", "..\\up"])
    plan = meters(grid_town(2, 2).load(travel="walk"), points=points, demand=None, current="book", keep_current=True)
    plan.save(tmp_path / "plan")
    assert sorted(path.name for path in tmp_path.rglob("*.html")) == ["_up.html", "_up_2.html", "map.html"]


def test_neighbours_differ_in_colour_also_for_the_colour_blind():
    cells = [(x, y) for x in range(8) for y in range(5)]
    spots = shapely.points([(x + i / 4, y + j / 4) for x, y in cells for i in range(4) for j in range(4)])
    table = gpd.GeoDataFrame({"route": np.repeat([f"{x},{y}" for x, y in cells], 16)}, geometry=spots)
    colours = {name: PALETTE.index(colour) for name, colour in route_colours(table).items()}
    pairs = [(f"{x},{y}", other) for x, y in cells for other in (f"{x + 1},{y}", f"{x},{y + 1}") if other in colours]
    assert (
        max(likeness()[colours[a], colours[b]] for a, b in pairs) < 0.3 < np.sort(likeness(), None)[-len(PALETTE) - 1]
    )
