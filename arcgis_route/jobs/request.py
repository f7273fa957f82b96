"""What a user asks of a street job."""

import math
import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from arcgis_route.base.options import Options, Pairs, Pause, Position, Positions, Seconds
from arcgis_route.demand.work import Rates
from arcgis_route.request.points import PointOptions
from arcgis_route.request.style import Style


class Request(PointOptions, Style):
    crews: int | None = Field(None, ge=1, le=5000)
    shift: Seconds | None = None
    demand: Literal["addresses", "buildings", "length"] | None = None
    sides: Literal["auto", "both", "each"] = "auto"
    snap_distance: float = Field(250, gt=0, le=10_000)
    parameters: Pairs = Field(default_factory=dict)


class MetersRequest(Request):
    start: Position | None = None
    current: str | None = None
    keep_current: bool = False
    compactness: float = Field(1, ge=0, le=100)
    method: Literal["auto", "ga", "exact"] = "auto"
    seconds_per_point: float = Field(45, ge=0, le=86_400)

    @property
    def rates(self) -> Rates:
        return Rates(self.seconds_per_point)


class CollectRequest(Request):
    depot: Position
    capacity: float | None = Field(None, ge=1, le=1e12)
    dump: Positions = Field((), max_length=20)
    unload_time: Pause = 15 * 60
    break_time: Pause = 0
    break_after: Seconds | None = None
    compactness: float = Field(0, ge=0, le=100)
    method: Literal["auto", "petal-elastic", "diversify", "column-generation"] = "auto"
    seconds_per_point: float = Field(15, ge=0, le=86_400)
    kg_per_point: float = Field(15, ge=0, le=1e6)
    kg_per_km: float = Field(400, ge=0, le=1e7)
    service_speed: float = Field(10, ge=0.5, le=130)

    @property
    def rates(self) -> Rates:
        return Rates(self.seconds_per_point, self.kg_per_point, self.kg_per_km, self.service_speed, collects=True)


def names_in(value: Any) -> tuple[str, ...]:
    """Read `a,b`, or a list of such texts."""
    texts = value if isinstance(value, list | tuple) else [value]
    return tuple(name for text in texts for part in re.split("[,;]", str(text)) if (name := part.strip().lower()))


class CoverRequest(Request):
    start: Position | None = None
    end: Position | None = None
    classes: Annotated[tuple[str, ...], BeforeValidator(names_in)] = ()
    method: Literal["auto", "grasp", "exact"] = "auto"
    seconds_per_point: float = Field(0, ge=0, le=86_400)
    service_speed: float | None = Field(None, ge=0.5, le=130)

    @property
    def rates(self) -> Rates:
        return Rates(self.seconds_per_point, service_kmh=self.service_speed or math.inf)


def _day_names(value: Any) -> tuple[str, ...]:
    parts = re.split("[,;]", value) if isinstance(value, str) else value
    names = tuple(str(part).strip() for part in parts) if isinstance(parts, list | tuple) else ()
    if not names or not all(names) or len({name.casefold() for name in names}) < len(names) or str(value).isdigit():
        raise ValueError("name each day once, as in mon,tue,wed,thu,fri")
    return names


class SectorsRequest(Options):
    job: Literal["collect", "meters"]
    count: int | None = Field(None, ge=1, le=5000)
    days: Annotated[tuple[str, ...], BeforeValidator(_day_names)] = ()
