"""A street job in the terms that the shared steps work with."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.fleet_file import FleetFile
from arcgis_route.jobs.inspection.request import InspectRequest
from arcgis_route.jobs.pricing import Pricing, load_units
from arcgis_route.jobs.request import Request
from arcgis_route.jobs.sectoring.drawn import Drawn
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.solvers.running.method import SEARCH, Method

_BREAK_AFTER_S = 4 * 3600  # with no shift to halve


@dataclass(frozen=True)
class Job:
    name: str  # for sectors, meters or collect
    request: Request
    rates: Rates
    default_shift_s: float  # applies when neither crews nor a shift is given
    within: Any = None  # a polygon
    start: tuple[float, float] | None = None
    returns: bool = False  # routes end at `end`, or else where they start
    end: tuple[float, float] | None = None
    classes: tuple[str, ...] = ()  # the only kinds of street with work
    capacity_kg: float | None = None  # with a fleet, of its largest truck
    fleet: FleetFile | None = None
    dumps: tuple[tuple[float, float], ...] = ()
    unload_s: float = 0
    break_s: float = 0
    given_break_after_s: float | None = None
    longest_over_mean: float | None = None
    points: PointFile | None = None
    keep_current: bool = False
    compactness: float = 0
    method: Method = SEARCH
    in_sectors: bool = False
    days: tuple[str, ...] = ()
    drawn: Drawn | None = None
    earlier: Plan | None = None  # to go on from
    options: dict[str, Any] = field(default_factory=dict)  # as given, for a job file

    @property
    def inspection(self) -> InspectRequest | None:
        return self.request if isinstance(self.request, InspectRequest) else None

    @property
    def by_link(self) -> bool:
        return self.inspection is not None and self.inspection.pace == "link"

    @property
    def start_option(self) -> str:
        return "--start" if self.name in ("meters", "cover") else "--depot"

    @property
    def crews_option(self) -> str:
        return "--count" if self.in_sectors else "--crews"

    @property
    def is_assigned(self) -> bool:
        """The user says which work goes on which route, so the shift is no limit."""
        return self.keep_current or self.drawn is not None

    @property
    def shift_s(self) -> float | None:
        return self.request.shift or (None if self.request.crews or self.is_assigned else self.default_shift_s)

    @property
    def break_after_s(self) -> float:
        """A day with more work than this has a break, which begins no later."""
        return self.given_break_after_s or (self.shift_s / 2 if self.shift_s else _BREAK_AFTER_S)

    @property
    def shift(self) -> int:
        """The most work in a day."""
        if self.shift_s is None:
            return UNLIMITED
        seconds = max(self.shift_s - self.break_s, min(self.break_after_s, self.shift_s))
        return max(math.floor(seconds * TICKS_PER_S), 1)

    @property
    def capacity(self) -> int:
        return UNLIMITED if self.capacity_kg is None else load_units(self.capacity_kg)

    @property
    def piece_capacity(self) -> int:
        """What streets are cut to suit: the smallest truck, unless it is tiny."""
        return max(min((vehicle.capacity for vehicle in self.pricing.mix), default=self.capacity), self.capacity // 5)

    @cached_property
    def pricing(self) -> Pricing:
        days = len(self.days or (self.drawn.day_names if self.drawn else ()))
        return Pricing.of(self.fleet.trucks, self.break_s, max(days, 1)) if self.fleet else Pricing()
