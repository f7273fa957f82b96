"""Whether a way or a barrier is open to the traveller at hand.

A rule that holds only at certain hours counts as always in force: a plan does not know at what
time of day a street is reached.
"""

import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.tag_values import conditionals, listed, metres, tonnes
from arcgis_route.request.travel import Travel

# The values of access tags, by whom they let in.
_OPEN = {"yes", "designated", "permissive", "official", "public", "use_sidepath", "optional_sidepath"}
_LOCAL = {"destination", "delivery", "discouraged"}
_PRIVATE = {"private", "permit", "customers", "residents"}
_OTHERS = {"agricultural", "forestry", "military", "emergency", "psv", "bus", "taxi", "disabled"}

_WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight")
_LIMIT_QUALIFIERS = {"physical", "conditional", "forward", "backward"}  # as in maxheight:physical
_NO_LIMIT = {"none", "default", "unsigned", "no_sign", "no"}

# The values of `barrier` that a truck can pass.
_OPENINGS = {"arch", "border_control", "cattle_grid", "entrance", "height_restrictor", "no", "toll_booth"}
_GATES = {"bump_gate", "gate", "hampshire_gate", "lift_gate", "sally_port", "sliding_gate", "swing_gate"}

_PLACE_KEYS = ("amenity", "crossing", "entrance", "highway", "railway")  # their access tags are not the road's

PRIVATE = "private; --private-roads allows it"


class Access(NamedTuple):
    """What one tag, or all of an object's tags together, mean for the traveller."""

    closed: str = ""  # the reason, if it is
    local: bool = False  # open, but not to through traffic
    unclear: bool = False  # a value is unknown, or contradicts itself
    explicit: bool = False  # a tag names this kind of traveller, not just everyone
    tag: str = ""  # the tag that closes it, as it is mapped


class _Dimension(NamedTuple):
    """One measure of the truck that a tag can limit."""

    name: str
    size: float
    parse: Callable[[str], float | None]


def traveller_keys(travel: Travel) -> tuple[str, ...]:
    """OpenStreetMap's names for the classes that this traveller is in, most specific first."""
    if not travel.drives:
        return ("foot",)
    truck = "hgv" if travel.is_heavy else "goods"
    return (truck, "motorcar", "motor_vehicle", "vehicle")


def access_keys(travel: Travel) -> tuple[str, ...]:
    """The access keys that can apply, most specific first."""
    return (*traveller_keys(travel), "access")


def read_access(tags: Tags, travel: Travel, suffix: str = "") -> Access:
    """Apply the most specific access tag, any stricter condition at least as specific, and the limits on size.

    Args:
        tags: A way's or a node's.
        travel: The traveller.
        suffix: ":forward" or ":backward", to read only the access tags for that direction.
    """
    readings = []
    for key in access_keys(travel):
        conditional_key = f"{key}{suffix}:conditional"
        if conditional_key in tags:
            for value, condition in conditionals(tags[conditional_key]):
                if _can_hold(condition, travel):
                    readings.append(_read_value(conditional_key, value, travel))
        if key + suffix in tags:
            reading = _read_value(key + suffix, tags[key + suffix], travel)
            readings.append(reading._replace(explicit=key != "access"))
            break
    if travel.drives and not suffix:
        readings.extend(_size_limits(tags, travel))
    closing = next((reading for reading in readings if reading.closed), Access())
    return Access(
        closed=closing.closed,
        tag=closing.tag,
        local=any(reading.local for reading in readings),
        unclear=any(reading.unclear for reading in readings),
        explicit=any(reading.explicit for reading in readings),
    )


def _can_hold(condition: str, travel: Travel) -> bool:
    """Only a condition on weight can be ruled out beforehand."""
    weight = re.fullmatch(r"weight(?:rating)?\s*>=?\s*(.+)", condition)
    limit = tonnes(weight[1]) if weight else None
    if limit is None:
        return True
    return travel.drives and travel.truck_tonnes >= limit


def _read_value(key: str, text: str, travel: Travel) -> Access:
    """Of several listed values, the strictest decides."""
    values = set(listed(text))
    is_private = not values.isdisjoint(_PRIVATE)
    is_local = not values.isdisjoint(_LOCAL)
    is_open = not values.isdisjoint(_OPEN)
    is_contradictory = is_open and (is_private or "no" in values)
    is_for_others = bool(values) and values <= _OTHERS

    # Land closed to all but farm traffic is still open to walkers.
    if "no" in values or (is_for_others and (travel.drives or "military" in values)):
        who = "this vehicle" if travel.drives else "walkers"
        return Access(closed=f"closed to {who} ({key}={text})", unclear=is_contradictory, tag=f"{key}={text}")
    if is_private and not is_local and not travel.private_roads:
        return Access(closed=PRIVATE, unclear=is_contradictory, tag=f"{key}={text}")
    if values <= _OPEN | _OTHERS:
        return Access()
    is_unknown = not is_local and not is_private
    return Access(local=True, unclear=is_contradictory or is_unknown)


def _size_limits(tags: Tags, travel: Travel) -> Iterator[Access]:
    """A reading for each limit on weight, height or width that the truck may be over."""
    for key, text in tags.items():
        if not key.startswith("max"):
            continue
        base, *qualifiers = key.split(":")
        dimension = _limited_dimension(base, travel)
        if dimension is None or not set(qualifiers) <= {*_LIMIT_QUALIFIERS, *access_keys(travel)}:
            continue
        values = [clause.value for clause in conditionals(text)] if "conditional" in qualifiers else [text]
        tag = f"{key}={text}"
        reason = f"{dimension.name} limit ({tag})"
        for value in values:
            if value in _NO_LIMIT:
                continue
            limit = dimension.parse(value)
            if limit is None:  # such as below_default: there is a limit, and a heavy truck may be over it
                yield Access(closed=reason if travel.is_heavy else "", unclear=True, tag=tag)
            elif limit < dimension.size:
                yield Access(local=True) if _exempts_local_traffic(tags, key) else Access(closed=reason, tag=tag)


def _limited_dimension(key: str, travel: Travel) -> _Dimension | None:
    if key in _WEIGHT_KEYS:
        return _Dimension("weight", travel.truck_tonnes, tonnes)
    if key == "maxheight":
        return _Dimension("height", travel.truck_height, metres)
    if key == "maxwidth":
        return _Dimension("width", travel.truck_width, metres)
    return None


def _exempts_local_traffic(tags: Tags, key: str) -> bool:
    """Whether a limit is lifted as in maxweight:conditional=none @ destination."""
    clauses = conditionals(tags.get(f"{key}:conditional", ""))
    return any(value == "none" and not _LOCAL.isdisjoint(listed(condition)) for value, condition in clauses)


def read_barrier(tags: Tags, travel: Travel) -> Literal["open", "gate", "closed"]:
    """Whether the traveller can pass a node.

    A gate with no access tag may be shut, so it is passed only where that saves a long detour.
    """
    kind = tags.get("barrier", "no")
    if kind == "no" and not tags.keys().isdisjoint(_PLACE_KEYS):
        return "open"
    access = read_access(tags, travel)
    is_locked = tags.get("locked") == "yes" and not travel.private_roads
    if access.closed or is_locked:
        return "closed"
    if not travel.drives:
        return "open"
    if kind == "height_restrictor" and travel.is_heavy and "maxheight" not in tags:
        return "closed"
    is_low_kerb = kind == "kerb" and tags.get("kerb") != "raised"
    if kind in _OPENINGS or is_low_kerb:
        return "open"
    if kind in _GATES or access.explicit:
        return "gate"
    return "closed"
