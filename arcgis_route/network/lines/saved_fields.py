"""Read the fields of network.gpkg, any of which a user may have edited, emptied or removed."""

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines.amounts import read_amounts
from arcgis_route.network.lines.attributes import PERIOD_ROLES
from arcgis_route.network.lines.classes import ORDINARY
from arcgis_route.network.lines.own_fields import OUR_COLUMNS, own_fields
from arcgis_route.network.osm.rules import BUSY_CLASSES, MOTOR_ROAD, RAIL_KMH, ROAD_CLASSES, RoadClass, walking_kmh
from arcgis_route.network.street_network import LANE, MINOR, STREET, THROUGH
from arcgis_route.request.travel import Travel

_TRUE = ("true", "1", "yes", "t", "y")
_FALSE = ("false", "0", "no", "f", "n")
_CLOSED = "closed"  # the reason, where the user gives none
_SLOWEST_KMH = 1  # a lower speed counts as none
_PATH_KMH = 5  # for a truck on a class that no truck normally takes


def saved_streets(table: Table, travel: Travel) -> pd.DataFrame:
    """A row for each feature of the layer `segments`.

    A line that was drawn anew has empty fields: it is an ordinary two-way street.
    """
    highways = _text(table, "highway")
    highways = np.where(highways == "", ORDINARY, highways)
    roads = [ROAD_CLASSES.get(highway, ROAD_CLASSES[ORDINARY]) for highway in highways]
    roles = _roles(table, roads)

    forward = read_flags(table, "forward", default=True)
    backward = read_flags(table, "backward", default=True)
    closed = np.array([_closed_reason(text) for text in _text(table, "closed")], object)
    closed[(closed == "") & ~forward & ~backward] = _CLOSED
    if not travel.drives:
        forward[:] = True
        backward[:] = True
        is_walkable = np.array([road.walkable for road in roads])
        closed[(closed == "") & ~is_walkable] = MOTOR_ROAD
    is_open = closed == ""
    speeds_kmh = _speeds_kmh(table, highways, roads, travel)

    ids = _text(table, "segment")
    columns = {
        "segment": np.where(ids == "", [f"f{number}" for number in table.rows], ids),
        "name": _text(table, "name"),
        "highway": highways,
        "role": roles,
        "forward": forward & is_open,
        "backward": backward & is_open,
        "closed": closed,
        "local_only": read_flags(table, "local_only", default=False) & travel.drives,
        "speed_kmh": speeds_kmh.astype(float),
        "roundabout": read_flags(table, "roundabout", default=False) & travel.drives,
        "busy": read_flags(table, "busy", default=np.isin(highways, BUSY_CLASSES)),
        "demand": read_amounts(table, _column(table, "demand"), "demand"),
    }
    for role in (*PERIOD_ROLES, "customers"):
        if role in table.columns:
            columns[role] = read_amounts(table, role, role)
    others = [column for column in table.columns if column not in OUR_COLUMNS]
    return pd.DataFrame(columns).join(own_fields(table, others))


def read_flags(table: Table, name: str, default: bool | Array) -> Array:
    """Read a field of true and false. `default` is for empty cells: one value, or one for each feature."""
    words = [plain(text) for text in _text(table, name)]
    for number, word in zip(table.rows, words, strict=True):
        if word and word not in _TRUE and word not in _FALSE:
            raise InputError(f"{table.source}, feature {number}: {name} must be true or false.")
    is_empty = [not word for word in words]
    is_true = [word in _TRUE for word in words]
    return np.where(is_empty, default, is_true)


def _column(table: Table, name: str) -> str | None:
    return name if name in table.columns else None


def _text(table: Table, name: str) -> Array:
    return table.text(_column(table, name))


def _roles(table: Table, roads: list[RoadClass]) -> Array:
    given = _text(table, "role")
    roles = np.where(given == "", [road.role for road in roads], given)
    strays = np.flatnonzero(~np.isin(roles, (STREET, LANE, THROUGH, MINOR)))
    if len(strays):
        raise InputError(f"{table.source}, feature {table.rows[strays[0]]}: role is street, lane, through or minor.")
    return roles


def _closed_reason(text: str) -> str:
    """The field holds a reason, but a user may well write yes or no in it."""
    word = plain(text)
    if word in _TRUE:
        return _CLOSED
    if word in _FALSE:
        return ""
    return text


def _speeds_kmh(table: Table, highways: Array, roads: list[RoadClass], travel: Travel) -> Array:
    """Only a truck's speeds are taken from the file."""
    given, _ = table.numbers(_column(table, "speed_kmh"))
    if travel.drives:
        usual = [road.truck_kmh or _PATH_KMH for road in roads]
        return np.where(given >= _SLOWEST_KMH, given, usual)
    if travel.travel == "rail":
        return np.full(len(highways), RAIL_KMH)
    return np.array([walking_kmh(highway, travel) for highway in highways])
