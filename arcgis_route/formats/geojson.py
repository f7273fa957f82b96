"""GeoJSON as in RFC 7946, of points, lines and polygons.

GDAL is not used here: on reading it guesses types, and would turn a street named 2024-05-01 into a date.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets

_DECIMALS = 7  # about a centimetre
_AREA = 2  # the dimensions of a polygon


class Features(NamedTuple):
    properties: list[dict[str, object]]
    geometries: Array


def write_geojson(path: Path, properties: Sequence[Mapping[str, object]], geometries: Array, credit: str) -> None:
    """Write one feature on each line."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"type":"FeatureCollection","attribution":{encode(credit)},"features":[')
        separator = "\n"
        for row, geometry in zip(properties, _as_json(geometries), strict=True):
            file.write(separator + encode({"type": "Feature", "properties": row, "geometry": geometry}))
            separator = ",\n"
        file.write("\n]}\n")


def _as_json(geometries: Array) -> Iterator[dict[str, object]]:
    if (shapely.get_dimensions(geometries) == _AREA).any():
        rounded = shapely.transform(geometries, lambda xy: xy.round(_DECIMALS))
        yield from map(shapely.geometry.mapping, rounded)
        return
    # Points and lines come in thousands, so their coordinates are fetched all at once.
    xy = shapely.get_coordinates(geometries).round(_DECIMALS).tolist()
    for first, end in pairwise(offsets(shapely.get_num_coordinates(geometries)).tolist()):
        if end == first + 1:
            yield {"type": "Point", "coordinates": xy[first]}
        else:
            yield {"type": "LineString", "coordinates": xy[first:end]}


def read_geojson(path: Path, *geometry_types: str) -> Features:
    """Read a file whose features must each be of one of these types, such as "Point" or "MultiPolygon"."""
    features = json.loads(path.read_bytes())["features"]
    shapes = [feature["geometry"] for feature in features]
    if any(shape["type"] not in geometry_types for shape in shapes):
        raise ValueError(f"every feature must be a {' or a '.join(geometry_types)}")
    coordinates = [shape["coordinates"] for shape in shapes]
    if not shapes:
        geometries = np.empty(0, object)
    elif geometry_types == ("Point",):
        geometries = shapely.points(np.array(coordinates, float))
    elif geometry_types == ("LineString",):
        vertices = np.array([xy for line in coordinates for xy in line], float)
        owners = np.repeat(np.arange(len(shapes)), [len(line) for line in coordinates])
        geometries = shapely.linestrings(vertices, indices=owners)
    else:
        geometries = np.array([shapely.geometry.shape(shape) for shape in shapes])
    return Features([feature["properties"] for feature in features], geometries)
