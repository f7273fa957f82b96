"""From the streets that a crew travels back to a route of the problem, so that a saved path is kept step for step."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.solution import UNLOAD, Route, Solution
from arcgis_route.network.moves import NO_ARC, Moves
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.report.steps import DEADHEAD

NO_REST = -1
_NO_EDGE = -1


class Path(NamedTuple):
    """A route's steps. Each array has an entry for each."""

    arcs: Array
    rows: Array  # of the work, or DEADHEAD
    unloads: Array  # how many dumps the truck visits at the step's end
    rests: Array  # after how many of those the crew takes its break there, or NO_REST

    @classmethod
    def of(cls, traced: pd.DataFrame) -> "Path":
        stops = ((pause.seq - 1, pause.kind) for pauses in traced["pauses"] for pause in pauses)
        return cls(traced["arc"].to_numpy(), traced["row"].to_numpy(), *unloads_and_rests(len(traced), stops))

    def as_lists(self) -> list[list[int]]:
        return [column.tolist() for column in self]


def unloads_and_rests(step_count: int, stops: Iterable[tuple[int, str]]) -> tuple[Array, Array]:
    """Those columns of a path. `stops` has, in order, the step that each stop follows and its kind."""
    unloads = np.zeros(step_count, np.int64)
    rests = np.full(step_count, NO_REST)
    for step, kind in stops:
        if kind == "dump":
            unloads[step] += 1
        elif kind == "break" and step >= 0:
            rests[step] = unloads[step]
    return unloads, rests


class Followed(NamedTuple):
    route: Route
    legs: list[Array]  # as `Solution.deadheads` gives them


@dataclass(frozen=True)
class KeptSolution(Solution):
    """Routes whose legs take the edges that are given, which need not be the cheapest."""

    legs: list[list[Array]] = field(default_factory=list, kw_only=True)

    def deadheads(self) -> list[list[Array]]:
        return self.legs


class Follower:
    """Walks the graph of moves along given arcs. Each of the tasks must be one row of the work."""

    def __init__(self, moves: Moves, tasks: Tasks) -> None:
        self._problem = tasks.problem
        self._day = tasks.day
        self._graph = graph = moves.graph
        self._heads: list[int] = graph.heads.tolist()
        entries = tasks.problem.modes["entry"].tolist()
        self._mode_at = {(*visits[0], entries[mode]): mode for mode, visits in enumerate(tasks.visits)}
        self._entries_of: dict[tuple[int, int], list[int]] = {}
        for row, arc, entry in self._mode_at:
            self._entries_of.setdefault((row, arc), []).append(entry)

        # For a place and an arc: the turn onto that arc, if turns are edges, and the edge along it.
        along = np.flatnonzero(moves.edge_arc != NO_ARC)
        edge_from = np.full(graph.size, _NO_EDGE)
        edge_from[graph.tails[along]] = along
        all_turns = np.flatnonzero(moves.edge_arc == NO_ARC)
        leads_on = edge_from[graph.heads[all_turns]] != _NO_EDGE
        turns = all_turns[leads_on]
        edges = np.concatenate([along, edge_from[graph.heads[turns]]])
        places = np.concatenate([graph.tails[along], graph.tails[turns]])
        turn_before = np.concatenate([np.full(len(along), _NO_EDGE), turns])
        choices = zip(places.tolist(), moves.edge_arc[edges].tolist(), strict=True)
        self._onward = dict(zip(choices, zip(turn_before.tolist(), edges.tolist(), strict=True), strict=True))
        self._way_home = {
            (int(graph.tails[edge]), int(graph.heads[edge])): int(edge) for edge in all_turns[~leads_on].tolist()
        }

    def follow(self, path: Path, vehicle: int) -> Followed | None:
        """The route that takes these very steps, or None if today's streets, sites or work do not allow it."""
        if not len(path.arcs):
            return None
        base = self._problem.base(vehicle)
        starts = [base.start]
        if base.start == NONE:
            starts = self._entries_of.get((int(path.rows[0]), int(path.arcs[0])), [])
        for start in starts:
            if walked := self._walk(path, start, base.end):
                modes, legs = walked
                edges = [np.array(leg, np.int64) for leg in legs]
                route = self._route(np.array(modes), edges, vehicle, _drive_of_break(path))
                return None if route is None else Followed(route, edges)
        return None

    def _walk(self, path: Path, place: int, end: int) -> tuple[list[int], list[list[int]]] | None:
        """The modes, and the edges of each leg."""
        dumps = self._problem.dumps
        dump_places = dumps.places.tolist() if dumps else []
        modes: list[int] = []
        legs: list[list[int]] = [[]]
        for arc, row, unloads, _ in zip(*path.as_lists(), strict=True):
            if (place, arc) not in self._onward:
                return None
            turn, edge = self._onward[place, arc]
            if turn != _NO_EDGE:
                legs[-1].append(turn)
                place = self._heads[turn]
            if row == DEADHEAD:
                legs[-1].append(edge)
            elif (row, arc, place) in self._mode_at:
                modes.append(self._mode_at[row, arc, place])
                legs.append([])
            else:
                return None
            place = self._heads[edge]
            if unloads and (place not in dump_places or not modes):
                return None
            legs[-1] += [UNLOAD] * unloads

        if end not in (NONE, place):
            if (place, end) not in self._way_home:
                return None
            legs[-1].append(self._way_home[place, end])
        comes_home_empty = not dumps or UNLOAD in legs[-1]
        return (modes, legs) if modes and comes_home_empty else None

    def _route(self, modes: Array, legs: list[Array], vehicle: int, break_drive: int | None) -> Route | None:
        problem = self._problem
        edges = np.concatenate(legs)
        leg_of_edge = np.repeat(np.arange(len(legs)), [len(leg) for leg in legs])
        is_unload = edges == UNLOAD
        unloading_legs, dump_counts = np.unique(leg_of_edge[is_unload], return_counts=True)
        unloads = tuple(unloading_legs[:-1].tolist())
        if self._day and self._day.kinds[vehicle].access.is_barred[edges[~is_unload]].any():
            return None

        if problem.is_rich:  # the search reckons with its own ways, and tracing then times the real ones
            route = Route.through(problem, modes, vehicle, unloads)
            if [len(chain) for chain in route.dumps] != dump_counts.tolist():
                return None
            return route._replace(break_leg=break_drive) if problem.clock and break_drive is not None else route

        if (dump_counts > 1).any():
            return None
        of_edges = np.column_stack([self._graph.costs[edges], self._graph.times[edges]])
        if problem.dumps:
            of_edges[is_unload] = problem.dumps.stays[0]
        figures = np.zeros((len(legs), 2), np.int64)
        np.add.at(figures, leg_of_edge, of_edges)
        return Route.summed(problem, modes, figures, unloads, vehicle)


def _drive_of_break(path: Path) -> int | None:
    """A drive leads to each task and to each dump, so the break is on the one after those that are done."""
    for step in np.flatnonzero(path.rests != NO_REST).tolist():
        return int((path.rows[: step + 1] != DEADHEAD).sum() + path.unloads[:step].sum() + path.rests[step])
    return None
