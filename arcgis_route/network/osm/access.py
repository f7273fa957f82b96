"""What access tags and limits mean for the traveller, at one moment and in one direction."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

from arcgis_route.network.osm.conditions import CALLERS, KEY_HOLDERS, USERS, Situation, own_keys, traveller_keys
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.in_force import Course, Stated, deciding, lanes, stated
from arcgis_route.network.osm.tag_values import listed, metres, tonnes
from arcgis_route.request.travel import Travel

PRIVATE = "private; --private-roads allows it"

# The values of access tags, besides those that name someone.
_OPEN = {"yes", "designated", "permissive", "official", "public", "use_sidepath", "optional_sidepath"}
_CLOSED = {"no", "unsuitable"}
_DISCOURAGED = "discouraged"

_NO_LIMIT = {"none", "default", "unsigned", "no_sign", "no_indications", "no", "unlimited"}
_LOW = "below_default"  # there is a limit with no figure, and a heavy truck may be over it
# On these, a `width` too small for a truck is a slip, such as the number of lanes.
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_IMPASSABLE = (
    ("smoothness", "impassable"),
    ("smoothness", "very_horrible"),  # for tractors and all-terrain vehicles alone
    ("impassable", "yes"),
    ("status", "impassable"),
)


class Leave(IntEnum):
    """How plainly a tag lets the traveller in. It takes more to open a bollard than a street."""

    UNSAID = 0
    TO_ALL = 1  # access=yes, which need not have trucks in mind
    TO_CALLERS = 2  # access=delivery
    BY_NAME = 3  # hgv=yes


class Access(NamedTuple):
    """What one tag, or all of an object's tags together, mean for the traveller."""

    closed: str = ""  # the reason, if it is
    tag: str = ""  # the tag that closes it, as it is mapped
    local: bool = False  # open, but not to through traffic
    unclear: bool = False  # a value or a condition is unknown, or contradicts itself
    leave: Leave = Leave.UNSAID


class _Limit(NamedTuple):
    """A key that limits one measure of the truck."""

    key: str
    measure: str
    size: float  # the truck's
    parse: Callable[[str], float | None]


def read_access(tags: Tags, situation: Situation, direction: str = "") -> Access:
    """A direction is open if any of its lanes is. One that is open only to those with work there is local."""
    calling = _in_best_lane(tags, situation._replace(is_calling=True), direction)
    if calling.closed:
        return calling
    passing = _in_best_lane(tags, situation._replace(is_calling=False), direction)
    is_exempt = bool(passing.closed) or passing.leave < calling.leave
    return calling._replace(local=calling.local or is_exempt)


def _in_best_lane(tags: Tags, situation: Situation, direction: str) -> Access:
    courses = [Course(direction, lane) for lane in lanes(tags, direction)] if situation.travel.drives else [Course()]
    readings = [_on_course(tags, situation, course) for course in courses]
    return min(readings, key=lambda access: (bool(access.closed), access.local))


def _on_course(tags: Tags, situation: Situation, course: Course) -> Access:
    """The strictest of the readings that apply."""
    readings = list(_permissions(tags, situation, course))
    if situation.travel.drives:
        readings += _limits(tags, situation, course)
        readings += _road_state(tags, situation.travel)
    closing = next((reading for reading in readings if reading.closed), Access())
    return closing._replace(
        local=any(reading.local for reading in readings),
        unclear=any(reading.unclear for reading in readings),
        leave=max((reading.leave for reading in readings), default=Leave.UNSAID),
    )


def _permissions(tags: Tags, situation: Situation, course: Course) -> Iterator[Access]:
    """The access tag that decides. A value or a condition that is unknown lifts no ban, so the next tag counts too."""
    stems = [stem for key in traveller_keys(situation.travel) for stem in (key, f"access:{key}")]
    for found in stated(tags, [*stems, "access"], situation, course):
        access = _read_value(found, situation.travel)
        if access is None:
            yield Access(local=True, unclear=True)
        elif not found.is_sure:
            yield access._replace(unclear=True, leave=Leave.UNSAID)
        else:
            yield access
            return


def _read_value(found: Stated, travel: Travel) -> Access | None:
    """Of several listed values, the strictest decides. None if they mean nothing that is known."""
    values = set(listed(found.value.replace(",", ";")))
    is_open = not values.isdisjoint(_OPEN)
    is_named = not values.isdisjoint(own_keys(travel))
    is_for_callers = not values.isdisjoint(CALLERS)
    is_private = not values.isdisjoint(KEY_HOLDERS)
    is_for_others = bool(values) and values <= USERS and not is_named
    leave = Leave.TO_ALL if found.stem == "access" and not is_named else Leave.BY_NAME

    # Land closed to all but farm traffic is still open to walkers.
    if not values.isdisjoint(_CLOSED) or (is_for_others and (travel.drives or "military" in values)):
        who = "this vehicle" if travel.drives else "walkers"
        return Access(f"closed to {who} ({found.tag})", found.tag, unclear=is_open)
    if is_for_callers:
        return Access(local=True, unclear=is_open and is_private, leave=max(leave, Leave.TO_CALLERS))
    if is_private and travel.private_roads:
        return Access(local=True, unclear=is_open, leave=leave)
    if is_private:
        return Access(PRIVATE, found.tag, unclear=is_open)
    if _DISCOURAGED in values:
        return Access(local=True)
    if is_open or is_named:
        return Access(leave=leave)
    return Access() if is_for_others else None


def _limits(tags: Tags, situation: Situation, course: Course) -> Iterator[Access]:
    """A reading for each limit that is in force. Callers may have one of their own, as in maxweight:destination."""
    travel = situation.travel
    whom = [*sorted(CALLERS), *own_keys(travel)] if situation.is_calling else own_keys(travel)
    for limit in _limits_on(travel):
        if any(key.startswith(limit.key) for key in tags):
            stems = [*(f"{limit.key}:{who}" for who in whom), limit.key]
            for found in deciding(stated(tags, stems, situation, course)):
                yield _read_limit(found, limit, travel)


def _limits_on(travel: Travel) -> list[_Limit]:
    return [
        _Limit("maxweight", "weight", travel.truck_tonnes, tonnes),
        _Limit("maxweightrating", "weight", travel.truck_tonnes, tonnes),
        _Limit("maxgcweight", "weight", travel.truck_tonnes, tonnes),
        _Limit("maxaxleload", "axle load", travel.axle_tonnes, tonnes),
        _Limit("maxheight", "height", travel.truck_height, metres),
        _Limit("maxheight:physical", "height", travel.truck_height, metres),
        _Limit("maxwidth", "width", travel.width_m, metres),
        _Limit("maxwidth:physical", "width", travel.width_m, metres),
        _Limit("maxlength", "length", travel.length_m, metres),
    ]


def _read_limit(found: Stated, limit: _Limit, travel: Travel) -> Access:
    if found.value in _NO_LIMIT or (found.value == _LOW and not travel.is_heavy):
        return Access(unclear=not found.is_sure)
    figure = limit.parse(found.value)
    if figure is not None and figure >= limit.size:
        return Access(unclear=not found.is_sure)
    return Access(f"{limit.measure} limit ({found.tag})", found.tag, unclear=figure is None or not found.is_sure)


def _road_state(tags: Tags, travel: Travel) -> Iterator[Access]:
    """What no sign forbids, but no truck can do. A `width` is no sign of a limit, so one with no figure is ignored."""
    width_m = metres(tags.get("width", ""))
    if width_m and width_m < travel.width_m and not tags.get("highway", "").startswith(_MAIN_ROADS):
        tag = f"width={tags['width']}"
        yield Access(f"width limit ({tag})", tag)
    for key, value in _IMPASSABLE:
        if tags.get(key) == value:
            yield Access(f"impassable ({key}={value})", f"{key}={value}")
