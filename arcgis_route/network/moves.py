"""The network as a graph of legal moves, whose edges carry every cost.

The graph's vertices are called places. For a walker they are the network's nodes. For a truck they are the
start and the end of each arc, so that a turn is an edge like any other, with its own cost.

Costs and times are whole ticks, so that the solver's sums are exactly the plan's.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Junctions
from arcgis_route.network.street_network import MINOR, ArcPath, StreetNetwork
from arcgis_route.network.turn_states import States
from arcgis_route.network.turns import NO_YARDS, RouteTurns, Yards, find_turns

TICKS_PER_S = 10
NO_ARC = -1

_KMH_PER_M_PER_S = 3.6
# A truck on a driveway or a track, or in a street closed to through traffic, pays this many times over.
_UNWELCOME_FACTOR = 4


def ticks(seconds: Array) -> Array:
    """Seconds as whole ticks, rounded up, but not for a mere error of floating point."""
    return np.ceil(np.round(seconds * TICKS_PER_S, 6)).astype(np.int64)


def travel_ticks(length_m: Array, speed_kmh: Array) -> Array:
    """The time to go each length, which is at least one tick."""
    return np.maximum(ticks(length_m / speed_kmh * _KMH_PER_M_PER_S), 1)


class Tariff(NamedTuple):
    """What travel costs. By default that is its time."""

    per_tick: float = 1
    per_metre: float = 0

    def cost(self, time: Array | float, length_m: Array | float = 0) -> Array:
        """The whole-number cost of a time in ticks and a length."""
        return np.rint(self.per_tick * time + self.per_metre * length_m).astype(np.int64)


BY_TIME = Tariff()


class Pass(NamedTuple):
    """A legal run along some arcs, from place to place, with the cost and the delay of the turns between them."""

    entry: int
    exit: int
    turn_cost: int
    turn_time: int


class Moves(ABC):
    """What a traveller may do on a network, and what it costs."""

    graph: Graph
    edge_arc: Array  # the arc that each of the graph's edges travels, or NO_ARC for a turn
    depot: tuple[int, int] | None  # the places where routes start and end
    depots: dict[tuple[int, int], tuple[int, int]]  # the same for each pair of nodes that routes run between
    junctions: Junctions | None = None  # only where turns have costs

    def __init__(self, network: StreetNetwork, tariff: Tariff) -> None:
        self.network = network
        self.tariff = tariff
        length_m = network.arc_column("length_m")
        self.arc_time = travel_ticks(length_m, network.arc_column("speed_kmh"))
        self.arc_cost = np.maximum(tariff.cost(self.arc_time, length_m), 1)

    def arcs_in(self, components: int | Sequence[int]) -> Array:
        """Which arcs can be travelled without leaving a strongly connected component of the graph, or one of these."""
        tail_components = self.graph.components[self.graph.tails]
        head_components = self.graph.components[self.graph.heads]
        has_edge = (tail_components == head_components) & np.isin(tail_components, components)
        return np.isin(np.arange(self.network.arc_count), self.edge_arc[has_edge])

    def segments_in(self, components: int | Sequence[int]) -> Array:
        """Which segments can be travelled, in one direction at least, without leaving the component."""
        is_inside = self.arcs_in(components)
        return is_inside[::2] | is_inside[1::2]

    def arrivals(self, nodes: Sequence[int], component: int) -> Array:
        """The places of a component at which one has just come to one of these nodes."""
        edges = np.flatnonzero(self.edge_arc != NO_ARC)
        arrives = np.isin(self.network.arc_head[self.edge_arc[edges]], nodes)
        places = np.unique(self.graph.heads[edges[arrives]])
        return places[self.graph.components[places] == component]

    def edges_of(self, path: ArcPath) -> list[int]:
        """The edges along one arc, or those of the turn between two. A walker's turn counts as the arc after it."""
        is_turn = len(path) > 1 and self.junctions is not None
        key = (path[0] + 1) * self.network.arc_count + path[1] if is_turn else path[-1]
        keys, edges = self._edges_by_key
        return edges[keys.searchsorted(key) : keys.searchsorted(key, "right")].tolist()

    @cached_property
    def _edges_by_key(self) -> tuple[Array, Array]:
        """An edge's key is its arc, or for a turn a number made of both its arcs."""
        graph = self.graph
        is_street = self.edge_arc != NO_ARC
        arc_at = np.full(graph.size, NO_ARC)
        arc_at[graph.tails[is_street]] = self.edge_arc[is_street]
        arc_at[graph.heads[is_street]] = self.edge_arc[is_street]
        is_at_depot = (arc_at[graph.tails] == NO_ARC) | (arc_at[graph.heads] == NO_ARC)
        turn_keys = (arc_at[graph.tails] + 1) * self.network.arc_count + arc_at[graph.heads]
        keys = np.select([is_street, is_at_depot], [self.edge_arc, NO_ARC], turn_keys)
        edges = np.argsort(keys, kind="stable")
        return keys[edges], edges

    @abstractmethod
    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        """The legal passes along consecutive arcs."""

    @abstractmethod
    def turn_times(self, arcs: Array) -> Array:
        """The delay before each arc of a route, in ticks."""

    @abstractmethod
    def penalties(self, arcs: Array, first_place: int | None) -> Array:
        """What each arc of a route, and the turn onto it, adds to the cost beyond time and length.

        `first_place` is where the route begins, if it has no depot.
        """

    @abstractmethod
    def turns_along(self, arcs: Array) -> RouteTurns:
        """What a plan reports of a route's turns."""


def legal_moves(
    network: StreetNetwork,
    ends: tuple[int, int] | None = None,
    yards: Yards = NO_YARDS,
    tariff: Tariff = BY_TIME,
    more_ends: Sequence[tuple[int, int]] = (),
) -> Moves:
    """Build the graph of moves for the traveller that the network was read for.

    Args:
        network: The streets.
        ends: The nodes where routes start and end, if those are fixed.
        yards: Where a truck has room to turn round.
        tariff: What time and distance cost.
        more_ends: Further such pairs of nodes, where trucks have several depots.
    """
    all_ends = list(dict.fromkeys([ends, *more_ends])) if ends else []
    if network.travel.drives:
        return _Driving(network, all_ends, yards, tariff)
    return _Walking(network, all_ends, tariff)


class _Walking(Moves):
    """Places are the network's nodes, and turns are free."""

    def __init__(self, network: StreetNetwork, ends: list[tuple[int, int]], tariff: Tariff) -> None:
        super().__init__(network, tariff)
        arcs = np.flatnonzero(network.arc_open)
        tails = network.arc_tail[arcs]
        heads = network.arc_head[arcs]
        self.graph = Graph(network.node_count, tails, heads, self.arc_cost[arcs], self.arc_time[arcs])
        self.edge_arc = arcs
        self.depots = {nodes: nodes for nodes in ends}
        self.depot = ends[0] if ends else None

    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        if all(self.network.arc_open[arc] for arc in arcs):
            first_node = int(self.network.arc_tail[arcs[0]])
            last_node = int(self.network.arc_head[arcs[-1]])
            yield Pass(first_node, last_node, turn_cost=0, turn_time=0)

    def turn_times(self, arcs: Array) -> Array:
        return np.zeros(len(arcs), np.int64)

    def penalties(self, arcs: Array, first_place: int | None) -> Array:
        return np.zeros(len(arcs), np.int64)

    def turns_along(self, arcs: Array) -> RouteTurns:
        return RouteTurns.none(len(arcs))


class _Edges(NamedTuple):
    """Some of a graph's edges. A single number holds for all of them."""

    tail: Array | int
    head: Array | int
    cost: Array | int = 0
    time: Array | int = 0
    arc: Array | int = NO_ARC
    awkwardness: Array | int = 0


class _Driving(Moves):
    """Places 2s and 2s + 1 are the start and the end of state s: see turn_states.py. Each depot has two after those."""

    def __init__(self, network: StreetNetwork, ends: list[tuple[int, int]], yards: Yards, tariff: Tariff) -> None:
        super().__init__(network, tariff)
        is_unwelcome = (network.arc_column("role") == MINOR) | network.arc_column("local_only")
        self._arc_penalty = np.where(is_unwelcome, (_UNWELCOME_FACTOR - 1) * self.arc_cost, 0)
        self.arc_cost += self._arc_penalty
        self._turns = find_turns(network, yards)
        self._states = States(self._turns, network.banned)
        state_arc = self._states.arc

        self._steps = self._states.steps()
        turns = self._turn_edges()
        # For a state and the next arc: the next state, and the turn's cost and time. Plain tuples build fastest.
        choices = zip(self._steps.tail.tolist(), state_arc[self._steps.head].tolist(), strict=True)
        outcomes = zip(*np.array([self._steps.head, turns.cost, turns.time]).tolist(), strict=True)
        self._next = dict(zip(choices, outcomes, strict=True))

        open_states = np.flatnonzero(network.arc_open[state_arc])
        blocks = [self._arc_edges(open_states), turns]
        self.depots = {nodes: (2 * number, 2 * number + 1) for number, nodes in enumerate(ends, len(state_arc))}
        self.depot = self.depots[ends[0]] if ends else None
        for nodes, places in self.depots.items():
            blocks += self._depot_edges(open_states, nodes, places)
        tails, heads, costs, times, self.edge_arc, awkwardness = np.concatenate(
            [np.broadcast_arrays(*block) for block in blocks], axis=1
        )

        state_nodes = np.column_stack([network.arc_tail[state_arc], network.arc_head[state_arc]])
        node_of_place = np.append(state_nodes, ends or (0, 0))
        self.graph = Graph(len(node_of_place), tails, heads, costs, times)
        self.junctions = Junctions(node_of_place, self.edge_arc == NO_ARC, awkwardness)

    def _arc_edges(self, states: Array) -> _Edges:
        arcs = self._states.arc[states]
        return _Edges(2 * states, 2 * states + 1, self.arc_cost[arcs], self.arc_time[arcs], arcs)

    def _turn_edges(self) -> _Edges:
        steps = self._steps
        time = ticks(self._turns.delay_s[steps.turn])
        penalty = ticks(self._turns.penalty_s[steps.turn] + steps.penalty_s)
        return _Edges(
            tail=2 * steps.tail + 1,
            head=2 * steps.head,
            cost=self.tariff.cost(time) + penalty,
            time=time,
            awkwardness=self._turns.awkwardness[steps.turn],
        )

    def _depot_edges(self, states: Array, nodes: tuple[int, int], places: tuple[int, int]) -> list[_Edges]:
        """A truck may set out, and come home, facing in any direction."""
        start_node, end_node = nodes
        start_place, end_place = places
        arcs = self._states.arc[states]
        has_no_past = states < self.network.arc_count
        leaving = states[(self.network.arc_tail[arcs] == start_node) & has_no_past]
        arriving = states[self.network.arc_head[arcs] == end_node]
        return [_Edges(start_place, 2 * leaving), _Edges(2 * arriving + 1, end_place)]

    def passes(self, arcs: list[int]) -> Iterator[Pass]:
        if not self.network.arc_open[arcs[0]]:
            return
        for first_state in self._states.of_arc(arcs[0]):
            if found := self._follow(first_state, arcs[1:]):
                yield found

    def _follow(self, first_state: int, arcs: list[int]) -> Pass | None:
        """The pass from a state on along these arcs, or None if one of its turns is forbidden."""
        state = first_state
        cost = 0
        time = 0
        for arc in arcs:
            if (state, arc) not in self._next:
                return None
            state, turn_cost, turn_time = self._next[state, arc]
            cost += turn_cost
            time += turn_time
        return Pass(2 * first_state, 2 * state + 1, cost, time)

    def turn_times(self, arcs: Array) -> Array:
        turns = self._turns.between(arcs[:-1], arcs[1:])
        return np.concatenate([[0], ticks(self._turns.delay_s[turns])])

    def penalties(self, arcs: Array, first_place: int | None) -> Array:
        state = int(arcs[0]) if first_place is None else first_place // 2
        turn_costs = [0]
        for arc in arcs[1:].tolist():
            state, cost, _ = self._next[state, arc]
            turn_costs.append(cost)
        return np.array(turn_costs) - self.tariff.cost(self.turn_times(arcs)) + self._arc_penalty[arcs]

    def turns_along(self, arcs: Array) -> RouteTurns:
        return self._turns.along(arcs)
