"""Who is travelling, and by which rules."""

from typing import Annotated, Literal

from pydantic import Field

from arcgis_route.base.options import Group, Help, Options

HEAVY_FROM_TONNES = 3.5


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
    walk_speed: Annotated[float, Field(ge=0.5, le=30), Help("Walking speed in km/h.", "KM/H", Group.TRAVEL)] = 4.5
    private_roads: Annotated[bool, Help("Crews may use private roads and locked gates.", group=Group.TRAVEL)] = False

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
    def truck_width(self) -> float:
        return 2.5 if self.is_heavy else 2.0
