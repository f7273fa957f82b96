"""How long editing takes on Owings Mills, how near a preview comes to its move, and an outside audit of the result."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely

import arcgis_route as ar
from arcgis_route.api.editing import EditSession, open_session
from benchmarks.cases import Rows, data_folder

Result = TypeVar("Result")

_TRUCKS = {"depot": (39.42, -76.78), "dump": (39.44, -76.80), "capacity": 10_000}
_JOBS: dict[str, dict[str, Any]] = {
    "collect": {**_TRUCKS, "sides": "each"},
    "meters": {},
    "sectors": {**_TRUCKS, "count": 15, "days": "mon,tue,wed,thu,fri"},
}
_USUAL_SEARCH_S = 20
_MOVES = 15
_SEGMENTS = 40

# In a new process, so that nothing is warm but what is on disk. Python's start and the imports are not counted.
_TIME_OPENING = """
import sys, time
from arcgis_route.api.editing import open_session
began = time.perf_counter(), time.process_time()
open_session(sys.argv[1], area=sys.argv[2]).view()
print(time.perf_counter() - began[0], time.process_time() - began[1])
"""


class _Took(NamedTuple):
    wall_s: float
    cpu_s: float


def run_editing(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """`seconds` is for the search that makes each plan."""
    extract = data_folder() / "osm" / "owings_mills_md.osm.pbf"
    for job, options in _JOBS.items():
        if only and job not in only:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / "plan"
            effort = {"time_limit": seconds or _USUAL_SEARCH_S, "workers": workers, "seed": seed}
            ar.run(job, area=extract, out=folder, **options, **effort)
            took = {"open": [_time_opening(folder, extract) for _ in range(3)]}
            took["open_anew"] = [_time_opening_anew(folder, extract)]
            session = open_session(folder)
            figures = _edit(session, np.random.default_rng(seed), took)
            _timed(took, "plan", session.plan).save(folder)
            yield {
                "case": job,
                **{f"{name}_s": round(np.median([each.wall_s for each in own]), 3) for name, own in took.items()},
                **{f"{name}_cpu_s": round(np.median([each.cpu_s for each in own]), 3) for name, own in took.items()},
                **{f"slowest_{name}_s": round(max(took[name]).wall_s, 3) for name in ("preview", "move")},
                **figures,
                "passes_audit": _passes_audit(extract, folder, options.get("capacity")),
                "seed": seed,
            }


def _edit(session: EditSession, random: np.random.Generator, took: dict[str, list[_Took]]) -> dict[str, float]:
    """Move blocks of streets to the neighbour that the preview puts first. Then make an edit of each other kind."""
    errors_s = []
    for _ in range(_MOVES):
        giver = str(random.choice([route.name for route in session.view().routes]))
        segments = _block_of(session, giver, random)
        offer = _timed(took, "preview", partial(session.preview, segments)).offers[0]
        _timed(took, "move", partial(session.move, segments, to=offer.route))
        durations = {route.name: route.duration_s for route in _timed(took, "view", session.view).routes}
        errors_s.append(abs(durations[str(offer.route)] - offer.duration_s))

    first, second, *_ = (route.name for route in session.view().routes)
    session.lock(first)
    _timed(took, "close", partial(session.close, _block_of(session, second, random)[:1]))
    _timed(took, "dissolve", partial(session.dissolve, second))
    session.improve(time_limit=3)
    return {"preview_error_s": round(float(np.median(errors_s)), 1), "worst_preview_error_s": round(max(errors_s), 1)}


def _block_of(session: EditSession, route: str, random: np.random.Generator) -> list[str]:
    """The route's segments that lie nearest to one of them."""
    steps = session.steps(route)
    served = steps[steps["action"] == "service"].drop_duplicates("segment")
    lines = served.geometry.to_numpy()
    nearest_first = np.argsort(shapely.distance(lines, lines[random.integers(len(lines))]))
    return list(served["segment"].iloc[nearest_first[:_SEGMENTS]])


def _timed(took: dict[str, list[_Took]], name: str, action: Callable[[], Result]) -> Result:
    wall_s = time.perf_counter()
    cpu_s = time.process_time()
    result = action()
    took.setdefault(name, []).append(_Took(time.perf_counter() - wall_s, time.process_time() - cpu_s))
    return result


def _time_opening(folder: Path, extract: Path) -> _Took:
    command = [sys.executable, "-c", _TIME_OPENING, str(folder), str(extract)]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return _Took(*map(float, printed.split()))


def _time_opening_anew(folder: Path, extract: Path) -> _Took:
    """As on another computer, which has not kept the streets as they were read."""
    copied = Path(shutil.copy(extract, folder.parent))
    return _time_opening(folder, copied)


def _passes_audit(extract: Path, folder: Path, capacity: float | None) -> bool:
    tool = data_folder().parent / "tools" / "audit_plan.py"
    limits = ["--capacity", str(capacity)] if capacity else []
    audit = subprocess.run(
        [sys.executable, tool, extract, folder, *limits], capture_output=True, text=True, check=False
    )
    if audit.returncode:
        print(audit.stdout, audit.stderr)
    return not audit.returncode
