"""Addresses and buildings, each as one point."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd

from arcgis_route.network.geometry import WGS84
from arcgis_route.network.osm.extract import Extract, Tags, is_site
from arcgis_route.network.street_network import SITE_COLUMNS

# Buildings with neither a meter nor a bin of their own.
_OUTBUILDINGS = {
    *("no", "barn", "bridge", "carport", "construction", "cowshed", "farm_auxiliary", "garage", "garages"),
    *("greenhouse", "hut", "roof", "ruins", "shed", "silo", "stable", "storage_tank", "transformer_tower"),
}


def read_sites(extract: Extract) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the addresses and the buildings."""
    rows = []
    for name, nodes, tags in _objects(extract):
        if outline := [extract.vertices[node] for node in set(nodes) if node in extract.vertices]:
            x, y = (round(sum(values) / len(outline)) for values in zip(*outline, strict=True))
            is_building = tags.get("building", "no") not in _OUTBUILDINGS
            street = tags.get("addr:street") or tags.get("addr:place", "")
            rows.append((name, street, *(tags.get(f"addr:{key}", "") for key in SITE_COLUMNS[2:]), x, y, is_building))
    table = pd.DataFrame(rows, columns=[*SITE_COLUMNS, "x", "y", "is_building"])
    points = gpd.points_from_xy(table["x"].to_numpy(float) / 1e7, table["y"].to_numpy(float) / 1e7)
    sites = gpd.GeoDataFrame(table[SITE_COLUMNS], geometry=points, crs=WGS84)
    addresses, buildings = sites[sites["housenumber"] != ""], sites[table["is_building"].to_numpy(np.bool_)]
    return addresses.reset_index(drop=True), buildings.reset_index(drop=True)


def _objects(extract: Extract) -> Iterator[tuple[str, list[int], Tags]]:
    for node, tags in sorted(extract.node_tags.items()):
        if is_site(tags):
            yield f"n{node}", [node], tags
    for way_id, way in sorted(extract.ways.items()):
        if is_site(way.tags):
            yield f"w{way_id}", way.nodes, way.tags
    for relation_id, relation in sorted(extract.relations.items()):
        if is_site(relation.tags) and relation.tags.get("type") == "multipolygon":
            rings = [m.ref for m in relation.members if m.kind == "w" and m.role != "inner" and m.ref in extract.ways]
            yield (
                f"r{relation_id}",
                [node for ring in rings for node in extract.ways[ring].nodes],
                relation.tags,
            )
