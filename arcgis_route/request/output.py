"""Where results are written."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.options import Form, Group, Help, Options

USUAL_SAVE_EVERY_S = 60
FORMATS = ("gpx", "kml", "gpkg", "shp", "gdb", "xlsx", "pdf", "crews")

Paper = Literal["a4", "letter", "a3", "tabloid"]


class PlanOutput(Options):
    out: Annotated[
        Path | None,
        Help(
            "The folder to write.",
            "DIR",
            form=Form.PATH,
            usual="named after the command or job file, as in meters-plan",
        ),
    ] = None
    save_every: Annotated[
        float | None,
        Field(gt=0, le=1e7),
        Help(
            "Write the best plan so far after each so many seconds.",
            "SECONDS",
            Group.SEARCH,
            usual=f"{USUAL_SAVE_EVERY_S}, less often for large plans",
        ),
    ] = None


class NetworkOutput(Options):
    out: Annotated[Path, Help("The folder to write.", "DIR", form=Form.PATH)] = Path("network")


class ExportOptions(Options):
    crs: Annotated[
        object,
        Help(
            "The coordinate system of gpkg, gdb and shp: input for that of the streets' layer, or a code.",
            "input|EPSG:CODE",
            form=Form.TEXT,
            usual="longitude and latitude",
        ),
    ] = None
    paper: Annotated[Paper | None, Help("The size of the PDF's pages.", usual="a4; letter with --units us")] = None


class ExportOutput(ExportOptions):
    formats: Annotated[
        list[str],
        Help(
            "gpx, kml, gpkg, shp, gdb, xlsx, pdf for a map book, or crews for the crews' files.", "F", form=Form.TEXTS
        ),
    ]
    out: Annotated[
        Path | None, Help("The folder to write.", "DIR", form=Form.PATH, usual="the folder export in PLAN_DIR")
    ] = None
