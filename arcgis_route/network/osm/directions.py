"""The directions in which a truck may drive along a way, by its one-way tags."""

from typing import NamedTuple

from arcgis_route.network.osm.conditions import Situation, own_keys
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.in_force import Course, deciding, stated
from arcgis_route.network.osm.tag_values import listed

RINGS = ("circular", "roundabout")  # values of `junction`

# The values of `oneway`. Any other is unclear, and is read as "yes".
_FORWARD_ONLY = {"yes", "true", "1"}
_BACKWARD_ONLY = {"-1", "reverse"}
_BY_TURNS = "alternating"  # traffic gives way or waits for a light, which cannot be so on a roundabout
_TWO_WAY = {"no", "false", "0", _BY_TURNS}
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


def read_directions(tags: Tags, situation: Situation) -> Directions:
    """Allow a direction only if every reading of the one-way tags allows it."""
    stems = [f"oneway:{key}" for key in own_keys(situation.travel)]
    found = deciding(stated(tags, [*stems, "oneway"], situation, Course()))
    values = {value for each in found for value in listed(each.value)}
    if not values or not found[-1].is_sure:
        values.add("yes" if implies_one_way(tags) else "no")
    is_own_one_way = bool(found) and found[-1].stem != "oneway" and not values <= _TWO_WAY
    if is_own_one_way:
        # Trucks are not sent against all other traffic: where the tags say so, the way was probably reversed.
        for_all = deciding(stated(tags, ["oneway"], situation, Course()))
        values.update(each.value for each in for_all if each.value in _FORWARD_ONLY | _BACKWARD_ONLY)
    if is_ring(tags) and _BY_TURNS in values:
        values.add("yes")
    return Directions(
        forward=values.isdisjoint(_NOT_FORWARD),
        backward=values <= _MAY_BACKWARD,
        unclear=len(values) > 1 or not values <= _CLEAR,
    )
