"""What a user asks of `cover`."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help
from arcgis_route.base.values import Names, Position
from arcgis_route.request.common import OptionalServiceSpeed, Parameters, Request, method_help, position_help
from arcgis_route.request.points import DEMAND_HELP, DemandSource, PointOptions, SecondsPerPoint


class CoverRequest(Request, PointOptions):
    start: Annotated[Position | None, position_help("Where the tour starts.", "near the middle")] = None
    end: Annotated[Position | None, position_help("Where the tour ends.", "the start")] = None
    classes: Annotated[
        Names, Help("Serve only these kinds of street, as in primary,secondary.", "CLASS,...", Group.WORK, Form.TEXTS)
    ] = ()
    demand: Annotated[DemandSource | None, Help(DEMAND_HELP, group=Group.WORK, usual="length")] = None
    seconds_per_point: SecondsPerPoint = 0
    service_speed: OptionalServiceSpeed = None
    method: Annotated[Literal["auto", "grasp", "exact"], method_help("grasp or exact")] = "auto"
    parameters: Parameters = Field(default_factory=dict)

    @property
    def serves_by_length(self) -> bool:
        return self.points is None and self.demand in (None, "length")

    def refuse_clashes(self) -> None:
        if self.end and not self.start:
            raise InputError("--end needs --start. With neither, the tour is a loop that begins near the middle.")
        if self.classes and not self.serves_by_length:
            raise InputError("--classes picks streets by their kind. Leave out --points and --demand, or --classes.")
        super().refuse_clashes()
        if self.method != "auto":
            self.refuse_from_plan("--method")
