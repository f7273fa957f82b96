"""From the streets that a crew travels back to a route of the problem, so that a saved path is kept step for step."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.solution import COST, TIME, UNLOAD, Route, Solution
from arcgis_route.network.moves import NO_ARC, Moves
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.report.steps import DEADHEAD

_NO_EDGE = -1


class Path(NamedTuple):
    """A route's steps. Each array has an entry for each."""

    arcs: Array
    rows: Array  # of the work, or DEADHEAD
    unloads: Array  # whether the truck is emptied at the step's end

    @classmethod
    def of(cls, traced: pd.DataFrame) -> "Path":
        return cls(*(traced[column].to_numpy() for column in ("arc", "row", "unloads")))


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
        starts = [self._problem.start]
        if self._problem.start == NONE:
            starts = self._entries_of.get((int(path.rows[0]), int(path.arcs[0])), [])
        for start in starts:
            if walked := self._walk(path, start):
                return self._costed(*walked, vehicle)
        return None

    def _walk(self, path: Path, place: int) -> tuple[list[int], list[list[int]]] | None:
        """The modes, and the edges of each leg."""
        problem = self._problem
        dump_places = problem.dumps.places.tolist() if problem.dumps else []
        modes: list[int] = []
        legs: list[list[int]] = [[]]
        for arc, row, unloads in zip(*(column.tolist() for column in path), strict=True):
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
            if unloads:
                if place not in dump_places or not modes or UNLOAD in legs[-1]:
                    return None
                legs[-1].append(UNLOAD)

        if problem.end not in (NONE, place):
            if (place, problem.end) not in self._way_home:
                return None
            legs[-1].append(self._way_home[place, problem.end])
        comes_home_empty = not problem.dumps or UNLOAD in legs[-1]
        return (modes, legs) if modes and comes_home_empty else None

    def _costed(self, modes: list[int], legs: list[list[int]], vehicle: int) -> Followed:
        problem = self._problem
        edges = np.array([edge for leg in legs for edge in leg], np.int64)
        leg_of_edge = np.repeat(np.arange(len(legs)), [len(leg) for leg in legs])
        is_unload = edges == UNLOAD
        of_edges = np.column_stack([self._graph.costs[edges], self._graph.times[edges]])
        if problem.dumps:
            of_edges[is_unload] = (problem.dumps.cost, problem.dumps.time)
        figures = np.zeros((len(legs), 2), np.int64)
        np.add.at(figures, leg_of_edge, of_edges)

        # `Route.of` sends each unload by the cheapest way, and the path may take another.
        unloads = tuple(leg_of_edge[is_unload][:-1].tolist())
        route = Route.of(problem, np.array(modes), figures, unloads, vehicle)
        extra = (figures - route.legs).sum(axis=0)
        route = route._replace(legs=figures, cost=route.cost + int(extra[COST]), time=route.time + int(extra[TIME]))
        return Followed(route, [np.array(leg, np.int64) for leg in legs])
