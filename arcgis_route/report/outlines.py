"""Polygons for sectors. Land goes with the nearest served street, so borders run through the middle of blocks."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.prepare.drawn import as_multipolygon

_SPACING_M = 12
_MOST_SAMPLES = 60_000
_MARGIN_M = 60
_GAP_M = 350  # wider open land between streets is left out, unless it is enclosed
_GRID_M = 0.1
_SMOOTHING_M = 8


def outlines(lines: Array, owners: Array, count: int) -> Array:
    """A MultiPolygon for each owner. All is in metres. Neighbours share their vertices, so they cannot overlap."""
    xy, sample_owners = _samples(lines, owners)
    area = _area(lines)
    faces = _faces(area, xy, sample_owners, count)
    inner_points = shapely.point_on_surface(faces)
    is_inside = shapely.contains(area, inner_points)
    faces = faces[is_inside]
    face_owners = sample_owners[KDTree(xy).query(shapely.get_coordinates(inner_points[is_inside]))[1]]
    lands = [shapely.union_all(faces[face_owners == owner]) for owner in range(count)]
    parts, part_owners = shapely.get_parts(lands, return_index=True)
    # A scrap of land with no street in it would only clutter the map.
    has_street = np.isin(np.arange(len(parts)), shapely.STRtree(shapely.points(xy)).query(parts, "contains")[0])
    parts = shapely.coverage_simplify(parts, _SMOOTHING_M)
    return np.array([as_multipolygon(parts[has_street & (part_owners == owner)]) for owner in range(count)])


def _faces(area: shapely.Geometry, xy: Array, owners: Array, count: int) -> Array:
    """The polygons between the edge of the area and the borders of the owners' Voronoi cells."""
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=area, ordered=True))
    edges = [area.boundary]
    if count > 1:
        edges += [shapely.union_all(cells[owners == owner], grid_size=_GRID_M).boundary for owner in range(count)]
    noded = shapely.union_all([edge for edge in edges if edge], grid_size=_GRID_M)
    return shapely.get_parts(shapely.polygonize([noded]))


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


def _area(lines: Array) -> shapely.Geometry:
    """The land around the lines, with narrow gaps and enclosed holes filled."""
    wide = shapely.union_all(shapely.buffer(shapely.simplify(lines, 10), _GAP_M, quad_segs=3))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(wide))))
    area = shapely.simplify(shapely.buffer(filled, _MARGIN_M - _GAP_M, quad_segs=3), 10)
    shapely.prepare(area)
    return area
