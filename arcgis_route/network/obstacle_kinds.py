"""What can keep routes from a street, and the words for each: the reason for a street, and the remedy for a place."""

from enum import StrEnum
from typing import NamedTuple

import shapely

from arcgis_route.base.wording import distance
from arcgis_route.network.osm.access import PRIVATE


class Cause(StrEnum):
    """The kinds of obstacle."""

    NO_LINK = "no link"
    BARRIER = "barrier"
    CLOSED_ROAD = "private or closed road"
    EDGE = "edge of the data"
    ONE_WAY = "one-way street"
    TURN_RULE = "turn rule"


class Obstacle(NamedTuple):
    """One place that keeps routes from some streets."""

    cause: Cause
    detail: str  # what is mapped there, and the remedy
    name: str  # of the street
    geometry: shapely.Point


# The reason for a street that no open street joins to the routes.
CUT_OFF = {
    Cause.NO_LINK: "cut off (by water, or no street leads there)",
    Cause.BARRIER: "cut off (by a barrier)",
    Cause.CLOSED_ROAD: "cut off (by a private or closed road)",
    Cause.EDGE: "cut off (by the edge of the data)",
}
# The reason for a street that is joined to them.
TRAPPED = {
    Cause.BARRIER: "no legal way both in and out (one-way to or from a barrier)",
    Cause.CLOSED_ROAD: "no legal way both in and out (one-way to or from a private or closed road)",
    Cause.EDGE: "no legal way both in and out (one-way to or from the edge of the data)",
    Cause.ONE_WAY: "no legal way both in and out (one-way streets)",
    Cause.TURN_RULE: "no legal way both in and out (turn rules)",
}

EDGE_DETAIL = "the road goes on beyond the data; use a wider extract, or a larger --buffer"
NEAR_EDGE_DETAIL = "the road to it probably lies beyond the data; use a wider extract, or a larger --buffer"
ONE_WAY_DETAIL = "one-way, with no other way in or out; if that is wrong, make it two-way with --corrections"
RESTRICTION_DETAIL = "a turn restriction leaves no way in or out; if it is wrong, delete it in network.gpkg"
NO_TURNING_DETAIL = "a truck may not turn round in this street; check --u-turns, or allow it with --corrections"

OPEN_BARRIER = "if crews can pass it, open it with --corrections"
OPEN_STREET = "if crews may use it, open it with --corrections"
DRAW_WAY = "if crews may use it, draw it as open in --corrections"  # it is no segment, so network.gpkg lacks it

_GAP_M = 25  # streets that come nearer than this were probably meant to meet


def reason(cause: Cause, is_joined: bool) -> str:
    """Why a street is not served. `is_joined` says whether open streets join it to the routes, in any direction."""
    if cause in TRAPPED and (is_joined or cause not in CUT_OFF):
        return TRAPPED[cause]
    return CUT_OFF[cause]


def closure_detail(closed: str, tag: str, otherwise: str) -> str:
    """The detail of a barrier or a closed road, from the reason why it is closed and the tag that says so.

    `otherwise` is the remedy where no option lifts the closure.
    """
    if closed == PRIVATE or "locked=yes" in tag:
        remedy = "--private-roads allows it"
    elif closed.startswith("weight limit"):
        remedy = "a lighter truck may pass (--truck-tonnes)"
    elif closed.startswith("height limit"):
        remedy = "a lower truck may pass (--truck-height)"
    elif closed.startswith("width limit"):
        remedy = "a narrower truck may pass (--truck-width)"
    elif closed.startswith("length limit"):
        remedy = "a shorter truck may pass (--truck-length)"
    elif closed.startswith("axle load limit"):
        remedy = "a truck with lighter axles may pass (--truck-axle-load)"
    else:
        remedy = otherwise
    return closed if not tag and closed == PRIVATE else f"{tag or closed}; {remedy}"


def no_link_detail(gap_m: float | None) -> str:
    """The detail of an island, which is this far from the nearest street in reach, if there is any."""
    if gap_m is None:
        return "no street is in reach; check the one-way streets and the area"
    remedy = "join them in network.gpkg if they meet" if gap_m < _GAP_M else "plan it separately with --within"
    return f"{distance(gap_m)} from the nearest street in reach; {remedy}"
