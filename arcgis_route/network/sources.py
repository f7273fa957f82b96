"""Tell what kind of file or object holds the streets, and read it."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.layer_file import LINES, POLYGONS, LayerFile
from arcgis_route.inputs.limits import LARGEST_MAP, LARGEST_TEXT, check_size
from arcgis_route.inputs.table import from_frame
from arcgis_route.network.lines.build import build_from_lines
from arcgis_route.network.lines.graphml import graph_table, is_osmnx_graph
from arcgis_route.network.lines.saved import is_saved_network, read_saved
from arcgis_route.network.osm import files
from arcgis_route.network.osm.build import build_network
from arcgis_route.network.osm.graphs import graph_notes, read_graph
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.window import Window, outside
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

_STREET_LAYER = "^segments$|street|road|cent(er|re)line|logradouro|eixo|calle|^vias?$"


def read_streets(
    area: Any, travel: Travel, options: LayerOptions, window: Window | None, listener: Listener
) -> StreetNetwork | None:
    """None if the area is a place name or a polygon, whose streets are yet to be downloaded."""
    if hasattr(area, "is_directed"):
        return _from_graph(area, "The graph", travel, options, window, listener)
    if isinstance(area, gpd.GeoDataFrame | gpd.GeoSeries):
        frame = gpd.GeoDataFrame(geometry=area) if isinstance(area, gpd.GeoSeries) else area
        if (shapely.get_dimensions(frame.geometry.to_numpy()) == LINES).any():
            return build_from_lines(from_frame(frame, "the street layer"), options, travel, window, listener)
    if not isinstance(area, str | os.PathLike) or (isinstance(area, str) and not names_a_file(area)):
        return None
    path = Path(area).expanduser()
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    listener(Progress(f"Reading {path}"))
    if path.suffix.lower() in files.SUFFIXES or (path.is_file() and not path.suffix):
        check_size(path, LARGEST_MAP, "an OpenStreetMap file")
        extract = files.read_osm_file(path, window)
        if window and not any(travel.way_key in way.tags for way in extract.ways.values()):
            raise outside(path.name)
        return build_network(extract, travel, path.name)
    if path.suffix.lower() == ".graphml":
        return _from_graph(_read_graphml(path), path.name, travel, options, window, listener)
    return _from_layer_file(LayerFile(path, options.encoding), travel, options, window, listener)


def _from_layer_file(
    file: LayerFile, travel: Travel, options: LayerOptions, window: Window | None, listener: Listener
) -> StreetNetwork | None:
    if not file.holding(LINES):
        if file.holding(POLYGONS):
            return None
        raise InputError(
            f"{file.path} holds neither street lines nor a readable polygon. "
            "Give the streets as AREA, and meters or bins by --points."
        )
    layer = file.choose(file.holding(LINES), options.layer, "--layer", _STREET_LAYER)
    table = file.read(layer)
    if is_saved_network(table):
        return read_saved(file, layer, table, options, travel)
    return build_from_lines(table, options, travel, window, listener)


def _from_graph(
    graph: Any, name: str, travel: Travel, options: LayerOptions, window: Window | None, listener: Listener
) -> StreetNetwork:
    if not is_osmnx_graph(graph):
        return build_from_lines(graph_table(graph, name), options, travel, window, listener)
    network = build_network(read_graph(graph, travel), travel, name)
    return replace(network, notes=network.notes + graph_notes(graph, travel))


def _read_graphml(path: Path) -> Any:
    import networkx as nx

    check_size(path, LARGEST_TEXT, "a GraphML file")
    try:
        graph = nx.read_graphml(path, force_multigraph=True)
        if not is_osmnx_graph(graph):
            return graph
        import osmnx as ox

        return ox.load_graphml(path)
    except (OSError, SyntaxError, ValueError, KeyError, nx.NetworkXError, shapely.errors.GEOSException) as error:
        raise InputError(f"{path} cannot be read as GraphML ({error}). Export it again.") from error
