"""Lay a network out as the layers of network.gpkg, which can be edited in a GIS. read_saved.py reads them back."""

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.formats.layer import Layer
from arcgis_route.network.geometry import DECIMALS, WGS84
from arcgis_route.network.lines.saved_turns import turn_layer
from arcgis_route.network.street_network import StreetNetwork

# The layers that are saved only if they have rows, with their types of geometry. Each is a field of StreetNetwork.
OPTIONAL_LAYERS = {
    "addresses": "Point",
    "buildings": "Point",
    "address_ranges": "LineString",
    "barriers": "Point",
    "closed_ways": "LineString",
}


def network_layers(network: StreetNetwork, unreachable: Array) -> dict[str, Layer]:
    """The layers by name.

    `unreachable` says of each segment why no route can reach it, or is "" if one can.
    """
    layers = {
        "segments": Layer(network.segments.assign(unreachable=unreachable), "LineString"),
        "banned_turns": Layer(turn_layer(network), "LineString"),
        "nodes": Layer(_node_layer(network), "Point"),
    }
    for name, geometry_type in OPTIONAL_LAYERS.items():
        frame = getattr(network, name)
        if len(frame):
            layers[name] = Layer(frame, geometry_type)
    return layers


def saved_metadata(network: StreetNetwork) -> dict[str, str]:
    """What the file must remember besides its layers."""
    metadata = {"travel": network.travel.travel, "credit": network.credit}
    if network.stated_side:
        metadata["driving_side"] = network.stated_side
    if network.source_crs is not None:
        metadata["source_crs"] = network.source_crs.to_wkt()
    if network.boundary is not None:
        metadata["boundary"] = shapely.to_wkt(network.boundary, DECIMALS)
    return metadata


def _node_layer(network: StreetNetwork) -> gpd.GeoDataFrame:
    nodes = np.unique(network.arc_tail)
    columns = {
        "node": nodes,
        "gate": np.isin(nodes, list(network.gates)),
        "turning_place": np.isin(nodes, list(network.turning_places)),
        "edge": np.isin(nodes, list(network.edge_nodes)),
    }
    return gpd.GeoDataFrame(columns, geometry=shapely.points(network.node_xy[nodes]), crs=WGS84)
