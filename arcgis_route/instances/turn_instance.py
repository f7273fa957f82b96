"""Turn a file of streets with dumps and turn costs into a Problem, and its Solution back into the file's numbers.

Arc a begins at place 2a and ends at place 2a + 1, and turns are edges between arcs. No turn is charged on leaving the
depot or a dump, so those have places of their own. None is charged after the last unload either, so the way home runs
through a copy of the streets that has one place for each node.
"""

import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.instances.answers import Step, TruckAnswer, TruckRoute, Unload
from arcgis_route.instances.points import LONGEST
from arcgis_route.instances.turn_file import Point, TurnFile, read_turn_file
from arcgis_route.model.dijkstra import IN, OUT
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet, Vehicle
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import COST, UNLOAD, Solution

_SCALE = 1000  # times and loads are multiplied by this, and rounded
_NO_ARC = -1
_STRAIGHT, _RIGHT, _LEFT, _BACK = range(4)
_WIDEST_STRAIGHT = 45  # degrees
_WIDEST_TURN = 135


class _Arc(NamedTuple):
    link: int
    tail: int
    head: int
    shape: list[Point]


class _Edge(NamedTuple):
    tail: int
    head: int
    time: float
    arc: int = _NO_ARC


class TurnInstance:
    """A file of streets with dumps and turn costs, and its `problem`. There is one truck, and its cost is its time."""

    cost_unit = float(_SCALE)

    def __init__(self, path: Path, vehicles: int | None = None) -> None:
        if vehicles not in (None, 1):
            raise InputError(f"{path} is for one truck. Leave out --vehicles.")
        file = read_turn_file(path)
        self._path = path
        self._file = file
        self._arcs = _arcs(file)
        times = [time for street in file.streets for time in (street.service_time, street.travel_time)]
        if max(*times, *file.turn_times, *file.unload_times.values()) * _SCALE > LONGEST:
            raise InputError(f"{path} has a time that is too large. Use larger units.")

        start = 2 * len(self._arcs)
        arrivals = start + 1 + np.arange(len(file.unload_times))
        departures = arrivals + len(arrivals)
        nodes = sorted({file.depot, *file.unload_times, *(node for arc in self._arcs for node in (arc.tail, arc.head))})
        homeward = {node: place for place, node in enumerate(nodes, int(departures[-1]) + 1)}
        self._edges = _edges(file, self._arcs, start, arrivals, departures, homeward)
        tails, heads, edge_times, _ = (np.array(column) for column in zip(*self._edges, strict=True))
        graph = Graph(max(homeward.values()) + 1, tails, heads, _scaled(edge_times), _scaled(edge_times))

        unload_times = _scaled(np.array(list(file.unload_times.values())))
        dumps = Dumps(arrivals, unload_times, unload_times, exits=departures)
        self.problem = self._problem(graph, start, homeward[file.depot], dumps)

    def answer(self, solution: Solution) -> TruckAnswer:
        """The solution as the links that the truck passes and serves, and its unloads."""
        (route,) = solution.routes
        (legs,) = solution.deadheads()
        served = (self.problem.modes["entry"][route.modes] // 2).tolist()
        steps: list[Step | Unload] = []
        at = self._file.depot
        for edges, arc in zip(legs, [*served, _NO_ARC], strict=True):
            for edge in edges.tolist():
                if edge == UNLOAD:
                    steps.append(Unload(dump=at))
                elif self._edges[edge].arc != _NO_ARC:
                    steps.append(self._step(self._edges[edge].arc, serve=False))
                    at = self._arcs[self._edges[edge].arc].head
            if arc != _NO_ARC:
                steps.append(self._step(arc, serve=True))
                at = self._arcs[arc].head
        return {"cost": solution.cost / _SCALE, "lower_bound": None, "routes": [TruckRoute(steps=steps)]}

    def _step(self, number: int, serve: bool) -> Step:
        arc = self._arcs[number]
        return {"link": arc.link, "from": arc.tail, "to": arc.head, "serve": serve}

    def _problem(self, graph: Graph, start: int, end: int, dumps: Dumps) -> Problem:
        streets = self._file.streets
        links = [link for link, street in enumerate(streets) if street.is_required]
        task_of_link = {link: task for task, link in enumerate(links)}
        is_usable = self._usable_places(graph, start, end, dumps)
        modes = []
        for number, arc in enumerate(self._arcs):
            if arc.link in task_of_link and is_usable[2 * number] and is_usable[2 * number + 1]:
                time = round(streets[arc.link].service_time * _SCALE)
                modes.append((task_of_link[arc.link], 2 * number, 2 * number + 1, time, time))
        if cut_off := set(range(len(links))) - {mode[0] for mode in modes}:
            street = streets[links[min(cut_off)]]
            raise NoPlanError(
                f"{self._path}: no path leads from the depot through the link from {street.tail} to {street.head} to a "
                "dump and home. Join them up."
            )

        loads = _scaled(np.array([streets[link].loads for link in links]))
        capacities = _scaled(np.array(self._file.capacities)).clip(1)
        if (loads > capacities).any():
            street = streets[links[np.argmax((loads > capacities).any(axis=1))]]
            raise NoPlanError(f"{self._path}: the link from {street.tail} to {street.head} overloads the truck alone.")
        shares = loads / capacities
        tighter = int(shares.sum(axis=0).argmax())
        other = 1 - tighter
        can_other_bind = bool((shares[:, other] > shares[:, tighter]).any())
        capacity = int(capacities[tighter])
        truck = Vehicle(capacity, more_capacities=(int(capacities[other]),))
        shift = max(round(self._file.longest_day * _SCALE), 1)
        return Problem(
            graph,
            np.array(modes, MODE),
            loads[:, tighter].copy(),
            Fleet(capacity, shift, most_routes=1, mix=(truck,) if can_other_bind else ()),
            start,
            end,
            dumps=dumps,
            service_cost=round(sum(streets[link].service_time - streets[link].travel_time for link in links) * _SCALE),
            more_loads=loads[:, [other]] if can_other_bind else None,
        )

    def _usable_places(self, graph: Graph, start: int, end: int, dumps: Dumps) -> Array:
        """Those on a path from the depot to a dump from which the truck can get home."""
        gets_home = graph.distances(end, IN)[dumps.leaving, COST] < FAR
        gets_to_dump = np.zeros(graph.size, bool)
        for place in dumps.places[gets_home]:
            gets_to_dump |= graph.distances(place, IN)[:, COST] < FAR
        return gets_to_dump & (graph.distances(start, OUT)[:, COST] < FAR)


def _scaled(amounts: Array) -> Array:
    return np.rint(amounts * _SCALE).astype(np.int64)


def _arcs(file: TurnFile) -> list[_Arc]:
    """An answer cannot say that a loop is driven backwards, so none is."""
    arcs = []
    for link, street in enumerate(file.streets):
        arcs.append(_Arc(link, street.tail, street.head, street.shape))
        if street.is_two_way and street.tail != street.head:
            arcs.append(_Arc(link, street.head, street.tail, street.shape[::-1]))
    return arcs


def _edges(
    file: TurnFile, arcs: list[_Arc], start: int, arrivals: Array, departures: Array, homeward: dict[int, int]
) -> list[_Edge]:
    leaving = defaultdict(list)
    for number, arc in enumerate(arcs):
        leaving[arc.tail].append(number)
    arrival_at = dict(zip(file.unload_times, arrivals.tolist(), strict=True))

    edges = [_Edge(start, 2 * number, 0) for number in leaving[file.depot]]
    for node, departure in zip(file.unload_times, departures.tolist(), strict=True):
        edges += [_Edge(departure, 2 * number, 0) for number in leaving[node]]
        edges.append(_Edge(departure, homeward[node], 0))
    for number, arc in enumerate(arcs):
        time = file.streets[arc.link].travel_time
        edges.append(_Edge(2 * number, 2 * number + 1, time, number))
        edges.append(_Edge(homeward[arc.tail], homeward[arc.head], time, number))
        for onward in leaving[arc.head]:
            edges.append(_Edge(2 * number + 1, 2 * onward, file.turn_times[_turn(arc.shape, arcs[onward].shape)]))
        if arc.head in arrival_at:
            edges.append(_Edge(2 * number + 1, arrival_at[arc.head], 0))
    return edges


def _turn(before: list[Point], after: list[Point]) -> int:
    angle = (math.degrees(_heading(*after[:2]) - _heading(*before[-2:])) + 180) % 360 - 180
    if abs(angle) <= _WIDEST_STRAIGHT:
        return _STRAIGHT
    if abs(angle) > _WIDEST_TURN:
        return _BACK
    return _LEFT if angle > 0 else _RIGHT


def _heading(one: Point, other: Point) -> float:
    return math.atan2(other[1] - one[1], other[0] - one[0])
