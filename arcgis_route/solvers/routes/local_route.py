"""A route in a subproblem's own numbers."""

from typing import NamedTuple

from arcgis_route.base.arrays import Array
from arcgis_route.model.route import unloads_among


class LocalRoute(NamedTuple):
    """What a route serves, without its legs and sums. `Subproblem.route` makes a full `Route` of it."""

    modes: Array
    unloads: tuple[int, ...] = ()  # how many modes come before each unload but the last
    vehicle: int = 0

    def only(self, is_kept: Array) -> "LocalRoute":
        """The route with some of its modes, and without the trips that this empties."""
        if not self.unloads:
            return LocalRoute(self.modes[is_kept], (), self.vehicle)
        return LocalRoute(self.modes[is_kept], unloads_among(is_kept, self.unloads), self.vehicle)
