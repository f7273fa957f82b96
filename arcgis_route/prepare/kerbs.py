"""On which streets each kerb needs its own pass."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.network.corrections.rules import EACH_SIDE
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.spec import Scope


def kerbs_apart(network: StreetNetwork, by_length: Array, scope: Scope) -> Array:
    """Mark those segments. `by_length` marks the ones that are work whether or not they have points."""
    return _by_option(network, by_length, scope) | network.under(EACH_SIDE)


def _by_option(network: StreetNetwork, by_length: Array, scope: Scope) -> Array:
    if scope.sides != "auto" or not scope.parts_busy_kerbs:
        return np.full(len(by_length), scope.sides == "each")
    is_busy = network.column("busy")
    if not network.travel.drives:
        return is_busy
    if not scope.rates.collects:  # a reader who drives parks and walks
        return np.zeros(len(by_length), bool)
    # With no points to say otherwise, the far side of a busy one-way street is taken to be a median.
    is_one_way = network.column("forward") != network.column("backward")
    return is_busy & ~(is_one_way & by_length)
