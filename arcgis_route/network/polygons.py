"""Read the polygons that users give to say where."""

import os
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import numbers
from arcgis_route.inputs.layer_file import POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known
from arcgis_route.network.geometry import WGS84


def read_bbox(value: Any) -> Any:
    try:
        west, south, east, north = numbers(value, 4, "24.93,60.16,24.96,60.18 (west,south,east,north)")
    except ValueError as error:
        raise InputError(f"--bbox {value}: {error}.") from None
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(f"--bbox {value}: the order is west,south,east,north, with west < east and south < north.")
    return shapely.box(west, south, east, north)


def read_polygon(source: Any, layer_name: str = "The layer") -> Any:
    """The union, in WGS84, of the polygons in a file, a GeoDataFrame, a GeoSeries or a shapely geometry."""
    if isinstance(source, str | os.PathLike):
        name, layers = str(source), _read_layers(Path(source))
    elif isinstance(source, gpd.GeoDataFrame | gpd.GeoSeries):
        name, layers = layer_name, [source.geometry]
    elif isinstance(source, shapely.Geometry):
        name, layers = "The geometry", [gpd.GeoSeries([source])]
    else:
        raise InputError(f"{source!r:.40} is no area. Give a file, a GeoDataFrame or a shapely polygon.")
    layers = [layer[layer.geom_type.isin(["Polygon", "MultiPolygon"]) & ~layer.is_empty] for layer in layers]
    layers = [layer for layer in layers if len(layer)]
    if not layers:
        raise InputError(f"{name} holds no readable polygon. Draw the area as a polygon in a GIS, and export it.")
    if len(layers) > 1:
        raise InputError(f"{name} holds {len(layers)} polygon layers. Export the one you mean to its own file.")
    layer = layers[0].to_crs(WGS84) if layers[0].crs else layers[0]
    if not (np.abs(layer.total_bounds) <= (180, 90, 180, 90)).all():
        raise InputError(
            f"{name} is not in longitude and latitude and does not say which coordinate system it uses. "
            "Export it again with its CRS (for a Shapefile, keep the .prj file beside it)."
        )
    polygon = shapely.union_all(shapely.make_valid(layer.force_2d().to_numpy(), method="structure"))
    if not polygon.area:
        raise InputError(f"{name} holds only polygons with no area. Draw the area again.")
    return polygon


def _read_layers(path: Path) -> list[gpd.GeoSeries]:
    file = LayerFile(path.expanduser())
    tables = [file.read(layer) for layer in file.holding(POLYGONS)]
    return [gpd.GeoSeries(table.geometry, crs=table.crs if is_known(table.crs) else None) for table in tables]
