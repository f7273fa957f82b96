"""How often each segment is due for inspection, and what a day late costs."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.demand.choose import of_classes
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.request.inspect import OTHERS, USUAL_PENALTY_H, InspectRequest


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
    is_any = np.ones(len(network.segments), bool)
    return _values(network, "penalty", {OTHERS: USUAL_PENALTY_H} | request.penalty, is_any)


def _values(network: StreetNetwork, name: str, by_class: dict[str, float], is_other: Array) -> Array:
    """Each segment's value: from its own field, or else for its class, or else, if `is_other`, the one for the rest."""
    classes = network.column("highway")
    values = np.where(is_other, by_class.pop(OTHERS, np.nan), np.nan)
    if by_class:
        # This refuses a misspelt class. With one of the area's own added, it accepts classes that the area lacks.
        of_classes(network, [*by_class, classes[0]], f"--{name}")
    for kind, value in by_class.items():
        values[classes == kind] = value
    if name not in network.segments:
        return values
    own = network.column(name)
    return np.where(np.isnan(own), values, own)
