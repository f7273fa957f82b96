"""What the overview shows of the points that change day: the data of today.js."""

import geopandas as gpd

from arcgis_route.plan.colours import PALETTE, route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route_maps.page import packed
from arcgis_route_maps.spots import point_labels

_DAY_COLOURS = PALETTE[:-1]  # the last is too dark to show within a black edge
_DECIMALS = 6


def day_changes(plan: Contents) -> dict[str, object] | None:
    figures = plan.summary.get("day_changes")
    if not figures:
        return None
    served = plan.steps[plan.steps["action"] == "service"]
    days = served["day"].map(dict(enumerate(plan.summary["days"], 1)))
    # A move's streets are those that its points are served from.
    segments = plan.points.dropna(subset="route").groupby(["day_before", "day_after"])["segment"].unique()
    changes = plan.day_changes.groupby(["day_before", "day_after"])
    moves = []
    for move in figures["moves"]:
        pair = (move["before"], move["after"])
        streets = served[served["segment"].isin(segments[pair]) & (days == move["after"])]
        moves.append(move | {"lines": packed(streets.geometry.to_numpy()), "spots": _spots(changes.get_group(pair))})
    names = plan.summary["days"]
    colours = dict(zip(names, _DAY_COLOURS, strict=False))
    if len(names) > len(_DAY_COLOURS):
        colours = route_colours(served.assign(route=days))
    return figures | {"colours": colours, "moves": moves}


def _spots(points: gpd.GeoDataFrame) -> list[list[object]]:
    labels = point_labels(points, ("street", "housenumber"))
    spots = zip(labels, points.geometry, strict=True)
    return [[label, round(at.y, _DECIMALS), round(at.x, _DECIMALS)] for label, at in spots]
