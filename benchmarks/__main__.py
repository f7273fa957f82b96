"""python -m benchmarks NAME..."""

import argparse
import csv
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.cases import PEER_SAMPLE, SETS, all_cases, cases_in
from benchmarks.day_changes import run_day_changes
from benchmarks.driven import run_driven
from benchmarks.editing import run_editing
from benchmarks.fleet_mix import run_fleet
from benchmarks.gaps import run_case
from benchmarks.hof import run_hof
from benchmarks.inspection import run_calendar, run_decompositions, run_link_models, run_links
from benchmarks.open_carp import OPEN_SETS, run_open
from benchmarks.planner import run_planner
from benchmarks.postman import run_grasp, run_postman, run_tours
from benchmarks.race import OURS, PEERS, run_solver
from benchmarks.report import write_report
from benchmarks.rich_sets import DAY_SETS, run_day_set
from benchmarks.scale import run_pieces, run_scale
from benchmarks.sectors import run_sectors
from benchmarks.tables import RESULTS
from benchmarks.territories import run_territories
from benchmarks.working_day import run_working_day

_COMPARISONS = {
    "fleet": run_fleet,
    "editing": run_editing,
    "sectors": run_sectors,
    "day-changes": run_day_changes,
    "territories": run_territories,
    "working-day": run_working_day,
    "driven": run_driven,
    "hof": run_hof,
    "postman": run_postman,
    "grasp": run_grasp,
    "tours": run_tours,
    "links": run_links,
    "link-models": run_link_models,
    "decompositions": run_decompositions,
    "calendar": run_calendar,
    "planner": run_planner,
    "scale": run_scale,
    "pieces": run_pieces,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="See docs/benchmarks.md.")
    parser.add_argument("names", nargs="+", choices=[*SETS, *OPEN_SETS, *DAY_SETS, *_COMPARISONS, "peers", "report"])
    parser.add_argument("--cases", nargs="+", help="run only these; with `peers`, any cases of any set")
    parser.add_argument("--seconds", type=float, help="for each case; default: the set's own")
    parser.add_argument(
        "--workers", type=int, default=2, help="cores for each run; where a run gets one, runs at a time"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=RESULTS, help="the folder for NAME.csv")
    options = parser.parse_args()
    for name in options.names:
        if name == "report":
            write_report()
        elif name in _COMPARISONS:
            runs = _COMPARISONS[name](options.cases, options.seconds, options.workers, options.seed)
            _save(options.out / f"{name}.csv", runs)
        elif name in DAY_SETS:
            runs = run_day_set(name, options.cases, options.seconds, options.workers, options.seed)
            _save(options.out / f"{name}.csv", runs)
        elif name in OPEN_SETS:
            _save(
                options.out / f"{name}.csv",
                run_open(name, options.cases, options.seconds, options.workers, options.seed),
            )
        else:
            _save(options.out / f"{name}.csv", _race(options) if name == "peers" else _gaps(name, options))


def _gaps(name: str, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    for case in cases_in(name):
        if not options.cases or case.name in options.cases:
            yield run_case(case, options.seconds or SETS[name][1], options.workers, options.seed)


def _race(options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    cases = all_cases()
    if unknown := set(options.cases or ()) - cases.keys():
        raise SystemExit(f"No such case: {', '.join(sorted(unknown))}. Use names from best_known.csv, such as Hefei-1.")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(options.workers, max_tasks_per_child=1) as pool:
        runs = [
            pool.submit(run_solver, cases[name], solver, options.seconds or 60, options.seed)
            for name in options.cases or PEER_SAMPLE
            for solver in (OURS, *PEERS)
        ]
        for run in runs:
            yield from run.result()


def _save(path: Path, runs: Iterable[dict[str, Any]]) -> None:
    """Print each result as it comes. The file is replaced only by a finished set."""
    rows = []
    for row in runs:
        print(*(f"{name}={value}" for name, value in row.items()), flush=True)
        rows.append(row)
    if not rows:
        raise SystemExit(f"None of those cases is in the set {path.stem}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
