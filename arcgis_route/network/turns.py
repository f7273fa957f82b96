"""Find a driver's turns, and classify each once. turn_kinds.py says what each kind costs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.network.geometry import GLOBE, second_vertices
from arcgis_route.network.street_network import MINOR, ArcPath, StreetNetwork, opposite
from arcgis_route.network.turn_kinds import (
    GATE_DELAY_S,
    GATE_PENALTY_S,
    LOCAL_ONLY_PENALTY_S,
    TurnKind,
    TurnRule,
    turn_rules,
)

_STRAIGHT_DEGREES = 35  # a turn of less is straight on
_HAIRPIN_DEGREES = 170  # a turn of more doubles back

# Crossing a median is two turns of over 45 degrees, under 25 m apart, that add up to about a half circle.
_MEDIAN_TURN_DEGREES = 45
_MEDIAN_M = 25
_MEDIAN_TOLERANCE_DEGREES = 30


@dataclass(frozen=True)
class Turns:
    """The legal turns, sorted by the arc that they come from, and then the arc that they go onto."""

    source: Array  # the arc that each comes from
    target: Array  # the arc that each goes onto
    kind: Array  # a TurnKind
    delay_s: Array
    penalty_s: Array
    awkwardness: Array
    median_crossings: frozenset[ArcPath]  # the three arcs of each ACROSS_MEDIAN
    rules: list[TurnRule]  # by TurnKind
    arc_count: int

    def between(self, sources: Array, targets: Array) -> Array:
        """The index of the turn for each pair of arcs."""
        keys = self.source * self.arc_count + self.target
        return np.searchsorted(keys, sources * self.arc_count + targets)

    def kinds_along(self, arcs: Array) -> list[int]:
        """The kind of each turn of a route, followed by ACROSS_MEDIAN for each median that it crosses."""
        kinds = self.kind[self.between(arcs[:-1], arcs[1:])].tolist()
        path = arcs.tolist()
        for triple in zip(path, path[1:], path[2:], strict=False):
            if triple in self.median_crossings:
                kinds.append(TurnKind.ACROSS_MEDIAN)
        return kinds


@dataclass(frozen=True)
class _Candidates:
    """Every pair of open arcs that meet, legal or not, in the order of `Turns`."""

    source: Array
    target: Array
    node: Array  # where they meet
    degrees: Array  # from 0 for straight on, to 180
    crosses_traffic: Array  # it bears to the side of the oncoming traffic
    is_back: Array  # it leaves along the line that it came by
    is_restricted: Array  # a turn restriction forbids it


def find_turns(network: StreetNetwork, yards: Sequence[int] = ()) -> Turns:
    """Find the turns that a truck may make, with their costs.

    Args:
        network: Streets that were read for driving.
        yards: Nodes with room to turn round, as at a dump.
    """
    candidates = _find_candidates(network)
    kind = _classify(network, candidates, yards)

    rules = turn_rules(network.travel)
    delay_s = np.array([rule.delay_s for rule in rules])[kind]
    penalty_s = np.array([rule.penalty_s for rule in rules])[kind]
    awkwardness = np.array([rule.awkwardness for rule in rules])[kind]
    is_banned = np.array([rule.is_banned for rule in rules])[kind]

    passes_gate = np.isin(candidates.node, list(network.gates)) & ~candidates.is_back
    delay_s[passes_gate] += GATE_DELAY_S
    penalty_s[passes_gate] += GATE_PENALTY_S

    is_local = network.arc_column("local_only")
    enters_local = is_local[candidates.target] & ~is_local[candidates.source]
    penalty_s[enters_local] += LOCAL_ONLY_PENALTY_S

    if not network.travel.turn_delays:
        delay_s[:] = 0

    is_legal = ~is_banned & ~candidates.is_restricted
    return Turns(
        source=candidates.source[is_legal],
        target=candidates.target[is_legal],
        kind=kind[is_legal],
        delay_s=delay_s[is_legal],
        penalty_s=penalty_s[is_legal],
        awkwardness=awkwardness[is_legal],
        median_crossings=frozenset(_median_crossings(network, candidates, is_legal)),
        rules=rules,
        arc_count=network.arc_count,
    )


def _classify(network: StreetNetwork, turns: _Candidates, yards: Sequence[int]) -> Array:
    """The TurnKind of each turn."""
    # A truck cannot go on by a driveway or a track, so a street that ends in one is a dead end.
    is_proper = network.arc_column("role") != MINOR
    from_proper = is_proper[turns.source]
    onto_proper = is_proper[turns.target]
    leads_on = onto_proper & ~turns.is_back & ~turns.is_restricted
    exits = np.bincount(turns.source[leads_on], minlength=network.arc_count)[turns.source]

    # Any branch gives room to turn round, but only a proper street holds up a driver who passes it.
    branches = np.bincount(network.arc_tail, minlength=network.node_count)[turns.node]
    proper_branches = np.bincount(network.arc_tail[is_proper], minlength=network.node_count)[turns.node]
    has_room = branches > 2
    is_junction = (proper_branches > 2) | (from_proper != onto_proper)

    is_back = turns.is_back
    is_hairpin = turns.degrees > _HAIRPIN_DEGREES
    # The first case that holds decides.
    cases = {
        TurnKind.YARD: is_back & np.isin(turns.node, yards),
        TurnKind.AT_CUT: is_back & np.isin(turns.node, list(network.cut_nodes)),
        TurnKind.JUNCTION_U_TURN: is_back & (exits > 0) & has_room,
        TurnKind.MID_STREET_U_TURN: is_back & (exits > 0),
        TurnKind.DEAD_END: is_back & from_proper,
        TurnKind.DRIVEWAY_FORK: is_back & has_room,
        TurnKind.DRIVEWAY_END: is_back,
        TurnKind.HAIRPIN: is_hairpin & (exits > 1),
        TurnKind.FORCED_HAIRPIN: is_hairpin,
        TurnKind.BEND: ~is_junction,
        TurnKind.STRAIGHT: turns.degrees < _STRAIGHT_DEGREES,
        TurnKind.ACROSS_TRAFFIC: turns.crosses_traffic,
    }
    return np.select(list(cases.values()), list(cases), default=TurnKind.NEAR_SIDE)


def _find_candidates(network: StreetNetwork) -> _Candidates:
    source, target = _meeting_arcs(network)

    towards = second_vertices(network.column("geometry"))
    bearing, _, _ = GLOBE.inv(*network.node_xy[network.arc_tail].T, *towards.T)
    behind = opposite(source)
    angle = (bearing[target] - bearing[behind]) % 360 - 180  # positive to the right
    is_left = angle < 0

    arc_count = network.arc_count
    restricted = [path[0] * arc_count + path[1] for path in network.banned if len(path) == 2]
    return _Candidates(
        source=source,
        target=target,
        node=network.arc_head[source],
        degrees=np.abs(angle),
        crosses_traffic=is_left if network.travel.driving_side == "right" else ~is_left,
        is_back=(towards[target] == towards[behind]).all(axis=1),
        is_restricted=np.isin(source * arc_count + target, restricted),
    )


def _meeting_arcs(network: StreetNetwork) -> tuple[Array, Array]:
    """Pair each open arc with each open arc that starts where it ends."""
    arcs = np.flatnonzero(network.arc_open)
    tails = network.arc_tail[arcs]
    heads = network.arc_head[arcs]
    by_tail = arcs[np.argsort(tails, kind="stable")]
    leaving_count = np.bincount(tails, minlength=network.node_count)
    first_leaving = offsets(leaving_count)
    source = np.repeat(arcs, leaving_count[heads])
    target = by_tail[ranges(first_leaving[heads], leaving_count[heads])]
    return source, target


def _median_crossings(network: StreetNetwork, turns: _Candidates, is_legal: Array) -> Iterator[ArcPath]:
    """The paths from a one-way carriageway, over a short link, onto its twin."""
    is_one_way = ~network.arc_open[opposite(np.arange(network.arc_count))]
    is_short = network.arc_column("length_m") < _MEDIAN_M
    is_across = is_legal & turns.crosses_traffic & ~turns.is_back & (turns.degrees > _MEDIAN_TURN_DEGREES)
    onto_link = np.flatnonzero(is_across & is_one_way[turns.source] & is_short[turns.target])
    off_link = np.flatnonzero(is_across & is_short[turns.source] & is_one_way[turns.target])

    turns_off: dict[int, list[int]] = defaultdict(list)
    for turn in off_link.tolist():
        turns_off[int(turns.source[turn])].append(turn)
    for first in onto_link.tolist():
        link = int(turns.target[first])
        for second in turns_off[link]:
            if abs(turns.degrees[first] + turns.degrees[second] - 180) < _MEDIAN_TOLERANCE_DEGREES:
                yield int(turns.source[first]), link, int(turns.target[second])
