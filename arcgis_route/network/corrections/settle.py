"""Settle contradictions, so that each arc and node is under one word on each topic."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.network.corrections.rules import ONE_WAY, RULES, SPEED, Topic
from arcgis_route.network.street_network import Correction


class _Subject(NamedTuple):
    """What a correction speaks of."""

    topic: Topic
    is_node: bool
    number: int  # of the node or the segment


def settle(earlier: list[Correction], new: list[Correction]) -> tuple[list[Correction], list[str]]:
    """All the corrections, each without what another overrules, and a warning for each contradiction.

    A new layer overrules an earlier one. Within a layer the exception wins: a point or a line over a polygon, and
    otherwise the one that lies within the other, or that has hours. Failing that, the cautious rule or the lower speed
    wins, and the user is told.
    """
    corrections = [*earlier, *new]
    subjects = [_subjects(correction) for correction in corrections]
    lost: list[set[_Subject]] = [set() for _ in corrections]
    overruled_by = {}
    notes = []
    for one, other in _overlapping_pairs(subjects):
        shared = _disputed(corrections[one], corrections[other], subjects[one] & subjects[other])
        if not shared:
            continue
        is_exception = _is_exception(corrections[one], subjects[one], corrections[other], subjects[other])
        if one < len(earlier) <= other:
            winner = other
        elif is_exception is not None:
            winner = one if is_exception else other
        else:
            winner = one if _is_more_cautious(corrections[one], corrections[other]) else other
            notes.append(_contradiction(corrections[one], corrections[other], corrections[winner]))
        loser = other if winner == one else one
        lost[loser] |= shared
        overruled_by[loser] = corrections[winner]
    for loser, overruling in overruled_by.items():
        corrections[loser] = _without(corrections[loser], lost[loser], overruling)
    return corrections, notes


def _subjects(correction: Correction) -> set[_Subject]:
    topic = RULES[correction.rule].topic
    segments = {_Subject(topic, False, arc // 2) for arc in correction.arcs}
    return segments | {_Subject(topic, True, node) for node in correction.nodes}


def _overlapping_pairs(subjects: list[set[_Subject]]) -> list[tuple[int, int]]:
    speakers = defaultdict(list)
    for index, own in enumerate(subjects):
        for subject in own:
            speakers[subject].append(index)
    return sorted({pair for indices in speakers.values() for pair in combinations(indices, 2)})


def _disputed(one: Correction, other: Correction, shared: set[_Subject]) -> set[_Subject]:
    if one.rule != other.rule or one.speed_kmh != other.speed_kmh:
        return shared
    if one.rule != ONE_WAY:
        return set()
    opposed = {arc // 2 for arc in set(one.arcs) ^ set(other.arcs)}
    return {subject for subject in shared if subject.number in opposed}


def _is_exception(one: Correction, own: set[_Subject], other: Correction, others: set[_Subject]) -> bool | None:
    """True if the first is an exception to the second, False for the reverse, and None if neither is."""
    is_polygon = isinstance(one.shape, shapely.Polygon)
    if is_polygon != isinstance(other.shape, shapely.Polygon):
        return not is_polygon
    is_opposed = one.rule == other.rule == ONE_WAY  # a street cannot run against itself for a part of its length
    if (own < others or others < own) and not is_opposed:
        return own < others
    if bool(one.hours) != bool(other.hours):
        return bool(one.hours)
    return None


def _is_more_cautious(one: Correction, other: Correction) -> bool:
    return one.speed_kmh < other.speed_kmh if one.rule == SPEED else RULES[one.rule].is_cautious


def _contradiction(one: Correction, other: Correction, winner: Correction) -> str:
    if one.rule == SPEED:
        return f"{one.label} and {other.label} give one street two speeds. The lower, {winner.speed_kmh:g} km/h, holds."
    if one.rule == other.rule:
        raise InputError(
            f"{one.label} and {other.label} make the same street one-way in opposite directions. "
            "Delete one, or reverse its line."
        )
    return (
        f"{one.label} ({one.rule}) and {other.label} ({other.rule}) contradict each other. "
        f"Where they overlap, {winner.rule} holds."
    )


def _without(correction: Correction, lost: set[_Subject], winner: Correction) -> Correction:
    topic = RULES[correction.rule].topic
    arcs = tuple(arc for arc in correction.arcs if _Subject(topic, False, arc // 2) not in lost)
    nodes = tuple(node for node in correction.nodes if _Subject(topic, True, node) not in lost)
    reason = correction.reason if arcs or nodes else f"overruled by {winner.label}"
    return replace(correction, arcs=arcs, nodes=nodes, reason=reason)
