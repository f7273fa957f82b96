"""Find a driver's turns, and classify each once. turn_kinds.py says what each kind costs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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

_MAIN_CLASSES = ("motorway", "trunk", "primary", "secondary", "tertiary")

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
    is_u_turn: Array  # it goes back although a street leads on, and not at a dump
    median_crossings: frozenset[ArcPath]  # the three arcs of each ACROSS_MEDIAN
    banned_crossings: frozenset[ArcPath]  # those of them that are forbidden
    rules: list[TurnRule]  # by TurnKind
    arc_count: int

    def between(self, sources: Array, targets: Array) -> Array:
        """The index of the turn for each pair of arcs."""
        keys = self.source * self.arc_count + self.target
        return np.searchsorted(keys, sources * self.arc_count + targets)

    def along(self, arcs: Array) -> "RouteTurns":
        """The turns of a route."""
        turns = self.between(arcs[:-1], arcs[1:])
        path = arcs.tolist()
        ends_median = np.zeros(len(arcs), bool)
        ends_median[2:] = [triple in self.median_crossings for triple in zip(path, path[1:], path[2:], strict=False)]
        kind = np.append(TurnKind.BEND, self.kind[turns])
        names = np.array([rule.turn_around for rule in self.rules], object)
        return RouteTurns(
            turn_around=names[np.where(ends_median, TurnKind.ACROSS_MEDIAN, kind)],
            is_u_turn=np.append(False, self.is_u_turn[turns]) | ends_median,
            is_across=kind == TurnKind.ACROSS_TRAFFIC,
        )


class RouteTurns(NamedTuple):
    """What a plan reports of the turn onto each arc of a route. The first arc has no turn."""

    turn_around: Array  # the kind of place at which it reverses the truck's direction, or None
    is_u_turn: Array  # it goes back although a street leads on, or over a median
    is_across: Array  # it crosses oncoming traffic

    @classmethod
    def none(cls, arc_count: int) -> "RouteTurns":
        return cls(np.full(arc_count, None), np.zeros(arc_count, bool), np.zeros(arc_count, bool))


class Yards(NamedTuple):
    """The nodes of a job's own sites, where a truck has room to turn round."""

    dumps: Sequence[int] = ()
    depots: Sequence[int] = ()


NO_YARDS = Yards()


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


def find_turns(network: StreetNetwork, yards: Yards = NO_YARDS) -> Turns:
    """Find the turns that a truck may make on streets that were read for driving, with their costs."""
    candidates = _find_candidates(network)
    exits = _count_exits(network, candidates)
    kind = _classify(network, candidates, exits, yards)
    is_u_turn = candidates.is_back & (exits > 0) & ~np.isin(candidates.node, yards.dumps)

    rules = turn_rules(network.travel)
    delay_s = np.array([rule.delay_s for rule in rules])[kind]
    penalty_s = np.array([rule.penalty_s for rule in rules], float)[kind]
    awkwardness = np.array([rule.awkwardness for rule in rules])[kind]

    passes_gate = np.isin(candidates.node, list(network.gates)) & ~candidates.is_back
    delay_s[passes_gate] += GATE_DELAY_S
    penalty_s[passes_gate] += GATE_PENALTY_S

    is_local = network.arc_column("local_only")
    enters_local = is_local[candidates.target] & ~is_local[candidates.source]
    penalty_s[enters_local] += LOCAL_ONLY_PENALTY_S

    if not network.travel.turn_delays:
        delay_s[:] = 0

    is_legal = ~_is_banned(network, candidates, kind, is_u_turn)
    crossings = frozenset(_median_crossings(network, candidates, is_legal))
    return Turns(
        source=candidates.source[is_legal],
        target=candidates.target[is_legal],
        kind=kind[is_legal],
        delay_s=delay_s[is_legal],
        penalty_s=penalty_s[is_legal],
        awkwardness=awkwardness[is_legal],
        is_u_turn=is_u_turn[is_legal],
        median_crossings=crossings,
        banned_crossings=_banned_crossings(network, crossings),
        rules=rules,
        arc_count=network.arc_count,
    )


def _is_banned(network: StreetNetwork, turns: _Candidates, kind: Array, is_u_turn: Array) -> Array:
    reverses = turns.is_back | (turns.degrees > _HAIRPIN_DEGREES)
    is_banned = turns.is_restricted | (kind == TurnKind.AT_CUT)
    is_banned |= reverses & np.isin(turns.node, list(network.no_turning))
    if network.travel.u_turns == "dead-ends":
        is_banned |= is_u_turn & (kind != TurnKind.TURNING_CIRCLE)
    return is_banned


def _banned_crossings(network: StreetNetwork, crossings: frozenset[ArcPath]) -> frozenset[ArcPath]:
    if network.travel.u_turns == "dead-ends":
        return crossings
    return frozenset(
        path for path in crossings if not network.no_turning.isdisjoint(network.arc_tail[list(path[1:])].tolist())
    )


def _count_exits(network: StreetNetwork, turns: _Candidates) -> Array:
    """For each turn, the streets by which a truck may go on there. A driveway or a track is none."""
    leads_on = (network.arc_column("role") != MINOR)[turns.target] & ~turns.is_back & ~turns.is_restricted
    return np.bincount(turns.source[leads_on], minlength=network.arc_count)[turns.source]


def _classify(network: StreetNetwork, turns: _Candidates, exits: Array, yards: Yards) -> Array:
    """The TurnKind of each turn."""
    is_proper = network.arc_column("role") != MINOR
    from_proper = is_proper[turns.source]
    onto_proper = is_proper[turns.target]
    branches = np.bincount(network.arc_tail, minlength=network.node_count)[turns.node]
    proper_branches = np.bincount(network.arc_tail[is_proper], minlength=network.node_count)[turns.node]
    is_junction = (proper_branches > 2) | (from_proper != onto_proper)
    is_two_way = network.arc_open[opposite(np.arange(network.arc_count))]
    meets_traffic = is_two_way[turns.source] | is_two_way[turns.target]

    def is_back_at(nodes: Iterable[int]) -> Array:
        return turns.is_back & np.isin(turns.node, list(nodes))

    is_back = turns.is_back
    is_hairpin = turns.degrees > _HAIRPIN_DEGREES
    # The first case that holds decides.
    cases = {
        TurnKind.YARD: is_back_at([*yards.dumps, *yards.depots]),
        TurnKind.TURNING_CIRCLE: is_back_at(network.turning_places),
        TurnKind.AT_CUT: is_back_at(network.cut_nodes if network.travel.u_turns == "allow" else ()) & (exits > 0),
        TurnKind.MAIN_ROAD: is_back_at(network.arc_tail[_is_main_road(network)]),
        TurnKind.DATA_EDGE: is_back_at(network.edge_nodes) & (exits == 0),
        TurnKind.IN_DRIVEWAY: is_back & ~from_proper,
        TurnKind.IN_MEDIAN_GAP: is_back & _is_median_gap(network)[turns.source],
        TurnKind.DEAD_END: is_back & (exits == 0),
        TurnKind.QUIET_JUNCTION: is_back & (proper_branches > 2),
        TurnKind.AT_DRIVEWAY: is_back & (branches > 2),
        TurnKind.MID_STREET: is_back,
        TurnKind.HAIRPIN: is_hairpin & (exits > 1),
        TurnKind.FORCED_HAIRPIN: is_hairpin,
        TurnKind.BEND: ~is_junction,
        TurnKind.STRAIGHT: turns.degrees < _STRAIGHT_DEGREES,
        TurnKind.ACROSS_TRAFFIC: turns.crosses_traffic & meets_traffic,
        TurnKind.FAR_SIDE: turns.crosses_traffic,
    }
    return np.select(list(cases.values()), list(cases), default=TurnKind.NEAR_SIDE)


def _is_median_gap(network: StreetNetwork) -> Array:
    """For each arc: it is short, and has a one-way street at each end."""
    is_one_way = np.repeat(network.column("forward") != network.column("backward"), 2)
    on_one_way = np.isin(np.arange(network.node_count), network.arc_tail[is_one_way])
    return (network.arc_column("length_m") < _MEDIAN_M) & on_one_way[network.arc_tail] & on_one_way[network.arc_head]


def _is_main_road(network: StreetNetwork) -> Array:
    """For each arc. A slip road is as bad a place to turn as the road that it serves."""
    classes = [*_MAIN_CLASSES, *(f"{name}_link" for name in _MAIN_CLASSES)]
    return np.repeat(network.segments["highway"].isin(classes).to_numpy() | network.column("busy"), 2)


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
