"""The warnings about corrections that matched nothing, or only in part."""

from collections.abc import Iterator

import shapely

from arcgis_route.base.wording import counted, listing
from arcgis_route.network.corrections.rules import RULES
from arcgis_route.network.street_network import Correction, StreetNetwork

_MOST_WARNINGS = 10  # any more share one


def match_notes(network: StreetNetwork, corrections: list[Correction]) -> Iterator[str]:
    travel = network.travel.travel
    unbinding = [each for each in corrections if travel not in RULES[each.rule].travels]
    doubtful = [each for each in corrections if each.reason and travel in RULES[each.rule].travels]

    # A city's layer may be used for one district. What lies far outside that is the least likely to be a mistake.
    extent = shapely.box(*network.segments.total_bounds)
    doubtful.sort(key=lambda each: not extent.intersects(each.shape))
    for each in doubtful[:_MOST_WARNINGS]:
        outcome = "matches in part" if each.is_applied else "matches nothing"
        yield f"{_named(each)} {outcome}: {each.reason}."
    others = doubtful[_MOST_WARNINGS:]
    if others:
        yield f"Nothing, or only a part, is matched by {len(others):,} more: {'; '.join(map(_named, others))}."
    if unbinding:
        rules = listing(dict.fromkeys(each.rule for each in unbinding))
        yield f"{counted(len(unbinding), 'correction')} ({rules}) left out: with --travel {travel}, no such rule binds."


def _named(correction: Correction) -> str:
    shape = correction.shape
    spot = shape.interpolate(0.5, normalized=True) if shape.geom_type == "LineString" else shape.representative_point()
    note = f', "{listing([correction.note])}",' if correction.note else ""
    return f"{correction.label} ({correction.rule}{note} at {spot.y:.5f},{spot.x:.5f})"
