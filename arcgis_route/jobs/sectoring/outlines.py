"""Polygons for sectors. Land goes with the nearest served street, so borders run through the middle of blocks."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array

_SPACING_M, _MOST_SAMPLES = 12, 60_000
_MARGIN_M = 60
_GAP_M = 350  # wider open land between streets is left out, unless it is enclosed
_GRID_M = 0.1
_SMOOTHING_M = 8


def outlines(lines: Array, owners: Array, count: int) -> Array:
    """A MultiPolygon for each owner. All is in metres. Neighbours share their vertices, so they cannot overlap."""
    xy, sample_owners = _samples(lines, owners)
    area = _area(lines)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=area, ordered=True))
    edges = [area.boundary]
    if count > 1:
        edges += [
            shapely.union_all(cells[sample_owners == owner], grid_size=_GRID_M).boundary for owner in range(count)
        ]
    faces = shapely.get_parts(
        shapely.polygonize([shapely.union_all([edge for edge in edges if edge], grid_size=_GRID_M)])
    )
    inner = shapely.point_on_surface(faces)
    faces, inner = (values[shapely.contains(area, inner)] for values in (faces, inner))
    face_owners = sample_owners[KDTree(xy).query(shapely.get_coordinates(inner))[1]]
    parts, part_owners = shapely.get_parts(
        [shapely.union_all(faces[face_owners == owner]) for owner in range(count)], return_index=True
    )
    # A scrap of land with no street in it would only clutter the map.
    has_street = np.isin(np.arange(len(parts)), shapely.STRtree(shapely.points(xy)).query(parts, "contains")[0])
    parts = shapely.coverage_simplify(parts, _SMOOTHING_M)
    return np.array([as_multipolygon(parts[has_street & (part_owners == owner)]) for owner in range(count)])


def as_multipolygon(shape: Any) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area])


def _samples(lines: Array, owners: Array) -> tuple[Array, Array]:
    """Points along the lines, short of their ends. A street with two owners gives each a kerb."""
    lengths = shapely.length(lines)
    counts = np.ceil(lengths / max(_SPACING_M, lengths.sum() / _MOST_SAMPLES)).astype(np.int64)
    line = np.repeat(np.arange(len(lines)), counts)
    shares = (np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[line]
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lines[line], shares, normalized=True))
    first = np.unique(xy.round(), axis=0, return_index=True)[1]
    # Points on a regular grid would leave four cells meeting in rounding errors.
    return xy[first] + np.random.default_rng(0).uniform(-0.01, 0.01, (len(first), 2)), owners[line[first]]


def _area(lines: Array) -> Any:
    wide = shapely.union_all(shapely.buffer(shapely.simplify(lines, 10), _GAP_M, quad_segs=3))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(wide))))
    area = shapely.simplify(shapely.buffer(filled, _MARGIN_M - _GAP_M, quad_segs=3), 10)
    shapely.prepare(area)
    return area
