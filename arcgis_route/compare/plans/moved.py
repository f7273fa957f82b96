"""The work that is on another route or another day in the second plan, or that only one of the plans has."""

from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.optimize import linear_sum_assignment

from arcgis_route.compare.plans.figures import day_names
from arcgis_route.compare.plans.matching import Sheet, lay_over, same_points, served_steps
from arcgis_route.plan.contents import Contents
from arcgis_route.prepare.day_names import day_keys

# The values of `change`. Work that changes both its day and its route has DAY.
SAME = "same"
ROUTE = "route"
DAY = "day"
ADDED = "added"
DROPPED = "dropped"

_SAME_NAME_M = 1  # of two pairings that are otherwise equal, that which keeps the names wins
_LAYER_COLUMNS = ["change", "name", "before", "after", "day_before", "day_after"]


class Moved(NamedTuple):
    figures: dict[str, Any]
    layer: gpd.GeoDataFrame


def moved_work(a: Contents, b: Contents) -> Moved:
    sheet = Sheet.of(b)
    pieces = _pieces_of_both(a, b, sheet)
    points = same_points(a, b).rename(columns={"a": "before", "b": "after"})
    is_shared = pieces["before"].notna() & pieces["after"].notna()

    # A calendar serves a street on many routes, so that none of them can be said to have taken it over.
    is_calendar = "inspect" in (a.summary["job"], b.summary["job"])
    has_routes = bool(is_shared.any()) and not is_calendar
    successors = _successors(pieces[is_shared]) if has_routes else {}
    days = (day_names(a), day_names(b))
    has_days = has_routes and all(days)
    pieces = _with_changes(pieces, successors, days)
    points = _with_changes(points, successors, days)
    has_points = bool((points["before"].notna() & points["after"].notna()).any())

    def metres(is_chosen: pd.Series) -> float:
        return round(float(pieces["length_m"][is_chosen].sum()), 2)

    figures = {
        "shared_m": metres(is_shared),
        "added_m": metres(pieces["change"] == ADDED),
        "dropped_m": metres(pieces["change"] == DROPPED),
        "other_route_m": metres(pieces["changes_route"]) if has_routes else None,
        "other_day_m": metres(pieces["change"] == DAY) if has_days else None,
        "shared_points": int((~points["change"].isin([ADDED, DROPPED])).sum()),
        "added_points": int((points["change"] == ADDED).sum()),
        "dropped_points": int((points["change"] == DROPPED).sum()),
        "other_route_points": int(points["changes_route"].sum()) if has_routes and has_points else None,
        "other_day_points": int((points["change"] == DAY).sum()) if has_days and has_points else None,
        "successors": successors,
    }
    return Moved(figures, _layer(pieces[pieces["change"] != SAME], sheet))


def _pieces_of_both(a: Contents, b: Contents, sheet: Sheet) -> pd.DataFrame:
    """Short pieces of all that either plan serves, with their routes `before` and `after`."""
    old = _served_once(a)
    new = _served_once(b)
    in_b = lay_over(new, old, sheet)
    in_b = in_b.assign(before=in_b["other"], after=new["route"].to_numpy()[in_b["step"]])
    in_b["name"] = new["name"].to_numpy()[in_b["step"]]
    in_a = lay_over(old, new, sheet)
    in_a = in_a.assign(before=old["route"].to_numpy()[in_a["step"]], after=in_a["other"])
    in_a["name"] = old["name"].to_numpy()[in_a["step"]]
    return pd.concat([in_b, in_a[in_a["after"].isna()]], ignore_index=True)


def _served_once(plan: Contents) -> gpd.GeoDataFrame:
    """The steps that serve; of a calendar's visits to a street, the first."""
    steps = served_steps(plan)
    if plan.summary["job"] != "inspect":
        return steps
    return steps.drop_duplicates("segment").reset_index(drop=True)


def _successors(shared: pd.DataFrame) -> dict[str, str]:
    """Pair old routes with new ones so that most work stays. Their names say little: each plan numbers its own."""
    metres = shared.pivot_table("length_m", "before", "after", "sum", fill_value=0)
    has_same_name = metres.index.to_numpy()[:, None] == metres.columns.to_numpy()
    rows, columns = linear_sum_assignment(metres.to_numpy() + _SAME_NAME_M * has_same_name, maximize=True)
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return {metres.index[row]: metres.columns[column] for row, column in pairs if metres.iloc[row, column] > 0}


def _with_changes(
    work: pd.DataFrame, successors: dict[str, str], days: tuple[dict[str, str], dict[str, str]]
) -> pd.DataFrame:
    """Add the days, `changes_route` and `change` to pieces or points that have their routes `before` and `after`."""
    is_added = work["before"].isna()
    is_dropped = work["after"].isna()
    day_before = work["before"].map(days[0])
    day_after = work["after"].map(days[1])
    keys = day_keys([*days[0].values(), *days[1].values()])
    changes_day = day_before.notna() & day_after.notna() & (day_before.map(keys) != day_after.map(keys))
    changes_route = ~is_added & ~is_dropped & (work["before"].map(successors) != work["after"]) & bool(successors)
    change = np.select([is_added, is_dropped, changes_day, changes_route], [ADDED, DROPPED, DAY, ROUTE], SAME)
    return work.assign(day_before=day_before, day_after=day_after, changes_route=changes_route, change=change)


def _layer(pieces: pd.DataFrame, sheet: Sheet) -> gpd.GeoDataFrame:
    """A line for each stretch of a street with the same change."""
    rows = []
    lines = []
    labelled = pieces.assign(**{name: pieces[name].astype(object).fillna("") for name in _LAYER_COLUMNS})
    for labels, own in labelled.groupby(_LAYER_COLUMNS):
        stretches = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own["line"].to_numpy())))
        drawn_m = shapely.length(stretches)
        for length_m in (own["length_m"].sum() * drawn_m / drawn_m.sum()).tolist():
            rows.append([*(label or None for label in labels), round(length_m, 2)])
        lines += stretches.tolist()
    table = pd.DataFrame(rows, columns=[*_LAYER_COLUMNS, "length_m"], dtype=object).astype({"length_m": float})
    shapes = sheet.to_degrees(shapely.simplify(np.array(lines, object), 0.01))
    return gpd.GeoDataFrame(table, geometry=shapes, crs="EPSG:4326")
