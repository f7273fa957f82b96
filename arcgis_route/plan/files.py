"""The plan folder."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from arcgis_route.base.errors import InputError
from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import read_csv, write_csv
from arcgis_route.formats.folder import restore, write_folder
from arcgis_route.formats.geojson import read_geojson, write_geojson
from arcgis_route.inputs.job_file import read_job, write_job
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.export.crew_files import write_crew_files
from arcgis_route.plan.pages import pages
from arcgis_route.plan.schema import COLUMNS, FORMAT_VERSION, layer, records
from arcgis_route.request.style import Style

MANIFEST, JOB_FILE = "plan.json", "job.toml"
_LAYERS = dict.fromkeys(("routes", "steps", "unserved", "streets"), "LineString") | {"stops": "Point"}


def _layers(summary: dict[str, Any]) -> dict[str, str]:
    sectors = {"sectors": "MultiPolygon"} if summary["job"] == "sectors" else {}
    compared = {name: "LineString" for name, key in (("current", "comparison"), ("moved", "changes")) if key in summary}
    return _LAYERS | sectors | compared


class _Settings(BaseModel):
    model_config = ConfigDict(strict=True)
    driving_side: str
    lang: Literal["en", "pt", "es"]
    units: Literal["metric", "us"]
    track_points: int
    u_turns: str
    sides: str
    crews: int | None
    shift_s: float | None
    capacity: float | None = None
    unload_s: float | None = None
    break_s: float = 0
    break_after_s: float | None = None


class _Truck(BaseModel):
    model_config = ConfigDict(strict=True)
    name: str
    capacity: float
    fixed_cost: float
    cost_per_km: float
    cost_per_hour: float
    available: int | None
    routes: int
    cost: float


class _Sums(BaseModel):
    model_config = ConfigDict(strict=True)
    length_m: float
    service_m: float
    deadhead_m: float
    duration_s: float
    load: float
    u_turns: int


class _Route(_Sums):
    route: str
    day: int | None
    date: str | None
    crew: int | None
    vehicle: str | None
    trips: int
    cost: float | None
    points: int


class _Totals(_Sums):
    routes: int
    points_served: int
    points_unserved: int
    read_m: float
    unserved_m: float
    without_work_m: float
    longest_over_mean: float
    cost: float
    lower_bound: float | None


class _Summary(BaseModel):
    """What must be in plan.json for it to be checked and shown."""

    model_config = ConfigDict(strict=True)
    job: str
    travel: str
    source: str
    credit: str
    settings: _Settings
    start: tuple[float, float] | None
    end: tuple[float, float] | None
    dumps: list[tuple[float, float]]
    fleet: list[_Truck] | None
    totals: _Totals
    routes: list[_Route]
    notes: list[str]


class _Calendar(BaseModel):
    model_config = ConfigDict(strict=True)
    dates: list[str] | None
    first_weekday: int
    days_off: list[int]
    crews_needed: int | None


class _InspectionSettings(_Settings):
    crews: int
    pace: Literal["shift", "link"]


class _Inspection(_Summary):
    horizon_days: int = Field(ge=1, le=100_000)
    calendar: _Calendar
    settings: _InspectionSettings


def write_plan(plan: Contents, folder: Path) -> None:
    def write(staging: Path) -> dict[str, Any]:
        for name in _layers(plan.summary):
            table = getattr(plan, name)
            write_geojson(
                staging / f"{name}.geojson", records(table), table.geometry.to_numpy(), plan.summary["credit"]
            )
        points = plan.points.assign(latitude=plan.points.geometry.y.round(7), longitude=plan.points.geometry.x.round(7))
        write_csv(staging / "points.csv", [name for name in points.columns if name != "geometry"], records(points))
        if plan.summary["job"] == "inspect":
            write_csv(staging / "schedule.csv", list(COLUMNS["schedule"]), records(plan.schedule))
        (staging / "turns.json").write_text(json.dumps({"banned": plan.banned_turns}), encoding="utf-8")
        if plan.job:
            write_job(staging / JOB_FILE, plan.job, folder)
        write_credit(staging, plan.summary["credit"])
        write_crew_files(plan, Style.of(plan.summary), staging / "crews")
        pages().write_overview(plan, staging / "map.html")
        return plan.summary

    write_folder(folder, MANIFEST, write)


def read_plan(folder: Path) -> dict[str, Any]:
    """The fields of `Contents`."""
    folder = folder.expanduser()
    folder = folder.parent if folder.name == MANIFEST else folder
    restore(folder)
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} is not a plan folder: it has no {MANIFEST}. Give the folder named by --out.")
    with _reading(folder / MANIFEST) as path:
        summary = json.loads(path.read_bytes())
        if summary["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {summary['format_version']}, and this arcgis-route reads "
                f"version {FORMAT_VERSION}. Upgrade arcgis-route."
            )
        (_Inspection if summary["job"] == "inspect" else _Summary).model_validate_json(json.dumps(summary))
        summary.pop("files", None)
    fields = {"summary": summary}
    for name, kind in _layers(summary).items():
        with _reading(folder / f"{name}.geojson") as path:
            rows, geometries = read_geojson(path, kind)
            fields[name] = layer(name, geometries, **{key: [row[key] for row in rows] for key in COLUMNS[name]})
    with _reading(folder / "points.csv") as path:
        fields["points"] = _read_points(path)
    if summary["job"] == "inspect":
        with _reading(folder / "schedule.csv") as path:
            table = _read_table(path, "schedule")
            lines = fields["streets"].set_index("segment").geometry
            fields["schedule"] = layer("schedule", lines[table["segment"]].to_numpy(), **table)
    with _reading(folder / "turns.json") as path:
        paths = TypeAdapter(list[list[tuple[str, str]]]).validate_python(json.loads(path.read_bytes())["banned"])
        fields["banned_turns"] = [[list(arc) for arc in turn] for turn in paths]
    fields["job"] = {}
    with suppress(InputError):  # it is there to be edited, and the plan does not depend on it
        fields["job"] = {key: value for key, value in read_job(folder / JOB_FILE).items() if key != "out"}
    return fields


def _read_table(path: Path, kind: str) -> pd.DataFrame:
    names, rows = read_csv(path)
    table = pd.DataFrame(rows, columns=names, dtype=object)
    for name, dtype in COLUMNS[kind].items():
        values = table[name].where(table[name] != "", None)
        table[name] = values if dtype == "object" else pd.to_numeric(values)
    return table


def _read_points(path: Path) -> gpd.GeoDataFrame:
    table = _read_table(path, "points")
    x, y = (pd.to_numeric(table.pop(name)).to_numpy(float) for name in ("longitude", "latitude"))
    geometries = np.where(np.isnan(x + y), np.array(None), shapely.points(x, y))
    return layer("points", geometries, **table)


@contextmanager
def _reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, csv.Error, shapely.errors.GEOSException) as error:
        if isinstance(error, ValidationError):
            cause = "{}: {}".format(".".join(map(str, error.errors()[0]["loc"])), error.errors()[0]["msg"])
        else:
            cause = f"no {error}" if isinstance(error, KeyError) else getattr(error, "strerror", None) or str(error)
        raise InputError(
            f"{path} is not as it was saved ({cause}). Restore it from a copy, or make the plan again."
        ) from error
