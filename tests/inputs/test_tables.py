"""Lists of points as people save them."""

import contextlib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcgis_route as ar
from arcgis_route.demand.points.point_file import read_points
from arcgis_route.inputs.layer_file import LINES, POINTS, LayerFile
from arcgis_route.inputs.table import Table
from arcgis_route.request.points import PointOptions

CLEAN = 'id,latitude,longitude,street\n007,-30.5,-51.25,São João\n008,-30.125,-51.5,"Beco A, fundos"\n'
EXPECTED = [["007", "008"], [-30.5, -30.125], [-51.25, -51.5], ["São João", "Beco A, fundos"]]
SEMICOLONS = "Código;LATITUD;Longitud ;Logradouro\n007;-30,5;-51,25;São João\n008;-30,125;-51,5;Beco A, fundos\n"


def content(path, **options):
    file = read_points(path, PointOptions(**options))
    numbers = [file.table.numbers(file.fields[role], True)[0].tolist() for role in ("latitude", "longitude")]
    return [file.text("id").tolist(), *numbers, file.text("street").tolist()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        SEMICOLONS,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "Meters, by id\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace(";", "\t"),
        CLEAN.replace("\n", ",\n"),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("street\n", "street\n,°,deg,-\n"),
        CLEAN.replace("-30.5", "(30.5)").replace("-51.25", "51.25-"),
        CLEAN.replace("São João", "São\xa0João"),
    ],
    ids=[
        "clean",
        "semicolons",
        "crlf",
        "cr",
        "title-and-gaps",
        "sep",
        "tabs",
        "trailing",
        "fence",
        "units",
        "accounting",
        "no-break",
    ],
)
def test_csv_gives_the_clean_files_result(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert content(tmp_path / "a.csv") == EXPECTED


def test_a_guessed_code_page_is_announced_and_can_be_named(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(CLEAN.encode("cp850"))
    assert "--encoding" in read_points(path, PointOptions()).table.notes[0]
    assert content(path, encoding="cp850") == EXPECTED
    with pytest.raises(ar.InputError, match="no such encoding"):
        content(path, encoding="klingon")
    path.write_bytes(CLEAN.encode() + "009,1,1,Praça\n".encode("cp1252"))
    with pytest.raises(ar.InputError, match="line 4: this is not UTF-8"):
        content(path)


def test_a_workbook_with_a_title_a_second_sheet_and_padded_ids(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Meters")
    for row in (["Meters in 2026"], [], ["ID", "Lat", "Lon", "Street"], [7, -30.5, -51.25, "São João"], []):
        sheet.append(row)
    sheet.append(["008", "-30,125", -51.5, "Beco A, fundos"])
    sheet["A4"].number_format = "000"
    book.save(path := tmp_path / "a.xlsx")
    assert content(path) == EXPECTED
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(ar.InputError, match="--points-layer"):
        content(path)
    assert content(path, points_layer="meters") == EXPECTED


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "", "is empty"),
        ("a.csv", "id,lat,lon\n", "has no rows"),
        ("a.csv", "id,lat,lon\n1,-30,5,-51,2\n", "row 2: 5 cells under 3"),
        ("a.csv", 'id,lat,lon\n1,1,1\n"2,1,1\n3,1,1\n', "row 3: a quotation mark"),
        ("a.csv", "id,lat,height\n1,2,3\n", "both latitude and longitude"),
        ("a.xlsx", "id,lat,lon\n1,2,3\n", "as a workbook"),
        ("a.xls", "", r"Save it as \.xlsx"),
    ],
)
def test_what_cannot_be_read_names_the_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(ar.InputError, match=cause):
        content(tmp_path / name)


@pytest.mark.parametrize(
    ("cells", "mark", "values"),
    [
        (["1,5", "2"], ",", [1.5, 2]),
        (["1,234", "12"], ",", [1.234, 12]),
        (["1.234,5", "1.500"], ",", [1234.5, 1500]),
        (["1,234.5", "1,500", "1 200"], ".", [1234.5, 1500, 1200]),
        (["1.500", "2,25"], ",", [1500, 2.25]),
        (["1.500", "2.25"], ",", [1.5, 2.25]),
        (["", "NULL", "inf"], ".", [np.nan] * 3),
        (["1,500", "12"], ".", None),
        (["1.500", "12"], ",", None),
    ],
)
def test_decimal_marks_and_thousands(cells, mark, values):
    table = Table("a.csv", pd.DataFrame({"kg": cells}), np.arange(len(cells)) + 2, decimal_mark=mark)
    if values:
        assert table.numbers("kg")[0].tolist() == pytest.approx(values, nan_ok=True)
    else:
        with pytest.raises(ar.InputError, match=r"row 2: is kg 1.500 a decimal"):
            table.numbers("kg")


@settings(max_examples=150)
@given(at=st.integers(0, 90), length=st.integers(0, 20), scribble=st.binary(max_size=5))
def test_damage_never_invents_rows_or_crashes(tmp_path_factory, at, length, scribble):
    raw = CLEAN.encode()
    (path := tmp_path_factory.getbasetemp() / "damaged.csv").write_bytes(raw[:at] + scribble + raw[at + length :])
    with contextlib.suppress(ar.InputError):
        assert 1 <= len(read_points(path, PointOptions()).table.rows) <= 2 + len(scribble)


def test_full_width_digits_are_numbers(tmp_path):
    wide = "".join(chr(ord(sign) + 0xFEE0) for sign in "-30.5")
    (tmp_path / "a.csv").write_text(CLEAN.replace("-30.5", wide), "utf-8")
    assert content(tmp_path / "a.csv") == EXPECTED


def test_a_row_of_units_decides_how_a_column_is_read(tmp_path):
    (tmp_path / "a.csv").write_text(
        "lat,lon,weight,minutes,depth\n-,-,lb,min,ft\n41.5,-91.5,30,2,4\n41.6,-91.5,9,1,4\n"
    )
    file = read_points(tmp_path / "a.csv", PointOptions())
    assert (file.fields["pounds"], file.fields["minutes"]) == ("weight (lb)", "minutes")
    assert file.table.rows.tolist() == [3, 4]
    assert "row 2 is read as the columns' units. Not used: depth (ft)." in file.table.notes[0]


def test_shapes_in_a_sheet_are_a_layer_despite_a_title(tmp_path):
    (tmp_path / "a.csv").write_text("Winter closures\n\nrule;WKT\nclosed;POINT (-91 41)\nskip;LINESTRING (0 0, 1 1)\n")
    file = LayerFile(tmp_path / "a.csv")
    table = file.read(file.layers[0])
    assert file.layers[0].kinds == {POINTS, LINES}
    assert table.rows.tolist() == [4, 5]
    assert table.text("rule").tolist() == ["closed", "skip"]
    assert table.geometry[0].coords[0] == (-91, 41)


def test_geojson_that_was_edited_by_hand_is_refused_with_its_line(tmp_path):
    (tmp_path / "a.geojson").write_text('{"type": "FeatureCollection",\n"features": [\n// to do\n')
    with pytest.raises(ar.InputError, match="line 3, column 1"):
        LayerFile(tmp_path / "a.geojson")
