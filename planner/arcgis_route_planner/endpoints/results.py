"""Downloads. Each is of the plan as the page shows it, and is written outside the folder and then removed."""

import shutil
import tempfile
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from arcgis_route.api.saved import FORMATS, JOB_FILE
from arcgis_route_planner.desk import TheDesk, ThePlan
from arcgis_route_planner.downloads import file_download
from arcgis_route_planner.folder import MissingError

router = APIRouter(prefix="/api")

_SAVED_FILES = (JOB_FILE, "map.html", "day_changes.csv")


@router.get("/formats")
def formats() -> tuple[str, ...]:
    return FORMATS


@router.get("/plan/export")
def export(format: str, plan: ThePlan, lang: str | None = None, units: str | None = None) -> FileResponse:
    """One file as it is, and several as a zip file."""
    scratch = Path(tempfile.mkdtemp(prefix="arcgis-route-"))
    try:
        written = plan.plan().export(scratch / "export", [format], lang=lang, units=units)  # type: ignore[arg-type]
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
