"""A graph that osmnx did not make, as a line layer."""

from typing import Any

import geopandas as gpd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import candidates
from arcgis_route.inputs.projection import read_crs
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.network.lines.fields import SYNONYMS


def is_osmnx_graph(graph: Any) -> bool:
    return any("osmid" in data or {"highway", "length"} <= data.keys() for *_, data in graph.edges(data=True))


def graph_table(graph: Any, source: str) -> Table:
    """Edges run between their nodes' x and y, or along a `geometry` in WKT. Directed edges are one-way."""

    def place(node: Any) -> tuple[float, float]:
        data = graph.nodes[node]
        x, y = (candidates(list(data), names) for names in ("x lon lng longitude", "y lat latitude"))
        try:
            return float(data[x[0]]), float(data[y[0]])
        except (IndexError, ValueError):
            raise InputError(f"{source}: node {node} has no position. Give nodes x and y, or lon and lat.") from None

    rows, lines = [], []
    for tail, head, data in graph.edges(data=True):
        row = {name: value for name, value in data.items() if name != "geometry"}
        line = data.get("geometry")
        line = shapely.from_wkt(line, on_invalid="ignore") if isinstance(line, str) else line
        lines.append(line or shapely.LineString([place(tail), place(head)]))
        rows.append(row)
    frame = gpd.GeoDataFrame(rows, geometry=lines, crs=read_crs(graph.graph.get("crs"), f"{source}: crs"))
    if not candidates(list(frame.columns), SYNONYMS["oneway"]):
        frame["oneway"] = "yes" if graph.is_directed() else "no"
    return from_frame(frame, source)
