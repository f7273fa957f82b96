"""First territories for trucks that are nearly full: equal loads, parted by straight lines.

With no room in any truck, a search can hardly move a border, so the borders must be straight from the start.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route

_NEARLY_FULL = 0.85  # of the capacity, on average


def suits_slicing(problem: Problem, count: int) -> bool:
    """Whether so many routes are to be territories, and have one load each that nearly fills trucks of one size."""
    fleet = problem.fleet
    if problem.fences is None or problem.dumps or fleet.mix:
        return False
    return int(problem.loads.sum()) >= _NEARLY_FULL * count * fleet.capacity


def sliced(problem: Problem, tour: Route, count: int) -> list[Route]:
    """So many routes, each with its tasks in the order of the tour."""
    assert problem.sites is not None and problem.ties is not None
    # Tied tasks count as lying at one spot, so that a line parts at most one group of them.
    sizes = np.bincount(problem.ties)
    xy = np.column_stack([np.bincount(problem.ties, problem.sites[axis]) / sizes for axis in "xy"])[problem.ties]
    tasks = problem.modes["task"][tour.modes]
    cells = _cells(xy[tasks], problem.loads[tasks], np.arange(len(tasks)), min(count, len(tasks)))
    return [Route.through(problem, tour.modes[np.sort(stops)]) for stops in cells]


def _cells(xy: Array, loads: Array, stops: Array, count: int) -> list[Array]:
    """Cut the stops across their longest axis, again and again, into `count` cells of equal load."""
    if count == 1:
        return [stops]
    _, axes = np.linalg.eigh(np.cov(xy[stops].T))
    stops = stops[np.argsort((xy[stops] * axes[:, -1]).sum(axis=1), kind="stable")]
    first_count = count // 2
    other_count = count - first_count
    load_upto = np.cumsum(loads[stops])
    nearest = np.abs(load_upto - load_upto[-1] * first_count / count).argmin() + 1
    cut = int(np.clip(nearest, first_count, len(stops) - other_count))
    return _cells(xy, loads, stops[:cut], first_count) + _cells(xy, loads, stops[cut:], other_count)
