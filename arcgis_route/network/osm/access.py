"""Whether a way or a barrier is open to the traveller at hand.

A rule that holds only at certain hours counts as always in force: a plan does not know at what
time of day a street is reached.
"""

import re
from typing import Literal, NamedTuple

from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.tag_values import conditions, listed, metres, tonnes
from arcgis_route.request.travel import Travel

_OPEN = {"yes", "designated", "permissive", "official", "public", "use_sidepath", "optional_sidepath"}
_LOCAL = {"destination", "delivery", "discouraged"}
_PRIVATE = {"private", "permit", "customers", "residents"}
_OTHERS = {"agricultural", "forestry", "military", "emergency", "psv", "bus", "taxi", "disabled"}
_NO_LIMIT = {"none", "default", "unsigned", "no_sign", "no"}

_WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight")
_OPENINGS = {"arch", "border_control", "cattle_grid", "entrance", "height_restrictor", "no", "toll_booth"}
_GATES = {"bump_gate", "gate", "hampshire_gate", "lift_gate", "sally_port", "sliding_gate", "swing_gate"}

_PLACE_KEYS = ("amenity", "crossing", "entrance", "highway", "railway")  # their access tags are not the road's

PRIVATE = "private; --private-roads allows it"


class Access(NamedTuple):
    closed: str = ""  # the reason, if it is
    local: bool = False  # open, but not to through traffic
    unclear: bool = False
    explicit: bool = False  # a tag names this kind of traveller, not just everyone


def mode_keys(travel: Travel) -> tuple[str, ...]:
    """The access keys that can apply, most specific first."""
    if not travel.drives:
        return "foot", "access"
    return "hgv" if travel.is_heavy else "goods", "motorcar", "motor_vehicle", "vehicle", "access"


def read_access(tags: Tags, travel: Travel, suffix: str = "") -> Access:
    """Apply the most specific access tag, and any stricter condition at least as specific."""
    readings = []
    for key in mode_keys(travel):
        conditional = f"{key}{suffix}:conditional"
        for value, condition in conditions(tags[conditional]) if conditional in tags else ():
            if _can_hold(condition, travel):
                readings.append(_read_value(conditional, value, travel))
        if key + suffix in tags:
            reading = _read_value(key + suffix, tags[key + suffix], travel)
            readings.append(reading._replace(explicit=key != "access"))
            break
    if travel.drives and not suffix:
        readings += _size_limits(tags, travel)
    return Access(
        closed=next((r.closed for r in readings if r.closed), ""),
        local=any(r.local for r in readings),
        unclear=any(r.unclear for r in readings),
        explicit=any(r.explicit for r in readings),
    )


def _can_hold(condition: str, travel: Travel) -> bool:
    weight = re.fullmatch(r"weight(?:rating)?\s*>=?\s*(.+)", condition)
    limit = tonnes(weight[1]) if weight else None
    return limit is None or (travel.drives and travel.truck_tonnes >= limit)


def _read_value(key: str, value: str, travel: Travel) -> Access:
    values = set(listed(value))
    unclear = bool(values & _OPEN and values & (_PRIVATE | {"no"}))
    # Land closed to all but farm traffic is still open to walkers.
    others_only = bool(values) and values <= _OTHERS and (travel.drives or "military" in values)
    if "no" in values or others_only:
        return Access(f"closed to {'this vehicle' if travel.drives else 'walkers'} ({key}={value})", False, unclear)
    if values & _PRIVATE and not values & _LOCAL and not travel.private_roads:
        return Access(PRIVATE, unclear=unclear)
    if values <= _OPEN | _OTHERS:
        return Access()
    return Access(local=True, unclear=unclear or not values & (_LOCAL | _PRIVATE))


def _size_limits(tags: Tags, travel: Travel) -> list[Access]:
    readings = []
    for key, value in tags.items():
        if not key.startswith("max"):
            continue
        base, *qualifiers = key.split(":")
        if not set(qualifiers) <= {"physical", "conditional", "forward", "backward", *mode_keys(travel)}:
            continue
        if base in _WEIGHT_KEYS:
            parse, size, what = tonnes, travel.truck_tonnes, "weight"
        elif base == "maxheight":
            parse, size, what = metres, travel.truck_height, "height"
        elif base == "maxwidth":
            parse, size, what = metres, travel.truck_width, "width"
        else:
            continue
        exemptions = [when for result, when in conditions(tags.get(f"{key}:conditional", "")) if result == "none"]
        for text in [result for result, _ in conditions(value)] if "conditional" in qualifiers else [value]:
            limit = parse(text)
            if text in _NO_LIMIT:
                continue
            if limit is None:  # such as below_default: there is a limit, and a heavy truck may be over it
                readings.append(Access(f"{what} limit ({key}={value})" if travel.is_heavy else "", unclear=True))
            elif limit < size and any(_LOCAL.intersection(listed(when)) for when in exemptions):
                readings.append(Access(local=True))
            elif limit < size:
                readings.append(Access(f"{what} limit ({key}={value})"))
    return readings


def read_barrier(tags: Tags, travel: Travel) -> Literal["open", "gate", "closed"]:
    """A gate with no access tag may be shut, so it is passed only where that saves a long way round."""
    kind = tags.get("barrier", "no")
    access = read_access(tags, travel)
    if kind == "no" and not tags.keys().isdisjoint(_PLACE_KEYS):
        return "open"
    if access.closed or (tags.get("locked") == "yes" and not travel.private_roads):
        return "closed"
    if kind == "height_restrictor" and travel.drives and travel.is_heavy and "maxheight" not in tags:
        return "closed"
    if not travel.drives or kind in _OPENINGS or (kind == "kerb" and tags.get("kerb") != "raised"):
        return "open"
    return "gate" if kind in _GATES or access.explicit else "closed"
