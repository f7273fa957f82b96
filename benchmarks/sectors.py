"""Sectors against the same crews' routes with no sectors, on one core each."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import arcgis_route as ar
from benchmarks.cases import STREETS, data_folder

_CASES = {"Owings-Mills": 8, "Porto-Alegre": 20}


def run_sectors(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Iterator[dict[str, Any]]:
    with ProcessPoolExecutor(at_once) as pool:
        chosen = [name for name in _CASES if not only or name in only]
        runs = [pool.submit(_run, name, divided, seconds or 100, seed) for name in chosen for divided in (True, False)]
        for run in runs:
            yield run.result()


def _run(name: str, divided: bool, seconds: float, seed: int) -> dict[str, Any]:
    data, began = data_folder(), time.monotonic()
    options: dict[str, Any] = {"crews": _CASES[name], "time_limit": seconds, "workers": 1, "seed": seed}
    if name == "Owings-Mills":
        file, depot = STREETS[name]
        options |= {"depot": depot, "dump": (39.44, -76.80), "capacity": 10_000, "demand": "addresses"}
        network = ar.load_network(data / "osm" / file)
        plan = ar.sectors(network, **options) if divided else ar.collect(network, compactness=0, **options)
    else:
        network = ar.load_network(data / "osm" / "porto_alegre.osm.pbf", travel="walk")
        options["points"] = data / "gis" / "porto_alegre_addresses_centre.geojson"
        plan = ar.sectors(network, **options) if divided else ar.meters(network, compactness=0, **options)
    totals = plan.summary["totals"]
    return {
        "case": name,
        "divided": divided,
        **{key: totals.get(key) for key in ("routes", "length_m", "duration_s", "longest_over_mean", "compactness")},
        "connected": int(plan.sectors["connected"].sum()),
        "time_limit": seconds,
        "seconds": round(time.monotonic() - began, 1),
        "seed": seed,
    }
