"""A whole working day on real streets: school zones, two depots, a dump that shuts, and two sizes of truck.

The schools are real. The zones, the sites, the fleet and the narrow quarter are invented. Each figure is worked out
here from the saved files, and the outside auditor judges the plan against the raw map.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

import arcgis_route as ar
from benchmarks.cases import Rows, data_folder

_METRES = "EPSG:26985"  # Maryland
_SCHOOLS = {"New Town": (39.4051, -76.8125), "Woodholme": (39.3891, -76.7478), "Summit Park": (39.3825, -76.6809)}
_NARROW_QUARTER = (39.3736, -76.6938)
_RADIUS_M = 400
_RIM_M = 20  # the stubs of streets that a polygon leaves out
_CLOSED_S = (7.5 * 3600, 9 * 3600)
_SHIFT_H = 9
_SITES = pd.DataFrame(
    [
        ("West yard", "depot", 39.42, -76.78, None, None),
        ("East yard", "depot", 39.39, -76.70, None, None),
        ("Transfer station", "dump", 39.44, -76.80, "06:00-15:00", "15min"),
    ],
    columns=["name", "kind", "latitude", "longitude", "hours", "unload_time"],
)
_FLEET = pd.DataFrame(
    [
        ("Large west", 10_000, 26, 3.6, 300, "West yard"),
        ("Large east", 10_000, 26, 3.6, 300, "East yard"),
        ("Small", 3500, 7.5, 2.7, 200, "East yard"),
    ],
    columns=["name", "capacity", "tonnes", "height", "fixed_cost", "depot"],
).assign(cost_per_hour=60, cost_per_km=1)


def run_working_day(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """The case `free` has the same depots and trucks but no hours, so it shows what those cost."""
    extract = data_folder() / "osm" / "owings_mills_md.osm.pbf"
    network = ar.load_network(extract)
    for case in ("hours", "free"):
        if only and case not in only:
            continue
        began = time.perf_counter()
        plan = ar.collect(network, **options(case), time_limit=seconds, workers=workers, seed=seed)
        took_s = round(time.perf_counter() - began, 1)
        with tempfile.TemporaryDirectory() as scratch:
            plan.save(Path(scratch) / "plan")
            yield {"case": case, **measure(extract, Path(scratch) / "plan"), "seconds": took_s, "seed": seed}


def options(case: str) -> dict[str, Any]:
    zones = _circles(*_SCHOOLS.values()).assign(rule="closed", hours="Mo-Fr 07:30-09:00", note=list(_SCHOOLS))
    quarter = _circles(_NARROW_QUARTER).assign(rule="closed", **{"except": "Small"})
    has_hours = case == "hours"
    return {
        "corrections": pd.concat([zones, quarter], ignore_index=True) if has_hours else quarter,
        "sites": _SITES if has_hours else _SITES.drop(columns="hours"),
        "fleet": _FLEET,
        "start_time": "06:30",
        "weekday": "tue",
        "shift": _SHIFT_H,
        "break_time": "30min",
    }


def _circles(*centres: tuple[float, float]) -> gpd.GeoDataFrame:
    points = gpd.GeoSeries([shapely.Point(longitude, latitude) for latitude, longitude in centres], crs=4326)
    return gpd.GeoDataFrame(geometry=points.to_crs(_METRES).buffer(_RADIUS_M))


def measure(extract: Path, folder: Path) -> dict[str, float]:
    summary = json.loads((folder / "plan.json").read_text("utf-8"))
    steps, stops, unserved = (
        gpd.read_file(folder / f"{name}.geojson").to_crs(_METRES) for name in ("steps", "stops", "unserved")
    )
    zones = _circles(*_SCHOOLS.values()).buffer(-_RIM_M).union_all()
    quarter = _circles(_NARROW_QUARTER).buffer(-_RIM_M).union_all()

    def while_closed(table: gpd.GeoDataFrame) -> int:
        is_then = (table["clock_s"] < _CLOSED_S[1]) & (table["clock_s"] + table["duration_s"] > _CLOSED_S[0])
        return int((table.intersects(zones) & is_then).sum())

    vehicles = {route["route"]: route["vehicle"] for route in summary["routes"]}
    unloads = stops[stops["kind"] == "dump"]
    return {
        **{key: summary["totals"][key] for key in ("routes", "length_m", "duration_s", "wait_s", "cost")},
        "depots_used": len({route["depot"] for route in summary["routes"]}),
        "small_trucks": list(vehicles.values()).count("Small"),
        "points_unserved": summary["totals"]["points_unserved"],
        "in_zones_while_closed": while_closed(steps) + while_closed(stops),
        "zone_served_m": round(steps[steps["action"] == "service"].intersection(zones).length.sum()),
        "zone_unserved_m": round(unserved.intersection(zones).length.sum()),
        "large_steps_in_quarter": int((steps.intersects(quarter) & (steps["route"].map(vehicles) != "Small")).sum()),
        "last_unload_h": round((unloads["clock_s"] + unloads["duration_s"]).max() / 3600, 2),
        "overlap": summary["totals"]["overlap"],
        "audit_faults": _audit_faults(extract, folder),
    }


def _audit_faults(extract: Path, folder: Path) -> int:
    tool = data_folder().parent / "tools" / "audit_plan.py"
    limits = ("--capacity", str(_FLEET["capacity"].max()), "--shift-hours", str(_SHIFT_H))
    audit = subprocess.run([sys.executable, tool, extract, folder, *limits], capture_output=True, text=True)
    return json.loads(audit.stdout.splitlines()[-1])["faults"]
