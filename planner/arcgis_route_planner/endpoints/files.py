"""The inputs in the folder, and the ways of adding one."""

import csv
import io
import json
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from arcgis_route.api.sample import write_sample
from arcgis_route_planner import uploads
from arcgis_route_planner.desk import TheDesk
from arcgis_route_planner.guard import UPLOADS

router = APIRouter()

_SAMPLE = "sample"
_Degrees = Annotated[float, Field(ge=-360, le=360)]


class Upload(BaseModel):
    names: list[str] = Field(min_length=1, max_length=100)


class Area(BaseModel):
    corners: list[tuple[_Degrees, _Degrees]] = Field(min_length=3)  # longitude and latitude


class Table(BaseModel):
    rows: list[list[str]]  # the headings first


@router.get("/api/files")
def list_files(desk: TheDesk) -> dict[str, list[str]]:
    folder = desk.folder
    paths = folder.files()
    data = [path for path in paths if path.suffix.lower() in uploads.DATA_SUFFIXES and path.name != "README.txt"]
    return {
        "data": [folder.name_of(path) for path in data],
        "jobs": [folder.name_of(path) for path in paths if path.suffix == ".toml" and path.name != "pyproject.toml"],
        "plans": [folder.name_of(path) for path in folder.plans()],
        "taken": [path.name for path in folder.root.iterdir()] + [run.draft.name for run in desk.runs.solving()],
    }


@router.post("/api/sample")
def add_sample(desk: TheDesk) -> dict[str, str]:
    write_sample(desk.folder.path(_SAMPLE))
    return {"folder": _SAMPLE}


@router.post("/api/uploads")
def begin_upload(upload: Upload, desk: TheDesk) -> dict[str, str]:
    return {"folder": uploads.place_for(desk.folder, upload.names)}


@router.put(UPLOADS)
async def upload_file(name: str, request: Request, desk: TheDesk) -> dict[str, str]:
    await uploads.receive(desk.folder, name, int(request.headers.get("content-length", 0)), request.stream())
    return {"name": name}


@router.post("/api/drawn-area")
def add_area(area: Area, desk: TheDesk) -> dict[str, str]:
    shape = {"type": "Polygon", "coordinates": [[*area.corners, area.corners[0]]]}
    layer = {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": shape}]}
    return {"name": uploads.write_input(desk.folder, "drawn area.geojson", json.dumps(layer).encode())}


@router.post("/api/typed-fleet")
def add_fleet(table: Table, desk: TheDesk) -> dict[str, str]:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in table.rows)
    return {"name": uploads.write_input(desk.folder, "trucks.csv", text.getvalue().encode("utf-8-sig", "replace"))}


def _as_text(cell: str) -> str:
    """A spreadsheet would run some cells as formulas. After a space it does not, and our readers drop that space."""
    return f" {cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
