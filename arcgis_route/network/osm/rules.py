"""The one table of travel rules, and what it makes of a way's tags."""

from typing import NamedTuple

from arcgis_route.network.osm.access import mode_keys, read_access
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.tag_values import conditions, kmh, listed
from arcgis_route.network.street_network import LANE, MINOR, STREET, THROUGH
from arcgis_route.request.travel import Travel


class RoadClass(NamedTuple):
    role: str
    truck_kmh: float  # a mean over the street, stops at junctions aside; 0 where no truck goes
    walkable: bool = True


# A `highway` value that is not here (construction, proposed, raceway) is not a way to travel.
ROAD_CLASSES = {
    "primary": RoadClass(STREET, 45),
    "secondary": RoadClass(STREET, 40),
    "tertiary": RoadClass(STREET, 35),
    "unclassified": RoadClass(STREET, 30),
    "residential": RoadClass(STREET, 25),
    "road": RoadClass(STREET, 20),
    "living_street": RoadClass(STREET, 10),
    "pedestrian": RoadClass(STREET, 8),
    "trunk": RoadClass(LANE, 60),
    "service": RoadClass(LANE, 15),
    "motorway": RoadClass(THROUGH, 80, walkable=False),
    "motorway_link": RoadClass(THROUGH, 45, walkable=False),
    "trunk_link": RoadClass(THROUGH, 40),
    "primary_link": RoadClass(THROUGH, 35),
    "secondary_link": RoadClass(THROUGH, 30),
    "tertiary_link": RoadClass(THROUGH, 25),
    "track": RoadClass(MINOR, 10),
    "footway": RoadClass(MINOR, 0),
    "path": RoadClass(MINOR, 0),
    "steps": RoadClass(MINOR, 0),
    "cycleway": RoadClass(MINOR, 0),
    "bridleway": RoadClass(MINOR, 0),
    "platform": RoadClass(MINOR, 0),
}
RAIL_CLASSES = "rail", "narrow_gauge", "light_rail", "tram", "subway", "monorail", "funicular"
RAIL_KMH = 30
BUSY_CLASSES = ("trunk", "primary", "secondary")  # too busy for a meter reader to zigzag across
SERVICE_ROLES = {
    "alley": STREET,
    "driveway": MINOR,
    "parking_aisle": MINOR,
    "drive-through": MINOR,
    "emergency_access": MINOR,
}
_ONE_WAY = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),
}
_RINGS = "roundabout", "circular"
_PAVEMENT_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")


class Passage(NamedTuple):
    """How a way may be used. Ways are merged into one segment only where all of this is equal."""

    name: str
    highway: str
    role: str
    forward: bool
    backward: bool
    closed: str
    local_only: bool
    speed_kmh: float
    roundabout: bool

    def reversed(self) -> "Passage":
        return self._replace(forward=self.backward, backward=self.forward)


def read_way(tags: Tags, travel: Travel) -> tuple[Passage | None, bool]:
    """Return the way's passage, and whether a tag was unclear.

    A closed way that could have work stays, so that its work can be listed; other closed ways go.
    """
    if travel.travel == "rail":
        return _read_track(tags), False
    highway = tags.get("highway", "")
    road = ROAD_CLASSES.get(highway)
    if road is None or (travel.drives and (not road.truck_kmh or tags.get("area") == "yes")):
        return None, False
    role = _role(tags, road, travel)
    access = read_access(tags, travel)
    closed, local, unclear = access.closed, access.local, access.unclear
    forward = backward = True
    if travel.drives:
        speed = max(min(road.truck_kmh, kmh(tags.get("maxspeed", "")) or road.truck_kmh), 3)
        forward, backward, unclear_direction = _directions(tags, travel)
        unclear |= unclear_direction
        if highway == "pedestrian":
            local = True
            closed = closed or ("" if access.explicit else "pedestrian street")
        if tags.get("service") == "emergency_access" and not access.explicit:
            closed = closed or "emergency access only"
        if not (forward or backward):
            closed = closed or "its one-way direction changes or is unclear"
    else:
        speed, local = walking_kmh(highway, travel), False
        if tags.get("foot") == "no" and role == STREET and _has_pavement(tags):
            # The tag keeps walkers off the carriageway, whose line stands for the pavement beside it.
            closed = read_access({k: v for k, v in tags.items() if k != "foot"}, travel).closed
        if (not road.walkable or tags.get("motorroad") == "yes") and not access.explicit:
            closed = closed or "closed to walkers (motor road)"
    if closed and role in (THROUGH, MINOR):
        return None, unclear
    name = tags.get("name") or tags.get("ref", "")
    is_open, is_ring = not closed, travel.drives and tags.get("junction") in _RINGS
    return Passage(
        name, highway, role, forward and is_open, backward and is_open, closed, local, speed, is_ring
    ), unclear


def _read_track(tags: Tags) -> Passage | None:
    """Tracks run both ways. Yards, sidings and spurs are no part of the line."""
    if tags.get("railway") not in RAIL_CLASSES:
        return None
    role = MINOR if tags.get("service") in ("yard", "siding", "spur") else STREET
    return Passage(
        tags.get("name") or tags.get("ref", ""), tags["railway"], role, True, True, "", False, RAIL_KMH, False
    )


def walking_kmh(highway: str, travel: Travel) -> float:
    return travel.walk_speed * (0.5 if highway == "steps" else 1)


def _role(tags: Tags, road: RoadClass, travel: Travel) -> str:
    if tags.get("area") == "yes":
        return MINOR
    role = SERVICE_ROLES.get(tags.get("service", ""), LANE) if tags["highway"] == "service" else road.role
    if role != MINOR and "yes" in (tags.get("tunnel"), tags.get("motorroad")):
        return THROUGH
    return LANE if travel.drives and tags["highway"] == "pedestrian" else role


def _has_pavement(tags: Tags) -> bool:
    return any(tags.get(key, "no") not in ("no", "none") for key in _PAVEMENT_KEYS)


def implies_one_way(tags: Tags) -> bool:
    return tags.get("junction") in _RINGS or tags["highway"] in (
        "motorway",
        "motorway_link",
    )


def _directions(tags: Tags, travel: Travel) -> tuple[bool, bool, bool]:
    """Allow a direction only if every reading of the tags allows it."""
    values = listed(tags.get("oneway", "")) or ["yes" if implies_one_way(tags) else "no"]
    unclear = len(set(values)) > 1 or values[0] == "reversible" or values[0] not in _ONE_WAY
    forward = backward = True
    if any(":" in key and ("oneway" in key or "ward" in key) for key in tags):
        for key in ("oneway", *(f"oneway:{mode}" for mode in mode_keys(travel))):
            values += listed(tags.get(key, ""))
            values += [value for value, _ in conditions(tags.get(f"{key}:conditional", ""))]
        forward = not read_access(tags, travel, ":forward").closed
        backward = not read_access(tags, travel, ":backward").closed
    readings = [_ONE_WAY.get(value, (True, False)) for value in values]
    return forward and all(r[0] for r in readings), backward and all(r[1] for r in readings), unclear
