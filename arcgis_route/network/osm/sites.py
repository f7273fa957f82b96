"""Addresses and buildings, each as one point."""

from collections.abc import Iterator
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from arcgis_route.network.geometry import WGS84
from arcgis_route.network.osm.extract import UNITS_PER_DEGREE, WAY, Extract, Relation, Tags, is_site
from arcgis_route.network.street_network import SITE_COLUMNS

# Buildings with neither a meter nor a bin of their own.
_OUTBUILDINGS = {
    "no",
    "barn",
    "bridge",
    "carport",
    "construction",
    "cowshed",
    "farm_auxiliary",
    "garage",
    "garages",
    "greenhouse",
    "hut",
    "roof",
    "ruins",
    "shed",
    "silo",
    "stable",
    "storage_tank",
    "transformer_tower",
}


class Sites(NamedTuple):
    """Two tables of points with SITE_COLUMNS. A building with an address is in both."""

    addresses: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame


class _Site(NamedTuple):
    id: str  # such as w123 for way 123
    street: str
    housenumber: str
    postcode: str
    city: str
    x: int  # in the units of a Vertex
    y: int
    is_building: bool


def read_sites(extract: Extract) -> Sites:
    """Find the addresses and the buildings. Each stands at the mean of its nodes."""
    table = pd.DataFrame(list(_sites(extract)), columns=list(_Site._fields))
    longitudes = table["x"].to_numpy(float) / UNITS_PER_DEGREE
    latitudes = table["y"].to_numpy(float) / UNITS_PER_DEGREE
    sites = gpd.GeoDataFrame(table[SITE_COLUMNS], geometry=gpd.points_from_xy(longitudes, latitudes), crs=WGS84)
    return Sites(
        addresses=sites[sites["housenumber"] != ""].reset_index(drop=True),
        buildings=sites[table["is_building"].to_numpy(np.bool_)].reset_index(drop=True),
    )


def _sites(extract: Extract) -> Iterator[_Site]:
    for site_id, nodes, tags in _site_objects(extract):
        outline = [extract.vertices[node] for node in set(nodes) if node in extract.vertices]
        if not outline:
            continue
        xs, ys = zip(*outline, strict=True)
        yield _Site(
            id=site_id,
            street=tags.get("addr:street") or tags.get("addr:place", ""),
            housenumber=tags.get("addr:housenumber", ""),
            postcode=tags.get("addr:postcode", ""),
            city=tags.get("addr:city", ""),
            x=round(sum(xs) / len(outline)),
            y=round(sum(ys) / len(outline)),
            is_building=tags.get("building", "no") not in _OUTBUILDINGS,
        )


def _site_objects(extract: Extract) -> Iterator[tuple[str, list[int], Tags]]:
    """The id, the nodes and the tags of each node, way and relation that is a site."""
    for node, tags in sorted(extract.node_tags.items()):
        if is_site(tags):
            yield f"n{node}", [node], tags
    for way_id, way in sorted(extract.ways.items()):
        if is_site(way.tags):
            yield f"w{way_id}", way.nodes, way.tags
    for relation_id, relation in sorted(extract.relations.items()):
        if is_site(relation.tags) and relation.tags.get("type") == "multipolygon":
            yield f"r{relation_id}", _outer_nodes(relation, extract), relation.tags


def _outer_nodes(relation: Relation, extract: Extract) -> list[int]:
    nodes = []
    for member in relation.members:
        if member.kind == WAY and member.role != "inner" and member.ref in extract.ways:
            nodes += extract.ways[member.ref].nodes
    return nodes
