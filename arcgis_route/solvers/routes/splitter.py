"""Cutting a tour into routes, keeping its order."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import offsets
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route

_BEAM_STEPS, _WIDEST_BEAM = 20_000, 200


class Cut(NamedTuple):
    """The route of the tour's stops `first` to `end` - 1."""

    first: int
    end: int
    unloads: tuple[int, ...]
    vehicle: int


class Splitter:
    def __init__(self, problem: Problem, tour: Route) -> None:
        self._problem, self._tour, self.size = problem, tour, len(tour.modes)
        served = problem.modes[tour.modes]
        self._out, self._home = (legs[tour.modes] for legs in problem.depot_legs)
        service = np.column_stack([served["cost"], served["time"]])
        finish = np.cumsum(service + tour.legs[:-1], axis=0)
        # With no unloading, the route of stops i to j comes to `_after[j] - _before[i]`.
        self._before, self._after = finish - service - self._out, finish + self._home
        self._until = np.maximum.accumulate(self._after[:, TIME])
        self._loads = offsets(problem.loads[served["task"]])
        self._detours = np.zeros((self.size, 2), np.int64)  # for unloading before each stop
        if problem.dumps:
            self._detours[1:] = problem.dump_legs.via(tour.modes[:-1], tour.modes[1:])[0] - tour.legs[1:-1]

    def to_fit(self) -> list[Route]:
        """The fewest routes that keep to the fleet's limits, if it has that many vehicles."""
        cuts = self._cuts(
            1, self._problem.fleet.shift, self._problem.fleet.route_limit if self._problem.fleet.mix else self.size
        )
        return self.routes(cuts) if cuts[-1].end == self.size else self.into(len(cuts))

    def into(self, count: int) -> list[Route]:
        """So many routes, as equal as can be: in time if the limits allow, else in their share of the limits."""
        fleet = self._problem.fleet
        longest = int(self._until[-1] - self._before[:, TIME].min() + self._detours[:, TIME].clip(0).sum())
        shift, smallest = min(fleet.shift, longest), min(vehicle.capacity for vehicle in fleet.vehicles)

        def attempt(share: float) -> list[Cut]:
            return self._cuts(1 if self._problem.dumps else max(share, 1), shift * share, count)

        fits = attempt(1)[-1].end == self.size
        low, high = (0.0, 1.0) if fits else (1.0, max(longest / max(shift, 1), self._loads[-1] / smallest) + 1)
        for _ in range(40 if self._problem.dumps else 30):
            middle = (low + high) / 2
            low, high = (low, middle) if attempt(middle)[-1].end == self.size else (middle, high)
        cuts = attempt(high)
        for vehicle in list(self._line_up(min(count, self.size)))[len(cuts) :]:
            at = max(range(len(cuts)), key=lambda i: cuts[i].end - cuts[i].first)
            first, end, _, own = cuts[at]
            cuts[at : at + 1] = self.whole(first, (first + end) // 2, own), self.whole((first + end) // 2, end, vehicle)
        return self.routes(cuts)

    def cheapest(self, stretch: float = 1) -> list[Route]:
        """The cheapest line-up that a beam search finds, filling each vehicle. The shift is taken `stretch` times."""
        fleet, usual = self._problem.fleet, self.to_fit()
        rate = sum(fleet.vehicles[route.vehicle].price(route.cost, route.time) for route in usual)
        work = self._loads / max(self._loads[-1], 1) + np.append(0, self._until) / max(self._until[-1], 1)
        width = int(np.clip(_BEAM_STEPS / len(usual) / len(fleet.vehicles), 2, _WIDEST_BEAM))
        beam: list[tuple[float, tuple[int, ...], list[Cut]]] = [(0, (0,) * len(fleet.vehicles), [])]
        best, least = [], np.inf
        for _ in range(min(fleet.route_limit, self.size)):
            grown = []
            for cost, counts, cuts in beam:
                for kind in (kind for kind, count in enumerate(counts) if count < fleet.vehicles[kind].available):
                    cut = self.fill(cuts[-1].end if cuts else 0, kind, shift=fleet.shift * stretch)
                    if (total := cost + self.price(cut)) >= least or not self.holds(cut):
                        continue
                    if cut.end == self.size:
                        best, least = [*cuts, cut], total
                    else:
                        grown.append((total, (*counts[:kind], counts[kind] + 1, *counts[kind + 1 :]), [*cuts, cut]))
            grown.sort(key=lambda option: rate * work[option[2][-1].end] / 2 - option[0])
            beam = list({option[1]: option for option in grown}.values())
            beam.sort(key=lambda option: option[0] - rate * work[option[2][-1].end] / 2)
            if not (beam := beam[:width]):
                break
        return self.routes(best) if best else self.into(min(len(usual), fleet.route_limit))

    def fill(self, first: int, vehicle: int, overload: float = 1, shift: float | None = None) -> Cut:
        """The longest route from this stop, which takes at least that one. It unloads only when it must."""
        fleet, unloads, at = self._problem.fleet, list[int](), first
        capacity = int(min(fleet.vehicles[vehicle].capacity * overload, self._loads[-1]))
        latest = self._before[first, TIME] + int(min(fleet.shift if shift is None else shift, 1 << 61))
        while True:
            by_time = int(self._until.searchsorted(latest, side="right"))
            by_load = int(self._loads.searchsorted(self._loads[at] + capacity, side="right")) - 1
            if unloads and by_time <= at:
                return Cut(first, at, tuple(unloads[:-1]), vehicle)
            end = max(min(by_time, by_load), at + 1)
            if end >= by_time or not self._problem.dumps:
                return Cut(first, end, tuple(unloads), vehicle)
            unloads.append(at := end)
            latest -= self._detours[at, TIME]

    def whole(self, first: int, end: int, vehicle: int) -> Cut:
        """These stops as one route, whatever the limits."""
        unloads = self.fill(first, vehicle, shift=np.inf).unloads
        return Cut(first, end, tuple(at for at in unloads if at < end), vehicle)

    def holds(self, cut: Cut) -> bool:
        loads = np.diff(self._loads[[cut.first, *cut.unloads, cut.end]])
        return bool(loads.max() <= self._problem.fleet.vehicles[cut.vehicle].capacity)

    def price(self, cut: Cut) -> float:
        sums = self._after[cut.end - 1] - self._before[cut.first] + self._detours[list(cut.unloads)].sum(axis=0)
        return self._problem.fleet.vehicles[cut.vehicle].price(sums[COST], sums[TIME])

    def routes(self, cuts: Iterable[Cut]) -> list[Route]:
        routes = []
        for first, end, unloads, vehicle in cuts:
            legs = np.vstack([self._out[first], self._tour.legs[first + 1 : end], self._home[end - 1]])
            unloads = tuple(at - first for at in unloads)
            routes.append(Route.of(self._problem, self._tour.modes[first:end], legs, unloads, vehicle))
        return routes

    def _line_up(self, count: int) -> Iterator[int]:
        """So many vehicles, the largest first."""
        vehicles = self._problem.fleet.vehicles
        kinds = sorted(range(len(vehicles)), key=lambda kind: -vehicles[kind].capacity)
        return islice(chain.from_iterable(repeat(kind, min(vehicles[kind].available, count)) for kind in kinds), count)

    def _cuts(self, overload: float, shift: float, most: int) -> list[Cut]:
        """Fill one route after another, until the tour or the vehicles run out."""
        cuts: list[Cut] = []
        for vehicle in self._line_up(min(most, self.size)):
            cuts.append(self.fill(cuts[-1].end if cuts else 0, vehicle, overload, shift))
            if cuts[-1].end == self.size:
                break
        return cuts
