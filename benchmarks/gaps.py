"""Our gap to the best-known values: the installed command, judged by an outside checker."""

import json
import os
import subprocess
import sys
from typing import Any

from benchmarks.cases import Case, data_folder

COMMAND = sys.executable, "-c", "from arcgis_route_cli.main import main; main()"


def checked_cost(case: Case, answer: bytes, options: tuple[str, ...] = ()) -> float:
    checker = data_folder().parent / "tools" / case.checker
    verdict = subprocess.run([sys.executable, checker, case.path, *options], input=answer, capture_output=True)
    if verdict.returncode:
        raise SystemExit(f"{case.name}: {verdict.stderr.decode()}")
    return round(json.loads(verdict.stdout), 2)


def run_case(case: Case, seconds: float, workers: int, seed: int, method: str = "auto") -> dict[str, Any]:
    effort = "--time-limit", str(seconds), "--workers", str(workers), "--seed", str(seed), "--method", method
    fleet = ("--open", "--vehicles", str(case.open_vehicles)) if case.open_vehicles else ()
    with subprocess.Popen(
        [*COMMAND, "solve", str(case.path), "--json", *effort, *fleet],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        peak_mb = round(os.wait4(process.pid, 0)[2].ru_maxrss / 1024) if sys.platform == "linux" else None
    if not output:
        raise SystemExit(f"`arcgis-route solve {case.path}` gave no answer. Run it to see why.")
    return {
        "case": case.name,
        "best_known": case.best_known,
        "cost": checked_cost(case, output, fleet),
        "lower_bound": json.loads(output)["lower_bound"],
        "time_limit": seconds,
        "seconds": json.loads(output)["seconds"],
        "workers": workers,
        "seed": seed,
        "peak_mb": peak_mb,
    }
