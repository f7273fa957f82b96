"""Group neighbouring sectors into service days."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import Solution
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import Routed

_STARTS = 300
_MOST_SWAPS = 3000


class _Score(NamedTuple):
    """Of a grouping. Less is better, and an earlier field outranks a later one."""

    missing_trucks: int
    parts: int  # that the days fall into
    spread: float


def service_days(workload: Workload, routed: Routed, day_count: int) -> tuple[int, ...]:
    """The day, from 1, of each route of the solution."""
    served = routed.served
    xy = shapely.get_coordinates(shapely.centroid(workload.network.lines_m[served["arc"].to_numpy() // 2]))
    centres = np.array([xy[rows].mean(axis=0) for _, rows in sorted(served.groupby("number").indices.items())])
    vehicles = np.array([route.vehicle for route in routed.solution.routes])
    fleet = workload.spec.crews.fleet
    plenty = len(vehicles)
    available = [truck.available or plenty for truck in fleet.trucks] if fleet else [plenty]
    days = group_days(
        centres, _neighbours(routed.solution), min(day_count, len(centres)), vehicles, np.array(available)
    )
    return tuple((days + 1).tolist())


def _neighbours(solution: Solution) -> Array:
    """The pairs of routes that border on each other."""
    assert solution.problem.borders is not None
    return np.unique(solution.owners[np.column_stack(solution.problem.borders.nonzero())], axis=0)


def group_days(centres: Array, pairs: Array, count: int, vehicles: Array, available: Array) -> Array:
    """Each sector's day, from 0. The days get equal numbers of sectors, as near as can be.

    Args:
        centres: x and y of each sector.
        pairs: The sectors that are neighbours.
        count: The number of days.
        vehicles: The type of truck of each sector.
        available: How many of each type can be out on one day.
    """
    random = np.random.default_rng(0)

    def score(days: Array) -> _Score:
        used = np.bincount(days * len(available) + vehicles, minlength=count * len(available)).reshape(count, -1)
        joined = pairs[days[pairs[:, 0]] == days[pairs[:, 1]]]
        links = sparse.csr_array((np.ones(len(joined)), tuple(joined.T)), (len(days), len(days)))
        return _Score(
            missing_trucks=int((used - available).clip(0).sum()),
            parts=sparse.csgraph.connected_components(links, directed=False)[0],
            spread=float(((centres - _middles(centres, days)[days]) ** 2).sum()),
        )

    sizes = np.array([len(own) for own in np.array_split(centres, count)])
    days = min((_bisected(centres, random.permutation(sizes), random) for _ in range(_STARTS)), key=score)
    least = score(days)
    for first, second in random.integers(len(days), size=(min(_MOST_SWAPS, 20 * len(days) ** 2), 2)):
        if days[first] == days[second]:
            continue
        swapped = days.copy()
        swapped[[first, second]] = days[[second, first]]
        swapped_score = score(swapped)
        if swapped_score < least:
            days = swapped
            least = swapped_score
    return _in_walking_order(days, _middles(centres, days))


def _middles(centres: Array, days: Array) -> Array:
    return np.column_stack([np.bincount(days, values) for values in centres.T]) / np.bincount(days)[:, None]


def _bisected(centres: Array, sizes: Array, random: np.random.Generator) -> Array:
    days = np.zeros(len(centres), np.int64)
    if len(sizes) > 1:
        half = int(random.integers(1, len(sizes)))
        first, second = np.split(np.argsort(centres @ random.normal(size=2)), [sizes[:half].sum()])
        days[first] = _bisected(centres[first], sizes[:half], random)
        days[second] = half + _bisected(centres[second], sizes[half:], random)
    return days


def _in_walking_order(days: Array, middles: Array) -> Array:
    """From the north, each day next to the one before, so that a missed bin is near the next day's work."""
    order = [int(middles[:, 1].argmax())]
    while len(order) < len(middles):
        apart = np.hypot(*(middles - middles[order[-1]]).T)
        apart[order] = np.inf
        order.append(int(apart.argmin()))
    return np.argsort(order)[days]
