"""Group neighbouring sectors into service days."""

import numpy as np
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.steps import DEADHEAD, Routed
from arcgis_route.model.solution import Solution

_STARTS, _SWAPS = 300, 3000


def with_days(layout: Layout, job: Job, routed: Routed) -> Routed:
    if not job.days or routed.days:
        return routed
    solution, served = routed.outcome.solution, routed.traced[routed.traced["row"] != DEADHEAD]
    xy = shapely.get_coordinates(shapely.centroid(layout.moves.network.lines_m[served["arc"].to_numpy() // 2]))
    centres = np.array([xy[rows].mean(axis=0) for _, rows in sorted(served.groupby("number").indices.items())])
    kinds = np.array([route.vehicle for route in solution.routes])
    available = [truck.available or len(kinds) for truck in job.fleet.trucks] if job.fleet else [len(kinds)]
    days = group_days(centres, _neighbours(solution), min(len(job.days), len(kinds)), kinds, np.array(available))
    return routed._replace(days=tuple((days + 1).tolist()))


def _neighbours(solution: Solution) -> Array:
    """The pairs of routes that border on each other."""
    assert solution.problem.borders is not None
    return np.unique(solution.owners[np.column_stack(solution.problem.borders.nonzero())], axis=0)


def group_days(centres: Array, pairs: Array, count: int, kinds: Array, available: Array) -> Array:
    """Each sector's day, from 0. The days get equal numbers of sectors, as near as can be."""
    random = np.random.default_rng(0)

    def score(days: Array) -> tuple[int, int, float]:
        """Trucks that a day lacks; parts that the days fall into; and how far they spread."""
        used = np.bincount(days * len(available) + kinds, minlength=count * len(available)).reshape(count, -1)
        joined = pairs[days[pairs[:, 0]] == days[pairs[:, 1]]]
        links = sparse.csr_array((np.ones(len(joined)), tuple(joined.T)), (len(days), len(days)))
        parts = sparse.csgraph.connected_components(links, directed=False)[0]
        return (
            int((used - available).clip(0).sum()),
            parts,
            float(((centres - _middles(centres, days)[days]) ** 2).sum()),
        )

    sizes = np.array([len(own) for own in np.array_split(centres, count)])
    days = min((_bisected(centres, random.permutation(sizes), random) for _ in range(_STARTS)), key=score)
    least = score(days)
    for first, second in random.integers(len(days), size=(min(_SWAPS, 20 * len(days) ** 2), 2)):
        other = days.copy()
        other[[first, second]] = days[[second, first]]
        if days[first] != days[second] and (own := score(other)) < least:
            days, least = other, own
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
