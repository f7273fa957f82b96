import json

import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.town import QUICK, grid_town, latlon


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid_town(4, 4).save(tmp_path / "town.osm")


def test_python_gets_the_plan_that_the_command_line_gets():
    line = "meters town.osm --crews 2 --iterations 2000 --workers 1 --out other --json"
    printed = json.loads(CliRunner().invoke(app, line.split()).stdout)
    plan = ar.run("meters", area="town.osm", crews=2, **QUICK)
    assert plan.summary["travel"] == "walk"
    assert (plan.summary["settings"], plan.summary["routes"]) == (printed["settings"], printed["routes"])
    assert ar.load_plan("meters-plan").steps.equals(plan.steps)


def test_the_streets_are_read_for_the_largest_truck_unless_the_user_says_otherwise(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,capacity,tonnes,height\nSmall,300,7,\nLarge,900,26,3\n")
    options = {"area": "town.osm", "depot": latlon(0, 0), "fleet": "fleet.csv", **QUICK}
    settings = ar.run("collect", **options).summary["settings"]
    assert (settings["truck_tonnes"], settings["truck_height"]) == (26, 3.5)
    assert ar.run("collect", truck_tonnes=30, **options).summary["settings"]["truck_tonnes"] == 30


def test_a_job_file_is_run_with_changes(tmp_path):
    (tmp_path / "week.toml").write_text('command = "sectors"\narea = "town.osm"\ncrews = 2\ntime-limit = 900\n')
    assert len(ar.run("week.toml", **QUICK).routes) == 2
    assert len(ar.run(tmp_path / "week.toml", crews=3, **QUICK).routes) == 3
    assert ar.load_plan("week-plan").summary["settings"]["time_limit"] is None


@pytest.mark.parametrize(
    ("job", "options", "message"),
    [
        ("meters", {"crwes": 2}, "meters has no option crwes. Did you mean crews?"),
        ("metres", {}, "There is no command or file metres"),
        ("collect", {"capacity": 5}, "--depot: this job needs it"),
    ],
)
def test_bad_calls(job, options, message):
    with pytest.raises(ar.InputError, match=message):
        ar.run(job, area="town.osm", **options)
