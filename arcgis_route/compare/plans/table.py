"""A comparison's figures as rows of text, which the terminal, the page and a notebook all show."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from arcgis_route.base.wording import clock

Summary = dict[str, Any]  # that of a comparison, or a part of it

_NONE = "n/a"
_LEAST_SHOWN_M = 100  # less is a matter of where each plan cut its streets


class Measures(NamedTuple):
    """The units in which a comparison is shown."""

    long: str
    metres: float  # in one of them
    heavy: str
    kilograms: float

    @classmethod
    def of(cls, summary: Summary) -> "Measures":
        if summary["units"] == "us":
            return cls("mi", 1609.344, "US tons", 907.18474)
        return cls("km", 1000, "tonnes", 1000)

    def distance(self, metres: float) -> str:
        return f"{metres / self.metres:,.1f}"

    def weight(self, kilograms: float) -> str:
        return f"{kilograms / self.kilograms:,.1f}"


class Row(NamedTuple):
    label: str
    a: str
    b: str
    change: str


class _Figure(NamedTuple):
    label: str
    key: str
    shown: Callable[[float], str]
    is_share: bool = False  # its change is in percentage points


def crew_word(summary: Summary) -> str:
    """What goes out on a route, in the singular."""
    both = (summary["a"], summary["b"])
    has_trucks = all(plan["travel"] == "drive" and plan["load"] for plan in both)
    return "truck" if has_trucks else "crew"


def figure_rows(summary: Summary) -> list[Row]:
    """A figure that neither plan has is left out."""
    rows = []
    for figure in _figures(summary):
        before = summary["a"][figure.key]
        after = summary["b"][figure.key]
        if before is None and after is None:
            continue
        cells = [_NONE if value is None else figure.shown(value) for value in (before, after)]
        rows.append(Row(figure.label, cells[0], cells[1], _change(figure, before, after)))
    return rows


def moved_rows(summary: Summary) -> list[tuple[str, str, str]]:
    """What moved, as a label, a length and a number of points."""
    moved = summary["moved"]
    measures = Measures.of(summary)
    labels = {
        "other_day": "On another day",
        "other_route": "On another route",
        "added": f"Only in {summary['b']['name']}",
        "dropped": f"Only in {summary['a']['name']}",
    }
    rows = []
    for key, label in labels.items():
        metres = moved[f"{key}_m"]
        points = moved[f"{key}_points"]
        is_move = key.startswith("other")
        if metres is None or not (is_move or metres >= _LEAST_SHOWN_M or points):
            continue
        length = f"{measures.distance(metres)} {measures.long}"
        count = "" if points is None else f"{points:,}"
        if is_move:
            length += f" ({metres / moved['shared_m']:.0%})"
            count += "" if points is None else f" ({points / moved['shared_points']:.0%})"
        rows.append((label, length, count))
    return rows


def _figures(summary: Summary) -> Iterator[_Figure]:
    measures = Measures.of(summary)
    both = (summary["a"], summary["b"])

    def in_either(key: str) -> bool:
        return any(plan[key] for plan in both)

    crews = f"{crew_word(summary).capitalize()}s"
    if any(plan["days"] > 1 for plan in both):
        yield _Figure(f"{crews} on the busiest day", "crews", _whole)
        yield _Figure("Routes", "routes", _whole)
        yield _Figure("Working days", "days", _whole)
    else:
        yield _Figure(crews, "crews", _whole)
    yield _Figure("Hours in all", "duration_s", clock)
    yield _Figure(f"Distance, {measures.long}", "length_m", measures.distance)
    yield _Figure(f"Travel without service, {measures.long}", "deadhead_m", measures.distance)
    yield _Figure("Cost", "cost", _whole)
    yield _Figure("Longest route, hours", "longest_s", clock)
    yield _Figure("Shortest route, hours", "shortest_s", clock)
    yield _Figure("Balance: longest over the mean", "longest_over_mean", _over_mean, is_share=True)
    yield _Figure("Overlap between routes", "overlap", "{:.1%}".format, is_share=True)
    yield _Figure("Turn-arounds", "turn_arounds", _whole)
    if any(plan["turn_arounds"] is None for plan in both):  # the first release counted only these
        yield _Figure("U-turns", "u_turns", _whole)
    yield _Figure("Trips to the dump", "trips", _whole)
    yield _Figure(f"Collected, {measures.heavy}", "load", measures.weight)
    if in_either("points_served"):
        yield _Figure("Points served", "points_served", _whole)
    if in_either("points_unserved"):
        yield _Figure("Points not served", "points_unserved", _whole)
    if in_either("unserved_m"):
        yield _Figure(f"Streets not served, {measures.long}", "unserved_m", measures.distance)
    yield _Figure(f"Streets inspected late, {measures.long}", "late_m", measures.distance)


def _whole(value: float) -> str:
    return f"{value:,.0f}"


def _over_mean(ratio: float) -> str:
    return f"{ratio - 1:.1%}"


def _change(figure: _Figure, before: float | None, after: float | None) -> str:
    if before is None or after is None:
        return ""
    if figure.shown(before) == figure.shown(after):
        return "same"
    sign = "+" if after > before else "-"
    difference = abs(after - before)
    if figure.is_share:
        return f"{sign}{100 * difference:.1f} % points"
    share = f" ({sign}{difference / before:.1%})" if before else ""
    return f"{sign}{figure.shown(difference)}{share}"
