"""What the terminal says of today's rounds and days."""

from collections.abc import Callable, Iterator
from typing import Any

from rich import box
from rich.table import Table

from arcgis_route.base.wording import clock, counted, distance

Summary = dict[str, Any]  # plan.json, or a part of it

_MOST_MOVES_NAMED = 8


def today_lines(summary: Summary) -> Iterator[Table | str]:
    if comparison := summary.get("comparison"):
        if not summary["settings"]["keep_current"]:
            yield _rounds_table(summary, comparison)
        if summary["totals"]["points_served"]:
            noun = "Points" if "load" in comparison["before"] else "Meters"
            moved = comparison["points_moved"]
            yield f"{noun} that change route: {moved:,}. New {noun.lower()}: {comparison['points_new']:,}."
        else:
            yield f"Work that changes route: {distance(comparison['moved_m'])}."
    if changes := summary.get("day_changes"):
        yield _days_table(changes)
        yield _day_changes(changes)


def _rounds_table(summary: Summary, comparison: Summary) -> Table:
    figures: dict[str, tuple[str, Callable[[float], str]]] = {
        "crews": ("Routes" if summary.get("days") else "Crews", str),
        "length_m": ("km", lambda metres: f"{metres / 1000:,.1f}"),
        "duration_s": ("Hours", clock),
        "longest_s": ("Longest day", clock),
        "cost": ("Cost", "{:,.2f}".format),
        "trips": ("Trips", "{:,}".format),
        "turn_arounds": ("Turn-arounds", "{:,}".format),
    }
    before = comparison["before"]
    after = comparison["after"]
    table = Table("", box=box.SIMPLE, pad_edge=False)
    for heading in ("Today, in the best order", "New", "Change"):
        table.add_column(heading, justify="right")
    for key, (label, cell) in figures.items():
        if key in before:
            change = f"{after[key] / before[key] - 1:+.1%}" if before[key] else ""
            table.add_row(label, cell(before[key]), cell(after[key]), change)
    table.add_row("Overlap", f"{before['overlap']:.0%}", f"{after['overlap']:.0%}")
    for key, label in (("overtime_s", "Over the shift"), ("overload", "Overloaded")):
        counts = [sum(bool(route.get(key)) for route in side["routes"]) for side in (before, after)]
        if any(counts):
            table.add_row(label, *map(str, counts))
    return table


def _days_table(changes: Summary) -> Table:
    table = Table("Day", box=box.SIMPLE, pad_edge=False)
    for heading in ("Points today", "New", "Routes", "Hours"):
        table.add_column(heading, justify="right")
    for day in changes["days"]:
        counts = (f"{day[key]:,}" for key in ("points_before", "points_after", "routes"))
        table.add_row(day["day"], *counts, clock(day["duration_s"]))
    return table


def _day_changes(changes: Summary) -> str:
    moved = changes["moved"]
    limit = "" if changes["limit"] is None else f", where the limit is {changes['limit']:,}"
    total = f"Day changes: {moved:,} of {counted(changes['points'], 'point')} ({moved / changes['points']:.1%}){limit}."
    if not moved:
        return total
    moves = [f"{move['before']} to {move['after']} {move['points']:,}" for move in changes["moves"]]
    named = "; ".join(moves[:_MOST_MOVES_NAMED]) + ("; and others" if len(moves) > _MOST_MOVES_NAMED else "")
    return f"{total} {named}. day_changes.csv lists them."
