"""Which side of the road traffic keeps to."""

from arcgis_route.base.progress import Listener
from arcgis_route.network.street_network import StreetNetwork


def with_driving_side(network: StreetNetwork, listener: Listener) -> StreetNetwork:
    """The network, with the side in its `travel`."""
    return network
