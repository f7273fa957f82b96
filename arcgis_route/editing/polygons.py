"""Sectors that a planner drew keep their borders through edits, but for the land around work that changed sector."""

from functools import partial
from typing import Protocol

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.hand_work import hand_work_of
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.drawn import DEGREE_GRID, as_multipolygon
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.outlines import outlines
from arcgis_route.report.sector_layer import route_outlines
from arcgis_route.report.steps import Routed

_NO_SECTOR = -1


class Outliner(Protocol):
    def __call__(self, workload: Workload, routed: Routed, names: list[str]) -> Array: ...


def has_drawn_polygons(plan: Plan) -> bool:
    return bool(plan.summary["settings"].get("polygons")) or hand_work_of(plan).has_drawn_polygons


def outliner(earlier: Plan) -> Outliner:
    """What makes the polygons of the sectors that come of editing this plan."""
    return partial(_redrawn, earlier.sectors) if has_drawn_polygons(earlier) else route_outlines


def _redrawn(earlier: gpd.GeoDataFrame, workload: Workload, routed: Routed, names: list[str]) -> Array:
    """A polygon in WGS84 for each of the named routes. `earlier` is the layer of sectors before the edits."""
    network = workload.network
    served = routed.served
    lines = network.lines_m[served["arc"].to_numpy() // 2]
    owners = served["route"].map({name: place for place, name in enumerate(names)}).to_numpy()
    drawn = earlier.geometry.to_numpy()
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    lay_in = shapely.STRtree(network.plane.to_metres(drawn)).nearest(middles)

    heirs = _heirs(earlier["sector"].tolist(), names, lay_in, owners)
    shapes = np.array([as_multipolygon(drawn[heirs == place]) for place in range(len(names))])
    has_moved = heirs[lay_in] != owners
    if not has_moved.any():
        return shapes

    # The work that stays where it was is one more owner, so the land that is won ends halfway to it.
    lands = outlines(lines, np.where(has_moved, owners, len(names)), len(names) + 1)[:-1]
    won = shapely.set_precision(network.plane.to_degrees(lands), DEGREE_GRID)
    kept = shapely.difference(shapes, shapely.union_all(won, grid_size=DEGREE_GRID), grid_size=DEGREE_GRID)
    return np.array([as_multipolygon(shape) for shape in shapely.union(kept, won, grid_size=DEGREE_GRID)])


def _heirs(drawn_names: list[str], names: list[str], lay_in: Array, owners: Array) -> Array:
    """For each drawn polygon, the route of its name; or else a route of a new name that has most of its work."""
    heirs = np.array([names.index(name) if name in names else _NO_SECTOR for name in drawn_names])
    for polygon in np.flatnonzero(heirs == _NO_SECTOR):
        most = int(np.bincount(owners[lay_in == polygon], minlength=1).argmax())
        if most not in heirs and (lay_in == polygon).any():
            heirs[polygon] = most
    return heirs
