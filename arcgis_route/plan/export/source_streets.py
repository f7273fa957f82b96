"""The plan by the streets of its input, of which each may have been cut into several segments."""

import re
from collections.abc import Iterable

import geopandas as gpd
import pandas as pd
import shapely

from arcgis_route.plan.contents import Contents

_SEPARATOR = ";"  # also parts the ids of a street that is drawn several times
_WHOLE_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}")


def has_source_ids(plan: Contents) -> bool:
    """A plan of the first release has none."""
    return bool(plan.streets["source_id"].notna().any())


def with_source_ids(table: gpd.GeoDataFrame, plan: Contents) -> gpd.GeoDataFrame:
    """The table with a last column `source_id`, if its rows name segments."""
    if "segment" not in table or "source_id" in table:
        return table
    id_of = dict(zip(plan.streets["segment"], plan.streets["source_id"], strict=True))
    return table.assign(source_id=pd.Series(map(id_of.get, table["segment"]), index=table.index, dtype=object))


def source_streets(plan: Contents) -> gpd.GeoDataFrame:
    """One row for each of the input's streets that has work, so that a join to them is one to one."""
    service = plan.steps[plan.steps["action"] == "service"]
    routes = _by_segment(service["segment"], service["route"])
    days = _by_segment(service["segment"], [_day_name(plan, day) for day in service["day"]])
    reasons = _by_segment(plan.unserved["segment"], plan.unserved["reason"])
    with_work = plan.streets[plan.streets["segment"].isin(routes.keys() | reasons.keys())].dropna(subset="source_id")

    parts_of: dict[str, list[tuple[str, str, float, shapely.LineString]]] = {}
    for street in with_work.itertuples():
        for source_id in street.source_id.split(_SEPARATOR):
            parts_of.setdefault(source_id, []).append((street.segment, street.name, street.length_m, street.geometry))
    rows = []
    for source_id, parts in parts_of.items():
        segments, names, lengths_m, lines = zip(*parts, strict=True)
        length_of = dict(zip(segments, lengths_m, strict=True))
        rows.append(
            {
                "source_id": source_id,
                "name": names[0],
                "route": _listed(routes, segments),
                "day": _listed(days, segments),
                "served_m": round(float(sum(length_of[segment] for segment in segments if segment in routes)), 2),
                "unserved_m": round(float(sum(length_of[segment] for segment in segments if segment in reasons)), 2),
                "reason": _listed(reasons, segments),
                "geometry": shapely.MultiLineString(lines),
            }
        )
    if not rows:
        return gpd.GeoDataFrame(geometry=[], crs=plan.streets.crs)
    table = pd.DataFrame(rows, dtype=object).astype({"served_m": float, "unserved_m": float})
    if all(map(_WHOLE_NUMBER.fullmatch, parts_of)):  # ArcGIS joins a number only to a number
        table.insert(1, "source_no", table["source_id"].astype("int64"))
    return gpd.GeoDataFrame(table, geometry="geometry", crs=plan.streets.crs)


def _day_name(plan: Contents, day: int | None) -> str | None:
    if day is None or pd.isna(day):
        return None
    names = plan.summary.get("days")
    return names[day - 1] if names else str(day)


def _by_segment(segments: Iterable[str], texts: Iterable[str | None]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for segment, text in zip(segments, texts, strict=True):
        if text:
            found.setdefault(segment, []).append(text)
    return found


def _listed(texts_of: dict[str, list[str]], segments: Iterable[str]) -> str | None:
    """The different texts of these segments, as one cell."""
    return _SEPARATOR.join(dict.fromkeys(text for segment in segments for text in texts_of.get(segment, ()))) or None
