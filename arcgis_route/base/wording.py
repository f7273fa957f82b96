"""Numbers and names as they appear in messages."""

from collections.abc import Iterable

_LONGEST_NAME_SHOWN = 40

# Where each kind of turn-around is made, from the safest place to the worst.
TURN_AROUND_PLACES = {
    "turning_circle": "in turning circles",
    "dead_end": "at dead ends",
    "junction": "at quiet junctions",
    "driveway": "using driveways",
    "mid_street": "in mid-street",
    "hairpin": "by hairpin turns",
    "median": "across medians",
    "data_edge": "where the data ends",
    "main_road": "on main roads",
}


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def hours(seconds: float) -> str:
    if seconds < 3600:
        return f"{round(seconds / 60, 1):g} min"
    return f"{round(seconds / 3600, 2 if seconds < 36000 else 1):,g} h"


def clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds / 60), 60))


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"


def kilograms(load: float) -> str:
    return f"{load:,.0f} kg" if load >= 100 else f"{round(load, 2):g} kg"


def listing(names: Iterable[str], most: int = 25) -> str:
    """The first `most` names, parted by commas, for a message."""
    names = list(names)
    shown = ", ".join(name[:_LONGEST_NAME_SHOWN] for name in names[:most])
    return f"{shown}, ..." if len(names) > most else shown
