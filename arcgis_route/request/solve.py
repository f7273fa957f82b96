"""What a user asks of `solve`."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.options import Help, Options
from arcgis_route.request.common import Parameters, method_help


class SolveRequest(Options):
    is_open: Annotated[bool, Help("Routes start and end anywhere.")] = False
    vehicles: Annotated[
        int | None, Field(ge=1), Help("The most routes.", "M", usual="any number; with --open, the fewest")
    ] = None
    method: Annotated[
        Literal["auto", "ga", "grasp", "exact", "petal-elastic", "diversify", "column-generation"],
        method_help(
            "ga or exact for open routes; petal-elastic, diversify or column-generation for trucks; "
            "grasp or exact for one tour"
        ),
    ] = "auto"
    parameters: Parameters = Field(default_factory=dict)
