"""What the overview shows of a working day: the sites, and the streets with hours or for some trucks only."""

import pandas as pd

from arcgis_route.plan.contents import Contents
from arcgis_route_maps.page import packed

_WORDS = {"closed": "Closed", "no-service": "No service", "speed": "{speed:g} km/h"}


def day_data(plan: Contents) -> dict[str, object]:
    """The part of the overview's data that tells of these."""
    return {"clock": plan.summary.get("clock"), "sites": _sites(plan), "limits": _limits(plan)}


def _sites(plan: Contents) -> list[dict[str, object]]:
    """Plans for readers, and those of the first release, have only positions."""
    summary = plan.summary
    if summary.get("sites"):
        return summary["sites"]
    dumps = summary["dumps"]
    home = "Depot" if summary["settings"].get("depot") else "Start"
    named = [
        (home, "depot", summary["start"]),
        ("End", "end", summary["end"] if summary["end"] != summary["start"] else None),
        *((f"Dump {number}" if len(dumps) > 1 else "Dump", "dump", at) for number, at in enumerate(dumps, 1)),
    ]
    return [{"name": name, "kind": kind, "position": at} for name, kind, at in named if at]


def _limits(plan: Contents) -> list[dict[str, object]]:
    """A group of lines for each set of rules that bind while crews are out, the largest first."""
    limits = plan.limits
    is_while_out = (limits["from_s"] < plan.stops["clock_s"].max()) & (limits["to_s"] > plan.stops["clock_s"].min())
    limits = limits[is_while_out | limits["from_s"].isna()]
    if limits.empty:
        return []
    table = pd.DataFrame(limits).assign(vehicle=limits["vehicle"].fillna(""))
    alike = table.groupby(["rule", "segment", "direction", "next_segment", "hours"], dropna=False, sort=False)
    table["vehicle"] = alike["vehicle"].transform(lambda names: ", ".join(filter(None, dict.fromkeys(names))))
    table["text"] = [_text(row) for row in table.to_dict("records")]
    places = table.groupby(["segment", table["next_segment"].fillna("")], sort=False).agg(
        text=("text", lambda texts: "; ".join(dict.fromkeys(texts))), name=("name", "first"), line=("geometry", "first")
    )
    groups = sorted(places.groupby("text"), key=lambda group: -len(group[1]))
    return [
        {"text": text, "lines": list(zip(own["name"].fillna(""), packed(own["line"].to_numpy()), strict=True))}
        for text, own in groups
    ]


def _text(row: dict[str, object]) -> str:
    what = "No way through" if row["next_segment"] else _WORDS[str(row["rule"])].format(speed=row["speed_kmh"])
    if row["reason"] == "one-way" or str(row["reason"]).startswith("made one-way"):
        what = "One-way"
    return " ".join(str(part) for part in (what, row["vehicle"] and f"for {row['vehicle']}", row["hours"]) if part)
