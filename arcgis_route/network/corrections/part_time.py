"""Apply corrections of which some hold only at certain hours, or not for every truck.

The corrections are settled once for each set of them that hold together. The network then has all that is allowed in
any of those states during the shift, and its limits take away what each state forbids.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from arcgis_route.base.clock import overlaps
from arcgis_route.base.wording import listing
from arcgis_route.network.corrections.passages import with_passages
from arcgis_route.network.corrections.rules import (
    CLOSED,
    ONE_WAY,
    OPEN,
    PASSAGE_TOPICS,
    RULES,
    SKIP,
    SPEED,
    TURN_ROUND,
)
from arcgis_route.network.corrections.settle import settle
from arcgis_route.network.corrections.state_limits import State, state_limits, without_clock
from arcgis_route.network.corrections.timing import hours_held, hours_lifted, states, with_fleet_names
from arcgis_route.network.outing import Outing
from arcgis_route.network.street_network import Correction, StreetNetwork

_OUTSIDE_THE_DAY = "its hours lie outside the working day"
_MOST_NAMED = 10
_ONLY_PART = "it holds for only a part of the working day"


def with_part_time(network: StreetNetwork, new: list[Correction]) -> tuple[StreetNetwork, list[str]]:
    """The network with its passages and its limits, and the warnings. Barriers and junctions are not yet changed."""
    outing = network.outing or Outing.usual(network.travel)
    corrections = [_for_the_whole_day(with_fleet_names(each, outing), outing) for each in (*network.corrections, *new)]
    notes: list[str] = []
    found = []
    for places, occasions in states([_as_it_varies(each) for each in corrections], outing).items():
        holding = [at for at in sorted(places) if not (corrections[at].rule == SKIP and corrections[at].is_lifted)]
        earlier = [corrections[at] for at in holding if at < len(network.corrections)]
        settled, contradictions = settle(earlier, [corrections[at] for at in holding[len(earlier) :]])
        settled = [replace(each, is_lifted=False) for each in settled]
        notes += contradictions
        streets = with_passages(replace(network, corrections=tuple(settled)))
        found.append(State(dict(zip(holding, settled, strict=True)), streets, occasions))

    recorded = tuple(_over_states(at, each, found) for at, each in enumerate(corrections))
    merged = _most_open(replace(network, corrections=recorded), found)
    merged = replace(merged, limits=state_limits(network, merged, found, outing))
    notes += _idle_notes(network, new, outing)
    if outing.has_clock:
        return merged, notes
    return without_clock(merged), [*notes, *_clock_notes(corrections, outing)]


def _varies(correction: Correction) -> bool:
    return correction.rule == SPEED or RULES[correction.rule].topic in PASSAGE_TOPICS


def _as_it_varies(correction: Correction) -> Correction:
    return correction if _varies(correction) else replace(correction, hours="")


def _for_the_whole_day(correction: Correction, outing: Outing) -> Correction:
    """What is served and where trucks turn round are decided once. A rule for a part of the day is read cautiously."""
    if _varies(correction) or not correction.hours or not correction.is_applied:
        return correction
    if not overlaps(hours_held(correction, outing), outing.shift):
        return replace(correction, arcs=(), nodes=(), reason=_OUTSIDE_THE_DAY)
    is_part_time = overlaps(hours_lifted(correction, outing), outing.shift)
    if is_part_time and correction.rule == TURN_ROUND:
        return replace(correction, arcs=(), nodes=(), reason=_ONLY_PART)
    return replace(correction, is_lifted=is_part_time and correction.rule == SKIP)


def _over_states(place: int, correction: Correction, found: list[State]) -> Correction:
    """The correction with all that it holds on in any state."""
    versions = [state.holding[place] for state in found if place in state.holding]
    if correction.rule == SKIP and correction.is_lifted:
        return correction
    if not any(place in state.holding for state in found if state.is_in_shift) and correction.is_applied:
        reason = _OUTSIDE_THE_DAY if correction.hours else "every type of truck is excepted"
        return replace(correction, arcs=(), nodes=(), turn=(), reason=reason)
    if not versions:
        return correction
    arcs = {arc for version in versions for arc in version.arcs}
    nodes = {node for version in versions for node in version.nodes}
    is_lasting = all(place in state.holding for state in found if state.is_in_shift)
    is_single_turn = len(correction.turn) == 2  # a limit can hold no longer path, so that stays banned all day
    return replace(
        correction,
        arcs=tuple(arc for arc in correction.arcs if arc in arcs),
        nodes=tuple(node for node in correction.nodes if node in nodes),
        reason=correction.reason if arcs or nodes else versions[0].reason,
        is_lifted=not is_lasting and (correction.rule in (CLOSED, ONE_WAY) or is_single_turn),
    )


def _most_open(network: StreetNetwork, found: list[State]) -> StreetNetwork:
    """Each street as open as it is at any time in the shift, and at its speed when no hours set another."""
    in_shift = [state.network for state in found if state.is_in_shift]
    forward = np.any([each.column("forward") for each in in_shift], axis=0)
    backward = np.any([each.column("backward") for each in in_shift], axis=0)
    lasting = tuple(each for each in network.corrections if each.rule == SPEED and not each.hours)
    segments = in_shift[0].segments.assign(
        forward=forward,
        backward=backward,
        closed=np.where(forward | backward, "", in_shift[0].column("closed")),
        local_only=np.any([each.column("local_only") for each in in_shift], axis=0),
        speed_kmh=with_passages(replace(network, corrections=lasting)).column("speed_kmh"),
    )
    return replace(network, segments=segments)


def _idle_notes(mapped: StreetNetwork, new: list[Correction], outing: Outing) -> Iterator[str]:
    """Warn of the fields that have no effect, though they are likely meant to."""
    limited = {limit.path[0] // 2 for limit in mapped.limits}
    is_free = mapped.is_open & ~mapped.column("local_only")
    is_closed = np.zeros(len(is_free), bool)
    for each in (*mapped.corrections, *new):
        is_closed[each.segments] |= each.rule == CLOSED
    for each in new:
        is_open_anyway = (is_free & ~is_closed)[each.segments].all() and limited.isdisjoint(each.segments.tolist())
        if each.rule == OPEN and each.hours and each.arcs and is_open_anyway:
            yield (
                f"{each.label} opens a street that is open at all hours. To keep crews out at other times, "
                "use the rule closed, with those hours."
            )
        if each.exempt and not outing.travellers[0].name:
            yield f"{each.label} excepts {listing(each.exempt)}. With no --fleet, it binds every crew."


def _clock_notes(corrections: list[Correction], outing: Outing) -> Iterator[str]:
    part_time = [
        each.label
        for each in corrections
        if overlaps(hours_held(each, outing), outing.shift) and overlaps(hours_lifted(each, outing), outing.shift)
    ]
    if part_time:
        yield (
            f"{'; '.join(dict.fromkeys(part_time[:_MOST_NAMED]))}: the hours are not kept, since the plan has no "
            "clock. Routes may serve such streets at any time, and only avoid passing through. Give --start-time."
        )
