"""The command `export`."""

from pathlib import Path

from arcgis_route.base.progress import Listener
from arcgis_route.formats.bundle import EXPORTS
from arcgis_route.plan.plan import load_plan
from arcgis_route.request.output import ExportOutput
from arcgis_route.request.style import Style


def export_saved(plan_dir: Path, output: ExportOutput, changes: Style, listener: Listener) -> list[Path]:
    """Export a saved plan in its own style, but for the `changes` that were given. Returns the files written."""
    plan = load_plan(plan_dir)
    plan_dir = plan_dir.expanduser()
    if plan_dir.is_file():
        plan_dir = plan_dir.parent
    style = changes.over(Style.of(plan.summary))
    return plan.export(
        output.out or plan_dir / EXPORTS,
        output.formats,
        lang=style.lang,
        units=style.units,
        track_points=style.track_points,
        crs=output.crs,
        paper=output.paper,
        progress=listener,
    )
