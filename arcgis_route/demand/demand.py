"""The points that a job is to serve, wherever they came from."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np

from arcgis_route.base.arrays import Array


class Spots(NamedTuple):
    """Where some points are."""

    shapes: Array  # in degrees; None for a point that is to stay unplaced
    is_exact: Array  # marks those that may be the very spot of a bin or a meter, and do not just stand for a house


class Demand(NamedTuple):
    """The meters, bins, addresses or buildings to serve. Each array has an entry for each row of `points`.

    Attributes:
        kind: Where the points came from: the map's "addresses" or "buildings", or the user's "points".
            With "length" there are no points, and the streets themselves are the work.
        points: The points with their own columns, in degrees of longitude and latitude. The shape is
            None for a row that has no position.
        streets: The street's name in each point's address, or "".
        amounts: Whole numbers in two columns: LOAD, in hundredths of a kilogram, and TIME, in ticks,
            which are tenths of a second.
        reasons: Why a point cannot be served at all, or "" if it can.
        messages: What was chosen and how it was read, to be shown as the job runs.
        notes: Warnings about what may be wrong, to be kept in the plan.
        is_exact: Marks the points whose own coordinates the user gave. None if they come from the map.
    """

    kind: str
    points: gpd.GeoDataFrame
    streets: Array
    amounts: Array
    reasons: Array
    messages: list[str]
    notes: list[str]
    is_exact: Array | None = None

    @property
    def spots(self) -> Spots:
        """Where the points are. One that cannot be served has no shape."""
        shapes = np.where(self.reasons == "", self.points.geometry.to_numpy(), np.array(None))
        return Spots(shapes, np.zeros(len(shapes), bool) if self.is_exact is None else self.is_exact)
