"""Petals and flowers (3.3, 4.2): a ray from the depot sweeps up tasks until a truck is full."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.solution import TIME
from arcgis_route.solvers.papers.ribeiro.router import Petal, Router

_TRIAL_PETALS = 4


class Span(NamedTuple):
    """A petal as places in a sweep."""

    first: int
    end: int
    vehicle: int
    waste: float  # the capacity that it leaves unused
    waste_cost: float


class Room:
    """What each task takes of each truck's capacity and shift, before any route is known."""

    def __init__(self, router: Router) -> None:
        problem, fleet = router.problem, router.problem.fleet
        self.vehicles, first = fleet.vehicles, problem.first_mode[:-1]
        east, north = (router.positions[:-1] - router.positions[-1]).T
        self.order = np.argsort(np.arctan2(north, east), kind="stable")  # anticlockwise
        capacities = np.array([[vehicle.capacity] for vehicle in fleet.vehicles], float)
        self.shares = np.zeros((2, len(fleet.vehicles), problem.size))  # [load or time, vehicle, task]
        self.shares[0] = np.where(problem.loads > capacities, 2, 0) if problem.dumps else problem.loads / capacities
        if fleet.shift == UNLIMITED and not (fleet.even and fleet.most_routes):
            return
        # The thesis has no shift. A few trial petals show how much driving goes with a minute of work.
        out, home = (legs[first, TIME] for legs in problem.depot_legs)
        work = problem.modes["time"][first] + 1.0
        count = max(fleet.most_routes or 1, 2 * work.sum() // fleet.shift, self.shares[0].min(axis=0).sum() // 1)
        trials = np.array_split(self.order, min(int(count), problem.size))
        tours = [router.tour(frozenset(own.tolist())) for own in trials[:: -(-len(trials) // _TRIAL_PETALS)]]
        pace = max((t.time - t.legs[[0, -1], TIME].sum()) / work[problem.modes["task"][t.modes]].sum() for t in tours)
        trip = float(np.median(out + home))
        times = pace * work + (problem.loads / capacities * trip if problem.dumps else np.zeros_like(capacities))
        day = max(fleet.shift - trip, fleet.shift / 4)
        if fleet.even and fleet.most_routes:
            day = min(day, times.min(axis=0).sum() / fleet.most_routes + times.max())
        self.shares[1] = np.minimum(times / day, 1)

    def holds(self, petal: Petal) -> bool:
        return bool(self.shares[:, petal.vehicle, list(petal.tasks)].sum(axis=1).max() <= 1 + 1e-9)


class Sweep:
    """The tasks in order round the depot, twice, so that a petal may pass the first one."""

    def __init__(self, room: Room, tasks: Collection[int] | None = None) -> None:
        self._room = room
        order: Array = room.order if tasks is None else room.order[np.isin(room.order, list(tasks))]
        self.size, self._order = len(order), np.tile(order, 2).tolist()
        sums = np.cumsum(room.shares[:, :, self._order], axis=2)
        self._loads, self._times = np.concatenate([np.zeros((*sums.shape[:2], 1)), sums], axis=2).tolist()

    def petal(self, span: Span) -> Petal:
        return Petal(frozenset(self._order[span.first : span.end]), span.vehicle)

    def spans(self, first: int, limit: int) -> Iterator[Span]:
        """For each truck that can take the first task, its longest petal, priced by equations I to III."""
        for kind, vehicle in enumerate(self._room.vehicles):
            loads, times = self._loads[kind], self._times[kind]
            ends = (bisect_right(sums, sums[first] + 1 + 1e-9, first) - 1 for sums in (loads, times))
            if (end := min(*ends, limit)) > first:
                filled = max(loads[end] - loads[first], times[end] - times[first])
                waste = round(vehicle.capacity * (1 - filled), 6)
                yield Span(first, end, kind, waste, vehicle.fixed / vehicle.capacity * waste)

    def best_span(self, first: int, limit: int, used: Counter[int]) -> Span:
        """The truck with the least waste cost, of those that are left."""
        vehicles = self._room.vehicles
        return min(
            self.spans(first, limit),
            key=lambda span: (used[span.vehicle] >= vehicles[span.vehicle].available, span.waste_cost, -span.end),
        )

    def flowers(self, used: Counter[int]) -> list[list[Span]]:
        """One from each starting task (Figure 8). `used` counts the trucks that are already taken."""
        flowers = []
        for start in range(self.size):
            flower, taken, at = [], used.copy(), start
            while at < start + self.size:
                flower.append(span := self.best_span(at, start + self.size, taken))
                taken[span.vehicle] += 1
                at = span.end
            flowers.append(flower)
        return flowers

    def fixed_cost(self, flower: list[Span]) -> int:
        return sum(self._room.vehicles[span.vehicle].fixed for span in flower)
