"""`driven` on tracks whose truth is known: those made from plans, and real ones from Hof."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import arcgis_route as ar
from benchmarks.cases import Rows, data_folder
from benchmarks.made_tracks import made_tracks

_NOISE_M = 8
_INTERVALS_S = (10, 60)
_SKIPS = 0.1
_EFFORT: dict[str, Any] = {"iterations": 20_000, "workers": 1}


def _streets(file: str, **options: Any) -> ar.StreetNetwork:
    return ar.load_network(data_folder() / "osm" / file, **options)


# Each has a plan, and the steady speed of its crews if they do not keep the plan's times.
_PLANS: dict[str, tuple[Callable[[], ar.Plan], float | None]] = {
    "Owings-Mills-20-trucks": (
        lambda: ar.collect(
            _streets("owings_mills_md.osm.pbf"), depot=(39.42, -76.78), capacity=10_500, crews=20, **_EFFORT
        ),
        None,
    ),
    "Porto-Alegre-grid": (
        lambda: ar.collect(
            _streets("porto_alegre.osm.pbf", bbox=(-51.23, -30.05, -51.20, -30.02)),
            depot=(-30.03, -51.21),
            capacity=15_000,
            demand="length",
            **_EFFORT,
        ),
        None,
    ),
    "Malta-tour-at-25-km/h": (
        lambda: ar.cover(_streets("malta.osm.pbf", bbox=(14.42, 35.89, 14.45, 35.91)), **_EFFORT),
        25 / 3.6,
    ),
    "Liechtenstein-on-foot": (
        lambda: ar.meters(_streets("liechtenstein.osm.pbf", travel="walk", bbox=(9.49, 47.13, 9.53, 47.18)), **_EFFORT),
        None,
    ),
}


def run_driven(only: list[str] | None, _seconds: float | None, _workers: int, seed: int) -> Rows:
    for name, (make_plan, steady_ms) in _PLANS.items():
        if not only or name in only:
            plan = make_plan()
            for every_s in _INTERVALS_S:
                yield {"case": name, "every_s": every_s, **_with_skipped_blocks(plan, every_s, steady_ms, seed)}


def _with_skipped_blocks(plan: ar.Plan, every_s: float, steady_ms: float | None, seed: int) -> dict[str, float]:
    """The time is that of the whole command: it reads the plan and a shuffled CSV file, and writes its folder."""
    made = made_tracks(plan, every_s, _NOISE_M, _SKIPS, seed, steady_ms)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plan.save(folder / "plan")
        made.fixes.sample(frac=1, random_state=seed).to_csv(folder / "fleet.csv", index=False)
        began_s = time.process_time()
        streets = ar.driven(folder / "plan", folder / "fleet.csv", out=folder / "driven").streets
        cpu_s = time.process_time() - began_s
    is_skipped = np.array([key in made.skipped for key in zip(streets["route"], streets["segment"], strict=True)])
    length_m = streets["length_m"]

    def percent(is_counted: pd.Series, of_m: float) -> float:
        return round(100 * length_m[is_counted].sum() / of_m, 1)

    skipped_m = length_m[is_skipped].sum()
    return {
        "routes": len(plan.routes),
        "fixes": len(made.fixes),
        "skipped_km": round(skipped_m / 1000, 1),
        "skipped_found_%": percent(is_skipped & (streets["status"] == "missed"), skipped_m),
        "skipped_unsure_%": percent(is_skipped & (streets["status"] == "unsure"), skipped_m),
        "plan_wrongly_missed_%": percent(~is_skipped & (streets["status"] == "missed"), length_m.sum()),
        "plan_needlessly_unsure_%": percent(~is_skipped & (streets["status"] == "unsure"), length_m.sum()),
        "cpu_s": round(cpu_s, 1),
    }
