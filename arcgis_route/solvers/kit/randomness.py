"""Random numbers for kernels. The generator's state is the field `random` of a record."""

from typing import Any

import numpy as np

from arcgis_route.model.compiled import inner, wide


@inner
def random_share(control: Any) -> float:
    """Uniform in [0, 1), from Knuth's 64-bit linear congruential generator."""
    control["random"] = control["random"] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return wide(control["random"] >> np.uint64(11)) * 2.0**-53


@inner
def random_below(control: Any, count: int) -> int:
    return wide(random_share(control) * count)
