"""Apply a layer of corrections to a network."""

from collections.abc import Iterator
from dataclasses import replace

from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted, distance
from arcgis_route.network.corrections.barriers import with_barriers_opened, with_junctions_closed
from arcgis_route.network.corrections.match import Match, Matcher
from arcgis_route.network.corrections.notes import match_notes
from arcgis_route.network.corrections.part_time import with_part_time
from arcgis_route.network.corrections.passages import banned_paths, with_passages
from arcgis_route.network.corrections.place import place_corrections
from arcgis_route.network.corrections.read import CorrectionFile
from arcgis_route.network.corrections.restore import with_ways_to_open
from arcgis_route.network.corrections.rules import (
    NO_TURN_ROUND,
    ONE_WAY,
    OPEN,
    RULES,
    TURN_ROUND,
    TWO_WAY,
)
from arcgis_route.network.corrections.settle import settle
from arcgis_route.network.corrections.streets import Streets
from arcgis_route.network.street_network import Correction, StreetNetwork

_HOW = {"walk": "on foot", "rail": "on rails"}
_NO_PLACE = "it holds no junction or dead end, where a truck could turn. Draw it round one"


def apply_corrections(network: StreetNetwork, file: CorrectionFile, listener: Listener) -> StreetNetwork:
    """A copy of the network that obeys the corrections, and remembers in `corrections` what each matched.

    Those that the network already has are not applied again.
    """
    known = {_identity(correction) for correction in network.corrections}
    new = [correction for correction in file.corrections if _identity(correction) not in known]
    notes = list(file.notes)
    if new:
        network = _corrected(network, new, notes)
        applied = sum(correction.is_applied for correction in network.corrections[-len(new) :])
        listener(Progress(f"Applied {applied:,} of {counted(len(new), 'correction')}"))
    return replace(network, notes=tuple(dict.fromkeys([*network.notes, *notes])))


def _identity(correction: Correction) -> tuple[str, int, str, bytes]:
    return correction.source, correction.row, correction.rule, correction.shape.wkb


def _corrected(network: StreetNetwork, new: list[Correction], notes: list[str]) -> StreetNetwork:
    """The warnings are added to `notes`."""
    travel = network.travel.travel
    streets = Streets(with_ways_to_open(network, new))
    matcher = Matcher(streets)
    matches = [matcher.match(each) if travel in RULES[each.rule].travels else Match() for each in new]
    network, placed = place_corrections(streets, new, matches)
    new = [_with_reason(each, match, travel) for each, match in zip(placed, matches, strict=True)]
    notes += match_notes(network, new)

    if network.limits or any(each.hours or each.exempt for each in (*network.corrections, *new)):
        settled, contradictions = with_part_time(network, new)
    else:
        corrections, contradictions = settle(list(network.corrections), new)
        settled = with_passages(replace(network, corrections=tuple(corrections)))
    notes += [*contradictions, *_direction_notes(replace(network, corrections=settled.corrections))]
    network = with_junctions_closed(with_barriers_opened(settled))
    no_turning = network.nodes_under(NO_TURN_ROUND)
    turning_places = network.nodes_under(TURN_ROUND)
    return replace(
        network,
        banned=banned_paths(network),
        turning_places=(network.turning_places - no_turning) | turning_places,
        no_turning=(network.no_turning - turning_places) | no_turning,
    )


def _with_reason(correction: Correction, match: Match, travel: str) -> Correction:
    if travel not in RULES[correction.rule].travels:
        return replace(correction, reason=f"it does not apply {_HOW[travel]}")
    if match.is_found and not correction.is_applied:
        return replace(correction, reason=_NO_PLACE)
    return replace(correction, reason=match.remark)


def _direction_notes(network: StreetNetwork) -> Iterator[str]:
    """A closed street has no direction on record."""
    is_said = network.under(ONE_WAY) | network.under(TWO_WAY) | network.column("roundabout")
    is_guessed = network.under(OPEN) & ~network.is_open & ~is_said
    if network.travel.drives and is_guessed.any():
        yield (
            f"{distance(network.column('length_m')[is_guessed].sum())} of street that corrections open is taken to "
            "be two-way. Add a one-way or a two-way correction there, to say which it is."
        )
