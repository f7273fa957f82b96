"""A route for each sector that a planner drew."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import distance, kilograms
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.inputs.fields import listing
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.sectoring.drawn import Drawn
from arcgis_route.jobs.steps import Routed, trace_steps
from arcgis_route.jobs.tasks import make_tasks
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.solution import Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.routes.sequence import keep_routes
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.tour import join
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import solve


def route_drawn(layout: Layout, job: Job, effort: Effort, listener: Listener) -> Routed:
    """Adds to the layout's notes."""
    drawn = job.drawn
    assert drawn
    row_owners = _owners(layout, drawn)
    tasks = make_tasks(layout, job, row_owners)
    used, owners = np.unique(row_owners[[rows[0] for rows in tasks.rows]], return_inverse=True)
    names = [drawn.names[sector] for sector in used]
    if idle := [name for name in drawn.names if name not in names]:
        layout.notes.append(f"Left out, having no work: {listing(idle)}.")
    problem = replace(tasks.problem, fleet=replace(tasks.problem.fleet, shift=UNLIMITED))
    outcome = solve(problem, effort, listener, job.pricing.cost_unit, Method(partial(keep_routes, owners=owners)))
    days = tuple(drawn.days[sector] for sector in used) if drawn.days and not job.days else ()
    solution = _share_trucks(job, outcome.solution, np.array(days or [0] * len(used)))
    for name, route in zip(names, solution.routes, strict=True):
        if max(route.trip_loads) > (holds := problem.fleet.vehicles[route.vehicle].capacity):
            raise NoPlanError(
                f"Sector {name} has {kilograms(route.load / UNITS_PER_KG)}, and its truck holds "
                f"{kilograms(holds / UNITS_PER_KG)}. Make the sector smaller, or give --dump for several trips."
            )
    return Routed(tasks, outcome._replace(solution=solution), trace_steps(layout, tasks, solution, names), days)


def _owners(layout: Layout, drawn: Drawn) -> Array:
    """Each row of the work goes by its midpoint: to the smallest polygon that holds it, or else to the nearest."""
    network = layout.moves.network
    lines, shapes = network.lines_m[layout.work.segment], network.plane.to_metres(drawn.shapes)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    rows = shapely.STRtree(shapes).query(middles, "intersects")[0]
    if not len(rows):
        raise InputError(
            f"No street with work lies in {drawn.source}. Check the area, and the file's coordinate system."
        )
    counts = np.bincount(rows, minlength=len(lines))
    is_open = layout.moves.segments_in(layout.component)[layout.work.segment]
    if outside_m := shapely.length(lines[is_open & (counts == 0)]).sum():
        layout.notes.append(
            f"{distance(outside_m)} of work lies in no polygon, and went to the nearest sector. "
            "To leave it out, give the same file to --within."
        )
    if shared_m := shapely.length(lines[is_open & (counts > 1)]).sum():
        layout.notes.append(f"{distance(shared_m)} of work lies where polygons overlap, and went to the smaller one.")
    return shapely.STRtree(network.plane.to_metres(drawn.apart)).nearest(middles)


def _share_trucks(job: Job, solution: Solution, days: Array) -> Solution:
    """Where a day's sectors want more trucks of a type than there are, assign the trucks at least cost."""
    problem, routes = solution.problem, list(solution.routes)
    for day in np.unique(days) if job.fleet else ():
        assert job.fleet
        own = np.flatnonzero(days == day)
        available = [min((truck.available or len(own)) * (len(job.days) or 1), len(own)) for truck in job.fleet.trucks]
        if (np.bincount([routes[i].vehicle for i in own], minlength=len(available)) <= available).all():
            continue
        if sum(available) < len(own):
            raise NoPlanError(f"Day {day} has {len(own)} sectors, and --fleet {sum(available)} trucks. Move a sector.")
        splitters = [Splitter(problem, join(problem, [routes[i]])) for i in own]
        options = [each.routes(each.whole(0, each.size, kind) for kind in range(len(available))) for each in splitters]
        alone = [[Solution(problem, [route]) for route in row] for row in options]
        costs = np.array([[each.cost * (1e6 if each.excess else 1) for each in row] for row in alone])
        kinds = np.repeat(np.arange(len(available)), available)
        for row, column in zip(*linear_sum_assignment(costs[:, kinds]), strict=True):
            routes[own[row]] = options[row][kinds[column]]
    return Solution(problem, routes)
