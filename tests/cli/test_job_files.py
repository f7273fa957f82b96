import shutil
import tomllib
from datetime import timedelta

import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.town import collect, grid_town, latlon, lonlat, main_road_town, meters

DEPOT = "{},{}".format(*latlon(0, 0))


def run(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (folder := tmp_path / "Coleta São João").mkdir()
    main_road_town().save(folder / "ruas é.osm")
    (folder / "trucks.csv").write_text("name,capacity,fixed_cost\nSmall,900,10\nLarge,2000,15\n")
    monkeypatch.chdir(tmp_path)
    return folder


@pytest.mark.parametrize(
    "line",
    [
        "meters --crews 2 --sides each --lang pt",
        f"collect --depot {DEPOT} --dump {DEPOT} --fleet FLEET --break 10 --no-turn-delays",
        f"sectors --count 3 --days mon,tue --depot {DEPOT} --capacity 9000",
        "cover --classes primary --method grasp --param candidates=3",
        "inspect --crews 1 --horizon 7 --every primary=2 --every 7 --days-off sun --start-date 2027-03-01",
    ],
)
def test_every_plan_saves_the_job_that_reproduces_it_also_after_a_move(folder, tmp_path, line):
    words = [folder / "trucks.csv" if word == "FLEET" else word for word in line.split()]
    assert run(*words, folder / "ruas é.osm", "--iterations", 500, "--seed", 5, "--out", folder / "plan").exit_code == 0
    first = ar.load_plan(folder / "plan")
    moved = shutil.move(folder, tmp_path / "elsewhere")
    assert run("run", moved / "plan" / "job.toml", "--out", "again").exit_code == 0
    again = ar.load_plan("again")
    assert again.steps.equals(first.steps) and again.summary["settings"] == first.summary["settings"]
    assert run("run", moved / "plan" / "job.toml").exit_code == 0
    assert tomllib.loads((moved / "plan" / "job.toml").read_text("utf-8"))["area"] == "../ruas é.osm"


def test_a_plan_made_in_python_is_reproduced_too(folder):
    network = ar.load_network(folder / "ruas é.osm", u_turns="allow")
    plan = meters(network, shift=timedelta(minutes=9), start=latlon(0, 0))
    plan.save("plan")
    ar.load_plan("plan").save(folder / "copy")
    assert run("run", folder / "copy" / "job.toml", "--out", "again").exit_code == 0
    assert ar.load_plan("again").steps.equals(plan.steps)

    collect(network, within=shapely.box(*lonlat(0, 0), *lonlat(300, 300))).save("plan")
    result = run("run", "plan/job.toml")
    assert result.exit_code == 2 and "within was given in Python as an object" in result.stderr


def test_a_job_written_by_hand_on_windows(folder):
    text = "command = 'collect'\r\narea = '.\\ruas é.osm'\r\ndepot = [-1, -51]\r\n"
    text += "capacity = 1000\r\nshift = 7.5\r\ntime_limit = 900\r\n"
    (folder / "week.toml").write_bytes(text.encode("utf-8-sig"))
    assert run("run", folder / "week.toml", "--iterations", 300).exit_code == 0
    settings = ar.load_plan(folder / "week-plan").summary["settings"]
    assert (settings["shift_s"], settings["time_limit"], settings["iterations"]) == (27_000, None, 300)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "names no command"),
        ('command = "walk"', "names the command walk"),
        ('command = "meters"\ncrwes = 2', "meters has no option crwes. Did you mean crews?"),
        ('command = "meters"\nzzz = 2', "--help` lists them"),
        ('command = "meters"\narea = "C:\\Users\\x.osm"', "with / or in 'single quotes'"),
        ("command = \u201cmeters\u201d", "curly quotation marks"),
        ('command =\xa0"meters"', "no-break spaces"),
        ('command = "meters"\nprivate-roads = True', "true or false, in small letters"),
        ('command = "meters"\rcrwes = 2', "Did you mean crews?"),
        ('command = "meters"\narea = 5', "area must be a name in quotes"),
        ('command = "meters"\narea = "gone.osm"', "There is no file"),
        ('command = "meters"\narea = "town.osm"\ncrews = nan', "--crews nan"),
        ('command = "meters"\narea = "town.osm"\nprivate-roads = "no"', "true or false"),
        ('command = "meters"\ntime-limit = 1\ntime_limit = 2', "time-limit twice"),
        ('command = "collect"\narea = "town.osm"\ncapacity = 5', "--depot: this job needs it"),
        ('format_version = 2\ncommand = "meters"', "format version 2"),
    ],
)
def test_bad_job_files(tmp_path, text, message):
    grid_town(2, 2).save(tmp_path / "town.osm")
    (tmp_path / "job.toml").write_text(text, "utf-8")
    result = run("run", tmp_path / "job.toml")
    assert result.exit_code == 2 and message in result.stderr
