"""The one table of travel rules, and what it makes of a way's tags."""

from typing import NamedTuple

from arcgis_route.network.osm import use
from arcgis_route.network.osm.directions import is_ring
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.hours import Period
from arcgis_route.network.osm.tag_values import kmh
from arcgis_route.network.street_network import LANE, MINOR, STREET, THROUGH
from arcgis_route.request.travel import Travel


class RoadClass(NamedTuple):
    """What a value of the `highway` tag means, unless other tags say otherwise."""

    role: str
    truck_kmh: float  # a mean over the street, stops at junctions aside; 0 where no truck goes
    walkable: bool = True


# A `highway` value that is not here (construction, proposed, raceway) cannot be travelled.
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
BUSY_CLASSES = ("trunk", "primary", "secondary")  # too busy for a meter reader to zigzag across
# The role of highway=service, by its `service` tag.
SERVICE_ROLES = {
    "alley": STREET,
    "driveway": MINOR,
    "parking_aisle": MINOR,
    "drive-through": MINOR,
    "emergency_access": MINOR,
}
RAIL_CLASSES = ("rail", "narrow_gauge", "light_rail", "tram", "subway", "monorail", "funicular")

RAIL_KMH = 30
SLOWEST_TRUCK_KMH = 3
MOTOR_ROAD = use.MOTOR_ROAD

_STEPS_SPEED_SHARE = 0.5


class Passage(NamedTuple):
    """How a way may be used. Ways are merged into one segment only where all of this is equal.

    The fields become columns of `StreetNetwork.segments`, which explains them.
    """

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
        """The passage of the same way, drawn from its other end."""
        return self._replace(forward=self.backward, backward=self.forward)


class WayReading(NamedTuple):
    """What a way's tags come to."""

    passage: Passage | None  # None if the way is no part of the network
    unclear: bool = False  # some tag was unclear, and its safe reading is used
    left_out: Passage | None = None  # of a way that is no part of the network only because it is closed


def read_way(tags: Tags, travel: Travel, period: Period | None = None) -> WayReading:
    """Work out how the traveller may use a way in a period, which by default is working hours.

    A closed way that could have work stays, so that its work can be listed; other closed ways go.
    """
    if travel.travel == "rail":
        return WayReading(_read_track(tags))
    road = ROAD_CLASSES.get(tags.get("highway", ""))
    if tags.get("highway") == "construction" and (building := _road_being_built(tags, travel)):
        return WayReading(None, left_out=building)
    if road is None:
        return WayReading(None)
    read = _read_for_truck if travel.drives else _read_for_walker
    reading = read(tags, road, travel, period)
    passage = reading.passage
    if passage is None or not passage.closed:
        return reading
    if passage.role in (THROUGH, MINOR):
        return WayReading(None, reading.unclear, left_out=passage)
    return WayReading(passage._replace(forward=False, backward=False), reading.unclear)


def closing_tag(tags: Tags, travel: Travel, period: Period | None = None) -> str:
    """The tag that closes a closed way, as it is mapped."""
    if tags["highway"] == "construction":
        return "highway=construction"
    return use.way_use(tags, travel, period).tag


def has_mouths(tags: Tags, passage: Passage) -> bool:
    """Whether a way is a tunnel or a slip road. A road runs into those at full width, with no place to turn."""
    is_underground = tags.get("tunnel", "no") != "no"
    return passage.role == THROUGH or (is_underground and passage.role != MINOR)


def _road_being_built(tags: Tags, travel: Travel) -> Passage | None:
    """None if the traveller could not use it even once it is finished."""
    highway = tags.get("construction", "road")
    road = ROAD_CLASSES.get(highway, ROAD_CLASSES["road"])
    is_usable = road.truck_kmh > 0 if travel.drives else road.walkable
    return _two_way(tags, highway, road.role, road.truck_kmh, "under construction") if is_usable else None


def walking_kmh(highway: str, travel: Travel) -> float:
    """The walker's speed on this class of road."""
    if highway == "steps":
        return travel.walk_speed * _STEPS_SPEED_SHARE
    return travel.walk_speed


def _read_for_truck(tags: Tags, road: RoadClass, travel: Travel, period: Period | None) -> WayReading:
    if not road.truck_kmh or tags.get("area") == "yes":
        return WayReading(None)
    allowed = use.way_use(tags, travel, period)
    limit_kmh = kmh(tags["maxspeed"]) if "maxspeed" in tags else None
    passage = Passage(
        name=street_name(tags),
        highway=tags["highway"],
        role=_role(tags, road, travel),
        forward=allowed.forward,
        backward=allowed.backward,
        closed=allowed.closed,
        local_only=allowed.local,
        speed_kmh=max(min(road.truck_kmh, limit_kmh or road.truck_kmh), SLOWEST_TRUCK_KMH),
        roundabout=is_ring(tags),
    )
    return WayReading(passage, allowed.unclear)


def _read_for_walker(tags: Tags, road: RoadClass, travel: Travel, period: Period | None) -> WayReading:
    allowed = use.way_use(tags, travel, period)
    speed_kmh = walking_kmh(tags["highway"], travel)
    passage = _two_way(tags, tags["highway"], _role(tags, road, travel), speed_kmh, allowed.closed)
    return WayReading(passage, allowed.unclear)


def _read_track(tags: Tags) -> Passage | None:
    """Yards, sidings and spurs are no part of the line."""
    if tags.get("railway") not in RAIL_CLASSES:
        return None
    role = MINOR if tags.get("service") in ("yard", "siding", "spur") else STREET
    return _two_way(tags, tags["railway"], role, RAIL_KMH)


def _two_way(tags: Tags, highway: str, role: str, speed_kmh: float, closed: str = "") -> Passage:
    """A passage for a walker or a train, whom no traffic rule binds."""
    return Passage(
        name=street_name(tags),
        highway=highway,
        role=role,
        forward=True,
        backward=True,
        closed=closed,
        local_only=False,
        speed_kmh=speed_kmh,
        roundabout=False,
    )


def street_name(tags: Tags) -> str:
    """Its name, or else its number, if it has either."""
    return tags.get("name") or tags.get("ref", "")


def _role(tags: Tags, road: RoadClass, travel: Travel) -> str:
    if tags.get("area") == "yes":
        return MINOR
    role = road.role
    if tags["highway"] == "service":
        role = SERVICE_ROLES.get(tags.get("service", ""), LANE)
    if role != MINOR and "yes" in (tags.get("tunnel"), tags.get("motorroad")):
        return THROUGH
    if travel.drives and tags["highway"] == "pedestrian":
        return LANE
    return role
