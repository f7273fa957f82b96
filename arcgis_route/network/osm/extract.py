"""The part of OpenStreetMap that routing needs, in the same form whatever its source."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

Tags = dict[str, str]
# Longitude and latitude in whole units, as OpenStreetMap stores them. There are millions, so it is a plain tuple.
Vertex = tuple[int, int]
UNITS_PER_DEGREE = 1e7

# Mappers also put a limit or a ban on a node that has no barrier tag.
_BAN_KEYS = ("access", "vehicle", "motor_vehicle", "motorcar", "goods", "hgv")
_LIMIT_KEYS = ("maxweight", "maxweightrating", "maxgcweight", "maxaxleload", "maxheight", "maxwidth", "maxlength")
BARRIER_KEYS = (
    "barrier",
    *(key + suffix for key in _BAN_KEYS for suffix in ("", ":conditional")),
    *(key + suffix for key in _LIMIT_KEYS for suffix in ("", ":conditional", ":physical", ":hgv", ":hgv:conditional")),
)
# How the keys begin that say who may pass a way or a node, and in which direction.
RULE_KEYS = (
    *_BAN_KEYS,
    *_LIMIT_KEYS,
    *("foot", "oneway", "junction", "highway", "service", "motorroad", "sidewalk"),
    *("width", "smoothness", "impassable", "status", "barrier", "bollard", "kerb", "locked"),
)
SITE_KEYS = ("addr:housenumber", "building")
# An object with one of these keys is worth reading.
NODE_KEYS = (*BARRIER_KEYS, *SITE_KEYS, "highway", "noexit")
WAY_KEYS = ("highway", "railway", *SITE_KEYS)

TURNING_PLACES = ("turning_circle", "turning_loop", "mini_roundabout")  # values of a node's `highway`

# The kinds of a relation's members, as osmium spells them.
NODE = "n"
WAY = "w"


class Way(NamedTuple):
    """An OpenStreetMap way: a line through nodes."""

    nodes: list[int]
    tags: Tags


class Member(NamedTuple):
    """An object that belongs to a relation."""

    kind: str  # NODE, WAY, or "r" for another relation
    ref: int  # its id
    role: str  # such as from, via or to


class Relation(NamedTuple):
    """An OpenStreetMap relation: here a turn restriction, or a building drawn with several ways."""

    members: list[Member]
    tags: Tags


@dataclass
class Extract:
    """OpenStreetMap objects by id. A way may name nodes that are not in `vertices`."""

    vertices: dict[int, Vertex] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    # Ways may be missing outside any of these: a file's own box, the window that was read, or the area of a download.
    coverage: list[shapely.Polygon] = field(default_factory=list)
    cut_nodes: set[int] = field(default_factory=set)  # where the source itself says that streets were left out
    boundary_sides: set[str] = field(default_factory=set)  # the `driving_side` of each country or region that has one

    def stated_side(self) -> str:
        """The driving side according to the tags, or "". On a few ways the tag marks exceptions."""
        sides = Counter(way.tags.get("driving_side") for way in self.ways.values() if "highway" in way.tags)
        for side in ("left", "right"):
            if 2 * sides[side] > sides.total():
                return side
        if self.boundary_sides in ({"left"}, {"right"}):
            return min(self.boundary_sides)
        return ""

    def has_way_with(self, key: str) -> bool:
        """Whether any way has a tag with this key."""
        return any(key in way.tags for way in self.ways.values())


def vertex(longitude: float, latitude: float) -> Vertex:
    """The vertex at a position in degrees."""
    return round(longitude * UNITS_PER_DEGREE), round(latitude * UNITS_PER_DEGREE)


def is_restriction(tags: Tags) -> bool:
    """Whether a relation is a turn restriction, for any kind of vehicle."""
    return tags.get("type", "").startswith("restriction")


def is_turning_place(tags: Tags) -> bool:
    """Whether a node has room for a truck to turn round."""
    return tags.get("highway") in TURNING_PLACES


def is_site(tags: Tags) -> bool:
    """Whether an object is an address or a building."""
    return "addr:housenumber" in tags or "building" in tags
