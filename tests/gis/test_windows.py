"""What Windows does differently, acted out here."""

import gzip
import hashlib
from pathlib import Path

import osmium
import pytest

import arcgis_route as ar
from arcgis_route.api.rescue import save_or_rescue
from arcgis_route.formats import windows
from arcgis_route.formats.digest import digest, is_unchanged
from tests.town import SAMPLES, grid_town


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    monkeypatch.setattr(windows.time, "sleep", lambda seconds: None)


def hold_open(monkeypatch, held, times=10**6):
    """The path cannot be moved, as if a program had it, or a file in it, open."""
    rename = Path.rename
    refusals = iter(range(times))

    def refusing(path, target):
        if path == held and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refusing)


@pytest.mark.parametrize("name", ["town.osm", "town.osm.gz", "town.osm.pbf"])
def test_osmium_is_not_given_a_path_with_other_letters_than_ascii(on_windows, monkeypatch, tmp_path, name):
    plain = grid_town(3, 2).save(tmp_path / "plain.osm")
    path = tmp_path / "João 山田" / name
    path.parent.mkdir()
    if name.endswith(".pbf"):
        with osmium.SimpleWriter(str(tmp_path / name)) as writer:
            osmium.apply(str(plain), writer)
        path.write_bytes((tmp_path / name).read_bytes())
    else:
        path.write_bytes(gzip.compress(plain.read_bytes()) if name.endswith(".gz") else plain.read_bytes())
    monkeypatch.setattr(osmium.io, "File", None)
    assert len(ar.load_network(path).segments) == 7


@pytest.mark.parametrize(("name", "fault"), [("con", "device"), ("a/Nul.txt/b", "device"), ("6:30", "no : in")])
def test_a_name_that_windows_forbids_is_refused_before_the_search(on_windows, tmp_path, name, fault):
    with pytest.raises(ar.InputError, match=fault):
        ar.run("meters", area=SAMPLES / "no such file.osm", out=tmp_path / name)
    assert windows.name_fault(Path(r"C:\Users\Conrad\console.plan")) == ""


def test_a_path_that_is_too_long_is_called_so(on_windows):
    assert "longer than Windows allows" in windows.cause_of(FileNotFoundError(2, "Not found", "C:\\" + "a" * 260))
    assert windows.cause_of(FileNotFoundError(2, "Not found", "C:\\a")) == "Not found"


def test_a_virus_scanners_brief_hold_is_waited_out(on_windows, monkeypatch, truck_plan, tmp_path):
    (workbook,) = truck_plan.export(tmp_path, "xlsx")
    hold_open(monkeypatch, workbook, times=3)
    assert truck_plan.export(tmp_path, "xlsx") == [workbook]


def test_a_plan_that_cannot_replace_an_open_one_is_saved_beside_it(on_windows, monkeypatch, truck_plan, tmp_path):
    truck_plan.save(tmp_path / "plan")
    hold_open(monkeypatch, tmp_path / "plan")
    with pytest.raises(ar.InputError, match=r"Close any program.* it is in .*plan-2"):
        save_or_rescue(truck_plan, tmp_path / "plan")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan", "plan-2"]
    ar.load_plan(tmp_path / "plan-2").check()


def test_one_open_export_leaves_all_as_they_were(on_windows, monkeypatch, truck_plan, tmp_path):
    truck_plan.export(tmp_path, "gpx,xlsx")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    hold_open(monkeypatch, tmp_path / "plan.xlsx")
    with pytest.raises(ar.InputError, match="Close any program"):
        truck_plan.export(tmp_path, "gpx,xlsx", lang="pt")
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_file_that_excel_has_open_is_called_so(truck_plan, tmp_path):
    truck_plan.export(tmp_path / "export", "xlsx")
    (tmp_path / "export" / "~$plan.xlsx").touch()
    for again in (lambda: truck_plan.export(tmp_path / "export", "xlsx"), lambda: truck_plan.save(tmp_path)):
        with pytest.raises(ar.InputError, match="open in another program"):
            again()


def test_a_geopackage_that_was_only_opened_counts_as_unchanged(tmp_path):
    path = tmp_path / "plan.gpkg"
    written = b"SQLite format 3\0" + bytes(200)
    path.write_bytes(written)
    recorded = digest(path)
    assert is_unchanged(path, hashlib.sha256(written).hexdigest())
    for at, is_same in ((27, True), (150, False)):
        path.write_bytes(written[:at] + b"\1" + written[at + 1 :])
        assert is_unchanged(path, recorded) == is_same
