"""Which of a file's objects matter, when only a window of it is read."""

from osmium import osm

from arcgis_route.network.osm.extract import WAY, Extract, Relation, is_restriction
from arcgis_route.network.window import Window

_LONGEST_WAY_DEGREES = 1  # a way that starts further off than this does not reach the window


def holds(window: Window, location: osm.Location, margin: float = 0) -> bool:
    """Whether a location lies in the window, or within `margin` degrees of it."""
    return (
        window.west - margin <= location.lon <= window.east + margin
        and window.south - margin <= location.lat <= window.north + margin
    )


def reaches_into(window: Window, way: osm.Way) -> bool:
    """Whether the way's bounds overlap the window. Most ways are decided by their first node alone, which is faster."""
    nodes = way.nodes
    first = nodes[0].location if len(nodes) else None
    if first is not None and first.valid():
        if holds(window, first):
            return True
        is_street = "highway" in way.tags or "railway" in way.tags
        if not is_street or not holds(window, first, _LONGEST_WAY_DEGREES):
            return False

    locations = [nodes[index].location for index in range(len(nodes))]
    known = [location for location in locations if location.valid()]
    if len(known) < len(locations) and any(node.ref < 0 for node in nodes):
        return True  # nodes that are new in an editor have no position yet
    if not known:
        return False
    longitudes = [location.lon for location in known]
    latitudes = [location.lat for location in known]
    return (
        min(longitudes) <= window.east
        and max(longitudes) >= window.west
        and min(latitudes) <= window.north
        and max(latitudes) >= window.south
    )


def matters(relation: Relation, extract: Extract) -> bool:
    """Whether a relation bears on the ways that were kept.

    A restriction does if we have the ways that it starts and ends on, or if it starts on one and forbids all others.
    """
    kept_roles = {member.role for member in relation.members if member.kind == WAY and member.ref in extract.ways}
    if not is_restriction(relation.tags):
        return bool(kept_roles)
    is_only = any(value.startswith("only_") for value in relation.tags.values())
    return "from" in kept_roles and ("to" in kept_roles or is_only)
