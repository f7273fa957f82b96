"""What the instances whose customers are points have in common."""

from pathlib import Path

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.problem import MODE

LONGEST = 1 << 26  # of a leg or a service, so that the sums along a route fit in 32 bits


def point_modes(places: Array, times: Array | int = 0) -> Array:
    """One task with one mode at each of the places, which takes so much time and costs nothing."""
    modes = np.zeros(len(places), MODE)
    modes["task"] = np.arange(len(places))
    modes["entry"] = places
    modes["exit"] = places
    modes["time"] = times
    return modes


def check_extent(path: Path, xy: Array, times: Array) -> None:
    """Refuse positions and service times, in the Problem's units, that the search cannot add up."""
    if np.ptp(xy, axis=0).sum() > LONGEST or times.max() > LONGEST:
        raise InputError(f"{path} has a distance or a service time that is too large. Use larger units.")
