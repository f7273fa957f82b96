"""Keep the barriers and the closed ways as they are mapped, so that a user can be shown what cuts work off."""

from itertools import groupby

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.network.closures import Closure, closure_table
from arcgis_route.network.osm.extract import UNITS_PER_DEGREE, Extract, Tags
from arcgis_route.network.osm.hours import Period
from arcgis_route.network.osm.rules import Passage, closing_tag
from arcgis_route.network.osm.segments import Part
from arcgis_route.network.osm.use import node_use
from arcgis_route.request.travel import Travel


def barrier_table(
    extract: Extract, barriers: dict[int, Tags], parts: list[Part], travel: Travel, period: Period
) -> gpd.GeoDataFrame:
    """Make `StreetNetwork.barriers` of the closed nodes that stand on a street."""
    names: dict[int, str] = {}
    for part in parts:
        for node in (part.nodes[0], part.nodes[-1]):
            if node in barriers and not names.get(node):
                names[node] = part.passage.name
    closures = []
    for node, name in names.items():
        tags = barriers[node]
        use = node_use(tags, travel, period)
        mapped = [f"{key}={tags[key]}" for key in ("barrier", "locked") if tags.get(key, "no") != "no"]
        if use.tag:
            mapped.append(use.tag)
        spot = shapely.Point(np.divide(extract.vertices[node], UNITS_PER_DEGREE))
        closures.append(Closure(name, use.closed, ", ".join(mapped), spot))
    return closure_table(closures)


def closed_way_table(extract: Extract, closed: dict[int, Passage], travel: Travel, period: Period) -> gpd.GeoDataFrame:
    """Make `StreetNetwork.closed_ways`. `closed` has the passage of each by its id."""
    closures = []
    for way_id, passage in closed.items():
        way = extract.ways[way_id]
        tag = closing_tag(way.tags, travel, period)
        for is_present, nodes in groupby(way.nodes, extract.vertices.__contains__):
            vertices = [extract.vertices[node] for node in nodes] if is_present else []
            if len(vertices) > 1:
                line = shapely.linestrings(np.divide(vertices, UNITS_PER_DEGREE))
                closures.append(Closure(passage.name, passage.closed, tag, line))
    return closure_table(closures)
