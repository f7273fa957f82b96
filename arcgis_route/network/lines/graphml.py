"""Read a graph that osmnx did not make as a layer of lines."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import geopandas as gpd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import candidates
from arcgis_route.inputs.projection import read_crs
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.network.lines.fields import SYNONYMS

if TYPE_CHECKING:
    import networkx as nx


def is_osmnx_graph(graph: "nx.Graph") -> bool:
    """Whether any edge has the attributes that osmnx gives."""
    return any("osmid" in data or {"highway", "length"} <= data.keys() for *_, data in graph.edges(data=True))


def graph_table(graph: "nx.Graph", source: str) -> Table:
    """Make a feature of each edge.

    An edge runs along its `geometry`, which may be in WKT, or else straight between its nodes. Directed edges
    are one-way, unless an attribute says otherwise.
    """
    rows = []
    lines = []
    for tail, head, data in graph.edges(data=True):
        line = data.get("geometry")
        if isinstance(line, str):
            line = shapely.from_wkt(line, on_invalid="ignore")
        if not line:
            line = shapely.LineString([_position(graph, tail, source), _position(graph, head, source)])
        lines.append(line)
        rows.append({name: value for name, value in data.items() if name != "geometry"})
    crs = read_crs(graph.graph.get("crs"), f"{source}: crs")
    frame = gpd.GeoDataFrame(rows, geometry=lines, crs=crs)
    if not candidates(list(frame.columns), SYNONYMS["oneway"]):
        frame["oneway"] = "yes" if graph.is_directed() else "no"
    return from_frame(frame, source)


def _position(graph: "nx.Graph", node: Hashable, source: str) -> tuple[float, float]:
    data = graph.nodes[node]
    x_names = candidates(list(data), "x lon lng longitude")
    y_names = candidates(list(data), "y lat latitude")
    try:
        return float(data[x_names[0]]), float(data[y_names[0]])
    except (IndexError, ValueError):
        raise InputError(f"{source}: node {node} has no position. Give nodes x and y, or lon and lat.") from None
