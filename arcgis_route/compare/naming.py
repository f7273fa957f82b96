"""Names for new routes, taken from the routes that they replace."""

from collections.abc import Collection, Hashable
from itertools import count
from typing import TypeVar

import pandas as pd
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array

Label = TypeVar("Label", bound=Hashable)


def inherited_names(routes: Collection[Label], new: Array, old: Array, taken: set[str]) -> dict[Label, str]:
    """Name the routes so that as much work as can be keeps its route's name.

    Args:
        routes: The labels of the new routes.
        new: For each item of work, the label of its new route.
        old: For each item of work, the name of its old route.
        taken: Names that a route which inherits none may not get.
    """
    shared = pd.crosstab(new, old)
    rows, columns = linear_sum_assignment(shared, maximize=True)
    kept = dict(zip(shared.index[rows], shared.columns[columns], strict=True))
    spare = (f"New {number}" for number in count(1) if f"New {number}" not in taken)
    return {route: kept.get(route) or next(spare) for route in routes}
