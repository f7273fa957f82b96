"""Which side of the road traffic keeps to: as given, or else from the streets themselves, or else from the country."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted
from arcgis_route.network.countries import LEFT_HAND_COUNTRIES, country_at
from arcgis_route.network.side_votes import divided_road_votes, roundabout_votes
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.travel import Travel

_AGREEMENT = 0.8  # the share of the votes that one side needs
_ENOUGH_ROUNDABOUTS = 3  # fewer may be drawn the wrong way round
_ENOUGH_DIVIDED_ROADS = 5


class Finding(NamedTuple):
    """A side, and what shows it."""

    side: str  # "left" or "right"
    why: str  # it follows "as" in a sentence
    is_strong: bool = True  # enough to doubt what a user says


def with_driving_side(network: StreetNetwork, listener: Listener) -> StreetNetwork:
    """The network, with the side in its `travel` and its `options`. Only for trucks is anything said of it."""
    travel = network.travel
    if "driving_side" in travel.as_given:
        return _checked(network, listener) if travel.drives else network

    finding = find_side(network)
    if travel.drives:
        listener(Progress(f"Driving on the {finding.side}, as {finding.why}. --driving-side changes that."))
    settled = Travel(driving_side=finding.side).over(travel)
    return replace(network, travel=settled, options=network.options | {"driving_side": finding.side})


def _checked(network: StreetNetwork, listener: Listener) -> StreetNetwork:
    """The given side holds, with a warning if it looks wrong."""
    given = network.travel.driving_side
    listener(Progress(f"Driving on the {given}, as --driving-side says."))
    finding = find_side(network)
    if finding.side == given or not finding.is_strong:
        return network
    note = (
        f"--driving-side is {given}, but traffic here seems to keep {finding.side}, as {finding.why}. "
        f"Leave the option out to drive on the {finding.side}."
    )
    return replace(network, notes=(*network.notes, note))


def find_side(network: StreetNetwork) -> Finding:
    """Weigh the evidence, the best first. A file may span a border, so only the streets in the boundary count."""
    is_inside = _is_inside(network)
    by_roundabouts = _by_roundabouts(roundabout_votes(network, is_inside))
    if by_roundabouts and by_roundabouts.is_strong:
        return by_roundabouts
    if network.stated_side:
        return Finding(network.stated_side, "the map's driving_side tag says")
    return (
        _by_divided_roads(divided_road_votes(network, is_inside)) or by_roundabouts or _by_country(network, is_inside)
    )


def _is_inside(network: StreetNetwork) -> Array:
    """Whether each segment starts in the boundary. All count if none does."""
    if network.boundary is not None:
        is_inside = shapely.intersects_xy(network.boundary, *network.node_xy[network.column("from_node")].T)
        if is_inside.any():
            return is_inside
    return np.ones(len(network.segments), bool)


def _winner(keeps_left: Array) -> tuple[str, int] | None:
    """The side on which most votes agree, and their number."""
    left = int(keeps_left.sum())
    right = len(keeps_left) - left
    side, votes = ("left", left) if left > right else ("right", right)
    return (side, votes) if votes and votes >= _AGREEMENT * len(keeps_left) else None


def _by_roundabouts(keeps_left: Array) -> Finding | None:
    winner = _winner(keeps_left)
    if winner is None:
        return None
    side, votes = winner
    sense = "clockwise" if side == "left" else "anticlockwise"
    why = f"traffic goes {sense} at {votes:,} of {counted(len(keeps_left), 'roundabout')}"
    return Finding(side, why, is_strong=votes >= _ENOUGH_ROUNDABOUTS)


def _by_divided_roads(keeps_left: Array) -> Finding | None:
    winner = _winner(keeps_left)
    if winner is None or len(keeps_left) < _ENOUGH_DIVIDED_ROADS:
        return None
    side, votes = winner
    return Finding(side, f"traffic keeps {side} on {votes:,} of {counted(len(keeps_left), 'divided road')}")


def _by_country(network: StreetNetwork, is_inside: Array) -> Finding:
    """The country is that of the most central node, since the middle itself may lie over a border or at sea."""
    xy = network.node_xy[network.column("from_node")[is_inside]]
    off_centre = np.abs(xy - np.median(xy, axis=0)).sum(axis=1)
    country = country_at(*xy[off_centre.argmin()].tolist())
    if country is None:
        return Finding("right", "neither the streets nor their position tell the side", is_strong=False)
    side = "left" if country.code in LEFT_HAND_COUNTRIES else "right"
    return Finding(side, f"the streets lie in {country.name}")
