"""Uneven service days, evened out under a limit on the households that change day. Each run has one core."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import arcgis_route as ar
from benchmarks.cases import STREETS, data_folder

_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri")


class Case(NamedTuple):
    """Today's days are bands or wedges of the area, which cut through streets and blocks as no real days do."""

    area: str
    shares: tuple[float, ...]  # of the homes, in each band
    bearing: float | None  # in degrees: the bands follow each other in this direction. None makes wedges
    sectors: int
    limit: str


CASES = {
    "Owings-Mills-eastward": Case("Owings-Mills", (0.40, 0.32, 0.28), 90, 6, "15%"),
    "Owings-Mills-southward": Case("Owings-Mills", (0.40, 0.32, 0.28), 180, 6, "15%"),
    "Owings-Mills-wedges": Case("Owings-Mills", (0.40, 0.32, 0.28), None, 6, "15%"),
    "Owings-Mills-tight": Case("Owings-Mills", (0.40, 0.32, 0.28), 90, 6, "2%"),
    "Liechtenstein": Case("Liechtenstein", (0.28, 0.22, 0.20, 0.16, 0.14), 180, 5, "40%"),
    "Porto-Alegre-cycles": Case(
        "Porto-Alegre", (0.13, 0.12, 0.08, 0.10, 0.11, 0.07, 0.09, 0.12, 0.08, 0.10), 90, 20, "30%"
    ),
}


def run_day_changes(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Iterator[dict[str, Any]]:
    with ProcessPoolExecutor(at_once) as pool:
        runs = [pool.submit(_run, name, seconds or 60, seed) for name in CASES if not only or name in only]
        for run in runs:
            yield run.result()


def job_of(case: Case) -> tuple[ar.StreetNetwork, dict[str, Any]]:
    """The streets, and the options of `sectors` with the homes and their days."""
    data = data_folder()
    if case.area == "Porto-Alegre":
        network = ar.load_network(data / "osm" / "porto_alegre.osm.pbf", travel="walk")
        work: dict[str, Any] = {"points": data / "gis" / "porto_alegre_addresses_centre.geojson"}
        options: dict[str, Any] = {}
    else:
        file, depot = STREETS[case.area]
        network = ar.load_network(data / "osm" / file)
        work = {"demand": "addresses"}
        options = {
            "depot": depot,
            "dump": (39.44, -76.80) if case.area == "Owings-Mills" else depot,
            "capacity": 10_000,
        }
    served = ar.meters(network, crews=1, iterations=1, workers=1, **work).points.dropna(subset="route")
    homes = pd.DataFrame({"latitude": served.geometry.y, "longitude": served.geometry.x}).reset_index(names="id")
    homes["day"] = _bands(homes, case)
    return network, options | {
        "points": homes,
        "current_day": "day",
        "count": case.sectors,
        "max_day_changes": case.limit,
    }


def _bands(homes: pd.DataFrame, case: Case) -> list[str]:
    east = homes["longitude"] * np.cos(np.radians(homes["latitude"].mean()))
    north = homes["latitude"]
    if case.bearing is None:
        ahead = np.arctan2(north - north.mean(), east - east.mean())
    else:
        ahead = east * np.sin(np.radians(case.bearing)) + north * np.cos(np.radians(case.bearing))
    bands = np.searchsorted(np.cumsum(case.shares)[:-1], ahead.rank(pct=True))
    return [_WEEK[band] if len(case.shares) <= len(_WEEK) else str(band + 1) for band in bands]


def _run(name: str, seconds: float, seed: int) -> dict[str, Any]:
    network, options = job_of(CASES[name])
    began = time.monotonic()
    plan = ar.sectors(network, time_limit=seconds, workers=1, seed=seed, **options)
    return {
        "case": name,
        **figures_of(plan),
        "time_limit": seconds,
        "seconds": round(time.monotonic() - began, 1),
        "seed": seed,
    }


def figures_of(plan: ar.Plan) -> dict[str, Any]:
    changes = plan.summary["day_changes"]
    totals = plan.summary["totals"]
    day_means = [day["duration_s"] / day["routes"] for day in changes["days"]]
    points = plan.points.dropna(subset="route")
    new_days = points.set_index("route").index.map(plan.sectors.set_index("sector")["day_name"])
    return {
        "homes": changes["points"],
        "limit": changes["limit"],
        "moved": changes["moved"],
        "limit_needed": changes["limit_needed"],
        "list_is_exact": sorted(points["id"][points["day"] != new_days]) == sorted(plan.day_changes["id"]),
        "longest_over_mean": totals["longest_over_mean"],
        "shortest_day_over_mean": round(min(day_means) * totals["routes"] / totals["duration_s"], 4),
        "connected_days": sum(day["parts"] == 1 for day in changes["days"]),
        "days": len(changes["days"]),
        "connected_sectors": int(plan.sectors["connected"].sum()),
        "routes": totals["routes"],
        "duration_s": totals["duration_s"],
    }
