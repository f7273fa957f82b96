"""Write a plan's folder. reading.py reads it back."""

import json
from pathlib import Path
from typing import Any

from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.folder import write_folder
from arcgis_route.formats.geojson import write_geojson
from arcgis_route.inputs.job_file import write_job
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.day_changes import DAY_CHANGES_FILE, write_day_changes
from arcgis_route.plan.export.crew_files import write_crew_files
from arcgis_route.plan.manifest import MANIFEST
from arcgis_route.plan.pages import pages
from arcgis_route.plan.schema import COLUMNS, records, with_positions
from arcgis_route.request.style import Style

__all__ = ["JOB_FILE", "MANIFEST", "geojson_layers", "write_plan"]

JOB_FILE = "job.toml"


def geojson_layers(summary: dict[str, Any]) -> list[str]:
    """The layers that the folder of a plan with this summary holds as GeoJSON."""
    names = ["routes", "steps", "unserved", "streets", "stops"]
    if "turn_arounds" in summary["totals"]:  # a plan of the first release has neither layer
        names += ["turn_arounds", "obstacles"]
    if summary["settings"].get("pull_out"):
        names.append("pull_outs")
    if summary["job"] == "sectors":
        names.append("sectors")
    if summary.get("comparison"):
        names.append("current")
    if summary.get("changes"):
        names.append("moved")
    if summary.get("limits"):
        names.append("limits")
    if summary.get("corrections"):
        names.append("corrections")
    return names


def write_plan(plan: Contents, folder: Path) -> None:
    """Write the whole folder or nothing. The plan is not checked here."""

    def write(staging: Path) -> dict[str, Any]:
        _write_layers(plan, staging)
        if plan.job:
            write_job(staging / JOB_FILE, plan.job, folder)
        write_credit(staging, plan.summary["credit"])
        write_crew_files(plan, Style.of(plan.summary), staging / "crews")
        pages().write_overview(plan, staging / "map.html")
        return plan.summary

    write_folder(folder, MANIFEST, write)


def _write_layers(plan: Contents, folder: Path) -> None:
    for name in geojson_layers(plan.summary):
        table = getattr(plan, name)
        write_geojson(folder / f"{name}.geojson", records(table), table.geometry.to_numpy(), plan.summary["credit"])
    points = with_positions(plan.points)
    write_csv(folder / "points.csv", [name for name in points.columns if name != "geometry"], records(points))
    if plan.summary["job"] == "inspect":
        write_csv(folder / "schedule.csv", list(COLUMNS["schedule"]), records(plan.schedule))
    if plan.summary.get("day_changes"):
        write_day_changes(folder / DAY_CHANGES_FILE, plan.day_changes)
    (folder / "turns.json").write_text(json.dumps({"banned": plan.banned_turns}), encoding="utf-8")
