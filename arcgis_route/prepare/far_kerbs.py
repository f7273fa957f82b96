"""The kerbs that a truck cannot have on its driving side."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import LEFT, RIGHT
from arcgis_route.demand.work import Work
from arcgis_route.network.street_network import StreetNetwork

FAR_KERB = "on the far kerb of a one-way street, which a truck with one arm cannot reach"


def far_kerbs(network: StreetNetwork, work: Work) -> Array:
    """Mark the rows of the work that are the far kerb of a one-way street."""
    is_forward = network.column("forward")[work.segment]
    is_one_way = is_forward != network.column("backward")[work.segment]
    keeps_right = network.travel.driving_side == "right"
    far_side = np.where(is_forward == keeps_right, LEFT, RIGHT)
    return is_one_way & (work.side == far_side) & network.travel.drives
