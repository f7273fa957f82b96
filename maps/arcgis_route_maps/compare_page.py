"""The page of a comparison, laid out to print. It is whole without its script, which only zooms the maps."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

import pandas as pd

from arcgis_route.base.wording import clock
from arcgis_route.compare.plans.comparison import PAGE_MARK, Comparison
from arcgis_route.compare.plans.figures import day_names
from arcgis_route.plan.contents import Contents
from arcgis_route_maps.compare_maps import Colours, moved_map, plan_maps, shared_colours

_MOST_NAMED_BARS = 30  # with more routes, the bars are drawn thin and without words
_PRICE_WORDS = {"cost_per_route": "a route", "cost_per_hour": "an hour", "cost_per_km": "a kilometre"}


def comparison_page(comparison: Comparison) -> str:
    summary = comparison.summary
    names = [summary[side]["name"] for side in "ab"]
    colours = shared_colours(comparison)
    longest_s = max(summary[side]["longest_s"] for side in "ab")
    bars = [_bars(plan, own, longest_s) for plan, own in zip(comparison.plans, colours, strict=True)]
    slots = {
        "mark": PAGE_MARK,
        "style": f"<style>{_asset('compare.css')}</style>",
        "script": f"<script>{_asset('compare.js')}</script>",
        "title": escape(summary["title"]),
        "sources": escape(" and ".join(dict.fromkeys(summary[side]["source"] for side in "ab"))),
        "headline": escape(" ".join(summary["headline"])),
        "notes": "".join(f"<li>{escape(note)}</li>" for note in summary["notes"]),
        "figures": _frame(comparison.table()),
        "maps": _pair(names, plan_maps(comparison, colours)),
        "key": escape(_map_key(comparison)),
        "moved": _moved(comparison),
        "bars": _pair(names, bars),
        "assumptions": _assumptions(comparison, names),
        "prices": escape(_prices(comparison)),
        "credit": escape(summary["credit"]),
    }
    return re.sub(r"<!--(\w+)-->", lambda slot: slots[slot[1]], _asset("compare.html"))


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    body = ""
    for label, *cells in rows:
        figures = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        body += f'<tr><th scope="row">{escape(label)}</th>{figures}</tr>'
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _frame(table: pd.DataFrame) -> str:
    return _table(["", *table.columns], table.itertuples())


def _pair(names: list[str], contents: list[str]) -> str:
    figures = zip(names, contents, strict=True)
    return "".join(f"<figure><figcaption>{escape(name)}</figcaption>{content}</figure>" for name, content in figures)


def _map_key(comparison: Comparison) -> str:
    sentences = ["Each colour is one route's work. North is up."]
    if comparison.summary["moved"]["successors"]:
        sentences.append("A route keeps its colour in the plan on the right.")
    if any(len(plan.unserved) for plan in comparison.plans):
        sentences.append("Streets dotted in red are not served.")
    return " ".join(sentences)


def _moved(comparison: Comparison) -> str:
    moved = comparison.summary["moved"]
    if not moved["shared_m"]:
        return "<p>The plans serve no street in common.</p>"
    if comparison.moved.empty and moved["other_route_m"] is not None:
        return "<p>Every street stays on its route.</p>"
    if comparison.moved.empty:
        return "<p>Both plans serve the same streets.</p>"
    svg, keys = moved_map(comparison)
    legend = "".join(
        f'<li><svg viewBox="0 0 30 8"><path class="{key.style}" d="M2 4H28"/></svg>{escape(key.text)}</li>'
        for key in keys
    )
    return f'{_frame(comparison.moved_table())}<figure>{svg}</figure><ul class="legend">{legend}</ul>'


def _bars(plan: Contents, colours: Colours, longest_s: float) -> str:
    """A bar for each route, the longest first."""
    routes = sorted(plan.summary["routes"], key=lambda route: -route["duration_s"])
    days = day_names(plan)
    is_crowded = len(routes) > _MOST_NAMED_BARS
    rows = []
    for route in routes:
        name = route["route"]
        share = route["duration_s"] / longest_s
        bar = f'<i style="width:{share:.1%};background:{colours[name]}"></i>'
        label = escape(name if days.get(name, "") in name else f"{name} {days[name]}")
        time = clock(route["duration_s"])
        rows.append(bar if is_crowded else f"<span>{label}</span><div>{bar}</div><b>{time}</b>")
    return f'<div class="{"crowded" if is_crowded else "bars"}">{"".join(rows)}</div>'


def _assumptions(comparison: Comparison, names: list[str]) -> str:
    rows = [(row["label"], row["a"], row["b"]) for row in comparison.summary["assumptions"]]
    if not rows:
        return ""
    return f"<section><h2>Where the assumptions differ</h2>{_table(['', *names], rows)}</section>"


def _prices(comparison: Comparison) -> str:
    summary = comparison.summary
    if prices := summary["prices"]:
        return f"Cost is {', '.join(f'{price:,.2f} {_PRICE_WORDS[key]}' for key, price in prices.items())}."
    if any(summary[side]["cost"] is not None for side in "ab"):
        return "Cost is that of doing every route once, at the prices of each plan's own fleet."
    return "No cost is shown, since no prices were given."
