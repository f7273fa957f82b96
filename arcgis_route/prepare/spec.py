"""What a job tells the shared steps. They read this, and never ask which command they serve."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import DAY_S
from arcgis_route.demand.points.point_file import PointFile, read_points
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.fleet_file import FleetFile
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.outing import Outing
from arcgis_route.network.polygons import read_polygon
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.bodies import Bodies
from arcgis_route.prepare.day import Day
from arcgis_route.prepare.pricing import Pricing, load_units
from arcgis_route.prepare.today import Present, named_columns
from arcgis_route.request.common import Request
from arcgis_route.request.points import USUAL_SNAP_DISTANCE_M, DemandSource, PointOptions, Sides
from arcgis_route.request.travel import Travel

_BREAK_AFTER_S = 4 * 3600  # with no shift to halve
_EARLIEST_BREAK = 0.75  # of the time when it is due
_SMALLEST_TRUCK_SHARE = 5  # streets are not cut to suit a truck under a fifth the size of the largest


@dataclass(frozen=True)
class Scope:
    """What is to be served, and how much work it is."""

    rates: Rates
    within: shapely.Geometry | None = None
    points: PointFile | None = None
    demand: DemandSource | None = None  # None lets the data decide
    sides: Sides = "both"
    snap_distance_m: float = USUAL_SNAP_DISTANCE_M
    picks: Callable[[StreetNetwork], Array] | None = None  # marks the only segments with work, whatever their role
    serve: tuple[str, ...] = ()  # FIELD=VALUE; if there are any, only the streets that they choose have work
    parts_busy_kerbs: bool = False  # with `sides` auto, each kerb of a busy road is served on its own
    one_arm: bool = False  # only the kerb on the driving side can be served
    pull_out_m: float = 0  # dead ends up to this long are served on foot
    today: Present = field(default_factory=Present)  # today's rounds and service days
    given: frozenset[str] = frozenset()  # the options that the user set, so that those with no effect can be named

    @classmethod
    def read(cls, request: Request, work: PointOptions, rates: Rates) -> "Scope":
        """Read the files that the options name."""
        points = None if work.points is None else read_points(work.points, work, named_columns(request))
        return cls(
            rates,
            points=points,
            today=Present.read(request, points, work.encoding),
            within=read_within(request),
            demand=work.demand,
            sides=work.sides,
            snap_distance_m=work.snap_distance,
            given=frozenset(work.model_fields_set),
        )


def read_within(request: Request) -> shapely.Geometry | None:
    return None if request.within is None else read_polygon(request.within)


class Site(NamedTuple):
    """A position as the user gave it, before it is moved to a street."""

    position: tuple[float, float]  # latitude and longitude
    option: str  # the flag or the row that gave it, for messages
    name: str = ""  # of a site from a file
    hours: str = ""  # when it is open, in the `opening_hours` syntax; "" for always
    unload_s: float | None = None  # None if the usual time holds
    streams: tuple[str, ...] = ()  # those that a dump takes

    @property
    def is_yard(self) -> bool:
        """A truck has room to turn round there."""
        return bool(self.name) or self.option in ("--depot", "--dump")

    @classmethod
    def given(cls, position: tuple[float, float] | None, option: str) -> "Site | None":
        return cls(position, option) if position else None


class Base(NamedTuple):
    """Where one type of truck begins and ends its day."""

    start: Site
    end: Site


@dataclass(frozen=True)
class Sites:
    """Where routes start, unload and end."""

    start: Site | None = None  # with none, routes that return start near the middle, and others anywhere
    returns: bool = False  # routes end at `end`, or else where they start
    end: Site | None = None
    dumps: tuple[Site, ...] = ()
    in_every_part: bool = False  # crews may be stationed in parts of the network that cannot reach each other
    bases: tuple[Base, ...] = ()  # for each type of truck, or with no fleet each depot; `start` is the first one's
    notes: tuple[str, ...] = ()  # warnings for the plan

    @property
    def all(self) -> list[Site]:
        """Each site once."""
        ends = [site for base in self.bases for site in base]
        return list(dict.fromkeys(site for site in (self.start, self.end, *ends, *self.dumps) if site))

    @property
    def positions(self) -> tuple[tuple[float, float], ...]:
        return tuple(site.position for site in self.all)

    def name_of(self, site: Site) -> str:
        """What a plan calls a site of a job for trucks."""
        if site.name:
            return site.name
        if site in self.dumps:
            return f"Dump {self.dumps.index(site) + 1}" if len(self.dumps) > 1 else "Dump"
        return "End" if site.option == "--end" else "Depot"


@dataclass(frozen=True)
class Crews:
    """Who does the work, and the limits on a day. Names that end in a unit are the user's; the rest are integers."""

    count: int | None = None  # None asks for the fewest that fit, or with a fleet the cheapest
    option: str = "--crews"  # the flag that gives `count`, for messages
    shift_s: float | None = None
    capacity_kg: float | None = None  # with a fleet, that of its largest truck
    fleet: FleetFile | None = None
    fleet_days: int = 1  # each truck can be out once on each of so many days
    unload_s: float = 0
    break_s: float = 0
    given_break_after_s: float | None = None
    is_even: bool = True  # every crew gets a route, and they are of similar length
    is_assigned: bool = False  # the user says which work goes on which route, so the shift is no limit
    known_routes: int | None = None  # how many routes there are, where that is settled before the search
    repeats: bool = False  # work is served again and again, and what does not fit is late, not refused
    given_break_from_s: float | None = None  # the earliest start of the break, after that of the day
    max_stops: int | None = None  # the most points on a route, unless its truck has a limit of its own
    bodies: Bodies = field(default_factory=Bodies)

    def with_shift(self, given_s: float | None, usual_s: float) -> "Crews":
        """The usual shift applies only where nothing else settles the number of routes."""
        is_settled = self.count or self.is_assigned
        return replace(self, shift_s=given_s if given_s or is_settled else usual_s)

    @property
    def break_after_s(self) -> float:
        """A day with more work than this has a break, which begins no later."""
        if self.given_break_after_s is not None:
            return self.given_break_after_s
        return self.shift_s / 2 if self.shift_s else _BREAK_AFTER_S

    @property
    def break_from_s(self) -> float:
        """Where the user gives no window, the break may come a little before it is due, as at a dump."""
        return _EARLIEST_BREAK * self.break_after_s if self.given_break_from_s is None else self.given_break_from_s

    def unload_s_at(self, dump: Site) -> float:
        return self.unload_s if dump.unload_s is None else dump.unload_s

    def most_stops(self, vehicle: int) -> int | None:
        """The limit on the points of a route with this type of truck."""
        return (self.fleet.trucks[vehicle].max_stops if self.fleet else None) or self.max_stops

    @property
    def fewest_stops(self) -> int | None:
        """The lowest such limit, if there is any."""
        limits = (self.most_stops(vehicle) for vehicle in range(len(self.fleet.trucks) if self.fleet else 1))
        return min(filter(None, limits), default=None)

    @property
    def shift(self) -> int:
        """The most work in a day, in ticks. A day that ends before its break is due needs none."""
        if self.shift_s is None:
            return UNLIMITED
        with_break_s = self.shift_s - self.break_s
        without_break_s = min(self.break_after_s, self.shift_s)
        return max(math.floor(max(with_break_s, without_break_s) * TICKS_PER_S), 1)

    @property
    def capacity(self) -> int:
        return UNLIMITED if self.capacity_kg is None else load_units(self.capacity_kg)

    @property
    def piece_capacity(self) -> int:
        """The load that streets are cut to suit: that of the smallest truck, unless it is tiny."""
        smallest = min((vehicle.capacity for vehicle in self.pricing.mix), default=self.capacity)
        return max(smallest, self.capacity // _SMALLEST_TRUCK_SHARE)

    @cached_property
    def pricing(self) -> Pricing:
        if not self.fleet:
            return Pricing()
        return Pricing.of(self.fleet.trucks, self.break_s, self.fleet_days)


@dataclass(frozen=True)
class Shape:
    """What routes should look like, beyond being short."""

    compactness: float = 0
    longest_over_mean: float | None = None  # a ceiling that ranks above cost


@dataclass(frozen=True)
class Spec:
    scope: Scope
    sites: Sites
    crews: Crews
    shape: Shape = field(default_factory=Shape)
    day: Day = field(default_factory=Day)

    @property
    def longest_day_s(self) -> float:
        """How long a route on the clock may last."""
        return DAY_S if self.crews.is_assigned else min(self.crews.shift_s or DAY_S, DAY_S)

    def outing(self, travel: Travel) -> Outing:
        """The day and the trucks to read the streets for, given what they were first read for."""
        return self.day.outing(travel, self.crews.shift_s, self.crews.fleet)
