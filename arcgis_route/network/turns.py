"""What each turn costs a driver."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.model.problem import CROSSING, U_TURN
from arcgis_route.network.geometry import GLOBE, end_vertices
from arcgis_route.network.street_network import MINOR, ArcPath, StreetNetwork

# Delays are time that passes, and count against the shift.
STRAIGHT_S, NEAR_TURN_S, CROSS_TURN_S = 1, 6, 12
U_TURN_S, GATE_S = 40, 30

# Penalties are the detour worth making to avoid something. They steer routes and take no time.
JUNCTION_U_TURN_PENALTY_S, MID_STREET_U_TURN_PENALTY_S = 300, 600
GATE_PENALTY_S, LOCAL_ONLY_PENALTY_S = 600, 1800

_STRAIGHT_DEGREES = 35
_HAIRPIN_DEGREES = 170
_MEDIAN_M = 25


@dataclass(frozen=True)
class Turns:
    """The legal turns, sorted by the arc that they come from, and then the arc that they go onto."""

    source: Array
    target: Array
    delay_s: Array
    penalty_s: Array
    is_u_turn: Array  # other than at a dead end
    awkwardness: Array
    median_u_turns: frozenset[ArcPath]  # two turns that together cross a narrow median
    median_penalty_s: int | None  # None: forbidden
    arc_count: int

    def between(self, sources: Array, targets: Array) -> Array:
        """The index of the turn for each pair of arcs."""
        return np.searchsorted(self.source * self.arc_count + self.target, sources * self.arc_count + targets)


def find_turns(network: StreetNetwork, yards: Sequence[int] = ()) -> Turns:
    """`yards` are nodes with room to turn round, as at a dump."""
    travel, arc_count = network.travel, len(network.arc_open)
    arcs = np.flatnonzero(network.arc_open)
    leaving = arcs[np.argsort(network.arc_tail[arcs], kind="stable")]
    first = offsets(np.bincount(network.arc_tail[arcs], minlength=network.node_count))
    exits = np.diff(first)[network.arc_head[arcs]]
    source, target = np.repeat(arcs, exits), leaving[ranges(first[network.arc_head[arcs]], exits)]
    node = network.arc_head[source]

    second = end_vertices(network.column("geometry"))
    bearing = GLOBE.inv(*network.node_xy[network.arc_tail].T, *second.T)[0]
    angle = (bearing[target] - bearing[source ^ 1]) % 360 - 180  # positive to the right
    is_back = (second[target] == second[source ^ 1]).all(axis=1)
    is_legal = ~np.isin(source * arc_count + target, [p[0] * arc_count + p[1] for p in network.banned if len(p) == 2])

    # A driveway or a track is no way on for a truck, so a street that ends in one is a dead end.
    is_proper = np.repeat(network.column("role") != MINOR, 2)
    ways_on = np.bincount(source, is_legal & ~is_back & is_proper[target], arc_count)
    in_street = is_back & ~np.isin(node, yards)
    is_u_turn = in_street & (ways_on[source] > 0)
    is_legal &= ~(in_street & np.isin(node, list(network.cut_nodes)))
    if travel.u_turns == "dead-ends":
        is_legal &= ~is_u_turn

    branches = np.bincount(network.arc_tail, is_proper, network.node_count)[node]
    is_junction = (branches > 2) | (is_proper[source] != is_proper[target])
    crosses = (angle < 0) == (travel.driving_side == "right")
    is_straight = np.abs(angle) < _STRAIGHT_DEGREES
    delay = np.where(is_straight, STRAIGHT_S, np.where(crosses, CROSS_TURN_S, NEAR_TURN_S)) * is_junction
    # Where two carriageways meet, doubling back from one onto the other is a U-turn in all but name.
    is_hairpin = ~is_back & (np.abs(angle) > _HAIRPIN_DEGREES)
    at_gate = np.isin(node, list(network.gates)) & ~is_back
    delay = (np.where(is_back | is_hairpin, U_TURN_S, delay) + GATE_S * at_gate) * travel.turn_delays

    is_local = np.repeat(network.column("local_only"), 2)
    penalty = GATE_PENALTY_S * at_gate + LOCAL_ONLY_PENALTY_S * (is_local[target] & ~is_local[source])
    if travel.u_turns != "allow":
        in_junction = np.bincount(network.arc_tail, minlength=network.node_count)[node] > 2
        u_penalty = np.where(in_junction, JUNCTION_U_TURN_PENALTY_S, MID_STREET_U_TURN_PENALTY_S)
        is_in_driveway = in_street & ~is_proper[source]
        penalty += u_penalty * (is_u_turn | is_in_driveway | (is_hairpin & (ways_on[source] > 1)))

    awkwardness = np.where(is_back | is_hairpin, U_TURN, CROSSING * (crosses & ~is_straight & is_junction))
    source, target, angle, crosses, is_back = (a[is_legal] for a in (source, target, angle, crosses, is_back))
    return Turns(
        source,
        target,
        delay[is_legal],
        penalty[is_legal],
        is_u_turn[is_legal],
        awkwardness[is_legal],
        frozenset(_median_u_turns(network, source, target, np.where(crosses & ~is_back, np.abs(angle), 0))),
        {"allow": 0, "avoid": JUNCTION_U_TURN_PENALTY_S, "dead-ends": None}[travel.u_turns],
        arc_count,
    )


def _median_u_turns(network: StreetNetwork, source: Array, target: Array, across: Array) -> Iterator[ArcPath]:
    """From a one-way carriageway over a short link onto its twin. `across` is the turn across traffic."""
    is_one_way = ~network.arc_open[np.arange(len(network.arc_open)) ^ 1]
    is_short = np.repeat(network.column("length_m") < _MEDIAN_M, 2)
    onward = defaultdict(list)
    for turn in np.flatnonzero((across > 45) & is_short[source] & is_one_way[target]).tolist():
        onward[source[turn]].append(turn)
    for turn in np.flatnonzero((across > 45) & is_one_way[source] & is_short[target]).tolist():
        for second in onward[target[turn]]:
            if abs(across[turn] + across[second] - 180) < 30:
                yield int(source[turn]), int(target[turn]), int(target[second])
