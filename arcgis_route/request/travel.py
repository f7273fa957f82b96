"""Who is travelling, and by which rules."""

import math
from datetime import date
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from arcgis_route.base.options import Form, Group, Help, Options

HEAVY_FROM_TONNES = 3.5


class _Build(NamedTuple):
    """The usual size of a truck up to some laden weight."""

    up_to_tonnes: float
    length_m: float
    width_m: float
    axle_share: float  # of the weight, on the heaviest axle


_BUILDS = (
    _Build(HEAVY_FROM_TONNES, length_m=5.5, width_m=2.0, axle_share=0.6),  # a van
    _Build(7.5, length_m=6.5, width_m=2.3, axle_share=0.65),
    _Build(12, length_m=7.5, width_m=2.5, axle_share=0.65),
    _Build(19, length_m=9, width_m=2.5, axle_share=0.55),  # two axles
    _Build(28, length_m=10, width_m=2.5, axle_share=0.38),  # three
    _Build(36, length_m=11, width_m=2.5, axle_share=0.3),  # four
    _Build(math.inf, length_m=16.5, width_m=2.5, axle_share=0.25),  # articulated
)


class Travel(Options):
    travel: Annotated[
        Literal["drive", "walk", "rail"],
        Help(
            "How crews get about.",
            group=Group.TRAVEL,
            usual="drive; a job that reads its own streets walks to read meters, and goes by rail at --pace link",
        ),
    ] = "drive"
    driving_side: Annotated[
        Literal["right", "left"],
        Help(
            "Decides which turns cross traffic, and which kerb a truck serves.",
            group=Group.TRAVEL,
            usual="found from the streets, or else from their position",
        ),
    ] = "right"  # until the streets are read: see network/driving_side.py
    u_turns: Annotated[
        Literal["avoid", "dead-ends", "allow"],
        Help("Make U-turns as a last resort, only at dead ends, or at any junction.", group=Group.TRAVEL),
    ] = "avoid"
    turn_delays: Annotated[bool, Help("Count the time that turns take.", group=Group.TRAVEL)] = True
    cross_turn_penalty: Annotated[
        float,
        Field(ge=0, le=3600),
        Help("The seconds of detour worth making to avoid one turn across oncoming traffic.", "S", Group.TRAVEL),
    ] = 0
    truck_tonnes: Annotated[
        float, Field(gt=0, le=200), Help("A truck's laden weight in tonnes, for weight limits.", "T", Group.TRAVEL)
    ] = 18
    truck_height: Annotated[
        float, Field(gt=0, le=10), Help("A truck's height in metres, for height limits.", "METRES", Group.TRAVEL)
    ] = 3.5
    truck_length: Annotated[
        float | None,
        Field(gt=0, le=60),
        Help("A truck's length in metres, for length limits.", "METRES", Group.TRAVEL, usual="by weight; 9 at 18 t"),
    ] = None
    truck_width: Annotated[
        float | None,
        Field(gt=0, le=6),
        Help("A truck's width in metres, for width limits.", "METRES", Group.TRAVEL, usual="by weight; 2.5 at 18 t"),
    ] = None
    truck_axle_load: Annotated[
        float | None,
        Field(gt=0, le=50),
        Help(
            "The tonnes on a truck's heaviest axle, for axle limits.", "T", Group.TRAVEL, usual="by weight; 9.9 at 18 t"
        ),
    ] = None
    rules_date: Annotated[
        date | None,
        Field(ge=date(2000, 1, 1), le=date(2999, 12, 31)),
        Help(
            "The date for which the map's roadworks and seasonal closures are read.",
            "YYYY-MM-DD",
            Group.TRAVEL,
            Form.TEXT,
            usual="today",
        ),
    ] = None
    walk_speed: Annotated[float, Field(ge=0.5, le=30), Help("Walking speed in km/h.", "KM/H", Group.TRAVEL)] = 4.5
    private_roads: Annotated[bool, Help("Crews may use private roads and locked gates.", group=Group.TRAVEL)] = False

    @model_serializer(mode="wrap")
    def _as_recorded(self, serialize: SerializerFunctionWrapHandler) -> dict[str, object]:
        """A plan and its job file leave out the sizes that follow the weight, so that they go on following it."""
        values = {**serialize(self), "rules_date": self.rules_date and self.rules_date.isoformat()}
        return {keyword: value for keyword, value in values.items() if value is not None}

    @property
    def drives(self) -> bool:
        return self.travel == "drive"

    @property
    def way_key(self) -> str:
        """The OpenStreetMap tag of what it goes along."""
        return "railway" if self.travel == "rail" else "highway"

    @property
    def what_it_needs(self) -> str:
        """For a message that the area has none."""
        return "railways" if self.travel == "rail" else f"streets to {self.travel} on"

    @property
    def is_heavy(self) -> bool:
        return self.truck_tonnes > HEAVY_FROM_TONNES

    @property
    def length_m(self) -> float:
        return self.truck_length or self._build.length_m

    @property
    def width_m(self) -> float:
        return self.truck_width or self._build.width_m

    @property
    def axle_tonnes(self) -> float:
        return self.truck_axle_load or round(self._build.axle_share * self.truck_tonnes, 1)

    @property
    def _build(self) -> _Build:
        return next(build for build in _BUILDS if self.truck_tonnes <= build.up_to_tonnes)
