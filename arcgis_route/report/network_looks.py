"""How the layers of network.gpkg look in QGIS: as on the network's map.html."""

from arcgis_route.formats.qgis.look import (
    GREY,
    INK,
    WHITE,
    Category,
    Label,
    Look,
    alike,
    arrows,
    drop_down,
    line,
    marker,
)
from arcgis_route.network.street_network import LANE, MINOR, STREET, THROUGH
from arcgis_route.plan.colours import ALERT
from arcgis_route.plan.export.looks import OBSTACLES

_TWO_WAY = "#3d4b57"
_ONE_WAY = "#0072b2"
_FORBIDDEN = "#e69f00"
_CLOSE_UP = 5000

# Users edit these fields, and a line that they draw has them empty.
_KIND_OF_SEGMENT = f"""CASE
WHEN "role" IN ('{STREET}', '{LANE}') AND length(concat("closed", "unreachable")) > 0 THEN 'lost'
WHEN "forward" AND NOT "backward" THEN 'forward'
WHEN "backward" AND NOT "forward" THEN 'backward'
WHEN "role" IN ('{THROUGH}', '{MINOR}') THEN 'other'
ELSE 'street' END"""
_SEGMENTS = [
    Category("street", "Two-way street", [line(_TWO_WAY, 0.45)]),
    Category("forward", "One-way, as drawn", [line(_ONE_WAY, 0.45), arrows(_ONE_WAY, 2.6)]),
    Category("backward", "One-way, against the drawing", [line(_ONE_WAY, 0.45), arrows(_ONE_WAY, 2.6, angle=180)]),
    Category("other", "Other roads and paths", [line(GREY, 0.25)]),
    Category("lost", "Closed or out of reach", [line(ALERT, 0.7, "dot")]),
]
_ROLES = {
    STREET: "street: has work along its length",
    LANE: "lane: has work only where it has points",
    THROUGH: "through: for travel only",
    MINOR: "minor: a driveway, track or path",
}
_KIND_OF_NODE = """CASE WHEN "gate" THEN 'gate' WHEN "turning_place" THEN 'turning' WHEN "edge" THEN 'edge' END"""
_NODES = [
    Category("gate", "Gate", [marker(_FORBIDDEN, 2.4, "square")]),
    Category("turning", "Room to turn round", [marker(WHITE, 2.4, outline=INK)]),
    Category("edge", "The road goes on", [marker(GREY, 2.4, "diamond")]),
    Category(None, "Other nodes", [marker(_TWO_WAY, 1)]),
]

# From the top of the legend down.
NETWORK_LOOKS = {
    "obstacles": OBSTACLES,
    "barriers": Look(alike(marker(ALERT, 2, "square")), smallest_scale=_CLOSE_UP),
    "nodes": Look(_NODES, by=_KIND_OF_NODE, smallest_scale=_CLOSE_UP),
    "banned_turns": Look(alike(line(_FORBIDDEN, 0.8), arrows(_FORBIDDEN, 3.4)), smallest_scale=_CLOSE_UP),
    "segments": Look(
        _SEGMENTS,
        by=_KIND_OF_SEGMENT,
        label=Label('"name"', 8, smallest_scale=12_000, follows_line=True),
        editors={"role": drop_down(_ROLES)},
    ),
    "closed_ways": Look(alike(line(ALERT, 0.25, "dash")), smallest_scale=3 * _CLOSE_UP),
    "addresses": Look(
        alike(marker(GREY, 1.3)), label=Label('"housenumber"', 7, smallest_scale=2000), smallest_scale=_CLOSE_UP
    ),
    "buildings": Look(alike(marker(GREY, 1.3, "square")), smallest_scale=_CLOSE_UP, is_shown=False),
    "address_ranges": Look(alike(line(GREY, 0.1)), is_shown=False),
}
