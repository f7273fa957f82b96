"""How often each segment is due, and what a day late costs."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.demand.choose import of_classes
from arcgis_route.jobs.inspection.request import OTHERS, InspectRequest
from arcgis_route.network.street_network import STREET, StreetNetwork

_USUAL_PENALTY_H = 100  # far more than any detour, so that a street is late only for want of crews


def periods(network: StreetNetwork, request: InspectRequest) -> Array:
    """In days; 0 for a segment that is not inspected."""
    days = _values(network, "every", dict(request.every), network.column("role") == STREET)
    if not (days >= 1).any():
        raise InputError(
            "No street is due. Say how often, as in --every 28 or --every primary=7, "
            "or name the layer's field by --field every=NAME."
        )
    return np.where(days >= 1, days, 0).astype(np.int64)


def penalties_h(network: StreetNetwork, request: InspectRequest) -> Array:
    return _values(network, "penalty", {OTHERS: _USUAL_PENALTY_H} | request.penalty, np.array(True))


def _values(network: StreetNetwork, name: str, given: dict[str, float], is_usual: Array) -> Array:
    """From the segment's own field, or else for its class, or else the one for all the others."""
    values = np.where(is_usual, given.pop(OTHERS, np.nan), np.full(len(network.segments), np.nan))
    if given:
        of_classes(network, [*given, *network.column("highway")[:1]], f"--{name}")
    for kind, value in given.items():
        values[network.column("highway") == kind] = value
    return np.where(np.isnan(own := network.column(name)), values, own) if name in network.segments else values
