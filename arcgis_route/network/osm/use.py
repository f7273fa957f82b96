"""How the traveller may use a way or a node over a whole period. Each distinct set of tags is evaluated once.

A plan does not know when in the period a street is reached. So what is open for a part of it can be served, but is
avoided as a way through, and is driven only in a direction that is right whenever it is open.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache, partial
from typing import NamedTuple

from arcgis_route.network.osm.access import Access, Leave, read_access
from arcgis_route.network.osm.conditions import Situation
from arcgis_route.network.osm.directions import read_directions
from arcgis_route.network.osm.extract import RULE_KEYS, Tags
from arcgis_route.network.osm.hours import Period, working_hours
from arcgis_route.network.osm.in_force import Course, Timeline, deciding, stated, timeline
from arcgis_route.request.travel import Travel

MOTOR_ROAD = "closed to walkers (motor road)"

_MOTORWAYS = ("motorway", "motorway_link")
_PAVEMENT_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
_PLACE_KEYS = ("amenity", "crossing", "entrance", "highway", "railway")  # such a node's access tags are not the road's

# The values of `barrier`.
_OPENINGS = {"arch", "border_control", "cattle_grid", "entrance", "height_restrictor", "no", "toll_booth"}
_GATES = {"bump_gate", "gate", "hampshire_gate", "lift_gate", "sally_port", "sliding_gate", "swing_gate"}
_MOVABLE = {"bollard", "chain", "rope"}  # one that admits deliveries can be moved, unless it is said to be fixed
_WALLS = {"city_wall", "fence", "hedge", "retaining_wall", "wall"}


class Timing(Enum):
    """Whether the time makes a difference."""

    NEVER = auto()
    WITHIN = auto()  # the rule changes within the period
    OUTSIDE = auto()  # it is different at other hours of the same days, or on an occasion such as snow


class Use(NamedTuple):
    """What an object's tags come to. Forward is the order of a way's nodes."""

    forward: bool = True
    backward: bool = True
    closed: str = ""  # the reason, if both directions are
    tag: str = ""  # the tag that closes it, as it is mapped
    local: bool = False  # a way that is not for through traffic, or a node at which to stop and open something
    unclear: bool = False
    timing: Timing = Timing.NEVER


_Read = Callable[[Tags, Situation], Use]


def way_use(tags: Tags, travel: Travel, period: Period | None = None) -> Use:
    """How a way with a `highway` tag may be used in a period, which by default is working hours."""
    return _evaluate(_drive if travel.drives else _walk, _rule_tags(tags), travel, period or working_hours(travel))


def node_use(tags: Tags, travel: Travel, period: Period | None = None) -> Use:
    """Whether a node can be passed. A gate with no access tag may be shut, so it is passed only to save a detour."""
    if tags.get("barrier", "no") == "no" and not tags.keys().isdisjoint(_PLACE_KEYS):
        return Use()
    return _evaluate(_pass, _rule_tags(tags), travel, period or working_hours(travel))


def _rule_tags(tags: Tags) -> tuple[tuple[str, str], ...]:
    return tuple([tag for tag in tags.items() if tag[0].startswith(RULE_KEYS)])


@lru_cache(maxsize=2**14)
def _evaluate(read: _Read, rule_tags: tuple[tuple[str, str], ...], travel: Travel, period: Period) -> Use:
    tags = dict(rule_tags)
    uses = timeline(tags, travel, period, partial(read, tags))
    return _settled(uses)._replace(timing=_timing(uses), unclear=any(use.unclear for use in uses.held))


def _settled(uses: Timeline[Use]) -> Use:
    """One use for the whole period. A street that changes its direction keeps the one that it has for longest."""
    longest_first = sorted(uses.held, key=uses.held.__getitem__, reverse=True)
    open_uses = [use for use in longest_first if not use.closed]
    if not open_uses:
        return longest_first[0]
    forward = all(use.forward for use in open_uses)
    backward = all(use.backward for use in open_uses)
    if not forward and not backward:
        return next(use for use in open_uses if use.forward != use.backward)._replace(local=True)
    return Use(forward, backward, local=any(use.local or use.closed for use in uses.held))


def _timing(uses: Timeline[Use]) -> Timing:
    within = {(use.forward, use.backward) for use in uses.held}
    if len(within) > 1:
        return Timing.WITHIN
    if any((use.forward, use.backward) not in within for use in uses.other):
        return Timing.OUTSIDE
    return Timing.NEVER


def _closed(reason: str, tag: str, unclear: bool = False) -> Use:
    return Use(forward=False, backward=False, closed=reason, tag=tag, unclear=unclear)


def _drive(tags: Tags, situation: Situation) -> Use:
    """A truck on a way, at one moment."""
    directions = read_directions(tags, situation)
    along = _truck_access(tags, situation, "forward")
    against = _truck_access(tags, situation, "backward")
    unclear = directions.unclear or along.unclear or against.unclear
    allowed = [access for access, may in ((along, directions.forward), (against, directions.backward)) if may]
    if all(access.closed for access in allowed):
        closing = allowed[0] if allowed else along
        if closing.closed:
            return _closed(closing.closed, closing.tag, unclear)
        one_way_tags = ", ".join(f"{key}={value}" for key, value in tags.items() if key.startswith("oneway"))
        return _closed("its one-way direction changes or is unclear", one_way_tags, unclear)
    return Use(
        forward=directions.forward and not along.closed,
        backward=directions.backward and not against.closed,
        local=tags["highway"] == "pedestrian" or any(access.local for access in allowed if not access.closed),
        unclear=unclear,
    )


def _truck_access(tags: Tags, situation: Situation, direction: str) -> Access:
    """Some ways are closed to trucks unless a tag lets them in."""
    access = read_access(tags, situation, direction)
    if access.closed or access.leave >= Leave.TO_CALLERS:
        return access
    if tags["highway"] == "pedestrian":
        return access._replace(closed="pedestrian street", tag="highway=pedestrian")
    if tags.get("service") == "emergency_access":
        return access._replace(closed="emergency access only", tag="service=emergency_access")
    return access


def _walk(tags: Tags, situation: Situation) -> Use:
    """A walker on a way, at one moment."""
    has_pavement = any(tags.get(key, "no") not in ("no", "none") for key in _PAVEMENT_KEYS)
    if tags.get("foot") == "no" and has_pavement:
        # The tag keeps walkers off the carriageway, whose line stands for the pavement beside it.
        tags = {key: value for key, value in tags.items() if key != "foot"}
    access = read_access(tags, situation)
    if access.closed:
        return _closed(access.closed, access.tag, access.unclear)
    if access.leave < Leave.BY_NAME and tags.get("motorroad") == "yes":
        return _closed(MOTOR_ROAD, "motorroad=yes", access.unclear)
    if access.leave < Leave.BY_NAME and tags["highway"] in _MOTORWAYS:
        return _closed(MOTOR_ROAD, f"highway={tags['highway']}", access.unclear)
    return Use(unclear=access.unclear)


def _pass(tags: Tags, situation: Situation) -> Use:
    """A truck or a walker at a node, at one moment. A node has no direction, so a rule for either one counts."""
    travel = situation.travel
    readings = [read_access(tags, situation, direction) for direction in ("forward", "backward")]
    access = next((reading for reading in readings if reading.closed), readings[0])
    if access.closed:
        return _closed(access.closed, access.tag, access.unclear)
    is_locked = any(found.value == "yes" for found in deciding(stated(tags, ["locked"], situation, Course())))
    if (is_locked and not travel.private_roads) or _stands_in_the_way(tags, travel, access.leave):
        return _closed("barrier", "", access.unclear)
    return Use(local=not _is_opening(tags), unclear=access.unclear)


def _is_opening(tags: Tags) -> bool:
    kind = tags.get("barrier", "no")
    return kind in _OPENINGS or (kind == "kerb" and tags.get("kerb") != "raised")


def _stands_in_the_way(tags: Tags, travel: Travel, leave: Leave) -> bool:
    kind = tags.get("barrier", "no")
    if not travel.drives:
        return kind in _WALLS and leave == Leave.UNSAID
    if kind == "height_restrictor":
        return travel.is_heavy and tags.keys().isdisjoint(("maxheight", "maxheight:physical"))
    if _is_opening(tags) or kind in _GATES:
        return False
    if kind in _MOVABLE and tags.get("bollard") != "fixed":
        return leave < Leave.TO_CALLERS
    return leave < Leave.BY_NAME
