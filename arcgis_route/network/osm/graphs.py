"""Turn an osmnx graph back into an Extract, so that the same rules apply as to a file."""

import ast
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import pyproj
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.projection import read_crs
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.osm.directions import RINGS, implies_one_way
from arcgis_route.network.osm.extract import Extract, Tags, Vertex, Way, vertex
from arcgis_route.network.osm.rules import ROAD_CLASSES, SERVICE_ROLES
from arcgis_route.network.street_network import MINOR, STREET
from arcgis_route.request.travel import Travel

if TYPE_CHECKING:
    import networkx as nx

_Attributes = Mapping[str, object]  # of a node or an edge

_NOT_TAGS = {"geometry", "length", "oneway", "osmid", "reversed", "x", "y"}
_MISSING = ("", "nan", "None", "<NA>")
_SERVICE_OF_ROLE = {STREET: "alley", MINOR: "driveway"}  # a `service` tag that gives each role back
_ONE_WAY_OF_REVERSED = {"False": "yes", "True": "-1"}


class _Course(NamedTuple):
    """Where an edge runs."""

    tail: int
    head: int
    inner: tuple[Vertex, ...]

    def reversed(self) -> "_Course":
        return _Course(self.head, self.tail, self.inner[::-1])


def graph_notes(graph: "nx.Graph", travel: Travel) -> tuple[str, ...]:
    """Warnings of what a driver needs and the graph lacks."""
    if not travel.drives:
        return ()
    notes = ["An osmnx graph holds no turn restrictions, so none are obeyed. An OpenStreetMap file has them."]
    if all(graph.has_edge(head, tail) for tail, head in graph.edges()):
        notes.append("The graph has no one-way street. If osmnx built it for walking, it has lost them.")
    return tuple(notes)


def restore_types(graph: "nx.Graph") -> None:
    """Undo what any version of osmnx did to save a graph: it wrote each attribute as Python prints it."""
    for _, data in graph.nodes(data=True):
        _restore(data)
        data.update({axis: float(data[axis]) for axis in ("x", "y") if axis in data})
    for *_, data in graph.edges(data=True):
        _restore(data)
        if "geometry" in data:
            data["geometry"] = shapely.from_wkt(data["geometry"])
            if data["geometry"].geom_type != "LineString":
                raise ValueError("an edge's geometry is no LineString")


def _restore(data: dict[str, object]) -> None:
    for key, text in list(data.items()):
        if text in _MISSING:
            del data[key]
        elif isinstance(text, str) and text.startswith("[") and text.endswith("]"):
            data[key] = _listed(text)


def _listed(text: str) -> object:
    """The values of a printed list. A name may merely look like one."""
    is_of_ids = "'" not in text and '"' not in text
    if is_of_ids and (ids := re.findall(r"\b(\d+)L?\b", text)):  # as 12, 12L or np.int64(12)
        return ids
    try:
        return ast.literal_eval(re.sub(r"(?<=[\[ ])nan(?=[,\]])", "None", text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return text


def read_graph(graph: "nx.Graph", travel: Travel) -> Extract:
    """Make a way of each edge, or of each pair of edges that are the two directions of one street."""
    if travel.drives and not graph.is_directed():
        raise InputError("An undirected graph has lost its one-way streets. Pass osmnx's MultiDiGraph.")
    if not all("x" in data and "y" in data for _, data in graph.nodes(data=True)):
        raise InputError("The graph's nodes need x and y attributes, as osmnx gives them.")
    crs = read_crs(graph.graph.get("crs"), "The graph's crs") or WGS84
    to_degrees = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
    numbers = {node: number for number, node in enumerate(sorted(graph.nodes, key=str))}
    extract = _read_nodes(graph, numbers, to_degrees)

    edges: dict[_Course, list[_Attributes]] = defaultdict(list)
    for tail, head, data in graph.edges(data=True):
        line = []
        if "geometry" in data:
            line = [vertex(*to_degrees.transform(x, y)) for x, y, *_ in data["geometry"].coords]
        is_drawn_backward = bool(line) and line[0] != line[-1] and line[-1] == extract.vertices[numbers[tail]]
        if is_drawn_backward:
            line.reverse()
        edges[_Course(numbers[tail], numbers[head], tuple(line[1:-1]))].append(data)
    _add_ways(extract, edges, graph.is_directed())
    extract.cut_nodes = _cut_nodes(extract)
    return extract


def _cut_nodes(extract: Extract) -> set[int]:
    """osmnx counts the streets at each node before it crops a graph, so a node with fewer has lost some."""
    streets = Counter(node for way in extract.ways.values() for node in (way.nodes[0], way.nodes[-1]))
    counted = {node: tags.get("street_count", "") for node, tags in extract.node_tags.items()}
    return {node for node, text in counted.items() if text.isdecimal() and int(text) > streets[node]}


def _read_nodes(graph: "nx.Graph", numbers: dict[Hashable, int], to_degrees: pyproj.Transformer) -> Extract:
    extract = Extract()
    for node, data in graph.nodes(data=True):
        longitude, latitude = to_degrees.transform(float(data["x"]), float(data["y"]))
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            raise InputError(f"Node {node} of the graph is not on the globe. Set graph.graph['crs'] to its CRS.")
        extract.vertices[numbers[node]] = vertex(longitude, latitude)
        extract.node_tags[numbers[node]] = _tags(data)
    return extract


def _add_ways(extract: Extract, edges: dict[_Course, list[_Attributes]], is_directed: bool) -> None:
    """Each edge is taken out of `edges` as it is used, and so is its twin in the other direction."""
    new_nodes = count(len(extract.vertices))
    for course in sorted(edges):
        while edges[course]:
            data = edges[course].pop(0)
            opposed = edges.get(course.reversed(), [])
            twin = next((other for other in opposed if _same_way(data, other)), None)
            if twin is not None:
                opposed.remove(twin)
            inner_nodes = [next(new_nodes) for _ in course.inner]
            extract.vertices.update(zip(inner_nodes, course.inner, strict=True))
            tags = _way_tags(data, is_paired=twin is not None or not is_directed)
            extract.ways[len(extract.ways) + 1] = Way([course.tail, *inner_nodes, course.head], tags)


def _values(attribute: object) -> list[str]:
    """Sorted, since osmnx lists the values of merged edges in an order that changes from run to run."""
    values = attribute if isinstance(attribute, list | set | tuple) else [attribute]
    # Only NaN differs from itself.
    return sorted({str(value) for value in values if value is not None and value == value})


def _same_way(edge: _Attributes, other: _Attributes) -> bool:
    return all(_values(edge.get(key)) == _values(other.get(key)) for key in ("osmid", "segment"))


def _tags(data: _Attributes) -> Tags:
    texts = {key: ";".join(_values(value)) for key, value in data.items() if key not in _NOT_TAGS}
    return {key: text for key, text in texts.items() if text}


def _way_tags(data: _Attributes, is_paired: bool) -> Tags:
    """`role`, `local_only` and `segment` are on the edges that `StreetNetwork.to_networkx` makes."""
    tags = _tags(data)
    tags.update(_class_tags(_values(data.get("highway")) or ["road"]))

    services = _values(data.get("service"))
    role = data.get("role")
    if services:
        tags["service"] = next((name for name in SERVICE_ROLES if name in services), services[0])
    elif isinstance(role, str) and role in _SERVICE_OF_ROLE:
        tags["service"] = _SERVICE_OF_ROLE[role]
    if tags.get("local_only") == "True":
        tags["motor_vehicle"] = "destination"

    rings = [junction for junction in _values(data.get("junction")) if junction in RINGS]
    if rings:
        tags["junction"] = rings[0]
    tags["oneway"] = _one_way_of_pair(data, tags) if is_paired else "yes"
    return tags


def _class_tags(classes: list[str]) -> Tags:
    """An edge merged from several ways counts as the most important of them, and is closed if any is."""
    tags = {"highway": next((name for name in ROAD_CLASSES if name in classes), classes[0])}
    if len(classes) > 1:
        roads = [ROAD_CLASSES.get(name) for name in classes]
        if "pedestrian" in classes or any(road is None or not road.truck_kmh for road in roads):
            tags["motor_vehicle"] = "no"
        if any(road is None or not road.walkable for road in roads):
            tags["foot"] = "no"
    return tags


def _one_way_of_pair(data: _Attributes, tags: Tags) -> str:
    """The `oneway` tag for an edge that has a twin in the other direction."""
    if "segment" in data or not implies_one_way(tags):
        return "no"
    # osmnx leaves circular junctions and motorways two-way; `reversed` tells how they were drawn.
    is_reversed = ";".join(_values(data.get("reversed")))
    return _ONE_WAY_OF_REVERSED.get(is_reversed, "reversible")
