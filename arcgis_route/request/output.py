"""Where results are written."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from arcgis_route.base.options import Form, Group, Help, Options

USUAL_SAVE_EVERY_S = 60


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


class ExportOutput(Options):
    formats: Annotated[
        list[str], Help("gpx, kml, gpkg, shp, gdb, xlsx, or crews for the crews' files.", "F", form=Form.TEXTS)
    ]
    out: Annotated[
        Path | None, Help("The folder to write.", "DIR", form=Form.PATH, usual="the folder export in PLAN_DIR")
    ] = None
