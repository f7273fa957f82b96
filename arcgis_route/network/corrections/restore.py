"""Bring back the closed ways that reading left out, such as private driveways and low tunnels, where `open` means them.

They come back closed. They are then matched and opened like any other segment.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.network.corrections.match import Matcher
from arcgis_route.network.corrections.rules import OPEN
from arcgis_route.network.corrections.streets import REACH_M, Streets
from arcgis_route.network.cut import Cuts, cut_segments, vertex_positions
from arcgis_route.network.geometry import DECIMALS, lengths_m
from arcgis_route.network.osm.rules import ROAD_CLASSES, walking_kmh
from arcgis_route.network.street_network import MINOR, THROUGH, Correction, StreetNetwork

_Vertex = tuple[float, float]

_CLASS = "service"  # their own is not on record
_ON_LINE_M = 0.05
_OFF_MIDDLE = 0.47  # another way may meet a line at its very middle


def with_ways_to_open(network: StreetNetwork, corrections: list[Correction]) -> StreetNetwork:
    """The network, with a closed segment for each part of each left-out way that an `open` correction matches."""
    openings = [correction for correction in corrections if correction.rule == OPEN]
    near = _left_out_near(network, openings)
    if not near:
        return network
    trial, way_of_segment = _with_ways(network, near)
    matcher = Matcher(Streets(trial))
    matched = {stretch.segment for opening in openings for stretch in matcher.match(opening).stretches}
    meant = sorted({way for segment, way in way_of_segment.items() if segment in matched})
    return _with_ways(network, meant)[0] if meant else network


def _left_out_near(network: StreetNetwork, openings: list[Correction]) -> list[int]:
    """Positions in `closed_ways`."""
    if not openings or network.closed_ways.empty:
        return []
    ways = network.plane.to_metres(network.closed_ways.geometry.to_numpy())
    shapes = network.plane.to_metres(np.array([opening.shape for opening in openings]))
    shapes = shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)]
    near = np.unique(shapely.STRtree(ways).query(shapes, "dwithin", REACH_M)[1])
    spots = shapely.line_interpolate_point(ways[near], _OFF_MIDDLE, normalized=True)
    on_segment, _ = shapely.STRtree(network.lines_m).query(spots, "dwithin", _ON_LINE_M)
    return np.delete(near, on_segment).tolist()


def _with_ways(network: StreetNetwork, ways: list[int]) -> tuple[StreetNetwork, dict[int, int]]:
    """Join these ways to the streets and to each other at shared vertices. Also return each new segment's way."""
    vertices_of = {way: _vertices(network.closed_ways.geometry.iat[way]) for way in ways}
    uses = Counter(vertex for vertices in vertices_of.values() for vertex in vertices)
    network = cut_segments(network, _cuts_at(network, set(uses))).network
    old_nodes = np.unique(network.arc_tail).tolist()
    node_at = dict(zip(map(tuple, network.node_xy[old_nodes].round(DECIMALS).tolist()), old_nodes, strict=True))
    mouths = {node_at[vertex] for vertex in uses if vertex in node_at}

    rows: list[dict[str, object]] = []
    way_of_segment = {}
    next_node = network.node_count
    for way, vertices in vertices_of.items():
        inner = [at for at in range(1, len(vertices) - 1) if vertices[at] in node_at or uses[vertices[at]] > 1]
        for number, (first, last) in enumerate(pairwise([0, *inner, len(vertices) - 1]), 1):
            line = shapely.LineString(vertices[first : last + 1])
            if not line.length:
                continue
            for end in (vertices[first], vertices[last]):
                if end not in node_at:
                    node_at[end] = next_node
                    next_node += 1
            way_of_segment[len(network.segments) + len(rows)] = way
            ends = {"from_node": node_at[vertices[first]], "to_node": node_at[vertices[last]]}
            rows.append({"segment": f"c{way + 1}-{number}", **_row(network, way, line), **ends})

    segments = pd.concat([network.segments, gpd.GeoDataFrame(rows, crs=network.segments.crs)], ignore_index=True)
    joined = replace(
        network, segments=segments, cut_nodes=network.cut_nodes - mouths, edge_nodes=network.edge_nodes - mouths
    )
    return joined, way_of_segment


def _vertices(line: shapely.LineString) -> list[_Vertex]:
    return [(x, y) for x, y in shapely.get_coordinates(shapely.remove_repeated_points(line)).round(DECIMALS).tolist()]


def _cuts_at(network: StreetNetwork, wanted: set[_Vertex]) -> Cuts:
    lines = network.column("geometry")
    spots = network.plane.to_metres(shapely.points(list(wanted)))
    cuts: Cuts = {}
    for segment in np.unique(shapely.STRtree(network.lines_m).query(spots, "dwithin", _ON_LINE_M)[1]).tolist():
        is_wanted = [(x, y) in wanted for x, y in shapely.get_coordinates(lines[segment]).round(DECIMALS).tolist()]
        cuts[segment] = vertex_positions(network, segment)[is_wanted].tolist()
    return cuts


def _row(network: StreetNetwork, way: int, line: shapely.LineString) -> dict[str, object]:
    """Such a way has no work of its own. One with a name is taken for a road, and one without for a driveway."""
    travel = network.travel
    name = network.closed_ways["name"].iat[way]
    return {
        "name": name,
        "highway": _CLASS,
        "role": THROUGH if name else MINOR,
        "forward": False,
        "backward": False,
        "closed": network.closed_ways["closed"].iat[way],
        "local_only": False,
        "speed_kmh": float(ROAD_CLASSES[_CLASS].truck_kmh if travel.drives else walking_kmh(_CLASS, travel)),
        "roundabout": False,
        "busy": False,
        "demand": np.nan,
        "length_m": lengths_m(np.array([line]))[0].round(2),
        "geometry": line,
    }
