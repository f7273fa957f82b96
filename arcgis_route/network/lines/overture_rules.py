"""Say in OpenStreetMap's tags what Overture's rules say of a stretch of road."""

from typing import Literal

from pydantic import BaseModel

from arcgis_route.network.lines import one_way
from arcgis_route.network.osm.extract import Tags
from arcgis_route.request.travel import Travel

Heading = Literal["forward", "backward"]

# The value of an access tag for those whom a rule lets in.
_VALUE_OF_USERS = {
    "at_destination": "destination",
    "to_deliver": "delivery",
    "as_customer": "customers",
    "as_private": "private",
    "as_employee": "private",
    "as_permitted": "permit",
}
_KEY_OF_DIMENSION = {"weight": "maxweight", "height": "maxheight", "width": "maxwidth", "length": "maxlength"}
_IN_TONNES_OR_METRES = {
    "kg": 0.001,
    "lb": 0.00045359,
    "st": 0.90718,
    "lt": 1.01605,
    "cm": 0.01,
    "in": 0.0254,
    "ft": 0.3048,
    "yd": 0.9144,
}


class VehicleLimit(BaseModel):
    dimension: str
    comparison: str
    value: float
    unit: str | None = None


class When(BaseModel):
    """To whom a rule applies, and at what times."""

    heading: Heading | None = None
    during: str | None = None
    mode: list[str] | None = None
    using: list[str] | None = None
    recognized: list[str] | None = None
    vehicle: list[VehicleLimit] | None = None

    @property
    def users(self) -> list[str]:
        return (self.using or []) + (self.recognized or [])

    def binds(self, travel: Travel) -> bool:
        """A rule on headings or on sizes is for vehicles, unless it names walkers."""
        if not travel.drives:
            return "foot" in self.mode if self.mode else not (self.heading or self.vehicle)
        modes = {"vehicle", "motor_vehicle", "car"} | ({"truck", "hgv"} if travel.is_heavy else set())
        return not self.mode or not modes.isdisjoint(self.mode)


class Speed(BaseModel):
    value: float
    unit: str


class Step(BaseModel):
    """Through a connector, onto a segment."""

    connector_id: str
    segment_id: str


class Rule(BaseModel):
    """An entry of any of a segment's lists of rules. Each list uses a few of the fields."""

    between: tuple[float, float] | None = None  # shares of the segment's length
    when: When | None = None
    access_type: str | None = None
    value: str | int | None = None
    values: list[str] | None = None
    max_speed: Speed | None = None
    sequence: list[Step] | None = None
    final_heading: Heading | None = None

    @property
    def scope(self) -> When:
        return self.when or When()

    def covers(self, position: float) -> bool:
        return self.between is None or self.between[0] <= position <= self.between[1]


def read_access(rules: list[Rule], travel: Travel) -> tuple[str, Tags]:
    """The direction, as one of `one_way.MEANINGS`, and the access tags. A later rule overrides an earlier."""
    key = "motor_vehicle" if travel.drives else "foot"
    is_open = {one_way.FORWARD: True, one_way.BACKWARD: True}
    tags: Tags = {}
    for rule in rules:
        when = rule.scope
        is_denied = rule.access_type == "denied"
        is_for_cars_alone = travel.is_heavy and when.mode == ["car"] and not is_denied
        if not when.binds(travel) or is_for_cars_alone:
            continue
        if when.vehicle:
            tags |= _limit_tags(when.vehicle, is_denied)
        elif when.heading:
            # A direction that is closed at some hours, or open only to some, counts as closed.
            if is_denied or not (when.during or when.users):
                is_open[when.heading] = not is_denied
        elif value := _access_value(when, is_denied):
            if when.during:
                tags[f"{key}:conditional"] = f"{value} @ ({when.during})"
            else:
                tags[key] = value
    open_headings = [heading for heading in is_open if is_open[heading]]
    if len(open_headings) == 1:
        return open_headings[0], tags
    return (one_way.BOTH if open_headings else one_way.CLOSED), tags


def _access_value(when: When, is_denied: bool) -> str | None:
    """None if the rule is only for others, such as farmers."""
    if not when.users:
        return "no" if is_denied else "yes"
    value = next((value for user, value in _VALUE_OF_USERS.items() if user in when.users), None)
    if is_denied:
        return "no" if value in ("destination", "delivery") else None
    return value


def _limit_tags(limits: list[VehicleLimit], is_denied: bool) -> Tags:
    """A limit is a ban on the larger vehicles, or leave for the smaller."""
    tags = {}
    for limit in limits:
        is_a_maximum = limit.comparison.startswith("greater" if is_denied else "less")
        if is_a_maximum and limit.dimension in _KEY_OF_DIMENSION:
            amount = limit.value * _IN_TONNES_OR_METRES.get(limit.unit or "", 1)
            tags[_KEY_OF_DIMENSION[limit.dimension]] = f"{amount:.2f}"
    return tags


def other_tags(flags: list[Rule], speed_limits: list[Rule], travel: Travel) -> Tags:
    """The tags for a stretch's `road_flags` and `speed_limits`."""
    tags = {}
    raised = {flag for rule in flags for flag in rule.values or ()}
    if "is_tunnel" in raised:
        tags["tunnel"] = "yes"
    if "is_under_construction" in raised:
        tags["highway"] = "construction"
    if "is_abandoned" in raised:
        tags["highway"] = "abandoned"
    for rule in speed_limits:
        if rule.max_speed and rule.scope.binds(travel) and not rule.scope.during:
            unit = " mph" if rule.max_speed.unit == "mph" else ""
            tags["maxspeed"] = f"{rule.max_speed.value:g}{unit}"
    return tags
