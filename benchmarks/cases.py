"""The named sets, and each case as a Problem."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import arcgis_route as ar
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.jobs.collect import CollectJob
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.request.collect import CollectRequest
from arcgis_route.session import Session

Rows = Iterator[dict[str, Any]]

# The names of each set's files, and the seconds that each gets.
SETS = {
    "gdb-val": (r"(gdb|val)\d", 5),
    "egl": (r"egl-[es]", 30),
    "egl-g": (r"egl-g", 60),
    "mval": (r"mval", 5),
    "lpr": (r"Lpr", 30),
    "hefei": (r"Hefei", 60),
    "beijing": (r"Beijing", 60),
    "danish": (r"[A-Z]\d+_g", 120),
}

# Every street is collected, with turn delays and restrictions, in 8 h shifts of some 300 tasks.
STREETS = {
    "Liechtenstein": ("liechtenstein.osm.pbf", (47.14, 9.52)),
    "Owings-Mills": ("owings_mills_md.osm.pbf", (39.42, -76.78)),
}
_STREET_CAPACITY_KG = 20_000

# The smallest, a middling and the largest case of each family, and the street problems.
PEER_SAMPLE = (
    *("egl-g1-A", "egl-g1-E", "egl-g2-E", "Hefei-1", "Hefei-5", "Hefei-10", "Beijing-1", "Beijing-5", "Beijing-10"),
    *STREETS,
)


def data_folder() -> Path:
    folder = Path(os.environ.get("ARCGIS_ROUTE_DATA", ""))
    if not (folder / "bench" / "best_known.csv").is_file():
        raise SystemExit("Set ARCGIS_ROUTE_DATA to the folder that holds bench/best_known.csv and osm/.")
    return folder


def audit(extract: Path, plan: ar.Plan | Path, *options: str) -> int:
    """How many faults the outside auditor finds, against the raw file."""
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(plan, ar.Plan):
            plan.save(plan := Path(scratch) / "plan")
        auditor = data_folder().parent / "tools" / "audit_plan.py"
        verdict = subprocess.run([sys.executable, auditor, extract, plan, *options], capture_output=True, text=True)
    return json.loads(verdict.stdout.splitlines()[-1])["faults"]


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    best_known: float | None = None
    open_vehicles: int | None = None
    checker: str = "check_solution.py"

    def problem(self) -> Problem:
        if self.name not in STREETS:
            return ArcInstance(read_arc_file(self.path)).problem
        depot = STREETS[self.name][1]
        request = CollectRequest(depot=depot, capacity=_STREET_CAPACITY_KG, demand="length", compactness=0)
        problem = Session(ar.load_network(self.path), CollectJob(request)).tasks.problem
        # The peers cannot balance routes, so all solvers minimise plain cost. The time spent loading is
        # the same for all, and would only dilute the gaps.
        return replace(problem, fleet=Fleet(problem.fleet.capacity, problem.fleet.shift), base_cost=0)


def all_cases() -> dict[str, Case]:
    data = data_folder()
    with (data / "bench" / "best_known.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if not row["file"].startswith("fleet/")]
    cases = [Case(Path(row["file"]).stem, data / "bench" / row["file"], int(row["best_known"])) for row in rows]
    cases += [Case(name, data / "osm" / file) for name, (file, _) in STREETS.items()]
    cases.sort(key=lambda case: [part.zfill(9) for part in re.split(r"(\d+)", case.name)])
    return {case.name: case for case in cases}


def cases_in(name: str) -> list[Case]:
    return [case for case in all_cases().values() if re.match(SETS[name][0], case.name)]
