"""The limits that part-time corrections put on a network."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from arcgis_route.base.clock import ALWAYS, Hours, intersection, union
from arcgis_route.network.corrections.barriers import with_barriers_opened, with_junctions_closed
from arcgis_route.network.corrections.rules import CLOSED, ONE_WAY, OPEN, SERVE, SKIP, SPEED
from arcgis_route.network.corrections.timing import Occasion, hours_held, hours_lifted
from arcgis_route.network.outing import ONE_WAY_REASON, TURN_REASON, Limit, LimitKind, LimitLog, Outing
from arcgis_route.network.street_network import Correction, StreetNetwork


class State(NamedTuple):
    """The streets while a certain set of the corrections holds."""

    holding: dict[int, Correction]  # as settled, by their places among all
    network: StreetNetwork
    occasions: list[Occasion]

    @property
    def is_in_shift(self) -> bool:
        return any(occasion.is_in_shift for occasion in self.occasions)


def state_limits(
    mapped: StreetNetwork, merged: StreetNetwork, states: list[State], outing: Outing
) -> tuple[Limit, ...]:
    """What each state forbids of all that `merged` allows, and the limits of `mapped` that no `open` lifts."""
    log = LimitLog(outing)
    joined = with_junctions_closed(with_barriers_opened(merged))
    for state in states:
        for rule in [*_closures(merged, state), *_cut_junctions(joined, state), *_speeds(merged, state)]:
            for occasion in state.occasions:
                log.add(rule, occasion.truck, (occasion.span,))
    _add_mapped_limits(log, mapped, states, outing)
    _add_hours_of_work(log, merged, outing)
    return log.limits()


def _closures(merged: StreetNetwork, state: State) -> Iterator[Limit]:
    one_way = {arc ^ 1: each for each in state.holding.values() if each.rule == ONE_WAY for arc in each.arcs}
    closed = state.network.column("closed")
    for arc in np.flatnonzero(merged.arc_open & ~state.network.arc_open).tolist():
        direction_reason = one_way[arc].as_reason("made one-way") if arc in one_way else ONE_WAY_REASON
        yield Limit(LimitKind.CLOSED, (arc,), closed[arc // 2] or direction_reason)
    for place, correction in state.holding.items():
        if correction.turn and merged.corrections[place].is_lifted:
            yield Limit(LimitKind.CLOSED, correction.turn, correction.as_reason("turn forbidden"))


def _cut_junctions(joined: StreetNetwork, state: State) -> Iterator[Limit]:
    """The ways over each junction or barrier that is shut in this state, but not in all."""
    tails = with_junctions_closed(with_barriers_opened(state.network)).arc_tail
    closing = {node: each for each in state.holding.values() if each.rule == CLOSED for node in each.nodes}
    nodes, counts = np.unique(np.unique(np.column_stack([joined.arc_tail, tails]), axis=0)[:, 0], return_counts=True)
    for node in nodes[counts > 1].tolist():
        reason = closing[node].as_reason("closed") if node in closing else "barrier"
        arcs = np.flatnonzero(joined.arc_tail == node).tolist()
        for behind in arcs:
            onward = [ahead for ahead in arcs if tails[ahead] != tails[behind]]
            yield from (Limit(LimitKind.CLOSED, (behind ^ 1, ahead), reason) for ahead in onward)


def _speeds(merged: StreetNetwork, state: State) -> Iterator[Limit]:
    speeds = state.network.column("speed_kmh")
    differs = speeds != merged.column("speed_kmh")
    for correction in state.holding.values():
        if correction.rule == SPEED:
            for arc in _both_arcs(correction):
                if differs[arc // 2]:
                    yield Limit(LimitKind.SPEED, (arc,), correction.as_reason("speed set"), float(speeds[arc // 2]))


def _add_mapped_limits(log: LimitLog, mapped: StreetNetwork, states: list[State], outing: Outing) -> None:
    opened = [(state.network.under(OPEN), state.network.nodes_under(OPEN)) for state in states]

    def is_lifted(limit: Limit, state: int) -> bool:
        is_open, open_nodes = opened[state]
        if limit.kind != LimitKind.CLOSED or limit.reason in (ONE_WAY_REASON, TURN_REASON):
            return False
        is_at_open_node = len(limit.path) > 1 and mapped.arc_head[limit.path[0]] in open_nodes
        return is_at_open_node or any(is_open[arc // 2] for arc in limit.path)

    @cache
    def hours_of(kept: tuple[int, ...], truck: str) -> Hours:
        if len(kept) == len(states):
            return ALWAYS
        return union(each.span for state in kept for each in states[state].occasions if each.truck == truck)

    for limit in mapped.limits:
        kept = tuple(state for state in range(len(states)) if not is_lifted(limit, state))
        for truck, _ in outing.travellers:
            if limit.binds(truck):
                log.add(limit, truck, intersection(limit.hours, hours_of(kept, truck)))


def _add_hours_of_work(log: LimitLog, merged: StreetNetwork, outing: Outing) -> None:
    """Work is done outside the hours of a `skip`, and within those of a `serve`."""
    for correction in merged.corrections:
        if correction.rule == SKIP and correction.is_lifted:
            barred = hours_held(correction, outing)
        elif correction.rule == SERVE and correction.hours:
            barred = hours_lifted(correction, outing)
        else:
            continue
        for arc in _both_arcs(correction):
            for truck, _ in outing.travellers:
                log.add(Limit(LimitKind.NO_SERVICE, (arc,), correction.as_reason("kept from work")), truck, barred)


def _both_arcs(correction: Correction) -> list[int]:
    return [arc for segment in correction.segments.tolist() for arc in (2 * segment, 2 * segment + 1)]


def without_clock(network: StreetNetwork) -> StreetNetwork:
    """Put lasting rules in the place of the limits with hours, for a plan that does not know the time.

    As with the map's own timed tags, a street that is shut for a while may be served, but is no way through. A banned
    turn or direction stays banned, and the lowest speed holds.
    """
    timed = [limit for limit in network.limits if limit.hours != ALWAYS or limit.kind == LimitKind.SPEED]
    closures = [limit.path for limit in timed if limit.kind == LimitKind.CLOSED]
    is_barred = np.isin(np.arange(network.arc_count), [path[0] for path in closures if len(path) == 1])
    still_open = network.arc_open & ~is_barred
    is_shut = network.is_open & ~still_open[::2] & ~still_open[1::2]
    arc_open = np.where(np.repeat(is_shut, 2), network.arc_open, still_open)
    speeds = network.column("speed_kmh").copy()
    for limit in timed:
        if limit.kind == LimitKind.SPEED:
            segment = limit.path[0] // 2
            speeds[segment] = limit.speed_kmh if limit.hours == ALWAYS else min(speeds[segment], limit.speed_kmh)
    segments = network.segments.assign(
        forward=arc_open[::2],
        backward=arc_open[1::2],
        local_only=network.column("local_only") | is_shut,
        speed_kmh=speeds,
    )
    return replace(
        network,
        segments=segments,
        banned=(*network.banned, *(path for path in closures if len(path) > 1)),
        limits=tuple(limit for limit in network.limits if limit.hours == ALWAYS and limit.kind == LimitKind.CLOSED),
    )
