"""The points that a job is to serve, wherever they came from."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np

from arcgis_route.base.arrays import Array


class Demand(NamedTuple):
    kind: str  # addresses, buildings, length or points
    points: gpd.GeoDataFrame  # with their own columns; empty for `length`
    streets: Array  # the name in each address
    amounts: Array  # [point, LOAD or TIME]
    reasons: Array  # why a point cannot be served at all, or ""
    messages: list[str]  # what was chosen, and how it was read
    notes: list[str]  # what may be wrong
    current: Array | None = None  # each point's present route, or ""

    @property
    def spots(self) -> Array:
        return np.where(self.reasons == "", self.points.geometry.to_numpy(), np.array(None))
