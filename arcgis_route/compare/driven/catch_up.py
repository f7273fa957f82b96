"""The job that plans what is left: the plan's own job, on the missed work alone.

Missed points become its file of points. Missed streets that have none get the correction `serve`, and if there are no
points at all, a polygon with `skip` takes the work off every other street.
"""

from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import flag
from arcgis_route.compare.driven.findings import Findings
from arcgis_route.compare.driven.verdicts import MISSED, NO_TRACK, UNSURE
from arcgis_route.formats.folder import write_folder
from arcgis_route.formats.geojson import write_geojson
from arcgis_route.inputs.fields import find_column
from arcgis_route.inputs.job_file import IN_MEMORY
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.schema import POINT_TIMES, records
from arcgis_route.request.commands import COMMANDS

_MANIFEST = "catch_up.json"
_POINTS = "points.geojson"
_CORRECTIONS = "corrections.geojson"
_SKIP_MARGIN_DEGREES = 1.0

# The options that choose the work, share it out, or belong to the first search or the first day.
_NOT_KEPT = {
    *("points", "columns", "points_layer", "points_crs", "demand", "serve", "classes", "corrections"),
    *("crews", "current", "keep_current", "polygon_columns", "from_plan", "method", "parameters", "date", "weekday"),
    *("time_limit", "iterations", "scheduler", "refresh", "save_every", "out"),
}
_FOUND = ("located_by", "arrival", "needs_vehicle", *POINT_TIMES)  # columns that planning adds among the points' own
_POSITION_ROLES = ("latitude", "longitude", "position")
_RULE_COLUMNS = ("rule", "note", "hours", "except", "speed")


class CatchUp(NamedTuple):
    command: str
    options: dict[str, Any]  # with the inputs that are yet to be written
    points: gpd.GeoDataFrame
    corrections: gpd.GeoDataFrame
    inputs: Path  # the folder for those two

    def write_inputs(self, credit: str) -> None:
        def write(folder: Path) -> dict[str, Any]:
            for name, layer in ((_POINTS, self.points), (_CORRECTIONS, self.corrections)):
                if len(layer):
                    write_geojson(folder / name, records(layer), layer.geometry.to_numpy(), credit)
            return {"credit": credit}

        write_folder(self.inputs, _MANIFEST, write)


def work_left(findings: Findings, with_unsure: bool) -> gpd.GeoDataFrame:
    """The streets to catch up. A route with no track is not among the unsure: it may be another day's."""
    streets = findings.streets
    is_unsure = (streets["status"] == UNSURE) & (streets["reason"] != NO_TRACK)
    return streets[(streets["status"] == MISSED) | (is_unsure & with_unsure)]


def catch_up_job(findings: Findings, with_unsure: bool, inputs: Path, given: dict[str, object]) -> CatchUp:
    """`given` takes the place of the plan's own options."""
    plan = findings.plan
    streets = work_left(findings, with_unsure)
    if streets.empty:
        raise InputError("No street was missed, so there is nothing to catch up.")
    points = _points_left(findings, streets, with_unsure)
    corrections = _corrections(plan, streets[~streets["segment"].isin(points["segment"])], points.empty)
    own_columns = [name for name in plan.points.columns[: plan.points.columns.get_loc("route")] if name not in _FOUND]

    command, options = _own_options(plan)
    if len(corrections):
        options["corrections"] = inputs / _CORRECTIONS
    if len(points):
        options["points"] = inputs / _POINTS
        options["columns"] = _columns(plan, own_columns)
    else:
        options["demand"] = "length"
    options |= given
    _require_inputs({keyword: value for keyword, value in options.items() if keyword not in ("points", "corrections")})
    points = plan.points.loc[points.index, [*own_columns, "geometry"]]
    return CatchUp(command, options, points, corrections, inputs)


def _points_left(findings: Findings, streets: gpd.GeoDataFrame, with_unsure: bool) -> gpd.GeoDataFrame:
    points = findings.points
    is_left = points["status"].isin([MISSED, UNSURE] if with_unsure else [MISSED])
    return points[is_left & points["segment"].isin(streets["segment"])]


def _own_options(plan: Contents) -> tuple[str, dict[str, Any]]:
    """Sectors are caught up as routes of their kind, and an inspection as one tour."""
    if not plan.job:
        raise InputError(
            "The plan's job.toml is missing or cannot be read. A catch-up needs it: restore it from a copy."
        )
    job = plan.summary["job"]
    own = COMMANDS[job].with_main_keywords(plan.job)
    command = {"sectors": plan.summary["settings"].get("job"), "inspect": "cover"}.get(job, job)
    options = {keyword: own[keyword] for keyword in COMMANDS[command].options if keyword in own.keys() - _NOT_KEPT}
    if job == "inspect":
        options |= {"start": own.get("depot"), "travel": plan.summary["travel"]}
    return command, options


def _columns(plan: Contents, own_columns: list[str]) -> dict[str, str]:
    """The user's choice of columns holds, but for the position, which is the one that the plan found."""
    chosen = plan.summary["settings"].get("columns") or {}
    kept = {
        role: name if find_column(own_columns, name) else find_column(own_columns, f"{name}_input") or "none"
        for role, name in chosen.items()
        if role not in _POSITION_ROLES
    }
    return kept | dict.fromkeys(_POSITION_ROLES, "none")


def _corrections(plan: Contents, by_length: gpd.GeoDataFrame, skips_the_rest: bool) -> gpd.GeoDataFrame:
    """The plan's own, less those that add work, and then those that choose the streets `by_length`."""
    own = plan.corrections[plan.corrections["applied"] & (plan.corrections["rule"] != "serve")]
    lines = shapely.MultiLineString(list(by_length.drop_duplicates("segment").geometry))
    added = [("serve", "missed", line) for line in shapely.get_parts(shapely.line_merge(lines))]
    if skips_the_rest:
        around = shapely.box(*plan.streets.total_bounds).buffer(_SKIP_MARGIN_DEGREES, join_style="mitre")
        added.append(("skip", "not missed", around))
    kept = own[[name for name in (*_RULE_COLUMNS, "geometry") if name in own]]
    table = pd.concat([pd.DataFrame(kept), pd.DataFrame(added, columns=["rule", "note", "geometry"])])
    return gpd.GeoDataFrame(table.reset_index(drop=True))


def _require_inputs(options: dict[str, Any]) -> None:
    for keyword, value in options.items():
        is_gone = isinstance(value, Path) and keyword != "cache_dir" and not value.expanduser().exists()
        if is_gone or (isinstance(value, str) and value == IN_MEMORY):
            name = "file of streets" if keyword == "area" else flag(keyword)
            cause = f"there is no file {value}" if is_gone else "that was an object in Python"
            raise InputError(
                f"The catch-up needs the plan's {name}, and {cause}. "
                f"Name the file in the plan's job.toml, or give it as catch_up({keyword}=...)."
            )
