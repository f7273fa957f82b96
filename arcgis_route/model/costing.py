"""The figures of a route in a rich problem: its dumps, its times, and the limits that it breaks."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.base import Base
from arcgis_route.model.clock import Clock, Periods
from arcgis_route.model.dumps import DEPOT_MODE, stream_bits
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.timetable import DUMP, END, TASK, Stage, Timetable, Visit, best_visits, timetable

_NO_CLOCK = Clock()

Chain = tuple[int, ...]  # the rows of the dumps that one unload visits


class Figures(NamedTuple):
    """The fields of `Route` that a `Course` works out."""

    legs: Array
    dumps: tuple[Chain, ...]
    break_leg: int
    waiting: int
    lateness: int


class Course:
    """Some modes in order, for one type of vehicle, with its unloads at given legs.

    Attributes:
        barred: How many of the modes the vehicle may not serve, and of the unloads that no dump in its reach takes.
        base: The vehicle's. A route that it cannot drive is measured on the problem's whole graph.
        overflow: The loads beyond `more_capacities` and `day_limits`, as shares of those.
    """

    def __init__(self, problem: Problem, modes: Array, unloads: tuple[int, ...], kind: int) -> None:
        self._problem = problem
        self._modes = modes
        self._served = problem.modes[modes]
        self._vehicle = problem.fleet.vehicles[kind]
        self._clock = problem.clock or _NO_CLOCK
        if self._clock.rest and self._clock.rest.latest < self._vehicle.opens:
            self._clock = replace(self._clock, rest=None)
        self._unloads = (*unloads, len(modes)) if problem.dumps else ()

        tasks = self._served["task"]
        self.overflow = 0.0
        self._streams = [0] * len(self._unloads)
        if problem.more_loads is not None:
            trip_loads = np.add.reduceat(problem.more_loads[tasks], (0, *unloads))
            self.overflow += _share_beyond(trip_loads, self._vehicle.more_capacities)
            self._streams = stream_bits(trip_loads > 0).tolist()
        if problem.tallies is not None:
            self.overflow += _share_beyond(problem.tallies[tasks].sum(axis=0), self._vehicle.day_limits)

        self.base = problem.base(kind)
        self.barred = 0 if problem.allowed is None else int((~problem.allowed[kind, modes]).sum())
        if problem.dumps:
            self.barred += sum(not self.base.chains_for(streams) for streams in self._streams)
        if self.barred:
            self.base = problem.base(kind, on_any_street=True)

    def inner_legs(self) -> Array:
        """[cost, time] from each mode straight to the next."""
        return self.base.graph.between(self._served["exit"][:-1], self._served["entry"][1:])

    def figures(self, inner_legs: Array) -> Figures:
        """Choose the dumps and the break."""
        legs = np.vstack([self.base.out[self._modes[0]], inner_legs, self.base.home[self._modes[-1]]])
        choices = [self.base.chains_for(streams) for streams in self._streams] if self._unloads else []
        visits, break_leg = best_visits(self._stages(legs, choices), self._vehicle.opens, self._clock)
        table = timetable(visits, break_leg, self._vehicle.opens, self._clock)

        chains = []
        at = 0  # among the visits
        for previous, leg in pairwise([-1, *self._unloads]):
            at += leg - previous - 1
            first = at
            while visits[at].kind is DUMP:
                at += 1
            chain = visits[first:at]
            legs[leg, 0] = sum(visit.cost for visit in chain) + visits[at].cost
            legs[leg, 1] = sum(visit.drive + visit.duration for visit in chain) + visits[at].drive
            chains.append(tuple(visit.index for visit in chain))
            at += 1
        return Figures(legs, tuple(chains), break_leg, table.waiting, table.lateness)

    def timetable(self, legs: Array, chains: tuple[Chain, ...], break_leg: int) -> Timetable:
        """The times, once the dumps and the break are chosen."""
        stages = self._stages(legs, [[chain] for chain in chains])
        visits = [visit for (way,) in stages for visit in way]
        return timetable(visits, break_leg, self._vehicle.opens, self._clock)

    def _stages(self, legs: Array, choices: list[list[Chain]]) -> list[Stage]:
        """A stage for each leg. `choices` has the chains that each unload may take."""
        periods = self._clock.periods
        tasks = self._served["task"].tolist()
        durations = self._served["time"].tolist()
        costs, drives = legs.T.tolist()
        targets = [
            Visit(TASK, position, costs[position], drives[position], durations[position], periods.get(task, ()))
            for position, task in enumerate(tasks)
        ]
        closes = self._vehicle.closes
        targets.append(Visit(END, 0, costs[-1], drives[-1], 0, () if closes == UNLIMITED else ((-UNLIMITED, closes),)))

        stages: list[Stage] = [[(target,)] for target in targets]
        for leg, chains in zip(self._unloads, choices, strict=True):
            after = int(self._modes[leg]) if leg < len(tasks) else DEPOT_MODE
            stages[leg] = self._ways_by_dumps(int(self._modes[leg - 1]), after, chains, targets[leg])
        return stages

    def _ways_by_dumps(self, before: int, after: int, chains: list[Chain], target: Visit) -> Stage:
        dumps = self._problem.dumps
        assert dumps
        legs = self.base.dump_legs
        there = legs.to_dump[before].tolist()
        onward = legs.from_dump[after].tolist()
        stays = dumps.stays[:, 1].tolist()

        def visit(row: int, cost: int, time: int) -> Visit:
            periods: Periods = () if dumps.hours is None else (tuple(dumps.hours[row].tolist()),)
            return Visit(DUMP, row, cost, time - stays[row], stays[row], periods)

        ways = []
        for chain in chains:
            further = (visit(row, *legs.between[last, row].tolist()) for last, row in pairwise(chain))
            cost, drive = onward[chain[-1]]
            ways.append((visit(chain[0], *there[chain[0]]), *further, target._replace(cost=cost, drive=drive)))
        return ways


def _share_beyond(loads: Array, limits: tuple[int, ...]) -> float:
    if not limits:
        return 0
    return float(((loads - limits).clip(0) / np.maximum(limits, 1)).sum())


def places_of_legs(base: Base, problem: Problem, modes: Array, chains: dict[int, Chain]) -> list[list[tuple[int, int]]]:
    """For each leg, the places between which it drives. `chains` has the dumps of the legs that unload."""
    served = problem.modes[modes]
    sources = [base.start, *served["exit"].tolist()]
    targets = [*served["entry"].tolist(), base.end]
    legs = [[pair] for pair in zip(sources, targets, strict=True)]
    for leg, chain in chains.items():
        assert problem.dumps
        leaving = problem.dumps.leaving[list(chain)].tolist()
        arriving = problem.dumps.places[list(chain)].tolist()
        legs[leg] = list(zip([sources[leg], *leaving], [*arriving, targets[leg]], strict=True))
    return legs
