"""What the readers give."""

from dataclasses import dataclass, field
from typing import NamedTuple
from zoneinfo import ZoneInfo

from arcgis_route.base.arrays import Array

BLOCKED = "blocked"
NOT_OUT = "not-out"


class Locale(NamedTuple):
    """Where the plan is, which settles what a file leaves open."""

    middle: Array  # longitude and latitude
    zone: ZoneInfo  # of the crews' own clocks
    file_zone: ZoneInfo  # of the times that name none
    is_month_first: bool  # how dates are usually written there


class Fixes(NamedTuple):
    """Those of one vehicle in one file, in the file's order."""

    vehicle: str
    degrees: Array  # rows of longitude and latitude
    time_s: Array | None  # since 1970


class Mark(NamedTuple):
    """What a crew noted on its page."""

    kind: str  # BLOCKED or NOT_OUT
    vehicle: str
    label: str  # the street or the house, as the page showed it
    degrees: Array  # one row for a bin, and a line for a street
    time_s: float | None


@dataclass
class Reading:
    """The content of some files."""

    fixes: list[Fixes] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)  # how the files were understood
    notes: list[str] = field(default_factory=list)  # warnings

    def add(self, other: "Reading") -> None:
        self.fixes += other.fixes
        self.marks += other.marks
        self.messages += other.messages
        self.notes += other.notes
