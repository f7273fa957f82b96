"""What a user asks of `sectors`: its own options, and those of trucks or of meter readers."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help, flag
from arcgis_route.base.wording import counted
from arcgis_route.request.collect import TruckRequest
from arcgis_route.request.common import MOST_ROUTES, Compactness, Request
from arcgis_route.request.meters import ReaderRequest
from arcgis_route.request.today import DayOptions


def _day_names(value: object) -> tuple[str, ...]:
    parts = re.split("[,;]", value) if isinstance(value, str) else value
    names = tuple(str(part).strip() for part in parts) if isinstance(parts, list | tuple) else ()
    has_repeats = len({name.casefold() for name in names}) < len(names)
    if not names or not all(names) or has_repeats or str(value).isdigit():
        raise ValueError("name each day once, as in mon,tue,wed,thu,fri")
    return names


class SectorOptions(DayOptions, Request):
    count: Annotated[
        int | None,
        Field(ge=1, le=MOST_ROUTES),
        Help("The number of sectors.", "K", usual="the fewest that fit", other_flag="--crews"),
    ] = None
    job: Annotated[
        Literal["collect", "meters"] | None,
        Help("The work that the sectors are for.", usual="collect if there is a --depot or --sites, else meters"),
    ] = None
    days: Annotated[
        tuple[str, ...],
        BeforeValidator(_day_names),
        Help(
            "Group neighbouring sectors into service days with these names.",
            "mon,tue,...",
            form=Form.TEXT,
            python="It may be a list.",
        ),
    ] = ()
    polygons: Annotated[
        object,
        Help(
            "Plan routes for the sectors in this file, as drawn or edited in a GIS.",
            "FILE",
            form=Form.PATH,
            python="It may be a GeoDataFrame.",
        ),
    ] = None
    compactness: Compactness = 1
    method: Annotated[str, Help("Sectors have only the default search.", "NAME", Group.HIDDEN)] = "auto"

    def refuse_clashes(self) -> None:
        if self.method != "auto":
            raise InputError("Sectors are made by the default search only. Leave out --method.")
        if self.count and self.count < len(self.days):
            raise InputError(f"{counted(self.count, 'sector')} cannot fill {len(self.days)} --days. Raise --count.")
        if self.polygons is not None:
            self.refuse_from_plan("--polygons")
        if self.polygons is not None and self.keep_current:
            raise InputError("--polygons and --keep-current both give the sectors. Leave one of them out.")
        super().refuse_clashes()


class TruckSectorsRequest(SectorOptions, TruckRequest):
    """Sectors for `collect`."""


class ReaderSectorsRequest(SectorOptions, ReaderRequest):
    """Sectors for `meters`."""


SectorsRequest = TruckSectorsRequest | ReaderSectorsRequest


def sectors_request(*, count: object = None, crews: object = None, **options: object) -> SectorsRequest:
    """The request for trucks or for meter readers, as `job` or else `depot` says."""
    if count is not None and crews is not None:
        raise InputError("--count and --crews both give the number of sectors. Leave out --crews.")
    # A switch that is off was not given: Python passes the trucks' switches for meter readers too.
    given = {keyword: value for keyword, value in options.items() if value is not None and value is not False}
    usual_job = "collect" if given.keys() & {"depot", "sites"} else "meters"
    job = SectorOptions(job=given.get("job")).job or usual_job
    request = TruckSectorsRequest if job == "collect" else ReaderSectorsRequest
    misplaced = sorted(given.keys() - request.model_fields.keys())
    if misplaced:
        hint = " For collection, give --depot." if misplaced[0] in TruckRequest.model_fields else ""
        raise InputError(f"{flag(misplaced[0])} does not apply to sectors for {job}. Leave it out.{hint}")
    return request(count=crews if count is None else count, **given)
