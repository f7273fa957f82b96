import io
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import arcgis_route as ar
from arcgis_route_planner.journal import Journal
from tests.planner.servers import Client

FORMAT_1 = Path(__file__).parent.parent / "plan" / "format_1"


def locked(state):
    return [route["name"] for route in state["routes"] if route["is_locked"]]


def move_some(client):
    segments = client.served_by("trucks", "R1")[:3]
    client.edit("trucks", action="move", segments=segments, to="R2")
    return segments


def save_elsewhere(folder, route):
    session = ar.open_session(folder / "trucks")
    session.lock(route)
    session.plan().save(folder / "trucks")


def test_killing_the_command_loses_no_edit(folder, start):
    command = [sys.executable, "-c", "from arcgis_route_cli.main import main; main()", "planner", folder]
    with subprocess.Popen([*command, "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:") and "/?token=" in address
            with Client(address) as first:
                segments = move_some(first)
                first.edit("trucks", action="lock", route="R3")
                before = first.opened("trucks")
        finally:
            process.kill()
    with next((folder / ".planner").glob("*.jsonl")).open("ab") as journal:
        journal.write(b'{"kind": "an edit that the kill cut sh')

    second = start(folder)
    assert second.ask("plans")["plans"][0]["has_unsaved"]
    after = second.opened("trucks")
    assert (after["routes"], after["warning"]) == (before["routes"], "")
    assert set(segments) <= set(second.served_by("trucks", "R2"))
    second.edit("trucks", action="undo")
    assert locked(start(folder).opened("trucks")) == []


def test_a_tab_that_is_behind_changes_nothing(client):
    seen = client.opened("trucks")["revision"]
    client.edit("trucks", action="lock", route="R1")
    client.edit("trucks", action="undo")  # the routes are as that tab saw them, but Redo is not
    for endpoint, body in (("edit", {"action": "redo"}), ("save", None), ("discard", None)):
        refusal = client.change("trucks", endpoint, body, revision=seen)
        assert refusal.status_code == 409 and "another tab" in refusal.text
    assert locked(client.opened("trucks")) == []
    assert not client.ask("plans")["plans"][0]["has_unsaved"]


def test_two_planners_on_one_folder_do_not_mix_their_edits(client, start, folder):
    other = start(folder)
    other.opened("trucks")
    client.edit("trucks", action="lock", route="R1")
    assert other.change("trucks", "edit", {"action": "lock", "route": "R2"}).status_code == 409
    assert locked(other.opened("trucks")) == ["R1"]


def test_what_another_program_saved_is_not_overwritten(client, folder):
    client.edit("trucks", action="lock", route="R1")
    save_elsewhere(folder, "R2")
    assert "Another program" in client.change("trucks", "save").text
    assert client.change("trucks", "copy", name="mine").status_code == 200
    assert ar.load_plan(folder / "mine").summary["edits"]["locked"] == ["R1"]
    assert client.change("trucks", "discard").status_code == 200
    assert locked(client.opened("trucks")) == ["R2"]


def test_edits_of_an_earlier_version_are_set_aside_with_a_warning(client, start, folder):
    client.edit("trucks", action="lock", route="R1")
    save_elsewhere(folder, "R2")
    state = start(folder).opened("trucks")
    assert "no longer fit" in state["warning"] and not state["has_unsaved"]
    assert len(list((folder / ".planner").glob("*.aside"))) == 1


def test_an_edit_that_cannot_be_kept_is_not_shown_as_done(client, monkeypatch):
    client.edit("trucks", action="lock", route="R1")

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Journal, "append", fail)
    assert "No space left" in client.change("trucks", "edit", {"action": "lock", "route": "R2"}).text
    assert locked(client.opened("trucks")) == ["R1"]


def test_undoing_past_a_save_also_outlasts_the_server(client, start, folder):
    segments = move_some(client)
    assert client.change("trucks", "save").status_code == 200
    assert not client.opened("trucks")["has_unsaved"]
    client.edit("trucks", action="undo")
    second = start(folder)
    assert second.opened("trucks")["has_unsaved"]
    assert set(segments) <= set(second.served_by("trucks", "R1"))


def test_an_overloaded_plan_is_shown_but_neither_saved_nor_exported(client, folder):
    client.edit("trucks", action="move", segments=client.served_by("trucks", "R1"), to="R2")
    state = client.opened("trucks")
    assert state["faults"] and "capacity" in state["routes"][0]["broken"]
    assert client.change("trucks", "save").status_code == 400
    assert client.get("/api/plan/export", params={"plan": "trucks", "format": "crews"}).status_code == 400
    assert len(ar.load_plan(folder / "trucks").routes) == 3


def test_a_plan_whose_streets_are_gone_is_shown_and_can_be_mended(client, folder):
    (folder / "town.osm").rename(folder / "moved.osm")
    state = client.opened("trucks")
    assert (state["editing"], state["missing"]) == ("off", {"area": "town.osm"})
    assert client.served_by("trucks", "R1")
    assert client.change("trucks", "locate", keyword="area", file="moved.osm").status_code == 200
    move_some(client)
    assert client.change("trucks", "save").status_code == 200
    assert "moved.osm" in (folder / "trucks" / "job.toml").read_text()


def test_exports_of_one_file_and_of_several_are_downloaded_with_the_edits(client, folder):
    client.edit("trucks", action="rename", route="R1", to="Maria")
    before = set(folder.rglob("*"))
    assert {"crews", "pdf", "gpkg"} <= set(client.ask("formats")["formats"])
    exports = {name: client.get(f"/api/plan/export?plan=trucks&format={name}&lang=es") for name in ("crews", "xlsx")}
    assert 'filename="plan.xlsx"' in exports["xlsx"].headers["content-disposition"]
    assert b"derecha" in zipfile.ZipFile(io.BytesIO(exports["crews"].content)).read("crews/Maria.csv")
    assert set(folder.rglob("*")) == before


@pytest.mark.parametrize("name", ["meters", "sectors", "inspect"])
def test_plans_of_the_first_release_are_shown(start, tmp_path, name):
    client = start(shutil.copytree(FORMAT_1, tmp_path / "old"))
    state = client.opened(name)
    assert state["editing"] == ("off" if name == "inspect" else "ready"), state["why_off"]
    assert all(client.served_by(name, route["name"]) for route in state["routes"])
    assert client.ask("plan/streets", plan=name)["streets"]["segment"]
    assert len(client.ask("plan/marks", plan=name)["sectors"]) == (len(state["routes"]) if name == "sectors" else 0)


def test_a_removed_plan_is_kept_and_leaves_no_edits_to_its_namesake(client, folder):
    move_some(client)
    kept = folder / client.tell("plan/remove", plan="trucks")["kept_in"]
    assert client.ask("plans")["plans"] == []
    assert client.get("/api/plan", params={"plan": "trucks"}).status_code == 404
    kept.rename(folder / "trucks")
    assert not client.opened("trucks")["has_unsaved"]


def test_a_damaged_plan_is_listed_and_explained(client, folder):
    (folder / "trucks" / "plan.json").write_text("{")
    assert client.ask("plans")["plans"] == [{"name": "trucks"}]
    refusal = client.get("/api/plan", params={"plan": "trucks"})
    assert refusal.status_code == 400 and "plan.json" in refusal.json()["message"]
