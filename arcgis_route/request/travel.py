"""Who is travelling, and by which rules."""

from typing import Literal

from pydantic import Field

from arcgis_route.base.options import Options

HEAVY_FROM_TONNES = 3.5


class Travel(Options):
    travel: Literal["drive", "walk", "rail"] = "drive"
    driving_side: Literal["right", "left"] = "right"
    u_turns: Literal["avoid", "dead-ends", "allow"] = "avoid"
    turn_delays: bool = True
    truck_tonnes: float = Field(18, gt=0, le=200)
    truck_height: float = Field(3.5, gt=0, le=10)
    walk_speed: float = Field(4.5, ge=0.5, le=30)
    private_roads: bool = False

    @property
    def drives(self) -> bool:
        return self.travel == "drive"

    @property
    def way_key(self) -> str:
        """The OpenStreetMap tag of what it goes along."""
        return "railway" if self.travel == "rail" else "highway"

    @property
    def ways(self) -> str:
        return "railways" if self.travel == "rail" else f"streets to {self.travel} on"

    @property
    def is_heavy(self) -> bool:
        return self.truck_tonnes > HEAVY_FROM_TONNES

    @property
    def truck_width(self) -> float:
        return 2.5 if self.is_heavy else 2.0
