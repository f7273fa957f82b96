"""What a user asks of `meters`."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.values import Position, Seconds
from arcgis_route.request.clock import ClockOptions
from arcgis_route.request.common import (
    Compactness,
    CrewCount,
    MostStops,
    Parameters,
    Request,
    method_help,
    position_help,
    shift_help,
)
from arcgis_route.request.points import PointOptions, SecondsPerPoint
from arcgis_route.request.today import RoundOptions

USUAL_SHIFT_S = 6 * 3600


class ReaderRequest(Request, PointOptions, ClockOptions):
    """What routes and sectors for meter readers have in common."""

    shift: Annotated[Seconds | None, shift_help(USUAL_SHIFT_S, "with --crews")] = None
    start: Annotated[Position | None, position_help("Where every reader's route starts.", "anywhere")] = None
    compactness: Compactness = 1
    seconds_per_point: SecondsPerPoint = 45
    max_stops: MostStops = None


class MetersRequest(RoundOptions, ReaderRequest):
    crews: CrewCount = None
    method: Annotated[Literal["auto", "ga", "exact"], method_help("ga or exact")] = "auto"
    parameters: Parameters = Field(default_factory=dict)

    def refuse_clashes(self) -> None:
        if self.method != "auto":
            self.refuse_from_plan("--method")
        super().refuse_clashes()
