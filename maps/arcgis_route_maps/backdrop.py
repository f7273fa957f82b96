"""The streets behind the routes, drawn as vectors so that a page needs no tiles."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route_maps.page import packed

# How boldly a street is drawn. backdrop.js has the same numbers.
_RANKS = 3
MAIN, STREET, PATH = range(_RANKS)

_MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary")
_DETAIL_DEGREES = 1e-5  # about a metre
_REACHES_DEGREES = (0.006, 0.003, 0.0015, 0.0005, 0)  # tried in turn
_STREET_OVER_PATH_REACH = 5


class Street(NamedTuple):
    """As the page's script reads it."""

    rank: int
    name: str
    lines: list[list[int]]  # packed


class Backdrop:
    """A plan's streets, simplified once, from which each page takes as many as it has room for."""

    def __init__(self, streets: gpd.GeoDataFrame) -> None:
        self._lines = shapely.simplify(streets.geometry.to_numpy(), _DETAIL_DEGREES)
        self._ranks = np.full(len(streets), STREET)
        self._ranks[streets["highway"].isin(_MAIN_HIGHWAYS)] = MAIN
        self._ranks[streets["role"] == "minor"] = PATH
        self._name_codes, self._names = pd.factorize(streets["name"].fillna(""))
        self._vertices = shapely.get_num_coordinates(self._lines)
        self._tree = shapely.STRtree(self._lines)

    def whole(self, most_vertices: int) -> list[Street]:
        """All the streets, but without the paths if there would be more than `most_vertices`."""
        if self._vertices.sum() <= most_vertices:
            return self._joined(np.arange(len(self._lines)))
        return self._joined(np.flatnonzero(self._ranks != PATH))

    def around(self, lines: Array, most_vertices: int) -> list[Street]:
        """The streets as far from the lines as `most_vertices` allows, and the paths close to them."""
        bounds = shapely.bounds(lines)

        def within(reach: float) -> Array:
            boxes = shapely.box(*(bounds + np.array([-reach, -reach, reach, reach])).T)
            return np.unique(self._tree.query(boxes)[1])

        for reach in _REACHES_DEGREES:
            near = within(reach)
            close = within(reach / _STREET_OVER_PATH_REACH)
            chosen = np.union1d(near[self._ranks[near] != PATH], close)
            if self._vertices[chosen].sum() <= most_vertices:
                break
        return self._joined(chosen)

    def _joined(self, chosen: Array) -> list[Street]:
        """Segments of one name and rank are joined, so that the name has room along them."""
        keys, groups = np.unique(self._name_codes[chosen] * _RANKS + self._ranks[chosen], return_inverse=True)
        streets = []
        for key in keys.tolist():
            name_code, rank = divmod(key, _RANKS)
            streets.append(Street(rank, self._names[name_code], []))

        order = np.argsort(groups, kind="stable")
        merged = shapely.line_merge(shapely.multilinestrings(self._lines[chosen[order]], indices=groups[order]))
        parts, owners = shapely.get_parts(merged, return_index=True)
        parts = shapely.simplify(parts, _DETAIL_DEGREES, preserve_topology=False)
        for owner, line in zip(owners.tolist(), packed(parts), strict=True):
            streets[owner].lines.append(line)
        return streets
