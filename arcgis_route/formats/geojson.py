"""GeoJSON as in RFC 7946, of points, lines or multipolygons.

GDAL is not used here: on reading it guesses types, and would turn a street named 2024-05-01 into a date.
"""

import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets


def write_geojson(path: Path, properties: list[dict[str, Any]], geometries: Array, credit: str) -> None:
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"type":"FeatureCollection","attribution":{encode(credit)},"features":[')
        for number, (row, geometry) in enumerate(zip(properties, _geometries(geometries), strict=True)):
            file.write(
                f"{',' if number else ''}\n{encode({'type': 'Feature', 'properties': row, 'geometry': geometry})}"
            )
        file.write("\n]}\n")


def _geometries(geometries: Array) -> Iterator[dict[str, Any]]:
    if len(geometries) and geometries[0].geom_type == "MultiPolygon":
        yield from map(shapely.geometry.mapping, shapely.transform(geometries, lambda xy: xy.round(7)))
        return
    xy = shapely.get_coordinates(geometries).round(7).tolist()
    for first, end in pairwise(offsets(shapely.get_num_coordinates(geometries)).tolist()):
        kind, coordinates = ("Point", xy[first]) if end == first + 1 else ("LineString", xy[first:end])
        yield {"type": kind, "coordinates": coordinates}


def read_geojson(path: Path, kind: str) -> tuple[list[dict[str, Any]], Array]:
    features = json.loads(path.read_bytes())["features"]
    if any(feature["geometry"]["type"] != kind for feature in features):
        raise ValueError(f"every feature must be a {kind}")
    parts = [feature["geometry"]["coordinates"] for feature in features]
    if not parts:
        geometries = np.empty(0, object)
    elif kind == "MultiPolygon":
        geometries = np.array([shapely.geometry.shape(feature["geometry"]) for feature in features])
    elif kind == "Point":
        geometries = shapely.points(np.array(parts, float))
    else:
        owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        geometries = shapely.linestrings(np.array([xy for part in parts for xy in part], float), indices=owners)
    return [feature["properties"] for feature in features], geometries
