"""A comparison in words: what it comes to, and why the two plans may not be like for like."""

from collections.abc import Callable, Iterator
from typing import Any

from arcgis_route.base.wording import clock, counted, hours
from arcgis_route.compare.plans.table import Measures, Summary, crew_word
from arcgis_route.plan.contents import Contents

_NOTICED = 0.0005  # a smaller change would be shown as 0.0%
_OTHER_WORK = 0.01  # the share of the streets or the points that only one plan has, above which totals mislead

_JOBS = {
    "meters": "meter reading",
    "collect": "collection",
    "cover": "one tour",
    "inspect": "an inspection calendar",
}

# The settings that change the figures, in a reader's words.
_ASSUMPTIONS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "shift_s": ("Longest day allowed", hours),
    "break_s": ("Break", hours),
    "capacity": ("A truck holds", "{:,.0f} kg".format),
    "fleet": ("Fleet", str),
    "depot": ("Depot", lambda position: f"{position[0]:.4f}, {position[1]:.4f}"),
    "dump": ("Dumps", lambda positions: "; ".join(f"{lat:.4f}, {lon:.4f}" for lat, lon in positions)),
    "unload_s": ("Time to unload", hours),
    "demand": ("Work is taken from", str),
    "seconds_per_point": ("Time at each point", "{:g} s".format),
    "kg_per_point": ("Waste at each point", "{:g} kg".format),
    "kg_per_km": ("Waste on a kilometre", "{:g} kg".format),
    "service_speed": ("Speed while serving", "{:g} km/h".format),
    "walk_speed": ("Walking speed", "{:g} km/h".format),
    "sides": (
        "Kerbs",
        {"both": "both in one pass", "each": "a pass for each", "auto": "apart on busy roads"}.__getitem__,
    ),
    "one_arm": ("Lifts on one side only", lambda _: "yes"),
    "pull_out": ("Dead ends served on foot", "up to {:g} m".format),
    "u_turns": ("U-turns", str),
    "compactness": ("Weight on compact routes", "{:g}".format),
}


def headline(summary: Summary) -> list[str]:
    """A few sentences on what the second plan changes."""
    a = summary["a"]
    b = summary["b"]
    changes = [
        _crew_change(summary),
        _share_change(a["duration_s"], b["duration_s"], "hours", "fewer"),
        _share_change(a["length_m"], b["length_m"], "distance", "less"),
    ]
    sentences = [f"Against {a['name']}, {b['name']} takes {changes[0]}, {changes[1]} and {changes[2]}."]
    if a["cost"] and b["cost"] is not None and abs(b["cost"] / a["cost"] - 1) >= _NOTICED:
        sentences.append(
            f"It costs {abs(b['cost'] / a['cost'] - 1):.1%} {'more' if b['cost'] > a['cost'] else 'less'}."
        )
    if clock(a["longest_s"]) != clock(b["longest_s"]):
        sentences.append(f"The longest route goes from {clock(a['longest_s'])} to {clock(b['longest_s'])} hours.")
    if (points := summary["moved"]["other_day_points"]) is not None:
        share = points / summary["moved"]["shared_points"]
        sentences.append(f"The service day changes at {counted(points, 'point')} ({share:.1%}).")
    return sentences


def cautions(summary: Summary, plans: tuple[Contents, Contents]) -> Iterator[str]:
    """What a reader must know before trusting the changes."""
    a = summary["a"]
    b = summary["b"]
    works = [_JOBS[plan.summary["settings"].get("job") or plan.summary["job"]] for plan in plans]
    if works[0] != works[1]:
        yield f"These are different jobs: {a['name']} is {works[0]}, and {b['name']} is {works[1]}."
    elif a["travel"] != b["travel"]:
        walked, driven = (a, b) if a["travel"] == "walk" else (b, a)
        yield f"{walked['name']} is walked, and {driven['name']} is driven."
    yield from _coverage_cautions(summary)
    for figures, plan in zip((a, b), plans, strict=True):
        name = figures["name"]
        if plan.summary["settings"].get("keep_current"):
            yield f"The order within each round of {name} is our best guess, so the real rounds may take longer."
        if overloaded := [row["route"] for row in _todays_rows(plan) if row.get("overload")]:
            yield f"In {name}, {counted(len(overloaded), 'round')} would overload a truck."
        if plan.summary["search"]["interrupted"]:
            yield f"The search for {name} was stopped early, so it may be worse than it need be."
        if figures["travel"] == "drive" and figures["turn_arounds"] is None:
            yield f"{name} is from the first release, which counted U-turns but not all turn-arounds."
    if (a["cost"] is None) != (b["cost"] is None):
        unpriced = a["name"] if a["cost"] is None else b["name"]
        yield f"{unpriced} has no cost in money, since it was planned with no prices."


def assumptions(plans: tuple[Contents, Contents]) -> list[dict[str, str]]:
    """The settings that both plans have, and that differ."""
    first, second = (plan.summary["settings"] for plan in plans)
    rows = []
    for key, (label, shown) in _ASSUMPTIONS.items():
        if key not in first or key not in second:
            continue
        cells = [shown(settings[key]) if settings[key] else _nothing(key) for settings in (first, second)]
        if cells[0] != cells[1]:
            rows.append({"setting": key, "label": label, "a": cells[0], "b": cells[1]})
    return rows


def _nothing(key: str) -> str:
    """In place of a setting that is empty or 0."""
    return "as in the fleet" if key == "capacity" else "none"


def _todays_rows(plan: Contents) -> list[dict[str, Any]]:
    if not plan.summary["settings"].get("keep_current"):
        return []
    return plan.summary["comparison"]["before"]["routes"]


def _coverage_cautions(summary: Summary) -> Iterator[str]:
    moved = summary["moved"]
    measures = Measures.of(summary)
    if not moved["shared_m"]:
        yield "The plans serve no street in common, so their totals are for different work."
        return
    for key, plan in (("dropped", summary["a"]), ("added", summary["b"])):
        metres = moved[f"{key}_m"]
        points = moved[f"{key}_points"] if moved["shared_points"] else 0
        if metres > _OTHER_WORK * moved["shared_m"] or points > _OTHER_WORK * moved["shared_points"]:
            amounts = [f"{measures.distance(metres)} {measures.long} of street"] if metres else []
            amounts += [counted(points, "point")] if points else []
            yield f"The work differs: only {plan['name']} serves {' and '.join(amounts)}."
    if not moved["shared_points"] and moved["added_points"] and moved["dropped_points"]:
        yield "The plans have no point in the same place, so what moved is measured along the streets only."


def _crew_change(summary: Summary) -> str:
    before = summary["a"]["crews"]
    after = summary["b"]["crews"]
    noun = crew_word(summary)
    days = [counted(summary[side]["days"], "day") for side in "ab"]
    if days[0] != days[1]:
        return f"{counted(after, noun)} on {days[1]} in place of {before:,} on {days[0]}"
    if before == after:
        return f"the same {counted(after, noun)}"
    return f"{counted(after, noun)} in place of {before:,}"


def _share_change(before: float, after: float, noun: str, less: str) -> str:
    share = after / before - 1 if before else 0
    if abs(share) < _NOTICED:
        return f"the same {noun}"
    return f"{abs(share):.1%} {'more' if share > 0 else less} {noun}"
