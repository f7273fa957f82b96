"""Kills, full disks, read-only installs, and input that is wrong or too large."""

import bz2
import errno
import gzip
import os
import subprocess
import sys
import zipfile

import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.cli.test_commands import PROGRAM
from tests.town import HELSINKI, Town, collect, grid_town


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid_town(4, 4).save(tmp_path / "town.osm")
    return lambda line: CliRunner().invoke(app, line.split())


def test_a_long_run_that_is_killed_leaves_its_best_plan(tmp_path):
    area, out = grid_town(8, 8).save(tmp_path / "town.osm"), tmp_path / "plan"
    options = ["meters", area, "--crews", "3", "--out", out]
    with subprocess.Popen(
        [*PROGRAM, *options, "--time-limit", "600", "--save-every", "0.5"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("Saved the best plan so far" in line for line in process.stderr)
        process.kill()
    ar.load_plan(out).check()
    assert ar.load_plan(out).summary["search"]["interrupted"]
    assert CliRunner().invoke(app, [*map(str, options), "--from", str(out), "--iterations", "500"]).exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan", "town.osm"]


# Saves a plan again and again, each time in a process that dies or meets a full disk a little later.
BREAKER = """
import errno, itertools, os, sys
import arcgis_route as ar
old, new, out, fault = ar.load_plan(sys.argv[1]), ar.load_plan(sys.argv[2]), sys.argv[3], sys.argv[4]
for moment in itertools.count(step=1 if fault == "kill" else 3):
    old.save(out)
    if not os.fork():
        left = itertools.count(moment, -1)
        def hook(event, arguments):
            writes = event in ("os.rename", "os.mkdir", "os.rmdir") or (event == "open" and arguments[2] & os.O_CREAT)
            if writes and next(left) == 0:
                if fault == "kill":
                    os._exit(9)
                raise OSError(errno.ENOSPC, "No space left on device")
        sys.addaudithook(hook)
        try:
            new.save(out)
        except ar.InputError as error:
            os._exit(2 if "No space left" in str(error) else 1)
        os._exit(0 if next(left) >= 0 else 3)
    status = os.waitstatus_to_exitcode(os.wait()[1])
    (found := ar.load_plan(out)).check()
    assert found.summary in (old.summary, new.summary) and os.path.getsize(out + "/map.html")
    assert status != 2 or found.summary == old.summary
    print(status, flush=True)
    if not status:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks a process for each moment")
@pytest.mark.parametrize(("fault", "status", "least_moments"), [("kill", "9", 15), ("full", "2", 5)])
def test_a_fault_at_any_moment_of_writing_leaves_a_whole_plan(tmp_path, fault, status, least_moments):
    for name, size in (("old", 2), ("new", 3)):
        collect(grid_town(size, 2).load()).save(tmp_path / name)
    result = subprocess.run(
        [sys.executable, "-c", BREAKER, "old", "new", "out", fault], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.split().count(status) > least_moments and "1" not in result.stdout.split()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["new", "old", "out"]


def test_a_kernel_runs_where_nothing_can_be_written(monkeypatch):
    from arcgis_route.model.compiled import kernel

    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    def double(number):
        return 2 * number

    monkeypatch.setattr(os, "makedirs", refuse)
    assert kernel(double)(21) == 42


def test_a_kernel_runs_when_the_disk_is_too_full_to_keep_it(monkeypatch, tmp_path):
    from arcgis_route.model.compiled import kernel

    def refuse(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    def triple(number):
        return 3 * number

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", refuse)
    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.load", lambda *_: None)
    assert kernel(triple)(14) == 42


def one_line(result, message):
    errors = [line for line in result.stderr.splitlines() if line.startswith("Error")]
    return result.exit_code == 2 and errors == result.stderr.splitlines()[-1:] and message in errors[0]


@pytest.mark.parametrize(
    "name", ["a.osm.pbf", "a.osm", "a.osm.gz", "a.osm.bz2", "a.geojson", "a.gpkg", "a.zip", "a.graphml"]
)
@pytest.mark.parametrize(
    "content", [b"", b"%PDF-1.4\n\xff\xfe\x00 not a map", HELSINKI.read_bytes()[:5000]], ids=["empty", "pdf", "cut"]
)
def test_an_empty_truncated_or_foreign_area(run, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert one_line(run(f"cover {name}"), name)


@pytest.mark.parametrize("value", ["0", "-1", "nan"])
@pytest.mark.parametrize(
    "line",
    [
        *(
            f"collect town.osm --depot -1,-51 --capacity 9 --{name}"
            for name in ("capacity", "shift", "crews", "service-speed")
        ),
        *(f"meters town.osm --{name}" for name in ("time-limit", "iterations", "workers", "walk-speed", "save-every")),
        *(f"inspect town.osm --crews 1 --horizon 7 --every 7 --{name}" for name in ("horizon", "crews")),
        "inspect town.osm --crews 1 --horizon 7 --every",
        "sectors town.osm --count",
    ],
)
def test_zero_negative_and_nan(run, line, value):
    assert one_line(run(f"{line} {value}"), line.split()[-1])


def test_no_streets_and_a_far_depot(run, tmp_path):
    (town := Town()).house((0, 0))
    town.save(tmp_path / "houses.osm")
    assert one_line(run("meters houses.osm"), "has no streets")
    assert one_line(run("cover town.osm --bbox 10,10,11,11"), "No street of town.osm lies inside")
    assert one_line(run("collect town.osm --depot 10,10 --capacity 99"), "from the nearest street")


def test_files_past_the_limits_are_refused_unread(run, tmp_path, monkeypatch):
    for name, pack in (("bomb.osm.gz", gzip.compress), ("bomb.osm.bz2", bz2.compress)):
        (tmp_path / name).write_bytes(pack(b" " * 10**7) * 2000)
        assert one_line(run(f"meters {name}"), "over 200 times its size")
    (tmp_path / "huge.toml").write_bytes(b"#" * 2 * 10**6)
    assert one_line(run("run huge.toml"), "has 2.0 MB, and a job file may have 1.0 MB")
    monkeypatch.setattr("arcgis_route.inputs.layer_file.LARGEST_MAP", 10**6)
    monkeypatch.setattr("arcgis_route.inputs.sheet_file.LARGEST_TEXT", 10**6)
    for name, line in (("bomb.zip", "meters bomb.zip"), ("bomb.xlsx", "meters town.osm --points bomb.xlsx")):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("streets.geojson", b" " * 5 * 10**6)
        assert one_line(run(line), "unpacks to about 5.0 MB")
