import csv
import errno
import json
import re
from pathlib import Path

import geopandas as gpd
import pytest
from geopandas.testing import assert_geodataframe_equal

import arcgis_route as ar
from arcgis_route.plan import files
from tests.town import grid_town, meters

LAYERS = "routes", "steps", "stops", "points", "unserved", "streets"


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def small_plan():
    return meters(grid_town(2, 2).load(travel="walk"))


@pytest.mark.parametrize("which", ["helsinki_plan", "small_plan"])
def test_a_saved_plan_loads_whole(request, tmp_path, which):
    plan = request.getfixturevalue(which)
    plan.save(tmp_path / "São João" / "plan")
    loaded = ar.load_plan(tmp_path / "São João" / "plan")
    loaded.check()
    for name in LAYERS:
        assert_geodataframe_equal(getattr(loaded, name), getattr(plan, name))
    assert (loaded.summary, loaded.banned_turns) == (plan.summary, plan.banned_turns)


def test_the_geojson_is_uniform_and_gdal_reads_it(helsinki_plan, tmp_path):
    helsinki_plan.save(tmp_path)
    for path in tmp_path.glob("*.geojson"):
        text = path.read_text(encoding="utf-8")
        features = json.loads(text)["features"]
        assert len({(tuple(f["properties"]), f["geometry"]["type"]) for f in features}) == min(len(features), 1)
        assert not re.search(r"\.\d{8}", text)
        assert "OpenStreetMap" in text[:100]
        assert len(gpd.read_file(path)) == len(getattr(helsinki_plan, path.stem))


def test_cells_stay_text(tmp_path):
    town, texts = grid_town(2, 2), ["=1+1", "+SUM(A1)", "-2+3", "@x", "'=x", "-5", "007", 'a,"b"', "Töölö"]
    for x, text in enumerate(texts):
        town.house((10 + x, 5), street=text)
    meters(town.load(), demand="addresses").save(tmp_path)
    with (tmp_path / "points.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["street"] for row in rows] == [f"'{text}" for text in texts[:5]] + texts[5:]
    assert float(rows[0]["longitude"]) < 0
    assert ar.load_plan(tmp_path).points["street"].tolist() == texts


def test_an_earlier_plan_is_replaced_but_nothing_else_is(small_plan, helsinki_plan, tmp_path):
    folder = tmp_path / "plan"
    helsinki_plan.save(folder)
    small_plan.save(folder)
    assert len(ar.load_plan(folder).routes) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["plan"]
    (folder / "notes.txt").write_text("mine")
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "plan.json").write_text('{"holiday": true}')
    before = snapshot(tmp_path)
    for target in (folder, tmp_path / "other", folder / "notes.txt", folder / "notes.txt" / "below"):
        with pytest.raises(ar.InputError, match="--out"):
            helsinki_plan.save(target)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("moment", ["writing", "swapping"])
def test_a_failed_write_leaves_the_earlier_plan(small_plan, helsinki_plan, tmp_path, monkeypatch, moment):
    small_plan.save(tmp_path / "plan")
    before, rename = snapshot(tmp_path), Path.rename

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if moment == "writing":
        monkeypatch.setattr(files, "write_csv", fail)
    else:
        monkeypatch.setattr(Path, "rename", lambda path, to: fail() if ".new-" in path.name else rename(path, to))
    with pytest.raises(ar.InputError, match="No space left"):
        helsinki_plan.save(tmp_path / "plan")
    assert snapshot(tmp_path) == before


def test_a_plan_comes_back_after_a_kill_between_the_renames(small_plan, tmp_path):
    small_plan.save(tmp_path / "plan")
    (tmp_path / "plan").rename(tmp_path / ".plan.earlier")
    assert ar.load_plan(tmp_path / "plan").summary == small_plan.summary


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        (
            "plan.json",
            lambda text: text.replace('"format_version": 1', '"format_version": 99'),
            "version 99.*Upgrade",
        ),
        ("plan.json", lambda text: text.replace('"totals"', '"sums"'), "plan.json.*totals"),
        ("steps.geojson", lambda text: text[:200], "steps.geojson is not as it was saved"),
        ("steps.geojson", lambda text: text.replace('"seq"', '"order"'), "no 'seq'"),
        ("points.csv", lambda text: "", "points.csv"),
    ],
)
def test_a_damaged_folder_is_refused_by_name(small_plan, tmp_path, name, edit, message):
    small_plan.save(tmp_path)
    (tmp_path / name).write_text(edit((tmp_path / name).read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(ar.InputError, match=message):
        ar.load_plan(tmp_path)
