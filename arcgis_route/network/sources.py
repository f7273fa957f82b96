"""Tell what kind of file or object holds the streets, and read it."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.inputs.file_names import OSM_SUFFIXES, names_a_file
from arcgis_route.inputs.layer_file import LINES, POLYGONS, LayerFile
from arcgis_route.inputs.limits import LARGEST_MAP, LARGEST_TEXT, check_size
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.network.lines.build import build_from_lines
from arcgis_route.network.lines.graphml import graph_table, is_osmnx_graph
from arcgis_route.network.lines.read_saved import is_saved_network, read_saved
from arcgis_route.network.lines.sheets import read_sheet_lines
from arcgis_route.network.osm.build import build_network
from arcgis_route.network.osm.files import read_osm_file
from arcgis_route.network.osm.graphs import graph_notes, read_graph, restore_types
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.window import Window, empty_window_error
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

if TYPE_CHECKING:
    import networkx as nx

# Of several line layers in a file, one with such a name holds the streets.
_STREET_LAYER = "^segments$|street|road|cent(er|re)line|logradouro|eixo|calle|^vias?$"


def read_streets(
    area: object, travel: Travel, options: LayerOptions, window: Window | None, listener: Listener
) -> StreetNetwork | None:
    """Read the streets that `area` holds. Return None for a place name or a polygon, whose streets must be downloaded.

    Args:
        area: Whatever the user gave: a path, a GeoDataFrame, a graph, a place name or a polygon.
        travel: The traveller, and the rules that decide which streets are open.
        options: How to read a layer of lines.
        window: If given, streets far outside it need not be read.
        listener: Hears what is being read, and how its fields are understood.
    """
    reader = _Reader(travel, options, window, listener)
    if hasattr(area, "is_directed"):
        return reader.graph(area, "The graph")
    if isinstance(area, gpd.GeoSeries):
        return reader.frame(gpd.GeoDataFrame(geometry=area))
    if isinstance(area, gpd.GeoDataFrame):
        return reader.frame(area)
    if isinstance(area, os.PathLike) or (isinstance(area, str) and names_a_file(area)):
        return reader.file(Path(area).expanduser())
    return None


@dataclass(frozen=True)
class _Reader:
    """A method for each kind of source. Those that may meet a polygon return None for it."""

    travel: Travel
    options: LayerOptions
    window: Window | None
    listener: Listener

    def file(self, path: Path) -> StreetNetwork | None:
        if not path.exists():
            raise InputError(f"There is no file {path}. Check the name and the folder.")
        self.listener(Progress(f"Reading {path}"))
        suffix = path.suffix.lower()
        if suffix in OSM_SUFFIXES or (path.is_file() and not suffix):
            return self.osm_file(path)
        if suffix == ".graphml":
            return self.graph(_read_graphml(path), path.name)
        if suffix in (*CSV_SUFFIXES, *XLSX_SUFFIXES) and (table := read_sheet_lines(path, self.options)):
            return self.lines(table)
        return self.layer_file(LayerFile(path, self.options.encoding))

    def osm_file(self, path: Path) -> StreetNetwork:
        check_size(path, LARGEST_MAP, "an OpenStreetMap file")
        extract = read_osm_file(path, self.window)
        if self.window and not extract.has_way_with(self.travel.way_key):
            raise empty_window_error(path.name)
        return build_network(extract, self.travel, path.name)

    def layer_file(self, file: LayerFile) -> StreetNetwork | None:
        line_layers = file.holding(LINES)
        if not line_layers:
            if file.holding(POLYGONS):
                return None
            raise InputError(
                f"{file.path} holds neither street lines nor a readable polygon. "
                "Give the streets as AREA, and meters or bins by --points."
            )
        layer = file.choose(line_layers, self.options.layer, "--layer", _STREET_LAYER)
        table = file.read(layer)
        if is_saved_network(table):
            return read_saved(file, layer, table, self.options, self.travel)
        return self.lines(file.with_row_ids(layer, table))

    def frame(self, frame: gpd.GeoDataFrame) -> StreetNetwork | None:
        is_line = shapely.get_dimensions(frame.geometry.to_numpy()) == LINES
        if not is_line.any():
            return None
        return self.lines(from_frame(frame, "the street layer"))

    def graph(self, graph: "nx.Graph", name: str) -> StreetNetwork:
        if not is_osmnx_graph(graph):
            return self.lines(graph_table(graph, name))
        network = build_network(read_graph(graph, self.travel), self.travel, name)
        return replace(network, notes=network.notes + graph_notes(graph, self.travel))

    def lines(self, table: Table) -> StreetNetwork:
        return build_from_lines(table, self.options, self.travel, self.window, self.listener)


def _read_graphml(path: Path) -> "nx.Graph":
    import networkx as nx  # slow to import, and only GraphML needs it

    check_size(path, LARGEST_TEXT, "a GraphML file")
    try:
        graph = nx.read_graphml(path, force_multigraph=True)
        if is_osmnx_graph(graph):
            restore_types(graph)
    except (
        OSError,
        SyntaxError,
        TypeError,
        ValueError,
        KeyError,
        nx.NetworkXError,
        shapely.errors.GEOSException,
    ) as error:
        raise InputError(f"{path} cannot be read as GraphML ({error}). Export it again.") from error
    return graph
