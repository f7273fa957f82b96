"""Downloads. Each is of the plan as the page shows it, and is written outside the folder and then removed."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from arcgis_route.api.saved import FORMATS, JOB_FILE
from arcgis_route.request.catalogue import options_of
from arcgis_route.request.output import ExportOptions
from arcgis_route.request.style import Style
from arcgis_route_planner.desk import TheDesk, ThePlan
from arcgis_route_planner.downloads import file_download
from arcgis_route_planner.drafts import typed_options
from arcgis_route_planner.folder import MissingError
from arcgis_route_planner.forms import describe_field

router = APIRouter(prefix="/api")

_OPTIONS = {
    **{keyword: replace(option, usual="the plan's") for keyword, option in options_of(Style).items()},
    **options_of(ExportOptions),
}
_LABELS = {"crs": "Coordinate system"}
_SAVED_FILES = (JOB_FILE, "map.html", "day_changes.csv")


@router.get("/formats")
def formats() -> dict[str, object]:
    return {
        "formats": FORMATS,
        "fields": [describe_field(option, _LABELS.get(each)) for each, option in _OPTIONS.items()],
    }


@router.get("/plan/export")
def export(format: str, request: Request, plan: ThePlan) -> FileResponse:
    """One file as it is, and several as a zip file. The query may also have any of the options of an export."""
    given = {keyword: text for keyword, text in request.query_params.items() if keyword in _OPTIONS}
    scratch = Path(tempfile.mkdtemp(prefix="arcgis-route-"))
    try:
        written = plan.plan().export(scratch / "export", [format], **typed_options(_OPTIONS, given))
        result = written[0] if len(written) == 1 and written[0].is_file() else _zipped(written, scratch)
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    return file_download(result, afterwards=BackgroundTask(shutil.rmtree, scratch, ignore_errors=True))


@router.get("/plan/file")
def saved_file(plan: str, name: str, desk: TheDesk) -> FileResponse:
    if name not in _SAVED_FILES or not desk.folder.path(f"{plan}/{name}").is_file():
        raise MissingError(f"The plan has no {name}. Save it again.")
    return file_download(desk.folder.path(f"{plan}/{name}"))


def _zipped(paths: list[Path], scratch: Path) -> Path:
    contents = scratch / "contents"
    contents.mkdir()
    for path in paths:
        path.rename(contents / path.name)
    return Path(shutil.make_archive(str(scratch / "files"), "zip", contents))
