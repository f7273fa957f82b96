"""The places on the overview that a supervisor must look at: the data of overview_marks.js."""

import geopandas as gpd

from arcgis_route.base.wording import TURN_AROUND_PLACES
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.schema import records
from arcgis_route_maps.page import packed

_USUAL_PLACES = ("turning_circle", "dead_end", "junction", "driveway")  # the others are shown as hazards
_DECIMALS = 6


def marks(plan: Contents) -> dict[str, object]:
    return {
        "turnArounds": _turn_arounds(plan),
        "obstacles": _points(plan.obstacles),
        "corrections": _corrections(plan.corrections),
        "pullOuts": list(zip(plan.pull_outs["route"], plan.pull_outs["name"], _lines(plan.pull_outs), strict=True)),
    }


def _turn_arounds(plan: Contents) -> list[dict[str, object]]:
    """A group for each kind of place, the worst first."""
    by_kind = dict(list(plan.turn_arounds.groupby("kind")))
    return [
        {"place": place, "isHazard": kind not in _USUAL_PLACES, "points": _points(by_kind[kind].drop(columns="kind"))}
        for kind, place in reversed(TURN_AROUND_PLACES.items())
        if kind in by_kind
    ]


def _corrections(table: gpd.GeoDataFrame) -> list[dict[str, object]]:
    shown = records(table[["rule", "hours", "note", "applied", "reason"]])
    return [row | {"shape": shape.__geo_interface__} for row, shape in zip(shown, table.geometry, strict=True)]


def _points(table: gpd.GeoDataFrame) -> list[dict[str, object]]:
    """Each row, with its latitude and longitude as `at`."""
    spots = [[round(point.y, _DECIMALS), round(point.x, _DECIMALS)] for point in table.geometry]
    return [row | {"at": at} for row, at in zip(records(table), spots, strict=True)]


def _lines(table: gpd.GeoDataFrame) -> list[list[int]]:
    return packed(table.geometry.to_numpy()) if len(table) else []
