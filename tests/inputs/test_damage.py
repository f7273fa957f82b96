"""Damaged input for every parser of our own: a clear error or a valid result, and nothing else."""

import json
import shutil
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.base.progress import silent
from arcgis_route.jobs.inspect import InspectJob
from arcgis_route.jobs.solve import solve_instance
from arcgis_route.request.effort import Effort
from arcgis_route.request.inspect import InspectRequest
from arcgis_route.request.solve import SolveRequest
from arcgis_route_cli.main import app
from tests.layers import square
from tests.town import Town, collect, grid_town, inspect, latlon

SCRAPS = [
    *(
        b"",
        b"\n",
        b"\0",
        b"\xff",
        b'"',
        b"'",
        b",",
        b";",
        b"=",
        b"-",
        b"(",
        b"[",
        b"]",
        b"{}",
        b"[]",
        b" ",
        b"\\",
        b".",
    ),
    *(b"0", b"-1", b"9" * 30, b"1e999", b"nan", b"null", b"true", b'"x"', b"0.5", "\N{SUPERSCRIPT TWO}".encode()),
]
# Where, as a share of the length; how many bytes go; and what comes in their place.
DAMAGE = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 1, 1, 2, 5, 40, 10**6]), st.sampled_from(SCRAPS)),
    min_size=1,
    max_size=3,
)
VALUES = st.sampled_from([None, True, -1, 0, 2.5, 10**30, "", "x", [], [1], [[1, 2]], {}, {"a": 1}, float("nan")])

CARP = b"""NOMBRE : x\nVERTICES : 3\nARISTAS_REQ : 2\nARISTAS_NOREQ : 1\nVEHICULOS : 2
CAPACIDAD : 5\nLISTA_ARISTAS_REQ :
( 1, 2) coste 3 demanda 4\n( 2, 3) coste 2 demanda 2\nLISTA_ARISTAS_NOREQ :\n( 1, 3) coste 7\nDEPOSITO : 1\n"""
POSTMAN = b"""NOMBRE : x\nVERTICES : 3\nARISTAS_REQ : 3\nARISTAS_NOREQ : 0\nLISTA_ARISTAS_REQ :
( 1, 2) coste 3 3\n( 2, 3) coste 2 99999999\n( 3, 1) coste 4 4\n"""
FLEET_MIX = b"2\n0 0 0 0\n1 3 4 5\n2 6 8 5\n2\n5 10 1.0 0 2\n10 15 1.0 0 2\n"
POINTS = "id;lat;lon;kg;street;number\n1;{};{};3;Row 0;2\n2;{};{};4,5;;\n".format(
    *latlon(20, 5), *latlon(95, 50)
).encode()
TRUCKS = b"name,capacity (t),fixed_cost,cost_per_km,available\nSmall,1,10,0.5,unlimited\nLarge,2,15,0.9,2\n"
JOB = b"""command = "collect"\narea = "town.osm"\ndepot = [-1, -51]\ncapacity = 500
shift = "7h30"\ndump = ["-1,-51"]\n"""


def damaged(data, damage):
    for where, count, scrap in damage:
        at = where * len(data) // 10_000
        data = data[:at] + scrap + data[at + count :]
    return data


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage")
    town = Town()
    ways = town.grid(2, 2)
    town.restrict("no_left_turn", ways[(0, 0), (100, 0)], (100, 0), ways[(100, 0), (100, 100)])
    town.way((0, 0), (-90, 0), oneway="no", maxweight="30 t", maxspeed="20 mph", access__conditional="no @ (Sa)")
    town.house((20, 9), "Row 0", 2)
    town.save(folder / "town.osm")
    square(name=list("ABCD"), oneway=["B", "FT", "B", None], every=[1, 2, 3, 4]).to_file(folder / "streets.geojson")
    inspect(grid_town(2, 2).load(), horizon=2, every=2, start_date="2027-01-04").save(folder / "inspect")
    (folder / "points.csv").write_bytes(POINTS)
    collect(town.load(), points=folder / "points.csv", demand=None, dump=latlon(0, 0)).save(folder / "collect")
    return folder


def readers(folder):
    network, quick = ar.load_network(folder / "town.osm"), {"iterations": 1}

    def instance(path):
        return solve_instance(path, SolveRequest(), Effort(iterations=50, workers=1), silent)

    def streets(path):
        return collect(ar.load_network(path), **quick)

    return {
        "carp.dat": (CARP, instance),
        "postman.txt": (POSTMAN, instance),
        "mix.txt": (FLEET_MIX, instance),
        "meters.csv": (POINTS, lambda path: collect(network, points=path, demand=None, **quick)),
        "trucks.csv": (TRUCKS, lambda path: collect(network, fleet=path, capacity=None, **quick)),
        "map.osm": ((folder / "town.osm").read_bytes(), streets),
        "layer.geojson": ((folder / "streets.geojson").read_bytes(), streets),
    }


@pytest.mark.parametrize(
    "name", ["carp.dat", "postman.txt", "mix.txt", "meters.csv", "trucks.csv", "map.osm", "layer.geojson"]
)
def test_damaged_files(folder, name):
    data, read = readers(folder)[name]
    (folder / name).write_bytes(data)
    assert read(folder / name)

    @settings(max_examples=25)
    @given(DAMAGE)
    def survives(damage):
        (folder / name).write_bytes(damaged(data, damage))
        with suppress(ar.InputError, ar.NoPlanError):
            assert read(folder / name)  # a plan has passed its check

    survives()


@settings(max_examples=30)
@given(
    DAMAGE,
    st.sampled_from(
        ["bbox", "layer", "crs", "field", "encoding", "seed", "points", "param", "break", "lang", "sides", "buffer"]
    ),
    VALUES,
)
def test_damaged_job_files(folder, damage, key, value):
    extra = "" if value is None else f"{key} = {json.dumps(value).replace(':', '=').replace('NaN', 'nan')}\n"
    (folder / "job.toml").write_bytes(JOB + extra.encode() if extra and damage[1:] else damaged(JOB, damage))
    result = CliRunner().invoke(
        app, ["run", str(folder / "job.toml"), "--iterations", "1", "--out", str(folder / "out")]
    )
    assert result.exit_code == 0 or result.stderr.splitlines()[-1].startswith("Error: ")
    assert "a fault in arcgis-route" not in result.stderr


@settings(max_examples=300)
@given(st.sampled_from(["shift", "depot", "every", "penalty", "days_off", "start_date", "parameters"]), DAMAGE)
def test_damaged_options(key, damage):
    options = {"shift": "7h30", "depot": "-1.5,-51.2", "every": "primary=7,28", "penalty": "primary,trunk=2.5"}
    options |= {"days_off": "sat,3,2027-01-05", "start_date": "2027-01-04", "parameters": {}}
    text = damaged(str(options[key] or "a=1").encode(), damage).decode(errors="replace")
    with suppress(ar.InputError):
        job = InspectJob(InspectRequest(**options | {"crews": 1, "horizon": 7, key: text}))
        assert job.spec.crews.shift > 0 and job.request.working


def leaves(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value[:2])) if isinstance(value, list) else ():
        yield from leaves(value[key], (*path, key))


@settings(max_examples=50)
@given(
    st.sampled_from(["inspect", "collect"]),
    st.integers(0, 10**6),
    st.one_of(DAMAGE, VALUES.map(lambda value: {"new": value})),
)
def test_damaged_plans(folder, job, choice, damage):
    """Bytes are damaged, or one value in a JSON file is replaced by one of another kind."""
    copy = shutil.copytree(folder / job, folder / "copy", dirs_exist_ok=True)
    names = ["plan.json"] * 4 + [path.name for path in sorted((folder / job).glob("*.*")) if path.suffix != ".html"]
    path = copy / names[choice % len(names)]
    if isinstance(damage, list):
        path.write_bytes(damaged(path.read_bytes(), damage))
    elif path.suffix.endswith("json"):
        parent = content = json.loads(path.read_bytes())
        *steps, last = (paths := list(leaves(content))[1:])[choice // len(names) % len(paths)]
        for step in steps:
            parent = parent[step]
        parent[last] = damage["new"]
        path.write_text(json.dumps(content))
    result = CliRunner().invoke(app, ["check", str(copy)])
    assert result.exit_code in (0, 1, 2) and "a fault in arcgis-route" not in result.stderr, result.stderr
