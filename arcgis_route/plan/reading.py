"""Read a plan's folder, and name the file if one is damaged."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.errors import InputError
from arcgis_route.formats.csv_table import read_csv
from arcgis_route.formats.folder import restore
from arcgis_route.formats.geojson import read_geojson
from arcgis_route.inputs.job_file import THIS_PLAN, read_job
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.correction_layer import LAYER_OF_TYPE, correction_layer
from arcgis_route.plan.day_changes import DAY_CHANGES_FILE, read_day_changes
from arcgis_route.plan.files import JOB_FILE, geojson_layers
from arcgis_route.plan.manifest import MANIFEST, read_manifest
from arcgis_route.plan.schema import COLUMNS, GEOMETRY_TYPES, LATER_COLUMNS, layer

_SIGNS_OF_DAMAGE = (OSError, ValueError, LookupError, TypeError, csv.Error, shapely.errors.GEOSException)


class SavedPlan(NamedTuple):
    contents: Contents
    folder: Path  # its real path
    missing_files: list[str]  # that plan.json lists, and that the contents can do without


def read_plan(folder: Path) -> SavedPlan:
    """Read a plan, given its folder or the plan.json in it."""
    folder = _plan_folder(folder)
    with _reading(folder / MANIFEST) as path:
        summary = read_manifest(path)
        listed = summary.pop("files", [])
        missing_files = [name for name in listed if not (folder / name).is_file()]

    layers = {}
    for name in geojson_layers(summary):
        with _reading(folder / f"{name}.geojson") as path:
            layers[name] = _read_corrections(path) if name == "corrections" else _read_layer(path, name)
    with _reading(folder / "points.csv") as path:
        layers["points"] = _read_points(path)
    if summary["job"] == "inspect":
        with _reading(folder / "schedule.csv") as path:
            layers["schedule"] = _read_schedule(path, layers["streets"])
    if summary.get("day_changes"):
        with _reading(folder / DAY_CHANGES_FILE) as path:
            layers["day_changes"] = read_day_changes(path)
    with _reading(folder / "turns.json") as path:
        banned_turns = _read_banned_turns(path)

    contents = Contents(summary=summary, banned_turns=banned_turns, job=_read_job(folder / JOB_FILE), **layers)
    return SavedPlan(contents, folder.resolve(), missing_files)


def _plan_folder(given: Path) -> Path:
    folder = given.expanduser()
    if folder.name == MANIFEST:
        folder = folder.parent
    restore(folder)
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} is not a plan folder: it has no {MANIFEST}. Give the folder named by --out.")
    return folder


def _read_layer(path: Path, kind: str) -> gpd.GeoDataFrame:
    rows, geometries = read_geojson(path, GEOMETRY_TYPES[kind])
    later = LATER_COLUMNS.get(kind, set())
    columns = {name: [row.get(name) if name in later else row[name] for row in rows] for name in COLUMNS[kind]}
    return layer(kind, geometries, **columns)


def _read_corrections(path: Path) -> gpd.GeoDataFrame:
    return correction_layer(*read_geojson(path, *LAYER_OF_TYPE))


def _read_points(path: Path) -> gpd.GeoDataFrame:
    table = _read_table(path, "points")
    x = pd.to_numeric(table.pop("longitude")).to_numpy(float)
    y = pd.to_numeric(table.pop("latitude")).to_numpy(float)
    geometries = np.where(np.isnan(x) | np.isnan(y), np.array(None), shapely.points(x, y))
    return layer("points", geometries, **table)


def _read_schedule(path: Path, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The file has no geometry, so each row takes that of its street."""
    table = _read_table(path, "schedule")
    lines = streets.set_index("segment").geometry
    return layer("schedule", lines[table["segment"]].to_numpy(), **table)


def _read_table(path: Path, kind: str) -> pd.DataFrame:
    names, rows = read_csv(path)
    table = pd.DataFrame(rows, columns=names, dtype=object)
    for name, dtype in COLUMNS[kind].items():
        values = table[name].where(table[name] != "", None)
        table[name] = values if dtype == "object" else pd.to_numeric(values)
    return table


def _read_banned_turns(path: Path) -> list[list[list[str]]]:
    turns = TypeAdapter(list[list[tuple[str, str]]]).validate_python(json.loads(path.read_bytes())["banned"])
    return [[list(arc) for arc in turn] for turn in turns]


def _read_job(path: Path) -> dict[str, Any]:
    """The file is there to be edited and the plan does not depend on it, so a mistake in it is no damage."""
    try:
        options = read_job(path)
    except InputError:
        return {}
    if options.get("from_plan") == path.parent.resolve():
        options["from_plan"] = THIS_PLAN
    return {key: value for key, value in options.items() if key != "out"}


@contextmanager
def _reading(path: Path) -> Iterator[Path]:
    """Turn whatever a damaged file raises into an InputError that names the file."""
    try:
        yield path
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(
            f"{path} is not as it was saved ({_cause(error)}). Restore it from a copy, or make the plan again."
        ) from error


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        return f"{place}: {first['msg']}"
    if isinstance(error, KeyError):
        return f"no {error}"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error)
