"""Work on street sides -> the tasks of a Problem."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.jobs.blocks import Visit, allowed_directions, find_blocks
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.sectoring.borders import task_borders
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import MODE, SITE, Problem
from arcgis_route.network.moves import ticks

_PULL = 1.5  # a task at the rim of its route adds this many times its length
_LEAST_RADIUS_M = 200


@dataclass(frozen=True)
class Tasks:
    problem: Problem
    visits: list[list[Visit]]  # for each way
    is_served: Array  # for each row of the work

    @property
    def rows(self) -> list[list[int]]:
        """For each task, its rows of the work."""
        return [[row for row, _ in self.visits[mode]] for mode in self.problem.first_mode[:-1]]


def make_tasks(layout: Layout, job: Job, owners: Array | None = None) -> Tasks:
    """With `owners`, one for each row of the work, no task joins rows of different owners."""
    moves, work = layout.moves, layout.work
    allowed = allowed_directions(layout)
    arc_cost, component = moves.arc_cost.tolist(), moves.graph.components.tolist()
    times, loads = work.time.tolist(), work.load.tolist()

    def modes_of(block: list[Visit]) -> list[tuple[list[Visit], tuple[int, int, int, int]]]:
        """Empty if a turn inside the block forbids a direction that its segments allow."""
        found = []
        for visits in (block, [(row, arc ^ 1) for row, arc in reversed(block)]):
            if allowed[visits[0][0]][visits[0][1] % 2]:
                arcs = [arc for _, arc in visits]
                cost, time = sum(arc_cost[arc] for arc in arcs), sum(times[row] for row, _ in visits)
                passes = [p for p in moves.passes(arcs) if component[p.entry] == component[p.exit] == layout.component]
                if not passes:
                    return []
                found += [(visits, (p.entry, p.exit, cost + p.turn_cost, time + p.turn_time)) for p in passes]
        return found

    modes, all_visits = [], []
    task_loads: list[int] = []
    for block in find_blocks(layout, job, allowed, owners):
        whole = modes_of(block)
        for options in [whole] if whole else [modes_of([visit]) for visit in block]:
            modes += [(len(task_loads), *mode) for _, mode in options]
            all_visits += [visits for visits, _ in options]
            task_loads.append(sum(loads[row] for row, _ in options[0][0]))

    if not task_loads:
        raise NoPlanError("No kerb with work can be served from the driving side. Try --sides both or --u-turns avoid.")
    is_served = np.array([any(directions) for directions in allowed])
    start, end = moves.depot or (NONE, NONE)
    problem = Problem(
        moves.graph,
        np.array(modes, MODE),
        np.array(task_loads, np.int64),
        _fleet(job, len(task_loads)),
        start,
        end if job.returns else NONE,
        dumps=_dumps(layout, job),
        junctions=moves.junctions,
    )
    return Tasks(
        _with_shape(_with_service(problem, layout, job, all_visits), layout, job, all_visits), all_visits, is_served
    )


def _fleet(job: Job, tasks: int) -> Fleet:
    """With a fleet to choose from, cost decides how many routes there are. Otherwise crews get even work."""
    crews, is_even = job.request.crews and min(job.request.crews, tasks), job.in_sectors or not job.fleet
    return Fleet(
        job.capacity,
        job.shift,
        crews,
        fewest=is_even and not crews,
        even=is_even,
        longest_over_mean=job.longest_over_mean,
        connected=job.in_sectors,
        mix=job.pricing.mix,
    )


def _dumps(layout: Layout, job: Job) -> Dumps | None:
    if not job.dumps:
        return None
    time = ticks(np.array(job.unload_s))
    return Dumps(
        layout.moves.arrivals(layout.dump_nodes, layout.component), int(layout.moves.tariff.cost(time)), int(time)
    )


def _with_service(problem: Problem, layout: Layout, job: Job, visits: list[list[Visit]]) -> Problem:
    """What serving takes over passing is a constant, unless it matters which truck serves, or how often."""
    extra = (layout.work.time - layout.moves.arc_time[2 * layout.work.segment]).tolist()
    costs = layout.moves.tariff.cost(np.array([sum(extra[row] for row, _ in own) for own in visits]))
    total = int(costs[problem.first_mode[:-1]].sum())
    if not job.fleet and not job.inspection:
        return replace(problem, base_cost=total)
    modes = problem.modes.copy()
    modes["cost"] += costs
    return replace(problem, modes=modes, service_cost=total)


def _with_shape(problem: Problem, layout: Layout, job: Job, visits: list[list[Visit]]) -> Problem:
    """A task's pull is relative to the size of a route around it, so town and country weigh alike."""
    network, first = layout.moves.network, problem.first_mode[:-1]
    segments = [[arc // 2 for _, arc in visits[mode]] for mode in first]
    xy = shapely.get_coordinates(shapely.centroid(network.lines_m[[own[len(own) // 2] for own in segments]]))
    depot = shapely.get_coordinates(network.plane.to_metres(shapely.Point(layout.start.xy))) if layout.start else xy[:1]
    problem = replace(problem, positions=np.vstack([xy, depot]))
    costs = problem.modes["cost"][first] * (1 - problem.service_cost / problem.modes["cost"][first].sum())
    if job.in_sectors:
        problem = replace(problem, borders=task_borders(layout, segments, job.compactness * costs.mean()))
    per_route = int(problem.size * layout.route_time / max(problem.modes["time"][first].sum(), 1) + 0.5)
    if not job.compactness or not 1 < per_route < problem.size:
        return problem
    radius = np.maximum(KDTree(xy).query(xy, [per_route])[0][:, 0], _LEAST_RADIUS_M)
    sites = np.zeros(problem.size, SITE)
    sites["x"], sites["y"], sites["pull"] = xy[:, 0], xy[:, 1], _PULL * job.compactness * costs / radius**2
    return replace(problem, sites=sites)
