"""The open-CARP paper's cases: each val and egl instance with its fewest vehicles, one more and two more."""

import csv
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.cases import Case, data_folder
from benchmarks.gaps import run_case

# The method, the seconds for each case, and the step through the paper's list. A step of 8 takes the
# three fleet sizes in turn.
OPEN_SETS = {"open": ("auto", 10, 1), "open-ga": ("ga", 60, 8)}


def run_open(
    name: str, only: list[str] | None, seconds: float | None, at_once: int, seed: int
) -> Iterator[dict[str, Any]]:
    """Each run gets one core, as in the paper. Cases are named as in egl-s4-C/35."""
    method, usual_seconds, step = OPEN_SETS[name]
    folder = data_folder() / "bench"
    with (folder / "open_carp_paper.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cases = [
        Case(
            f"{Path(row['file']).stem}/{row['vehicles']}",
            folder / row["file"],
            int(row["ga_cost"]),
            int(row["vehicles"]),
        )
        for row in rows
    ]
    cases = [case for case in cases if case.name in only] if only else cases[::step]
    with ThreadPoolExecutor(at_once) as pool:
        yield from pool.map(lambda case: run_case(case, seconds or usual_seconds, 1, seed, method), cases)
