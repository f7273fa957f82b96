"""A street job in the terms that the shared steps work with."""

import math
from dataclasses import dataclass
from typing import Any

from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import UNITS_PER_KG, Rates
from arcgis_route.jobs.request import Request
from arcgis_route.model.problem import UNLIMITED
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.solvers.method import SEARCH, Method


@dataclass(frozen=True)
class Job:
    name: str
    request: Request
    rates: Rates
    within: Any
    default_shift_s: float  # applies when neither crews nor a shift is given
    start: tuple[float, float] | None = None
    returns: bool = False  # routes end where they start
    capacity_kg: float | None = None
    longest_over_mean: float | None = None
    points: PointFile | None = None
    keep_current: bool = False
    compactness: float = 0
    method: Method = SEARCH

    @property
    def start_option(self) -> str:
        return "--depot" if self.returns else "--start"

    @property
    def shift_s(self) -> float | None:
        return self.request.shift or (None if self.request.crews or self.keep_current else self.default_shift_s)

    @property
    def shift(self) -> int:
        return UNLIMITED if self.shift_s is None else max(math.floor(self.shift_s * TICKS_PER_S), 1)

    @property
    def capacity(self) -> int:
        return UNLIMITED if self.capacity_kg is None else math.floor(round(self.capacity_kg * UNITS_PER_KG, 6))
