"""Edited plans on disk: opened again, repeated from their job files, and gone on from."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.api.editing import MissingInputError
from arcgis_route.editing import kept_streets
from arcgis_route.plan.check.faults import find_faults
from arcgis_route_cli.main import app
from tests.editing.plans import segment_between, served, shown_walks, town, walks
from tests.town import QUICK, meters

FORMAT_1 = Path(__file__).parents[1] / "plan" / "format_1"


@pytest.fixture(scope="module")
def edited(plans, tmp_path_factory):
    """R1 is locked, R2 is too long with work from R3, the new R4 has one street, and another street is closed."""
    session = plans.open("readers")
    session.close(segment_between(session, (0, 300), (0, 400)))
    session.lock("R1")
    own = served(session.steps("R3"))
    session.move(own[:8], to="R2")
    session.move(own[-1])
    folder = tmp_path_factory.mktemp("edited") / "plan"
    session.plan().save(folder)
    return ar.load_plan(folder), folder


def keeps_the_hand_work(plan, earlier):
    edits = earlier.summary["edits"]
    has_placed = all(
        {kerb[0] for kerb in own} <= set(served(plan.steps, name)) for name, own in edits["placed"].items()
    )
    return has_placed and plan.summary["edits"] == edits and walks(plan)["R1"] == walks(earlier)["R1"]


def test_a_day_that_is_too_long_passes_the_check_only_as_flagged(edited):
    plan, _ = edited
    plan.check()
    assert plan.summary["edits"]["over_shift"] == ["R2"]
    assert any(note.startswith("Over the shift of 30 min, as edited by hand: R2") for note in plan.summary["notes"])
    for change, fault in [
        ({"over_shift": []}, "R2: takes"),
        ({"over_shift": ["R1", "R2"]}, "R1: plan.json lists it as over the shift, and it is not"),
        ({"locked": ["R9"]}, "R9: plan.json lists it as locked"),
        ({"placed": {"R1": plan.summary["edits"]["placed"]["R4"]}}, "R1: does not serve"),
    ]:
        altered = replace(plan, summary=plan.summary | {"edits": plan.summary["edits"] | change})
        assert find_faults(altered)[0].startswith(fault)


def test_the_job_file_repeats_an_edited_plan_wherever_that_is_saved(edited, tmp_path):
    plan, _ = edited
    plan.save(tmp_path / "copy")
    assert 'from = "."' in (tmp_path / "copy" / "job.toml").read_text()
    result = CliRunner().invoke(app, ["run", str(tmp_path / "copy" / "job.toml")])
    assert result.exit_code == 0, result.stderr
    again = ar.load_plan(tmp_path / "copy")
    assert walks(again) == walks(plan) and keeps_the_hand_work(again, plan)
    assert again.corrections.equals(plan.corrections)


@pytest.mark.parametrize("crews", [None, 5])
def test_a_search_from_an_edited_plan_keeps_the_hand_work(plans, edited, crews):
    earlier, folder = edited
    plan = meters(plans.network("walk"), from_plan=folder, crews=crews, shift="30min")
    assert keeps_the_hand_work(plan, earlier) and len(plan.routes) == (crews or 4)
    assert walks(plan)["R4"] != walks(earlier)["R4"]


def test_too_few_crews_for_the_hand_work_are_refused(plans, edited):
    with pytest.raises(ar.InputError, match="R1, R2, R4 locked or shaped by hand"):
        meters(plans.network("walk"), from_plan=edited[0], crews=2, shift="30min")


def test_a_tour_from_an_edited_plan_keeps_out_of_its_closed_street(plans, edited):
    closed = edited[0].corrections.geometry[0].centroid
    plan = ar.cover(plans.network("walk"), from_plan=edited[0], **QUICK)
    assert not plan.routes.intersects(closed.buffer(1e-5)).any()


def test_a_new_street_joins_an_unlocked_route(edited):
    earlier, folder = edited
    grown = town()
    for corner in ((0, 0), (500, 0), (500, 400)):
        grown.way(corner, (corner[0] + 30, corner[1] - 40), name="New")
    plan = meters(grown.load(travel="walk"), from_plan=folder, crews=4, shift="30min")
    assert keeps_the_hand_work(plan, earlier) and plan.summary["changes"]["added_m"] == pytest.approx(150, abs=1)


@pytest.mark.parametrize("name", ["meters", "sectors"])
def test_a_plan_of_format_1_is_edited_with_its_other_routes_as_they_were(name):
    old = ar.load_plan(FORMAT_1 / name)
    session = ar.open_session(FORMAT_1 / name)
    assert shown_walks(session) == walks(session.plan()) == walks(old)
    first, second = old.routes["route"]
    session.lock(first)
    session.move(served(old.steps, second)[:1])
    plan = session.plan()
    assert walks(plan)[first] == walks(old)[first] and len(plan.routes) == 3


def test_an_input_that_is_gone_is_named_and_can_be_given_again(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    (folder / "meters.csv").rename(tmp_path / "moved.csv")
    with pytest.raises(MissingInputError, match=r"--points is gone: there is no file .*meters\.csv") as error:
        ar.open_session(folder / "meters")
    assert list(error.value.missing) == ["points"]
    table = pd.read_csv(tmp_path / "moved.csv", dtype=str)
    session = ar.open_session(folder / "meters", points=table)
    assert not session.view().notes

    session.lock(session.view().routes[0].name)
    with pytest.raises(MissingInputError, match="--points was an object in Python"):
        ar.open_session(session.plan())
    with pytest.raises(ar.InputError, match="`inspect` cannot be edited"):
        ar.open_session(folder / "inspect")
    (folder / "sectors" / "job.toml").unlink()
    with pytest.raises(ar.InputError, match=r"job\.toml is missing"):
        ar.open_session(folder / "sectors")


def test_streets_are_read_again_only_when_their_file_has_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(kept_streets, "_SMALLEST_FILE", 0)
    monkeypatch.setattr(kept_streets, "cache_folder", lambda: tmp_path / "cache")
    drawing = town()
    area = drawing.save(tmp_path / "town.osm")
    plan = ar.run("meters", area=area, crews=2, demand="length", out=tmp_path / "plan", **QUICK)

    def opened():
        messages = []
        session = ar.open_session(plan, progress=lambda progress: messages.append(progress.message))
        return any(message.startswith("Reading") for message in messages), session

    assert not opened()[0]
    next((tmp_path / "cache" / "streets").iterdir()).write_bytes(b"damaged")
    assert opened()[0]
    drawing.way((0, 0), (-80, 0), name="New")
    drawing.save(area)
    was_read, session = opened()
    assert was_read and "not what they were when the plan was made" in session.view().notes[0]
    assert walks(session.plan()) == walks(plan)
