"""What a user asks of `meters`."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Group, Help
from arcgis_route.base.values import Position, Seconds
from arcgis_route.request.common import (
    Compactness,
    CrewCount,
    Parameters,
    Request,
    method_help,
    position_help,
    shift_help,
)
from arcgis_route.request.points import PointOptions, SecondsPerPoint

USUAL_SHIFT_S = 6 * 3600


class ReaderRequest(Request, PointOptions):
    """What routes and sectors for meter readers have in common."""

    shift: Annotated[Seconds | None, shift_help(USUAL_SHIFT_S, "with --crews")] = None
    start: Annotated[Position | None, position_help("Where every reader's route starts.", "anywhere")] = None
    compactness: Compactness = 1
    seconds_per_point: SecondsPerPoint = 45


class MetersRequest(ReaderRequest):
    crews: CrewCount = None
    current: Annotated[
        str | None, Help("Compare with today's routes, which this column of --points names.", "COLUMN", Group.TODAY)
    ] = None
    keep_current: Annotated[
        bool, Help("Keep today's routes: only sequence them, and add new meters.", group=Group.TODAY)
    ] = False
    method: Annotated[Literal["auto", "ga", "exact"], method_help("ga or exact")] = "auto"
    parameters: Parameters = Field(default_factory=dict)

    def refuse_clashes(self) -> None:
        if self.keep_current and not self.current:
            raise InputError("--keep-current needs --current COLUMN, the column of --points with each meter's route.")
        if self.keep_current and (self.crews or self.method != "auto"):
            raise InputError("--keep-current keeps today's crews and only sequences. Leave out --crews and --method.")
        if self.current:
            self.require_points("--current")
            self.refuse_from_plan("--current")
        if self.method != "auto":
            self.refuse_from_plan("--method")
        super().refuse_clashes()
