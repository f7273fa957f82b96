"""When a Plan is checked, and what the check asks of its folder."""

import copy
import inspect
import json
import shutil
from dataclasses import fields

import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.plan import plan as plan_module
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.pages import Pages, pages
from arcgis_route_cli.main import app
from tests.plan.test_check import change, drop
from tests.town import grid_town, meters


@pytest.fixture(scope="module")
def checked():
    return meters(grid_town(2, 2).load(travel="walk"))


@pytest.fixture
def folder(checked, tmp_path):
    checked.save(tmp_path / "plan")
    return tmp_path / "plan"


def test_each_missing_file_is_named(folder):
    for name in json.loads((folder / "plan.json").read_bytes())["files"]:
        content = (folder / name).read_bytes()
        (folder / name).unlink()
        with pytest.raises((ar.CheckError, ar.InputError), match=name):
            ar.load_plan(folder).check()
        (folder / name).write_bytes(content)


def test_a_plan_without_its_pages_can_be_exported_and_mended(folder, tmp_path):
    (folder / "map.html").unlink()
    shutil.rmtree(folder / "crews")
    result = CliRunner().invoke(app, ["check", str(folder)])
    assert result.exit_code != 0
    assert "crews/R1.html is missing from the folder: restore it" in result.stderr

    plan = ar.load_plan(folder)
    assert find_faults(plan) == []
    plan.export(tmp_path / "export", "gpx")
    plan.save(tmp_path / "elsewhere")
    with pytest.raises(ar.CheckError, match=r"map\.html is missing"):
        plan.check()
    plan.save(folder)
    plan.check()
    ar.load_plan(folder).check()


def test_an_edited_job_file_and_a_deleted_folder_are_no_faults(folder):
    (folder / "job.toml").write_text("crews = ")
    plan = ar.load_plan(folder)
    shutil.rmtree(folder)
    plan.check()


def test_an_unaltered_plan_is_checked_once(folder, tmp_path, monkeypatch):
    checks = []
    monkeypatch.setattr(plan_module, "find_faults", lambda plan: checks.append(plan) or find_faults(plan))
    plan = ar.load_plan(folder)
    plan.check()
    plan.save(folder)
    plan.export(tmp_path / "export", "gpx")
    assert len(checks) == 1


ALTERATIONS = {
    "a number": lambda plan: change(plan.steps, 0, length_m=1.0),
    "a text": lambda plan: change(plan.steps, 0, action="deadhead"),
    "a null": lambda plan: change(plan.steps, 0, day=2),
    "a line": lambda plan: change(plan.steps, 0, geometry=shapely.reverse(plan.steps.geometry[0])),
    "a row": lambda plan: drop(plan, "stops", 0),
    "the summary": lambda plan: plan.summary["totals"].update(u_turns=1),
    "the turns": lambda plan: plan.banned_turns.append(plan.steps[["segment", "direction"]][:2].to_numpy().tolist()),
}


@pytest.mark.parametrize("what", ALTERATIONS)
def test_a_plan_that_is_altered_after_its_check_is_refused(checked, tmp_path, what):
    plan = copy.deepcopy(checked)
    plan.check()
    ALTERATIONS[what](plan)
    with pytest.raises(ar.CheckError):
        plan.save(tmp_path / "plan")
    with pytest.raises(ar.CheckError):
        plan.export(tmp_path / "export", "gpx")
    assert not list(tmp_path.iterdir())


def test_help_explains_every_attribute_and_parameter():
    for field in fields(Contents):
        assert f" {field.name}: " in ar.Plan.__doc__
    for function in (ar.load_plan, ar.Plan.check, ar.Plan.save, ar.Plan.map, ar.Plan.directions, ar.Plan.export):
        for name in inspect.signature(function).parameters.keys() - {"self"}:
            assert f" {name}: " in function.__doc__


@pytest.mark.parametrize("name", [name for name in vars(Pages) if not name.startswith("_")])
def test_the_maps_package_keeps_to_its_protocol(name):
    wanted = list(inspect.signature(getattr(Pages, name)).parameters)
    assert ["self", *inspect.signature(getattr(pages(), name)).parameters] == wanted
