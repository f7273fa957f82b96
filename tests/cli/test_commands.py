import json
import os
import signal
import subprocess
import sys

import pyogrio
import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.layers import square
from tests.town import HELSINKI, grid_town, latlon

PROGRAM = [sys.executable, "-c", "from arcgis_route_cli.main import main; main()"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid_town(4, 4).save(tmp_path / "town.osm")
    return lambda line: CliRunner().invoke(app, line.split())


def test_collect_then_check(run, tmp_path):
    result = run("collect town.osm --depot -1.0,-51.0 --capacity 500 --iterations 2000 --out plan")
    assert result.exit_code == 0
    assert "Load kg" in result.stdout and str(tmp_path.resolve() / "plan" / "map.html") in result.stdout
    for line in ("Territories cost about", "Turn-arounds:", "capacity set the number of routes"):
        assert line in result.stdout
    assert "best cost" in result.stderr and "Demand is taken from length" in result.stderr
    assert run("check plan").exit_code == 0

    steps = tmp_path / "plan" / "steps.geojson"
    steps.write_text(steps.read_text("utf-8").replace('"service"', '"deadhead"', 1), "utf-8")
    result = run("check plan --json")
    assert result.exit_code == 1
    assert "neither served nor listed" in json.loads(result.stdout)["faults"][0]


def test_json_stands_alone_and_options_reach_the_plan(run):
    result = run("meters town.osm --crews 2 --walk-speed 3 --sides each --iterations 2000 --seed 7 --json")
    summary = json.loads(result.stdout)
    assert summary == ar.load_plan("meters-plan").summary
    assert {"travel": "walk", "walk_speed": 3, "sides": "each", "seed": 7}.items() <= summary["settings"].items()
    assert summary["totals"]["service_m"] == pytest.approx(4800, abs=1)


def test_own_streets_own_points_and_todays_routes(run, tmp_path):
    square(RUA=list("ABCD"), X1=[2, 2, 2, 7]).to_file(tmp_path / "streets.gpkg")
    rows = ["{};{};{};{}".format(x, *latlon(x, 5), book) for x, book in ((20, "A"), (50, "B"), (80, "A"), (90, ""))]
    (tmp_path / "meters.csv").write_text("\n".join(["id;P;Q;book", *rows]))
    common = "streets.gpkg --points meters.csv --column latitude=P --column longitude=Q --iterations 500"
    result = run(f"meters {common} --current book")
    assert "Today, in the best order" in result.stdout and "change route: 1. New meters: 1." in result.stdout
    assert "latitude=P" in result.stderr and run("check meters-plan").exit_code == 0
    trucks = f"collect {common} --depot -1,-51 --capacity 100 --field oneway=X1"
    assert run(trucks).exit_code == 2
    assert run(f"{trucks} --oneway-values 2=forward,7=both").exit_code == 0


def test_network_writes_a_geopackage(run, tmp_path):
    result = CliRunner().invoke(app, ["network", str(HELSINKI), "--json"])
    summary = json.loads(result.stdout)
    segments = pyogrio.read_dataframe(tmp_path / "network" / "network.gpkg", layer="segments")
    lost = segments[(segments["unreachable"] != "") & (segments["role"] == "street")]
    assert len(segments) == summary["segments"]
    assert lost["length_m"].sum() == pytest.approx(sum(summary["unreachable_m"].values()))
    assert len(pyogrio.read_dataframe(tmp_path / "network" / "network.gpkg", layer="banned_turns")) > 30
    assert "Streets to serve" in run("network town.osm").stdout


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("meters nowhere.osm.pbf", 2, "There is no file"),
        ("meters", 2, "Say where"),
        ("meters nowhere.osm --crews 0", 2, "--crews 0"),
        ("meters town.osm --within town.osm", 2, "town.osm"),
        ("meters town.osm --out .", 2, "current folder"),
        ("collect town.osm --depot here --capacity 5", 2, "latitude first"),
        ("collect town.osm --depot -1,-51 --capacity nan", 2, "--capacity nan"),
        ("check .", 2, "not a plan folder"),
        (
            "meters town.osm --crews 2 --shift 10min",
            1,
            "32 min of work; 2 crews x 10 min = 20 min; needs at least 4",
        ),
    ],
)
def test_errors_take_one_line_and_write_nothing(run, tmp_path, line, status, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr.splitlines()[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["town.osm"]


def test_debug_lets_the_error_through(run):
    assert isinstance(run("meters nowhere.osm --debug").exception, ar.InputError)


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], "collect", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--capacity KG" in result.stdout
    assert not {line.split("|")[-1].strip() for line in result.stderr.splitlines()} & {
        "numpy",
        "pandas",
        "numba",
    }


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_writes_the_best_plan_so_far(tmp_path):
    command = [*PROGRAM, "meters", HELSINKI, "--crews", "3", "--time-limit", "600", "--out", tmp_path]
    # A shell that runs the tests in the background has its children ignore the signal.
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as process:
        next(line for line in process.stderr if "Searching" in line)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate(timeout=120)[1]
    assert process.returncode == 0
    plan = ar.load_plan(tmp_path)
    plan.check()
    assert len(plan.routes) == 3


def test_only_the_first_run_compiles(tmp_path):
    town = grid_town(3, 3).save(tmp_path / "town.osm")
    command = [
        *PROGRAM,
        "collect",
        town,
        "--depot",
        "-1,-51",
        "--capacity",
        "200",
        "--out",
        tmp_path / "plan",
    ]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_BOUNDSCHECK": "0"}
    runs = [subprocess.run(command, env=environment, capture_output=True, text=True, check=True) for _ in range(2)]
    assert ["compiling" in run.stderr for run in runs] == [True, False]


def test_sectors_with_a_fleet_and_back_again(run, tmp_path):
    (tmp_path / "fleet.csv").write_text("name,capacity,fixed cost,tonnes\nCompactor,300,250,26\n")
    trucks = "--depot -1.0,-51.0 --dump -1.0,-50.998 --dump -0.998,-51.0 --fleet fleet.csv --break 5 --iterations 2000"
    result = run(f"sectors town.osm --count 2 --days mon,tue {trucks} --out plan")
    assert result.exit_code == 0, result.stderr
    assert all(text in result.stdout for text in ("Compactor", "500.00", "Trips", "tue", "Connected: 2 of 2"))
    result = run(f"sectors town.osm --polygons plan/sectors.geojson {trucks} --out plan --json")
    summary = json.loads(result.stdout)
    assert (summary["days"], summary["settings"]["truck_tonnes"], len(summary["dumps"])) == (["mon", "tue"], 26, 2)
    assert run("check plan").exit_code == 0
    assert json.loads(run("sectors town.osm --count 2 --iterations 99 --json").stdout)["travel"] == "walk"
