"""Work on street sides -> the tasks of a Problem."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from arcgis_route.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, RIGHT
from arcgis_route.errors import NoPlanError
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.problem import SITE, WAY, Fleet, Problem
from arcgis_route.network.street_network import STREET

# Driveways and paths cut a block into many segments. They are served as one task, up to this share
# of a route, where there are enough of them for that to speed the search.
_BLOCK_SHARE = 0.05
_FEWEST_TO_JOIN = 200

_PULL = 1.5  # a task at the rim of its route adds this many times its length
_LEAST_RADIUS_M = 200

Visit = tuple[int, int]  # a row of the work, and the arc along which it is served


@dataclass(frozen=True)
class Tasks:
    problem: Problem
    visits: list[list[Visit]]  # for each way
    is_served: Array  # for each row of the work


def make_tasks(layout: Layout, job: Job, owners: Array | None = None) -> Tasks:
    """With `owners`, one for each row of the work, no task joins rows of different owners."""
    moves, work = layout.moves, layout.work
    allowed = _allowed_directions(layout)
    arc_cost, arc_time, component = moves.arc_cost.tolist(), moves.arc_time.tolist(), moves.graph.components.tolist()
    times, loads = work.time.tolist(), work.load.tolist()

    def ways_of(block: list[Visit]) -> list[tuple[list[Visit], tuple[int, int, int, int]]]:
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

    ways, all_visits = [], []
    task_loads: list[int] = []
    for block in _blocks(layout, job, allowed, owners):
        whole = ways_of(block)
        for options in [whole] if whole else [ways_of([visit]) for visit in block]:
            ways += [(len(task_loads), *way) for _, way in options]
            all_visits += [visits for visits, _ in options]
            task_loads.append(sum(loads[row] for row, _ in options[0][0]))

    if not task_loads:
        raise NoPlanError("No kerb with work can be served from the driving side. Try --sides both or --u-turns avoid.")
    is_served = np.array([any(directions) for directions in allowed])
    crews = job.request.crews and min(job.request.crews, len(task_loads))
    fleet = Fleet(job.capacity, job.shift, crews, fewest=not crews, even=True, longest_over_mean=job.longest_over_mean)
    start, end = moves.depot or (NONE, NONE)
    problem = Problem(
        moves.graph,
        np.array(ways, WAY),
        np.array(task_loads, np.int64),
        fleet,
        start,
        end if job.returns else NONE,
        base_cost=sum(times[row] - arc_time[2 * work.segment[row]] for row in np.flatnonzero(is_served)),
    )
    return Tasks(replace(problem, sites=_sites(layout, job, problem, all_visits)), all_visits, is_served)


def _sites(layout: Layout, job: Job, problem: Problem, visits: list[list[Visit]]) -> Array | None:
    """A task's pull is relative to the size of a route around it, so town and country weigh alike."""
    ways = problem.ways[problem.first_way[:-1]]
    per_route = int(problem.size * layout.route_time / max(ways["time"].sum(), 1) + 0.5)
    if not job.compactness or not 1 < per_route < problem.size:
        return None
    middles = [(own := visits[way])[len(own) // 2][1] // 2 for way in problem.first_way[:-1]]
    xy = shapely.get_coordinates(shapely.centroid(layout.moves.network.lines_m[middles]))
    radius = np.maximum(KDTree(xy).query(xy, [per_route])[0][:, 0], _LEAST_RADIUS_M)
    sites = np.zeros(problem.size, SITE)
    sites["x"], sites["y"], sites["pull"] = xy[:, 0], xy[:, 1], _PULL * job.compactness * ways["cost"] / radius**2
    return sites


def _allowed_directions(layout: Layout) -> list[list[bool]]:
    """For each row of the work: may it be served along the segment, and against it?"""
    network, work = layout.moves.network, layout.work
    allowed = layout.moves.arcs_in(layout.component).reshape(-1, 2)[work.segment]
    if network.travel.drives:
        # On a two-way street a truck serves the kerb beside it; on a one-way street, either kerb.
        near_side = RIGHT if network.travel.driving_side == "right" else LEFT
        is_bound = (network.column("forward") & network.column("backward"))[work.segment] & (work.side != BOTH)
        allowed &= ~is_bound[:, None] | np.column_stack([work.side == near_side, work.side != near_side])
    return allowed.tolist()


def _blocks(layout: Layout, job: Job, allowed: list[list[bool]], owners: Array | None) -> Iterator[list[Visit]]:
    """Runs of work between street junctions, each directed so that a single kerb is on its right."""
    work, onward = layout.work, _onward_arcs(layout)
    firsts = (2 * work.segment + (work.side == LEFT)).tolist()
    row_on = {arc: row for row, arc in enumerate(firsts)}
    row_on |= {firsts[row] + 1: row for row in np.flatnonzero(work.side == BOTH).tolist()}
    shares = np.maximum(work.time / layout.route_time, work.load / job.capacity).tolist()
    is_left = [any(directions) for directions in allowed]
    for row, arc in enumerate(firsts):
        if not is_left[row]:
            continue
        is_left[row] = False
        block, share = [(row, arc)], shares[row]
        for backward in (0, 1):
            at = arc
            while (at := onward.get(at ^ backward, NONE)) != NONE:
                at ^= backward
                other = row_on.get(at)
                if other is None or not is_left[other] or share + shares[other] > _BLOCK_SHARE:
                    break
                if owners is not None and owners[other] != owners[row]:
                    break
                if allowed[other] != (allowed[row] if at % 2 == arc % 2 else allowed[row][::-1]):
                    break
                is_left[other], share = False, share + shares[other]
                block.insert(0 if backward else len(block), (other, at))
        yield block


def _onward_arcs(layout: Layout) -> dict[int, int]:
    """The arc that follows each arc, where no third street and no third piece of work meets them."""
    network, work = layout.moves.network, layout.work
    if len(work) < _FEWEST_TO_JOIN:
        return {}
    counts = (network.column("role") == STREET) & network.is_open
    counts[work.segment] = True
    arcs = np.flatnonzero(np.repeat(counts, 2))
    arcs = arcs[np.bincount(network.arc_tail[arcs])[network.arc_tail[arcs]] == 2]
    pairs = arcs[np.argsort(network.arc_tail[arcs], kind="stable")].reshape(-1, 2)
    return dict(zip((pairs ^ 1).ravel().tolist(), pairs[:, ::-1].ravel().tolist(), strict=True))
