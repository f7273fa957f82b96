"""What a user asks of a street job."""

from typing import Literal

from pydantic import Field

from arcgis_route.demand.points.point_file import PointOptions
from arcgis_route.demand.work import Rates
from arcgis_route.options import Pairs, Position, Seconds


class Request(PointOptions):
    crews: int | None = Field(None, ge=1, le=5000)
    shift: Seconds | None = None
    demand: Literal["addresses", "buildings", "length"] | None = None
    sides: Literal["auto", "both", "each"] = "auto"
    snap_distance: float = Field(250, gt=0, le=10_000)


class MetersRequest(Request):
    start: Position | None = None
    current: str | None = None
    keep_current: bool = False
    compactness: float = Field(1, ge=0, le=100)
    method: Literal["auto", "ga", "exact"] = "auto"
    parameters: Pairs = Field(default_factory=dict)
    seconds_per_point: float = Field(45, ge=0, le=86_400)

    @property
    def rates(self) -> Rates:
        return Rates(self.seconds_per_point)


class CollectRequest(Request):
    depot: Position
    capacity: float = Field(ge=1, le=1e12)
    seconds_per_point: float = Field(15, ge=0, le=86_400)
    kg_per_point: float = Field(15, ge=0, le=1e6)
    kg_per_km: float = Field(400, ge=0, le=1e7)
    service_speed: float = Field(10, ge=0.5, le=130)

    @property
    def rates(self) -> Rates:
        return Rates(self.seconds_per_point, self.kg_per_point, self.kg_per_km, self.service_speed, collects=True)
