"""What a front end needs to know of saved plans and job files, besides what `Plan` tells."""

from pathlib import Path

from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.job_file import IN_MEMORY, read_job
from arcgis_route.plan.colours import PALETTE, route_colours
from arcgis_route.plan.export.exports import FORMATS
from arcgis_route.plan.files import JOB_FILE, MANIFEST
from arcgis_route.plan.schema import records

__all__ = ["FORMATS", "JOB_FILE", "MANIFEST", "PALETTE", "job_options", "names_a_file", "records", "route_colours"]


def job_options(path: Path) -> dict[str, object]:
    """A job file's `command` and its options by keyword, but for the inputs that Python gave as objects."""
    options = read_job(path)
    if "command" not in options:
        options["command"] = options.pop("job", None)
    return {keyword: value for keyword, value in options.items() if value != IN_MEMORY}
