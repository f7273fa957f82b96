"""The notes that tell a user what reading the streets had to repair or leave out."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from arcgis_route.base.wording import counted


class Repair(NamedTuple):
    """One kind of repair. Its note is the count, the noun and the rest."""

    key: str  # in StreetNetwork.counts
    noun: str
    rest: str


_DRAWN_TWICE = Repair("repeated_parts", "piece", "of street drawn twice: counted once.")

OSM_REPAIRS = (
    Repair("cut_ways", "way", "with nodes missing from the data: cut at the gap. A wider extract avoids this."),
    Repair("unclear_ways", "way", "with an unclear one-way, access or size tag: the safe reading is used."),
    _DRAWN_TWICE,
    Repair("broken_restrictions", "turn restriction", "skipped: members are missing or do not join."),
)


def line_repairs(tolerance_m: float) -> tuple[Repair, ...]:
    """The repairs to a layer of lines that were joined within this distance."""
    within = f"within {tolerance_m:g} m"
    return (
        Repair("no_line", "feature", "with no line: left out."),
        Repair("joined_ends", "line end", f"moved to meet another {within}. --join-tolerance sets that distance."),
        Repair("joined_sides", "junction", f"added where a line ends on another, {within}."),
        Repair(
            "joined_crossings",
            "junction",
            "added where lines share a vertex. Name a --field level if these are bridges.",
        ),
        Repair("slivers", "line", "no longer than the gap between two ends: merged into its junction."),
        _DRAWN_TWICE,
    )


def repair_notes(repairs: Iterable[Repair], counts: Mapping[str, int]) -> list[str]:
    """A note for each of these repairs that was made."""
    return [f"{counted(counts[repair.key], repair.noun)} {repair.rest}" for repair in repairs if counts.get(repair.key)]
