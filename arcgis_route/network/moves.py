"""The network as a graph of legal moves, whose edges carry every cost.

Costs and times are whole ticks, so that the solver's sums are exactly the plan's.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Junctions
from arcgis_route.network.street_network import MINOR, ArcPath, StreetNetwork
from arcgis_route.network.turns import find_turns

TICKS_PER_S = 10
NO_ARC = -1

# A truck on a driveway or a track, or in a street closed to through traffic, pays this many times over.
_UNWELCOME_FACTOR = 4


def ticks(seconds: Array) -> Array:
    return np.ceil(np.round(seconds * TICKS_PER_S, 6)).astype(np.int64)


def travel_ticks(length_m: Array, speed_kmh: Array) -> Array:
    return np.maximum(ticks(length_m / speed_kmh * 3.6), 1)


class Tariff(NamedTuple):
    """What travel costs. By default that is its time."""

    per_tick: float = 1
    per_metre: float = 0

    def cost(self, time: Any, length_m: Any = 0) -> Array:
        return np.rint(self.per_tick * time + self.per_metre * length_m).astype(np.int64)


BY_TIME = Tariff()


class Pass(NamedTuple):
    """One way of going along some arcs, and the cost and delay of the turns between them."""

    entry: int
    exit: int
    turn_cost: int
    turn_time: int


class Moves(ABC):
    """`graph`'s edge i travels `edge_arc[i]`, or is a turn. `depot` has the places where routes start and end."""

    graph: Graph
    edge_arc: Array
    depot: tuple[int, int] | None
    junctions: Junctions | None = None

    def __init__(self, network: StreetNetwork, tariff: Tariff) -> None:
        self.network, self.tariff = network, tariff
        self.arc_time = np.repeat(travel_ticks(network.column("length_m"), network.column("speed_kmh")), 2)
        self.arc_cost = np.maximum(tariff.cost(self.arc_time, np.repeat(network.column("length_m"), 2)), 1)

    def arcs_in(self, component: int) -> Array:
        """Which arcs can be travelled without leaving the component."""
        inside = (self.graph.components[self.graph.tails] == component) & (
            self.graph.components[self.graph.heads] == component
        )
        return np.isin(np.arange(len(self.arc_time)), self.edge_arc[inside])

    def segments_in(self, component: int) -> Array:
        is_inside = self.arcs_in(component)
        return is_inside[::2] | is_inside[1::2]

    def arrivals(self, nodes: Sequence[int], component: int) -> Array:
        """The places of a component at which one has just come to one of these nodes."""
        edges = np.flatnonzero(self.edge_arc != NO_ARC)
        places = np.unique(self.graph.heads[edges[np.isin(self.network.arc_head[self.edge_arc[edges]], nodes)]])
        return places[self.graph.components[places] == component]

    @abstractmethod
    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        """The legal passes along consecutive arcs."""

    @abstractmethod
    def turn_times(self, arcs: Array) -> Array:
        """The delay before each arc of a route."""

    @abstractmethod
    def count_u_turns(self, arcs: Array) -> int:
        """U-turns along a route, other than at dead ends."""


def legal_moves(
    network: StreetNetwork, ends: tuple[int, int] | None = None, yards: Sequence[int] = (), tariff: Tariff = BY_TIME
) -> Moves:
    """`ends` are the nodes where routes start and end."""
    if network.travel.drives:
        return _Driving(network, ends, yards, tariff)
    return _Walking(network, ends, tariff)


class _Walking(Moves):
    """Places are the network's nodes."""

    def __init__(self, network: StreetNetwork, ends: tuple[int, int] | None, tariff: Tariff) -> None:
        super().__init__(network, tariff)
        self.edge_arc = arcs = np.flatnonzero(network.arc_open)
        costs, times = self.arc_cost[arcs], self.arc_time[arcs]
        self.graph = Graph(network.node_count, network.arc_tail[arcs], network.arc_head[arcs], costs, times)
        self.depot = ends

    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        if all(self.network.arc_open[arc] for arc in arcs):
            yield Pass(int(self.network.arc_tail[arcs[0]]), int(self.network.arc_head[arcs[-1]]), 0, 0)

    def turn_times(self, arcs: Array) -> Array:
        return np.zeros(len(arcs), np.int64)

    def count_u_turns(self, arcs: Array) -> int:
        return 0


class _Driving(Moves):
    """Places 2s and 2s + 1 are the start and the end of state s.

    A state is an arc, together with the arcs before it while they could still grow into a
    forbidden or penalised sequence. State a is arc a with no such past.
    """

    def __init__(
        self, network: StreetNetwork, ends: tuple[int, int] | None, yards: Sequence[int], tariff: Tariff
    ) -> None:
        super().__init__(network, tariff)
        is_unwelcome = np.repeat((network.column("role") == MINOR) | network.column("local_only"), 2)
        self.arc_cost = self.arc_cost * np.where(is_unwelcome, _UNWELCOME_FACTOR, 1)
        self._turns = turns = find_turns(network, yards)
        self._penalties: dict[ArcPath, int | None] = {path: None for path in network.banned if len(path) > 2}
        if turns.median_penalty_s != 0:
            self._penalties = dict.fromkeys(turns.median_u_turns, turns.median_penalty_s) | self._penalties
        pasts = sorted({path[:end] for path in self._penalties for end in range(2, len(path))})
        self._states = {past: turns.arc_count + i for i, past in enumerate(pasts)}
        self._states_of: dict[int, list[int]] = {}
        for past, state in self._states.items():
            self._states_of.setdefault(past[-1], []).append(state)
        state_arc = np.concatenate([np.arange(turns.arc_count), [past[-1] for past in pasts]]).astype(np.int64)

        tails, heads, costs, times = self._turn_edges(pasts)
        steps = zip(tails.tolist(), state_arc[heads].tolist(), strict=True)
        self._next = dict(zip(steps, zip(heads.tolist(), costs.tolist(), times.tolist(), strict=True), strict=True))
        states = np.flatnonzero(network.arc_open[state_arc])
        arcs = state_arc[states]
        blocks: list[tuple[Array | int, ...]] = [
            (2 * states, 2 * states + 1, self.arc_cost[arcs], self.arc_time[arcs], arcs),
            (2 * tails + 1, 2 * heads, costs, times, NO_ARC),
        ]
        size = 2 * len(state_arc)
        self.depot = (size, size + 1) if ends else None
        if ends:
            leaving = states[(network.arc_tail[arcs] == ends[0]) & (states < turns.arc_count)]
            arriving = states[network.arc_head[arcs] == ends[1]]
            blocks += [(size, 2 * leaving, 0, 0, NO_ARC), (2 * arriving + 1, size + 1, 0, 0, NO_ARC)]
        *edges, self.edge_arc = np.concatenate([np.broadcast_arrays(*block) for block in blocks], axis=1)
        self.graph = Graph(size + 2, *edges)
        nodes = np.append(np.column_stack([network.arc_tail[state_arc], network.arc_head[state_arc]]), ends or (0, 0))
        awkwardness = np.zeros(len(self.edge_arc), np.int64)
        awkwardness[len(states) :][: len(tails)] = turns.awkwardness[turns.between(state_arc[tails], state_arc[heads])]
        self.junctions = Junctions(nodes, self.edge_arc == NO_ARC, awkwardness)

    def _turn_edges(self, pasts: list[ArcPath]) -> Array:
        """Rows of tail state, head state, cost and time."""
        turns = self._turns
        time = ticks(turns.delay_s)
        cost = self.tariff.cost(time) + ticks(turns.penalty_s)
        first = offsets(np.bincount(turns.source, minlength=turns.arc_count))
        openers = sorted({past[0] for past in pasts})
        special = []
        for state, past in [*((arc, (arc,)) for arc in openers), *((self._states[p], p) for p in pasts)]:
            for turn in range(first[past[-1]], first[past[-1] + 1]):
                path = (*past, int(turns.target[turn]))
                endings = [path[start:] for start in range(len(path) - 1)]
                penalties = [self._penalties.get(ending, 0) for ending in endings]
                if None not in penalties:
                    head = next((self._states[e] for e in endings if e in self._states), path[-1])
                    extra = sum(filter(None, penalties)) * TICKS_PER_S
                    special.append((state, head, cost[turn] + extra, time[turn]))
        plain = np.array([turns.source, turns.target, cost, time])[:, ~np.isin(turns.source, openers)]
        return np.concatenate([plain, np.array(special, np.int64).reshape(-1, 4).T], axis=1)

    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        if not self.network.arc_open[arcs[0]]:
            return
        for entry in (arcs[0], *self._states_of.get(arcs[0], ())):
            state, cost, time = entry, 0, 0
            for arc in arcs[1:]:
                if (state, arc) not in self._next:
                    break
                state, turn_cost, turn_time = self._next[state, arc]
                cost, time = cost + turn_cost, time + turn_time
            else:
                yield Pass(2 * entry, 2 * state + 1, cost, time)

    def turn_times(self, arcs: Array) -> Array:
        return np.concatenate([[0], ticks(self._turns.delay_s[self._turns.between(arcs[:-1], arcs[1:])])])

    def count_u_turns(self, arcs: Array) -> int:
        path = arcs.tolist()
        medians = sum(triple in self._turns.median_u_turns for triple in zip(path, path[1:], path[2:], strict=False))
        return medians + int(self._turns.is_u_turn[self._turns.between(arcs[:-1], arcs[1:])].sum())
