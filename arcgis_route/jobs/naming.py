"""Names for new routes, taken from the routes that they replace."""

from collections.abc import Collection
from typing import Any

import pandas as pd
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array


def inherited_names(routes: Collection[Any], new: Array, old: Array, taken: set[str]) -> dict[Any, str]:
    """As many pieces of work as can be keep their route's name: each is on route `new` and was on `old`.

    The other routes get names that are not `taken`.
    """
    shared = pd.crosstab(new, old)
    kept = {shared.index[i]: shared.columns[j] for i, j in zip(*linear_sum_assignment(shared, True), strict=True)}
    spare = (name for number in range(len(routes) + len(taken)) if (name := f"New {number + 1}") not in taken)
    return {route: kept.get(route) or next(spare) for route in routes}
