"""Is day_changes.csv exactly the points whose day changes, and are they within the limit?"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import geopandas as gpd
import pandas as pd

from arcgis_route.plan.check.comparison import own_columns
from arcgis_route.plan.check.stated import misstated
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.hand_work import is_edited

_POSITION_DECIMALS = 7


def day_change_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    figures = plan.summary.get("day_changes")
    if not figures:
        if plan.summary["settings"].get("current_day"):
            yield "the plan was made with --current-day, but plan.json has no day_changes"
        return
    if not {"day_before", "day_after"} <= set(plan.points.columns):
        yield "points.csv lacks the columns day_before and day_after"
        return
    points = plan.points.assign(**{name: _texts(plan.points[name]) for name in ("day_before", "day_after")})
    served = points[points["route"].notna()]
    with_day = served[served["day_before"] != ""]
    changed = with_day[with_day["day_before"] != with_day["day_after"]]

    yield from _point_faults(plan, points)
    yield from _list_faults(plan.day_changes, changed)
    yield from _limit_faults(plan, len(changed), len(with_day), int((points["day_before"] != "").sum()))
    counts = {"points": len(with_day), "points_new": len(served) - len(with_day), "moved": len(changed)}
    yield from misstated("the day changes'", figures, counts)
    yield from _day_faults(plan, served)
    moves = Counter(zip(changed["day_before"], changed["day_after"], strict=True))
    if {(move["before"], move["after"]): move["points"] for move in figures["moves"]} != moves:
        yield "plan.json's day_changes does not have the moves that points.csv has"


def _texts(column: pd.Series) -> pd.Series:
    return column.map(lambda cell: "" if cell is None else str(cell))


def _point_faults(plan: Contents, points: pd.DataFrame) -> Iterator[str]:
    """A point's day after is that of its route. Its day before follows from its own cell, if it has one."""
    names = dict(enumerate(plan.summary["days"], 1))
    days = {route["route"]: names.get(route["day"]) for route in plan.summary["routes"]}
    if wrong := int((points["route"].map(days).fillna("") != points["day_after"]).sum()):
        yield f"points.csv gives {wrong:,} points a day_after that is not their route's day"

    def follows_from(column: str) -> bool:
        cells = _texts(points[column]).str.strip()
        has_one_day = (points["day_before"].groupby(cells).nunique() == 1).all()
        is_a_day = cells.isin(plan.summary["days"]) | (cells == "")
        return bool(has_one_day and (cells == points["day_before"])[is_a_day].all())

    columns = own_columns(plan, plan.summary["settings"].get("current_day"))
    if columns and not any(map(follows_from, columns)):
        yield f"points.csv has a day_before that does not follow from its column {columns[0]}"


def _list_faults(listed: gpd.GeoDataFrame, changed: gpd.GeoDataFrame) -> Iterator[str]:
    columns = [name for name in changed.columns[: changed.columns.get_loc("route") + 1] if name != "current_route"]
    if absent := [name for name in columns if name not in listed]:
        yield f"day_changes.csv lacks the column {absent[0]}"
        return

    def rows(table: gpd.GeoDataFrame) -> Counter[tuple[object, ...]]:
        position = table.geometry.x.round(_POSITION_DECIMALS), table.geometry.y.round(_POSITION_DECIMALS)
        return Counter(zip(*(_texts(table[name]) for name in columns), *position, strict=True))

    if missing := (rows(changed) - rows(listed)).total():
        yield f"day_changes.csv lacks {missing:,} of the points whose day changes"
    if extra := (rows(listed) - rows(changed)).total():
        yield f"day_changes.csv has {extra:,} rows that are not those of a point whose day changes"


def _limit_faults(plan: Contents, moved: int, served: int, listed: int) -> Iterator[str]:
    """A share is one of the points with a day that can be reached: at least those `served`, and at most all `listed`.

    A planner who edits by hand may overrule the limit.
    """
    given = plan.summary["settings"].get("max_day_changes")
    stated = plan.summary["day_changes"]["limit"]
    if not given:
        return
    if given.endswith("%"):
        least, most = (math.floor(Fraction(given[:-1]) * count / 100) for count in (served, listed))
    else:
        least = most = int(given)
    is_right = stated is not None and least <= stated <= most
    if not is_right:
        yield f"plan.json gives a limit of {stated} day changes, but it is {least}"
    limit = stated if is_right else least
    if moved > limit and not is_edited(plan):
        yield f"{moved:,} points change day, and the limit of {given} allows {limit:,}"


def _day_faults(plan: Contents, served: pd.DataFrame) -> Iterator[str]:
    rows = {row["day"]: row for row in plan.summary["day_changes"]["days"]}
    sectors = plan.summary["sectors"]
    days = {*served["day_before"], *(sector["day_name"] for sector in sectors)} - {""}
    if rows.keys() != days:
        yield "plan.json's day_changes does not have the days that points.csv has"
        return
    for day, row in rows.items():
        own = [sector for sector in sectors if sector["day_name"] == day]
        actual = {
            "points_before": (served["day_before"] == day).sum(),
            "points_after": (served["day_after"] == day).sum(),
            "routes": len(own),
            "duration_s": sum(sector["duration_s"] for sector in own),
        }
        yield from misstated(f"{day}'s", row, actual)
