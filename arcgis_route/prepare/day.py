"""A job's day and hour, and the sizes of its trucks, as the outing that its streets are read for."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from arcgis_route.base.clock import DAY_S, Span
from arcgis_route.inputs.fleet_file import FleetFile, Truck
from arcgis_route.network.outing import WORKING_HOURS, Outing, Traveller, weekdays_from
from arcgis_route.request.clock import ClockOptions, weekday_number
from arcgis_route.request.travel import Travel

_LONG_DAY_S = 12 * 3600  # how long crews are expected to be out, where no shift says


@dataclass(frozen=True)
class Day:
    start_s: float | None = None  # after midnight; None if the plan has no clock
    date: datetime.date | None = None
    weekdays: tuple[int, ...] = ()  # from 0 for Monday; with none and no date, Monday to Friday
    has_one_size: bool = False  # every truck keeps to the streets of the largest

    @classmethod
    def read(cls, options: ClockOptions, service_days: Iterable[str] = ()) -> "Day":
        """With a clock, the routes of service days that are named after weekdays must be legal on each of those."""
        names = [options.weekday] if options.weekday else service_days if options.start_time is not None else []
        numbers = [weekday_number(name) for name in names]
        weekdays = tuple(number for number in numbers if number is not None) if None not in numbers else ()
        return cls(options.start_time, options.date, weekdays)

    @property
    def has_clock(self) -> bool:
        return self.start_s is not None

    def after_start(self, span: Span) -> Span:
        """Times as a clock shows them, on the first occasion that is not over when the crews set out.

        A span whose end is before its start runs through midnight.
        """
        assert self.start_s is not None
        first, last = span
        if last < first:
            return (first - DAY_S, last) if last >= self.start_s else (first, last + DAY_S)
        return (first + DAY_S, last + DAY_S) if last < self.start_s else span

    def outing(self, travel: Travel, shift_s: float | None, fleet: FleetFile | None) -> Outing:
        """`travel` is what the streets were first read for. It gives the sizes that the fleet does not."""
        shift = WORKING_HOURS
        if self.start_s is not None:
            shift = (self.start_s, self.start_s + min(shift_s or _LONG_DAY_S, DAY_S))
        trucks = fleet.trucks if fleet else ()
        travellers = [Traveller(truck.name, travel if self.has_one_size else _sized(truck, travel)) for truck in trucks]
        return Outing(self._dates(travel), shift, self.has_clock, tuple(travellers or [Traveller("", travel)]))

    def _dates(self, travel: Travel) -> tuple[datetime.date, ...]:
        if self.date:
            return (self.date,)
        first = travel.rules_date or datetime.date.today()
        week = [first + datetime.timedelta(days=later) for later in range(7)]
        return tuple(day for day in week if day.weekday() in self.weekdays) or weekdays_from(first)


def _sized(truck: Truck, travel: Travel) -> Travel:
    """Trucks of one size get equal results, and those of the size of `travel` get that."""
    sizes = {
        "truck_tonnes": truck.tonnes,
        "truck_height": truck.height,
        "truck_length": truck.length,
        "truck_width": truck.width,
        "truck_axle_load": truck.axle_load,
    }
    own = {keyword: size for keyword, size in sizes.items() if size and size != getattr(travel, keyword)}
    return Travel(**own).over(travel) if own and travel.drives else travel
