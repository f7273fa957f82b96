"""Whole commands on Greater Porto and on a tenth of it, and what cutting a problem into groups costs."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import arcgis_route as ar
from benchmarks.cases import STREETS, Rows, audit, data_folder
from benchmarks.gaps import COMMAND

_COLLECT = "collect --demand length --depot 41.16,-8.63 --capacity 10000"
_TENTH = "-8.668,41.131,-8.592,41.189"  # holds a tenth of the segments
_RUNS = {
    "collect, a tenth": f"{_COLLECT} --bbox {_TENTH} --buffer 0",
    "collect": _COLLECT,
    "meters": "meters --demand length",
    "sectors": "sectors --demand length --depot 41.16,-8.63 --dump 41.16,-8.63 --capacity 10000",
    "cover": "cover",
}


def run_scale(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """With the default effort, unless `seconds` is given."""
    extract = data_folder() / "osm" / "porto_portugal.osm.pbf"
    effort = ["--workers", str(workers), "--seed", str(seed), *(["--time-limit", str(seconds)] if seconds else [])]
    for name, line in _RUNS.items():
        if only and name not in only:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            began, out = time.monotonic(), Path(scratch) / "plan"
            command = [*COMMAND, *line.split(), str(extract), *effort, "--out", str(out)]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
                peak_mb = round(os.wait4(process.pid, 0)[2].ru_maxrss / 1024)
            took, summary = time.monotonic() - began, json.loads((out / "plan.json").read_bytes())
            yield {
                "case": name,
                **{key: summary["totals"][key] for key in ("read_m", "routes", "cost", "lower_bound")},
                "seconds": round(took, 1),
                "search_s": summary["search"]["seconds"],
                "peak_mb": peak_mb,
                "faults": audit(extract, out, *["--all-streets"] * ("--bbox" not in line)),
            }


def run_pieces(_: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    file, depot = STREETS["Owings-Mills"]
    network = ar.load_network(data_folder() / "osm" / file)
    options = {"depot": depot, "capacity": 10_000, "demand": "length", "time_limit": seconds or 60, "workers": workers}
    for name, largest in (("groups", 0), ("one piece", 10**6)):
        with patch("arcgis_route.solvers.routes.improve.LARGEST_WHOLE", largest):
            totals = ar.collect(network, **options, seed=seed).summary["totals"]
        yield {
            "method": name,
            **{key: totals[key] for key in ("routes", "cost", "length_m")},
            "time_limit": seconds or 60,
        }
