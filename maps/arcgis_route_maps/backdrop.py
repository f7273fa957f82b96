"""The streets behind the routes, drawn as vectors so that a page needs no tiles."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route_maps.page import packed

MAIN, STREET, PATH = range(3)
_MAIN = "motorway", "trunk", "primary", "secondary"
_DETAIL_DEGREES = 1e-5
_REACHES_DEGREES = 0.006, 0.003, 0.0015, 0.0005, 0


class Backdrop:
    def __init__(self, streets: gpd.GeoDataFrame) -> None:
        self._lines = shapely.simplify(streets.geometry.to_numpy(), _DETAIL_DEGREES)
        self._ranks = np.where(streets["role"] == "minor", PATH, np.where(streets["highway"].isin(_MAIN), MAIN, STREET))
        self._codes, self._names = pd.factorize(streets["name"].fillna(""))
        self._sizes, self._tree = shapely.get_num_coordinates(self._lines), shapely.STRtree(self._lines)

    def whole(self, most_vertices: int) -> list[list[Any]]:
        """Paths are left out if there is too much."""
        return self._packed(np.flatnonzero((self._ranks != PATH) | (self._sizes.sum() <= most_vertices)))

    def around(self, lines: Array, most_vertices: int) -> list[list[Any]]:
        """As far from the lines as the size allows; paths only close to them."""
        bounds = shapely.bounds(lines)

        def within(reach: float) -> Array:
            return np.unique(self._tree.query(shapely.box(*(bounds + np.array([-1, -1, 1, 1]) * reach).T))[1])

        for reach in _REACHES_DEGREES:
            near, close = within(reach), within(reach / 5)
            chosen = np.union1d(near[self._ranks[near] != PATH], close)
            if self._sizes[chosen].sum() <= most_vertices:
                break
        return self._packed(chosen)

    def _packed(self, chosen: Array) -> list[list[Any]]:
        """[rank, name, lines] for each street, with its segments joined so that a name has room along it."""
        keys, groups = np.unique(self._codes[chosen] * 3 + self._ranks[chosen], return_inverse=True)
        order = np.argsort(groups, kind="stable")
        merged = shapely.line_merge(shapely.multilinestrings(self._lines[chosen[order]], indices=groups[order]))
        parts, owners = shapely.get_parts(merged, return_index=True)
        streets: list[list[Any]] = [[key % 3, self._names[key // 3], []] for key in keys.tolist()]
        parts = shapely.simplify(parts, _DETAIL_DEGREES, preserve_topology=False)
        for owner, line in zip(owners.tolist(), packed(parts), strict=True):
            streets[owner][2].append(line)
        return streets
