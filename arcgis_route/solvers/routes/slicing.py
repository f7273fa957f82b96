"""First territories of equal load or time, parted by straight lines.

A search can hardly move a border where no truck has room, and on a city it has too little time for each. There the
borders must be straight from the start.
"""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Route
from arcgis_route.solvers.routes.splitter import Splitter

_NEARLY_FULL = 0.85  # of the capacity, on average
_CITY = 10_000  # tasks
_EVENING_PASSES = 3


def suits_slicing(problem: Problem, count: int) -> bool:
    """Whether so many routes are to be territories for trucks of one size, which are nearly full or serve a city."""
    if problem.fences is None or problem.fleet.mix:
        return False
    return _is_nearly_full(problem, count) or problem.size > _CITY


def _is_nearly_full(problem: Problem, count: int) -> bool:
    return not problem.dumps and int(problem.loads.sum()) >= _NEARLY_FULL * count * problem.fleet.capacity


def sliced(problem: Problem, tour: Route, count: int) -> list[Route]:
    """So many routes, each with its tasks in the order of the tour."""
    assert problem.sites is not None and problem.ties is not None
    # Tied tasks count as lying at one spot, so that a line parts at most one group of them.
    sizes = np.bincount(problem.ties)
    xy = np.column_stack([np.bincount(problem.ties, problem.sites[axis]) / sizes for axis in "xy"])[problem.ties]
    tasks = problem.modes["task"][tour.modes]

    def cut(weights: Array) -> list[Array]:
        return _cells(xy[tasks], weights, np.arange(len(tasks)), min(count, len(tasks)))

    if _is_nearly_full(problem, count):
        return [_route(problem, tour, stops) for stops in cut(problem.loads[tasks])]

    # A route's time includes its way out, to the dump and home, which is known only once it has been cut.
    times = problem.modes["time"][tour.modes] + tour.legs[:-1, TIME] + 1.0
    for _ in range(_EVENING_PASSES):
        cells = cut(times)
        routes = [_route(problem, tour, stops) for stops in cells]
        for stops, route in zip(cells, routes, strict=True):
            times[stops] *= route.time / times[stops].sum()
    return routes


def _route(problem: Problem, tour: Route, stops: Array) -> Route:
    splitter = Splitter(problem, Route.through(problem, tour.modes[np.sort(stops)]))
    return splitter.routes([splitter.whole(0, splitter.size, vehicle=0)])[0]


def _cells(xy: Array, weights: Array, stops: Array, count: int) -> list[Array]:
    """Cut the stops across their longest axis, again and again, into `count` cells of equal weight."""
    if count == 1:
        return [stops]
    _, axes = np.linalg.eigh(np.cov(xy[stops].T))
    stops = stops[np.argsort((xy[stops] * axes[:, -1]).sum(axis=1), kind="stable")]
    first_count = count // 2
    other_count = count - first_count
    weight_upto = np.cumsum(weights[stops])
    nearest = np.abs(weight_upto - weight_upto[-1] * first_count / count).argmin() + 1
    cut = int(np.clip(nearest, first_count, len(stops) - other_count))
    return _cells(xy, weights, stops[:cut], first_count) + _cells(xy, weights, stops[cut:], other_count)
