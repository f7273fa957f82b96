"""The directions in which a truck may drive along a way."""

from typing import NamedTuple

from arcgis_route.network.osm.access import access_keys, read_access
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.tag_values import listed, possible_values
from arcgis_route.request.travel import Travel

RINGS = ("circular", "roundabout")  # values of `junction`

# The values of `oneway`. Any other is unclear, and is read as "yes".
_FORWARD_ONLY = {"yes", "true", "1"}
_BACKWARD_ONLY = {"-1", "reverse"}
_TWO_WAY = {"no", "false", "0", "alternating"}
_CHANGING = "reversible"  # its direction depends on the hour, so neither is safe

_CLEAR = _FORWARD_ONLY | _BACKWARD_ONLY | _TWO_WAY
_NOT_FORWARD = _BACKWARD_ONLY | {_CHANGING}
_MAY_BACKWARD = _BACKWARD_ONLY | _TWO_WAY


class Directions(NamedTuple):
    """Forward is the order of the way's nodes."""

    forward: bool
    backward: bool
    unclear: bool


def is_ring(tags: Tags) -> bool:
    """Whether the way is part of a roundabout, or of a junction shaped like one."""
    return tags.get("junction") in RINGS


def implies_one_way(tags: Tags) -> bool:
    """Whether the way is one-way even with no `oneway` tag."""
    return is_ring(tags) or tags["highway"] in ("motorway", "motorway_link")


def read_directions(tags: Tags, travel: Travel) -> Directions:
    """Allow a direction only if every reading of the tags allows it."""
    values = set(listed(tags.get("oneway", "")))
    if not values:
        values = {"yes" if implies_one_way(tags) else "no"}
    unclear = len(values) > 1 or not values <= _CLEAR

    has_forward_access = True
    has_backward_access = True
    if _has_qualified_direction(tags):
        values.update(possible_values(tags, "oneway"))
        for key in access_keys(travel):
            values.update(possible_values(tags, f"oneway:{key}"))
        has_forward_access = not read_access(tags, travel, ":forward").closed
        has_backward_access = not read_access(tags, travel, ":backward").closed
    return Directions(
        forward=has_forward_access and values.isdisjoint(_NOT_FORWARD),
        backward=has_backward_access and values <= _MAY_BACKWARD,
        unclear=unclear,
    )


def _has_qualified_direction(tags: Tags) -> bool:
    """A quick look for keys such as oneway:hgv and hgv:backward, which few ways have."""
    return any(":" in key and ("oneway" in key or "ward" in key) for key in tags)
