"""What a `Problem` needs to know of the map, so that its routes can be compact."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.model.fences import Fences
from arcgis_route.model.problem import SITE, Problem, Streets
from arcgis_route.prepare.ties import tie_tasks
from arcgis_route.prepare.workload import Workload

_PULL = 1.5  # a task at the rim of its route adds this many times its length
_LEAST_RADIUS_M = 200

# For trucks' territories, in units of the mean task's travel.
_TERRITORY_PULL = 1.8  # at the rim of a route
_TERRITORY_PULL_WITH_MIX = 0.6  # smaller territories are rounder, so a strong pull would buy more trucks
_TRESPASS = 18  # a whole radius deep
_PARTED_TIE = 60
_CHANGE_OF_STREET = 0.3

_DEAREST_TIE = 1 << 30  # the kernels hold a border in 32 bits


def with_positions(problem: Problem, workload: Workload, segments: list[list[int]]) -> Problem:
    """`segments` lists those of each task. With no depot, the first task stands in for one."""
    network = workload.network
    middles = [own[len(own) // 2] for own in segments]
    xy = shapely.get_coordinates(shapely.centroid(network.lines_m[middles]))
    depot = xy[:1]
    if workload.start:
        depot = shapely.get_coordinates(network.plane.to_metres(shapely.Point(workload.start.xy)))
    return replace(problem, positions=np.vstack([xy, depot]))


def travel_costs(problem: Problem) -> Array:
    """About what it costs to pass along each task, without serving it."""
    costs = problem.modes["cost"][problem.first_mode[:-1]]
    return costs * (1 - problem.service_cost / costs.sum())


def with_pull(problem: Problem, workload: Workload) -> Problem:
    """Draw each task toward its route's centre, relative to a route's size there, so town and country weigh alike."""
    compactness = workload.spec.shape.compactness
    tasks_per_route = _tasks_per_route(problem, workload)
    if not compactness or not 1 < tasks_per_route < problem.size:
        return problem
    pulls = _PULL * compactness * travel_costs(problem) / _radii(problem, tasks_per_route) ** 2
    return replace(problem, sites=_sites(problem, pulls))


def with_territories(problem: Problem, workload: Workload, segments: list[list[int]]) -> Problem:
    """Keep trucks' routes out of each other, and give each street to one truck. `segments` lists those of each task."""
    assert problem.positions is not None
    mean_travel = travel_costs(problem).mean()
    unit = workload.spec.shape.compactness * mean_travel
    # One stray task stretches a route's outline however small it is, so half of each weight is the same for all.
    times = problem.modes["time"][problem.first_mode[:-1]]
    weights = unit * (1 + times / max(times.mean(), 1)) / 2

    # Measured by the local radius alone, the countryside would be nearly free to any route.
    radii = _radii(problem, int(np.clip(_tasks_per_route(problem, workload), 1, problem.size)))
    pull = _TERRITORY_PULL if problem.fleet.even else _TERRITORY_PULL_WITH_MIX
    ties = tie_tasks(workload, segments)
    streets = Streets(_street_labels(workload, segments, ties.labels), int(_CHANGE_OF_STREET * min(unit, mean_travel)))
    return replace(
        problem,
        sites=_sites(problem, pull * weights / (radii * np.median(radii))),
        fences=Fences(problem.positions[:-1], _TRESPASS * weights, _LEAST_RADIUS_M),
        borders=ties.pairs.astype(np.int64) * int(min(_PARTED_TIE * unit + 1, _DEAREST_TIE)),
        ties=ties.labels,
        streets=streets if workload.network.travel.drives else None,  # only then has each arc places of its own
    )


def _street_labels(workload: Workload, segments: list[list[int]], ties: Array) -> Array:
    """A label for each task, by its street's name. One with no name shares its label with those that it is tied to."""
    names = workload.network.column("name")[[own[len(own) // 2] for own in segments]]
    labels, distinct = pd.factorize(np.array([name or None for name in names], object))
    return np.where(labels >= 0, labels, len(distinct) + ties)


def _tasks_per_route(problem: Problem, workload: Workload) -> int:
    work_time = max(problem.modes["time"][problem.first_mode[:-1]].sum(), 1)
    return int(problem.size * workload.route_time / work_time + 0.5)


def _radii(problem: Problem, tasks_per_route: int) -> Array:
    """For each task, the radius around it that holds a route's worth of tasks."""
    assert problem.positions is not None
    xy = problem.positions[:-1]
    return np.maximum(KDTree(xy).query(xy, [tasks_per_route])[0][:, 0], _LEAST_RADIUS_M)


def _sites(problem: Problem, pulls: Array) -> Array:
    assert problem.positions is not None
    sites = np.zeros(problem.size, SITE)
    sites["x"] = problem.positions[:-1, 0]
    sites["y"] = problem.positions[:-1, 1]
    sites["pull"] = pulls
    return sites
