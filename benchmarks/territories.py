"""`collect` as it is by default against `--compactness 0`, as the outside tool for drivability sees them."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import arcgis_route as ar
from benchmarks.cases import Rows, data_folder


class _Area(NamedTuple):
    file: str
    bbox: tuple[float, float, float, float] | None
    options: dict[str, Any]


_AREAS = {
    "Owings-Mills": _Area(
        "owings_mills_md.osm.pbf",
        None,
        {"depot": (39.42, -76.78), "dump": (39.44, -76.80), "capacity": 10_000},
    ),
    "Porto-Alegre": _Area(
        "porto_alegre.osm.pbf",
        (-51.23, -30.06, -51.18, -30.02),
        {"depot": (-30.03, -51.21), "dump": (-30.03, -51.21), "capacity": 9000, "demand": "length"},
    ),
    # No weight was chosen with this one in view.
    "Malta": _Area(
        "malta.osm.pbf",
        (14.41, 35.88, 14.46, 35.92),
        {"depot": (35.90, 14.44), "dump": (35.89, 14.45), "capacity": 9000, "demand": "length"},
    ),
}


def run_territories(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """With no `seconds`, each run has the usual effort, which counts iterations."""
    for name in _AREAS:
        if not only or name in only:
            yield from _run(name, seconds, workers, seed)


def _run(name: str, seconds: float | None, workers: int, seed: int) -> Iterator[dict[str, Any]]:
    area = _AREAS[name]
    extract = data_folder() / "osm" / area.file
    network = ar.load_network(extract, bbox=area.bbox)
    for compactness in (1, 0):
        plan = ar.collect(
            network,
            sides="each",
            compactness=compactness,
            time_limit=seconds,
            workers=workers,
            seed=seed,
            **area.options,
        )
        totals = plan.summary["totals"]
        yield {
            "case": name,
            "compactness": compactness,
            **{key: totals[key] for key in ("routes", "length_m", "duration_s")},
            "untidy_duration_s": plan.summary["search"].get("untidy_duration_s"),
            **_drivability(extract, plan),
            "our_turn_arounds": totals["turn_arounds"],
            "seed": seed,
        }


def _drivability(extract: Path, plan: ar.Plan) -> dict[str, float]:
    tool = data_folder().parent / "tools" / "drivability.py"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "plan"
        plan.save(folder)
        measured = subprocess.run([sys.executable, tool, extract, folder], capture_output=True, text=True, check=True)
    return json.loads(measured.stdout.splitlines()[-1])
