"""A street layer's speeds, whose unit is seldom stated."""

from typing import NamedTuple

import numpy as np
import pyproj

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.countries import country_at
from arcgis_route.network.osm.rules import ROAD_CLASSES, SLOWEST_TRUCK_KMH
from arcgis_route.network.osm.tag_values import KMH_PER_MPH, kmh

_MPH_COUNTRIES = ("US", "GB", "PR", "GU", "VI", "AS", "MP", "IM", "JE", "GG", "BS", "BZ", "KY")
_FASTEST_KMH = ROAD_CLASSES["motorway"].truck_kmh


class Whereabouts(NamedTuple):
    """Where a layer is, which tells the unit of its speeds."""

    crs: pyproj.CRS | None
    longitude: float
    latitude: float

    @property
    def uses_mph(self) -> bool:
        if self.crs is not None and "foot" in self.crs.axis_info[0].unit_name:
            return True
        country = country_at(self.longitude, self.latitude)
        return country is not None and country.code in _MPH_COUNTRIES


def suggests_mph(column: str, is_from_osm: bool, where: Whereabouts) -> bool:
    """Speeds are in the country's unit, unless the field's name says otherwise."""
    says_metric = any(unit in plain(column) for unit in ("kmh", "kph"))
    is_osm_tag = is_from_osm and plain(column) == "maxspeed"
    return not says_metric and not is_osm_tag and where.uses_mph


def read_speeds(table: Table, column: str, is_mph: bool) -> Array:
    """In km/h, or NaN where the layer gives none. A cell may name its own unit."""
    values, has_unit = table.numbers(column)
    if is_mph:
        values = values * KMH_PER_MPH
    values[has_unit] = [kmh(text) or np.nan for text in table.text(column)[has_unit]]
    return np.where(values > 0, values.clip(SLOWEST_TRUCK_KMH, _FASTEST_KMH), np.nan)
