"""osmnx graph -> Extract, so that the same rules apply as to a file."""

from collections import defaultdict
from itertools import count
from typing import Any

import pyproj

from arcgis_route.base.errors import InputError
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.osm.extract import Extract, Tags, Vertex, Way, vertex
from arcgis_route.network.osm.rules import ROAD_CLASSES, SERVICE_ROLES, implies_one_way
from arcgis_route.network.street_network import MINOR, STREET
from arcgis_route.request.travel import Travel

_NOT_TAGS = {"geometry", "length", "oneway", "osmid", "reversed", "x", "y"}


def graph_notes(graph: Any, travel: Travel) -> tuple[str, ...]:
    if not travel.drives:
        return ()
    notes = ["An osmnx graph holds no turn restrictions, so none are obeyed. An OpenStreetMap file has them."]
    if all(graph.has_edge(v, u) for u, v in graph.edges()):
        notes.append("The graph has no one-way street. If osmnx built it for walking, it has lost them.")
    return tuple(notes)


def read_graph(graph: Any, travel: Travel) -> Extract:
    if travel.drives and not graph.is_directed():
        raise InputError("An undirected graph has lost its one-way streets. Pass osmnx's MultiDiGraph.")
    if not all("x" in data and "y" in data for _, data in graph.nodes(data=True)):
        raise InputError("The graph's nodes need x and y attributes, as osmnx gives them.")
    to_degrees = pyproj.Transformer.from_crs(graph.graph.get("crs", WGS84), WGS84, always_xy=True).transform
    numbers = {node: number for number, node in enumerate(sorted(graph.nodes, key=str))}
    extract = Extract()
    for node, data in graph.nodes(data=True):
        longitude, latitude = to_degrees(float(data["x"]), float(data["y"]))
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            raise InputError(f"Node {node} of the graph is not on the globe. Set graph.graph['crs'] to its CRS.")
        extract.vertices[numbers[node]] = vertex(longitude, latitude)
        extract.node_tags[numbers[node]] = _tags(data)

    edges: dict[tuple[int, int, tuple[Vertex, ...]], list[dict[str, Any]]] = defaultdict(list)
    for u, v, data in graph.edges(data=True):
        line = [vertex(*to_degrees(*xy[:2])) for xy in data["geometry"].coords] if "geometry" in data else []
        if line and line[0] != line[-1] and line[-1] == extract.vertices[numbers[u]]:
            line.reverse()
        edges[numbers[u], numbers[v], tuple(line[1:-1])].append(data)

    new_nodes = count(len(numbers))
    for u, v, inner in sorted(edges):
        while edges[u, v, inner]:
            data = edges[u, v, inner].pop(0)
            twins = edges.get((v, u, inner[::-1]), [])
            twin = next((other for other in twins if _same_way(data, other)), None)
            if twin is not None:
                twins.remove(twin)
            nodes = [next(new_nodes) for _ in inner]
            extract.vertices.update(zip(nodes, inner, strict=True))
            tags = _way_tags(data, is_paired=twin is not None or not graph.is_directed())
            extract.ways[len(extract.ways) + 1] = Way([u, *nodes, v], tags)
    return extract


def _values(value: Any) -> list[str]:
    """osmnx lists the values of merged edges in an order that changes from run to run."""
    values = value if isinstance(value, list | set | tuple) else [value]
    return sorted({str(each) for each in values if each is not None and each == each})


def _same_way(edge: dict[str, Any], other: dict[str, Any]) -> bool:
    return all(_values(edge.get(key)) == _values(other.get(key)) for key in ("osmid", "segment"))


def _tags(data: dict[str, Any]) -> Tags:
    return {key: text for key, value in data.items() if key not in _NOT_TAGS and (text := ";".join(_values(value)))}


def _way_tags(data: dict[str, Any], is_paired: bool) -> Tags:
    """A merged edge counts as its most important part, and is closed if any part is."""
    tags = _tags(data)
    classes = _values(data.get("highway")) or ["road"]
    tags["highway"] = next((name for name in ROAD_CLASSES if name in classes), classes[0])
    if len(classes) > 1:
        roads = [ROAD_CLASSES.get(name) for name in classes]
        if "pedestrian" in classes or not all(road and road.truck_kmh for road in roads):
            tags["motor_vehicle"] = "no"
        if not all(road and road.walkable for road in roads):
            tags["foot"] = "no"
    if services := _values(data.get("service")):
        tags["service"] = next((name for name in SERVICE_ROLES if name in services), services[0])
    elif data.get("role") in (STREET, MINOR):  # from `to_networkx`
        tags["service"] = "alley" if data["role"] == STREET else "driveway"
    if tags.get("local_only") == "True":
        tags["motor_vehicle"] = "destination"
    if rings := {"roundabout", "circular"}.intersection(_values(data.get("junction"))):
        tags["junction"] = min(rings)
    if not is_paired:
        tags["oneway"] = "yes"
    elif "segment" in data or not implies_one_way(tags):
        tags["oneway"] = "no"
    else:
        # osmnx leaves circular junctions and motorways two-way; `reversed` tells how they were drawn.
        drawn = ";".join(_values(data.get("reversed")))
        tags["oneway"] = {"False": "yes", "True": "-1"}.get(drawn, "reversible")
    return tags
