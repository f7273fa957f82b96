"""What an extract says of the ends of its streets: where there is room to turn, and where the road goes on unseen."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.edges import FEWEST_FOR_AN_OUTLINE, THROUGH_ROADS
from arcgis_route.network.osm.extract import UNITS_PER_DEGREE, Extract, Way, is_turning_place
from arcgis_route.network.window import METRES_PER_DEGREE

_RIM_M = 10  # a program that clips ways leaves their ends on the box, give or take its rounding

_DIRECTIONS = 16  # in which the outline of the data is tried for a straight cut
_STRAYS = 3  # ways that may lie wholly beyond a cut, such as the members of a turn restriction
_FEWEST_CROSSINGS = 10  # of a cut


def turning_nodes(extract: Extract) -> set[int]:
    """The turning circles, turning loops and mini roundabouts."""
    return {node for node, tags in extract.node_tags.items() if is_turning_place(tags)}


def stated_dead_ends(extract: Extract, ways: list[Way]) -> set[int]:
    """The nodes with `noexit=yes`, and the ends of such ways."""
    nodes = {node for node, tags in extract.node_tags.items() if tags.get("noexit") == "yes"}
    for way in ways:
        if way.tags.get("noexit") == "yes":
            nodes.update(way.nodes[:1] + way.nodes[-1:])
    return nodes


def beside_gaps(extract: Extract, ways: list[Way]) -> Iterator[int]:
    """The nodes from which a way leads on to a node that is missing."""
    for way in ways:
        for here, there in pairwise(way.nodes):
            if (here in extract.vertices) != (there in extract.vertices):
                yield here if here in extract.vertices else there


def is_beyond_the_data(extract: Extract, way_key: str, xy: Array) -> Array:
    """Whether each position lies outside the area that the extract covers in full, or on its rim."""
    is_beyond = _is_beyond_a_cut(extract, way_key, xy)
    for area in extract.coverage:
        is_beyond |= ~shapely.contains_xy(area, *xy.T)
        is_beyond |= _is_on_the_rim(area, xy)
    return is_beyond


def _is_on_the_rim(area: shapely.Polygon, xy: Array) -> Array:
    """Degrees will do for so short a distance."""
    return shapely.dwithin(area.exterior, shapely.points(xy), _RIM_M / METRES_PER_DEGREE)


def _is_beyond_a_cut(extract: Extract, way_key: str, xy: Array) -> Array:
    """Find the straight cuts of a file that does not state them.

    An extract with complete ways holds each way that has a node on its side of the cut. So the cut is a line that many
    ways cross, that none lies wholly beyond, and beyond which a through road just stops. A coast lacks the last.
    """
    is_beyond = np.zeros(len(xy), bool)
    ways = [way for way in extract.ways.values() if way_key in way.tags and _ends_are_known(extract, way)]
    if len(ways) < FEWEST_FOR_AN_OUTLINE:
        return is_beyond
    lines = [[extract.vertices[node] for node in way.nodes if node in extract.vertices] for way in ways]
    vertices = np.array([vertex for line in lines for vertex in line]) / UNITS_PER_DEGREE
    first_vertex = offsets(np.array([len(line) for line in lines]))[:-1]
    stops = _bare_ends_of_through_roads(extract, ways)

    for angle in np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False):
        outwards = np.array([np.cos(angle), np.sin(angle)])
        reach = vertices @ outwards
        innermost = np.minimum.reduceat(reach, first_vertex)
        outermost = np.maximum.reduceat(reach, first_vertex)
        cut = np.sort(innermost)[-1 - _STRAYS] + _RIM_M / METRES_PER_DEGREE
        crosses = (innermost < cut) & (outermost > cut)
        if crosses.sum() >= _FEWEST_CROSSINGS and (stops @ outwards > cut).any():
            is_beyond |= xy @ outwards > cut
    return is_beyond


def _bare_ends_of_through_roads(extract: Extract, ways: list[Way]) -> Array:
    """The positions at which one ends, and meets no other way."""
    uses = Counter(node for way in ways for node in way.nodes)
    roads = [way for way in ways if way.tags.get("highway") in THROUGH_ROADS]
    ends = [extract.vertices[node] for way in roads for node in (way.nodes[0], way.nodes[-1]) if uses[node] == 1]
    return np.reshape(ends, (-1, 2)) / UNITS_PER_DEGREE


def _ends_are_known(extract: Extract, way: Way) -> bool:
    return bool(way.nodes) and way.nodes[0] in extract.vertices and way.nodes[-1] in extract.vertices
