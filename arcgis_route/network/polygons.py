"""Read the polygons that users give to say where."""

import os
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.values import numbers
from arcgis_route.inputs.layer_file import POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known
from arcgis_route.network.geometry import WGS84


def read_bbox(value: object) -> shapely.Polygon:
    """Read west, south, east and north, from four numbers or from text."""
    try:
        west, south, east, north = numbers(value, 4, "24.93,60.16,24.96,60.18 (west,south,east,north)")
    except ValueError as error:
        raise InputError(f"--bbox {value}: {error}.") from None
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(f"--bbox {value}: the order is west,south,east,north, with west < east and south < north.")
    return shapely.box(west, south, east, north)


def read_polygon(source: object, layer_name: str = "The layer") -> shapely.Geometry:
    """Return the union of a source's polygons, in WGS84.

    Args:
        source: A file, a GeoDataFrame, a GeoSeries or a shapely geometry.
        layer_name: What an error calls a GeoDataFrame or a GeoSeries.
    """
    if isinstance(source, str | os.PathLike):
        return _union(_read_layers(Path(source)), str(source))
    if isinstance(source, gpd.GeoDataFrame | gpd.GeoSeries):
        return _union([source.geometry], layer_name)
    if isinstance(source, shapely.Geometry):
        return _union([gpd.GeoSeries([source])], "The geometry")
    raise InputError(f"{source!r:.40} is no area. Give a file, a GeoDataFrame or a shapely polygon.")


def _read_layers(path: Path) -> list[gpd.GeoSeries]:
    file = LayerFile(path.expanduser())
    tables = [file.read(layer) for layer in file.holding(POLYGONS)]
    return [gpd.GeoSeries(table.geometry, crs=table.crs if is_known(table.crs) else None) for table in tables]


def _union(layers: list[gpd.GeoSeries], name: str) -> shapely.Geometry:
    polygons = _only_polygon_layer(layers, name)
    if polygons.crs:
        polygons = polygons.to_crs(WGS84)
    if not (np.abs(polygons.total_bounds) <= (180, 90, 180, 90)).all():
        raise InputError(
            f"{name} is not in longitude and latitude and does not say which coordinate system it uses. "
            "Export it again with its CRS (for a Shapefile, keep the .prj file beside it)."
        )
    mended = shapely.make_valid(polygons.force_2d().to_numpy(), method="structure")
    union = shapely.union_all(mended)
    if not union.area:
        raise InputError(f"{name} holds only polygons with no area. Draw the area again.")
    return union


def _only_polygon_layer(layers: list[gpd.GeoSeries], name: str) -> gpd.GeoSeries:
    """The polygons of the one layer that has any."""
    found = []
    for layer in layers:
        is_polygon = layer.geom_type.isin(["Polygon", "MultiPolygon"]) & ~layer.is_empty
        if is_polygon.any():
            found.append(layer[is_polygon])
    if not found:
        raise InputError(f"{name} holds no readable polygon. Draw the area as a polygon in a GIS, and export it.")
    if len(found) > 1:
        raise InputError(f"{name} holds {len(found)} polygon layers. Export the one you mean to its own file.")
    return found[0]
