"""Cutting a tour into routes, keeping its order."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route

_BISECTIONS = 30
_BISECTIONS_WITH_DUMPS = 40
_BEAM_STEPS = 20_000  # routes that a beam search may try, in all
_NARROWEST_BEAM = 2
_WIDEST_BEAM = 200
_LONGEST_SHIFT = 1 << 61  # stands for an infinite one, and leaves room to add to it in 64 bits


class Cut(NamedTuple):
    """The route of the tour's stops `first` to `end` - 1."""

    first: int
    end: int
    unloads: tuple[int, ...]  # the tour's stops before which it unloads
    vehicle: int


class _LineUp(NamedTuple):
    """Routes for the first stops of the tour."""

    price: float
    counts: tuple[int, ...]  # of each kind of vehicle
    cuts: list[Cut]

    @property
    def end(self) -> int:
        return self.cuts[-1].end if self.cuts else 0

    def plus(self, cut: Cut, price: float) -> "_LineUp":
        counts = list(self.counts)
        counts[cut.vehicle] += 1
        return _LineUp(self.price + price, tuple(counts), [*self.cuts, cut])


class Splitter:
    """Holds running sums along one tour, from which any cut of it is measured at once."""

    def __init__(self, problem: Problem, tour: Route) -> None:
        self.size = len(tour.modes)
        self._problem = problem
        self._fleet = problem.fleet
        self._tour = tour
        served = problem.modes[tour.modes]
        self._load_before = offsets(problem.loads[served["task"]])
        self._more_before = _sums_before(problem.more_loads, served["task"])
        self._tallies_before = _sums_before(problem.tallies, served["task"])

        # These have [cost, time] for each stop.
        out, home = problem.depot_legs
        self._out = out[tour.modes]
        self._home = home[tour.modes]
        service = np.column_stack([served["cost"], served["time"]])
        finish = np.cumsum(service + tour.legs[:-1], axis=0)
        # With no unloading, the route of stops i to j comes to `_after[j] - _before[i]`.
        self._before = finish - service - self._out
        self._after = finish + self._home
        self._detours = np.zeros((self.size, 2), np.int64)  # for unloading before the stop
        if problem.dumps:
            by_dump, _ = problem.dump_legs.via(tour.modes[:-1], tour.modes[1:])
            self._detours[1:] = by_dump - tour.legs[1:-1]

        self._time_after = np.maximum.accumulate(self._after[:, TIME])  # never falls, so it can be searched
        self._longest = int(self._time_after[-1] - self._before[:, TIME].min() + self._detours[:, TIME].clip(0).sum())
        self._usual_shift = max(min(self._fleet.shift, self._longest), 1)

    def to_fit(self) -> list[Route]:
        """The fewest routes that keep to the fleet's limits, if it has that many vehicles."""
        most = self._fleet.route_limit if self._fleet.mix else self.size
        cuts = self._fill_in_turn(1, self._fleet.shift, most)
        if cuts[-1].end == self.size:
            return self.routes(cuts)
        return self.into(len(cuts))

    def into(self, count: int) -> list[Route]:
        """So many routes, as equal as can be: in time if the limits allow, else in their share of the limits."""
        cuts = self._tightest_cuts(count)
        for vehicle in list(self._largest_vehicles(min(count, self.size)))[len(cuts) :]:
            # A vehicle is left over, and takes half of the route with the most stops.
            at = max(range(len(cuts)), key=lambda i: cuts[i].end - cuts[i].first)
            cut = cuts[at]
            middle = (cut.first + cut.end) // 2
            cuts[at : at + 1] = [self.whole(cut.first, middle, cut.vehicle), self.whole(middle, cut.end, vehicle)]
        return self.routes(cuts)

    def cheapest(self, stretch: float = 1) -> list[Route]:
        """The cheapest line-up that a beam search finds, filling each vehicle. The shift is taken `stretch` times."""
        fleet = self._fleet
        usual = self.to_fit()
        usual_price = sum(fleet.vehicles[route.vehicle].price(route.cost, route.time) for route in usual)
        load_share = self._load_before / max(self._load_before[-1], 1)
        time_share = np.append(0, self._time_after) / max(self._time_after[-1], 1)
        usual_price_before = usual_price * (load_share + time_share) / 2  # of the work before each stop
        width = int(np.clip(_BEAM_STEPS / len(usual) / len(fleet.vehicles), _NARROWEST_BEAM, _WIDEST_BEAM))

        def overspend(line_up: _LineUp) -> float:
            return line_up.price - usual_price_before[line_up.end]

        beam = [_LineUp(0, (0,) * len(fleet.vehicles), [])]
        best = _LineUp(np.inf, (), [])
        for _ in range(min(fleet.route_limit, self.size)):
            unfinished = []
            for line_up in self._with_one_more(beam, fleet.shift * stretch):
                if line_up.price >= best.price:
                    continue
                if line_up.end == self.size:
                    best = line_up
                else:
                    unfinished.append(line_up)
            # Of those with the same vehicles, the last stays, so the best are put last.
            unfinished.sort(key=overspend, reverse=True)
            distinct = {line_up.counts: line_up for line_up in unfinished}
            beam = sorted(distinct.values(), key=overspend)[:width]
            if not beam:
                break
        if best.cuts:
            return self.routes(best.cuts)
        return self.into(min(len(usual), fleet.route_limit))

    def fill(self, first: int, vehicle: int, overload: float = 1, shift: float | None = None) -> Cut:
        """The longest route from a stop, which takes at least that one. It unloads only when it must.

        Args:
            first: The stop to begin with.
            vehicle: Its kind.
            overload: How many times its capacity a trip may carry.
            shift: The most time that it may take, if not the fleet's shift.
        """
        if shift is None:
            shift = self._fleet.shift
        limits = self._fleet.vehicles[vehicle]
        capacity = int(min(limits.capacity * overload, self._load_before[-1]))
        end_by_tallies = self.size
        if shift != np.inf:
            is_stretched = shift != self._fleet.shift
            stretch = max(overload, shift / self._usual_shift if is_stretched else 1)
            end_by_tallies = self._end_within(self._tallies_before, first, limits.day_limits, stretch)
        latest = self._before[first, TIME] + int(min(shift, _LONGEST_SHIFT))
        unloads: list[int] = []
        trip_start = first
        while True:
            end_by_time = min(int(self._time_after.searchsorted(latest, side="right")), end_by_tallies)
            most_load = self._load_before[trip_start] + capacity
            end_by_load = int(self._load_before.searchsorted(most_load, side="right")) - 1
            end_by_load = min(
                end_by_load, self._end_within(self._more_before, trip_start, limits.more_capacities, overload)
            )
            if unloads and end_by_time <= trip_start:  # the last unload has left no time for another trip
                return Cut(first, trip_start, tuple(unloads[:-1]), vehicle)
            end = max(min(end_by_time, end_by_load), trip_start + 1)
            if end >= end_by_time or not self._problem.dumps:
                return Cut(first, end, tuple(unloads), vehicle)
            unloads.append(end)
            latest -= self._detours[end, TIME]
            trip_start = end

    def whole(self, first: int, end: int, vehicle: int) -> Cut:
        """The stops `first` to `end` - 1 as one route, whatever the limits."""
        unloads = self.fill(first, vehicle, shift=np.inf).unloads
        return Cut(first, end, tuple(at for at in unloads if at < end), vehicle)

    def holds(self, cut: Cut) -> bool:
        """Whether each trip's load fits the vehicle."""
        loads = np.diff(self._load_before[[cut.first, *cut.unloads, cut.end]])
        return bool(loads.max() <= self._fleet.vehicles[cut.vehicle].capacity)

    def price(self, cut: Cut) -> float:
        sums = self._after[cut.end - 1] - self._before[cut.first] + self._detours[list(cut.unloads)].sum(axis=0)
        return self._fleet.vehicles[cut.vehicle].price(sums[COST], sums[TIME])

    def routes(self, cuts: Iterable[Cut]) -> list[Route]:
        routes = []
        for first, end, unloads, vehicle in cuts:
            legs = np.vstack([self._out[first], self._tour.legs[first + 1 : end], self._home[end - 1]])
            unloads = tuple(at - first for at in unloads)
            routes.append(Route.of(self._problem, self._tour.modes[first:end], legs, unloads, vehicle))
        return routes

    def _end_within(self, sums_before: Array, first: int, limits: tuple[int, ...], stretch: float) -> int:
        """Where the longest stretch from a stop ends whose sums keep to so many times the limits."""
        end = self.size
        for sums, limit in zip(sums_before, limits, strict=False):
            most = sums[first] + int(min(max(limit, 1) * stretch, sums[-1]))
            end = min(end, int(sums.searchsorted(most, side="right")) - 1)
        return end

    def _tightest_cuts(self, count: int) -> list[Cut]:
        """Bisect for the least share of the limits with which at most `count` routes take the whole tour."""
        has_dumps = bool(self._problem.dumps)
        shift = min(self._fleet.shift, self._longest)

        def attempt(share: float) -> list[Cut]:
            overload = 1 if has_dumps else max(share, 1)
            return self._fill_in_turn(overload, max(shift, 1) * share, count)

        if attempt(1)[-1].end == self.size:
            too_little = 0.0
            enough = 1.0
        else:
            smallest = min(vehicle.capacity for vehicle in self._fleet.vehicles)
            too_little = 1.0
            enough = max(self._longest / max(shift, 1), self._load_before[-1] / smallest) + 1
            while attempt(enough)[-1].end < self.size:  # a further kind of load is tighter still
                enough *= 2
        for _ in range(_BISECTIONS_WITH_DUMPS if has_dumps else _BISECTIONS):
            middle = (too_little + enough) / 2
            if attempt(middle)[-1].end == self.size:
                enough = middle
            else:
                too_little = middle
        return attempt(enough)

    def _with_one_more(self, beam: list[_LineUp], shift: float) -> Iterator[_LineUp]:
        """Each line-up, followed by a full route for each kind of vehicle that it has left."""
        for line_up in beam:
            for kind, vehicle in enumerate(self._fleet.vehicles):
                if line_up.counts[kind] < vehicle.available:
                    cut = self.fill(line_up.end, kind, shift=shift)
                    if self.holds(cut):
                        yield line_up.plus(cut, self.price(cut))

    def _largest_vehicles(self, count: int) -> Iterator[int]:
        """The kinds of so many vehicles, the largest first."""
        vehicles = self._fleet.vehicles
        kinds = sorted(range(len(vehicles)), key=lambda kind: -vehicles[kind].capacity)
        each_vehicle = chain.from_iterable(repeat(kind, min(vehicles[kind].available, count)) for kind in kinds)
        return islice(each_vehicle, count)

    def _fill_in_turn(self, overload: float, shift: float, most: int) -> list[Cut]:
        """Fill one route after another, until the tour ends, the vehicles run out or there are `most`."""
        cuts = []
        at = 0
        for vehicle in self._largest_vehicles(min(most, self.size)):
            cuts.append(self.fill(at, vehicle, overload, shift))
            at = cuts[-1].end
            if at == self.size:
                break
        return cuts


def _sums_before(table: Array | None, tasks: Array) -> Array:
    """[dimension, stop]: the sum over the earlier stops, in each column of a table that has a row for each task."""
    return np.array([] if table is None else [offsets(column[tasks]) for column in table.T])
