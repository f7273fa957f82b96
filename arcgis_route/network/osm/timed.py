"""The notes that list the streets on which the day or the hour matters."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from arcgis_route.base.wording import clock, counted, listing
from arcgis_route.network.osm.extract import RULE_KEYS, WAY, Extract, Relation, Tags
from arcgis_route.network.osm.hours import Period, has_expired, names_a_date
from arcgis_route.network.osm.in_force import CONDITIONAL
from arcgis_route.network.osm.restrictions import Restrictions
from arcgis_route.network.osm.rules import Passage, street_name
from arcgis_route.network.osm.use import Timing, Use, way_use
from arcgis_route.request.travel import Travel

_MOST_RULES = 12  # in one note

# What each note says of its streets, in the order of the notes.
_PART = "The hour matters on {streets} open or two-way for only part of {hours}: {rules}. Check when crews get there."
_TURN = (
    "The hour matters on {streets} with a turn rule for only part of {hours}: {rules}. "
    "Routes keep such a rule all day, unless that leaves no way on."
)
_CLOSED = "The hour matters on {streets} closed during {hours}, but open at some other time: {rules}."
_OPEN = (
    "The hour matters on {streets} with other rules outside {hours}, or in some weather: {rules}. "
    "Routes do not keep those rules."
)
_DATED = "The date matters on {streets}, read for the week from {date}: {rules}. --date or --rules-date changes that."


class _Timed(NamedTuple):
    """A street with a rule that depends on the time."""

    effect: str
    street: str
    tags: Tags


def has_dated_rules(extract: Extract) -> bool:
    """Whether some street, node or turn restriction may be read differently in another week."""
    streets = (way.tags for way in extract.ways.values() if "highway" in way.tags)
    relations = (relation.tags for relation in extract.relations.values())
    for tags in chain(streets, extract.node_tags.values(), relations):
        for key in tags:
            if CONDITIONAL in key and _is_timed_key(key) and names_a_date(tags[key]):
                return True
    return False


def timed_notes(
    extract: Extract,
    passages: dict[int, Passage],
    nodes: dict[int, Use],
    turns: Restrictions,
    travel: Travel,
    period: Period,
) -> list[str]:
    """A note for each effect that the time has, with its streets and their tags.

    Args:
        extract: The objects that were read.
        passages: The ways of the network, by id.
        nodes: The nodes that might have stopped the traveller, by id.
        turns: The turn restrictions.
        travel: The traveller.
        period: The one for which all these were read.
    """
    if travel.travel == "rail":
        return []
    found = [
        *_on_ways(extract, passages, nodes, travel, period),
        *_at_turns(extract, turns.part_time, _TURN),
        *_at_turns(extract, turns.off_hours, _OPEN),
    ]
    hours = f"{clock(period.start.total_seconds())} to {clock(period.end.total_seconds())}"
    days = f"on {period.days[0]}" if len(period.days) == 1 else "on weekdays"
    words = {"hours": f"working hours ({hours} {days})", "date": travel.rules_date or period.days[0]}
    notes = []
    for effect in (_PART, _TURN, _CLOSED, _OPEN, _DATED):
        if alike := [timed for timed in found if timed.effect == effect]:
            streets = counted(len({timed.street for timed in alike}), "street")
            notes.append(effect.format(streets=streets, rules=_rules(alike), **words))
    return notes


def _is_timed_key(key: str) -> bool:
    return key.endswith(CONDITIONAL) and key.startswith((*RULE_KEYS, "restriction"))


def _on_ways(
    extract: Extract, passages: dict[int, Passage], nodes: dict[int, Use], travel: Travel, period: Period
) -> Iterator[_Timed]:
    effects = {node: _effect(extract.node_tags[node], use, travel, period) for node, use in nodes.items()}
    timed_nodes = {node for node, effect in effects.items() if effect}
    for way_id in passages:
        way = extract.ways[way_id]
        is_conditional = CONDITIONAL in "".join(way.tags)
        if is_conditional and (effect := _effect(way.tags, way_use(way.tags, travel, period), travel, period)):
            yield _Timed(effect, _label(extract, way_id), way.tags)
        if timed_nodes:
            for node in sorted(timed_nodes.intersection(way.nodes)):
                yield _Timed(effects[node], _label(extract, way_id), extract.node_tags[node])


def _at_turns(extract: Extract, turns: list[Relation], effect: str) -> Iterator[_Timed]:
    for relation in turns:
        for member in relation.members:
            if member.kind == WAY and member.role == "from" and member.ref in extract.ways:
                yield _Timed(effect, _label(extract, member.ref), relation.tags)


def _effect(tags: Tags, use: Use, travel: Travel, period: Period) -> str:
    """The note in which a way or a node belongs, or "" if the time makes no difference."""
    if use.timing == Timing.WITHIN:
        return _PART
    if use.timing == Timing.OUTSIDE:
        return _CLOSED if use.closed else _OPEN
    for key, text in tags.items():
        is_for_others = key.startswith("foot") if travel.drives else not key.startswith(("foot", "access", "locked"))
        if _is_timed_key(key) and not is_for_others and names_a_date(text) and not has_expired(text, period):
            return _DATED
    return ""


def _label(extract: Extract, way_id: int) -> str:
    return street_name(extract.ways[way_id].tags) or f"way {way_id}"


def _rules(found: list[_Timed]) -> str:
    """The streets, grouped by their conditional tags."""
    streets: dict[str, set[str]] = defaultdict(set)
    for timed in found:
        rule = ", ".join(f"{key}={text}" for key, text in sorted(timed.tags.items()) if _is_timed_key(key))
        streets[rule].add(timed.street)
    groups = sorted(f"{listing(sorted(names))} [{rule}]" for rule, names in streets.items())
    shown = "; ".join(groups[:_MOST_RULES])
    if len(groups) > _MOST_RULES:
        return f"{shown}; and {counted(len(groups) - _MOST_RULES, 'more rule')}"
    return shown
