"""What a user asks of `driven`."""

import datetime
from pathlib import Path
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from arcgis_route.base.options import Form, Help, Options
from arcgis_route.base.values import Pairs


def _known_zone(name: str) -> str:
    name = "UTC" if name.upper() in ("UTC", "GMT") else name
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("no such time zone. Write UTC, or a name such as America/New_York") from None
    return name


class DrivenRequest(Options):
    date: Annotated[
        datetime.date | None,
        Help("Use only the tracks that began on this day.", "YYYY-MM-DD", form=Form.TEXT, usual="all of them"),
    ] = None
    columns: Annotated[
        Pairs,
        Help(
            "The column of a table for latitude, longitude, position, time, date or vehicle. "
            "With no header, columns are numbered from 1.",
            "ROLE=NAME",
            form=Form.TEXTS,
            python='It is a dict, as in {"vehicle": "Unit"}.',
        ),
    ] = Field(default_factory=dict)
    time_zone: Annotated[
        Annotated[str, AfterValidator(_known_zone)] | None,
        Help(
            "The zone of a table's times, if they name none.", "ZONE", form=Form.TEXT, usual="that of the plan's area"
        ),
    ] = None
    date_order: Annotated[
        Literal["dmy", "mdy"] | None,
        Help("Whether 03/04/2025 has the day or the month first.", usual="from the dates, or else the country's"),
    ] = None
    track_crs: Annotated[
        str | int | None,
        Help("The coordinate system of a table, if not longitude and latitude.", "EPSG:CODE", form=Form.TEXT),
    ] = None
    encoding: Annotated[
        str | None, Help("The code page of files that are not Unicode, such as cp1250.", "NAME", usual="cp1252")
    ] = None


class DrivenOutput(Options):
    out: Annotated[Path, Help("The folder to write.", "DIR", form=Form.PATH)] = Path("driven")
    catch_up: Annotated[bool, Help("Also plan routes for the missed streets, into the folder DIR-catch-up.")] = False
    with_unsure: Annotated[bool, Help("The catch-up routes take in the unsure streets too.")] = False
