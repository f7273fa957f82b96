"""The part of OpenStreetMap that routing needs, in the same form whatever its source."""

from dataclasses import dataclass, field
from typing import NamedTuple

Tags = dict[str, str]
Vertex = tuple[int, int]  # longitude and latitude in 1e-7 degrees, as OpenStreetMap stores them

# Mappers also put a limit or a ban on a node that has no barrier tag.
BARRIER_KEYS = ("barrier", "maxheight", "maxweight", "maxwidth", "access", "motor_vehicle", "motorcar", "hgv")
NODE_KEYS = (*BARRIER_KEYS, "addr:housenumber", "building")
WAY_KEYS = ("highway", "railway", "addr:housenumber", "building")


class Way(NamedTuple):
    nodes: list[int]
    tags: Tags


class Member(NamedTuple):
    kind: str  # n, w or r
    ref: int
    role: str


class Relation(NamedTuple):
    members: list[Member]
    tags: Tags


@dataclass
class Extract:
    """Objects by id. A way may name nodes that are not in `vertices`."""

    vertices: dict[int, Vertex] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)


def vertex(longitude: float, latitude: float) -> Vertex:
    return round(longitude * 1e7), round(latitude * 1e7)


def is_restriction(tags: Tags) -> bool:
    return tags.get("type", "").startswith("restriction")


def is_site(tags: Tags) -> bool:
    return "addr:housenumber" in tags or "building" in tags
