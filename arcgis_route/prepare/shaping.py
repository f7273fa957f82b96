"""What a `Problem` needs to know of the map, so that its routes can be compact."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import SITE, Problem
from arcgis_route.prepare.workload import Workload

_PULL = 1.5  # a task at the rim of its route adds this many times its length
_LEAST_RADIUS_M = 200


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
    work_time = max(problem.modes["time"][problem.first_mode[:-1]].sum(), 1)
    tasks_per_route = int(problem.size * workload.route_time / work_time + 0.5)
    if not compactness or not 1 < tasks_per_route < problem.size:
        return problem
    assert problem.positions is not None
    xy = problem.positions[:-1]
    radius = np.maximum(KDTree(xy).query(xy, [tasks_per_route])[0][:, 0], _LEAST_RADIUS_M)
    sites = np.zeros(problem.size, SITE)
    sites["x"] = xy[:, 0]
    sites["y"] = xy[:, 1]
    sites["pull"] = _PULL * compactness * travel_costs(problem) / radius**2
    return replace(problem, sites=sites)
