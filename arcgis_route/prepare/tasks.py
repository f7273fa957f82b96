"""From a `Workload` to a `Problem`: work on street sides becomes tasks, with integer costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.network.moves import ticks
from arcgis_route.prepare.blocks import Joining, Visit, allowed_directions, find_blocks
from arcgis_route.prepare.shaping import with_positions, with_pull
from arcgis_route.prepare.workload import Workload


@dataclass(frozen=True)
class Tasks:
    """A `Problem`, with what is needed to put its answer back on the streets."""

    problem: Problem
    visits: list[list[Visit]]  # for each mode
    is_served: Array  # for each row of the work
    row_owners: Array | None  # as given to `make_tasks`
    notes: tuple[str, ...] = ()  # warnings for the plan

    @cached_property
    def rows(self) -> list[list[int]]:
        """For each task, its rows of the work."""
        return [[visit.row for visit in self.visits[mode]] for mode in self.problem.first_mode[:-1]]

    @cached_property
    def segments(self) -> list[list[int]]:
        """For each task, its segments."""
        return _segments(self.problem, self.visits)

    @cached_property
    def owners(self) -> Array:
        """For each task, the owner of its rows."""
        assert self.row_owners is not None
        return self.row_owners[[rows[0] for rows in self.rows]]


class _Mode(NamedTuple):
    """One direction of serving a block."""

    visits: list[Visit]
    entry: int
    exit: int
    cost: int
    time: int


def make_tasks(workload: Workload, owners: Array | None = None, joining: Joining = Joining.FOR_SPEED) -> Tasks:
    """Make the tasks of a workload.

    Args:
        workload: The work, and the rules of the job.
        owners: A label for each row of the work. No task joins rows with different labels.
        joining: Whether the rows between two junctions become one task.
    """
    allowed = allowed_directions(workload)
    row_loads = workload.work.load.tolist()
    table = []
    visits = []
    loads = []
    for task, modes in enumerate(_modes_by_task(workload, joining, allowed, owners)):
        table += [(task, mode.entry, mode.exit, mode.cost, mode.time) for mode in modes]
        visits += [mode.visits for mode in modes]
        loads.append(sum(row_loads[visit.row] for visit in modes[0].visits))
    if not loads:
        raise NoPlanError("No kerb with work can be served from the driving side. Try --sides both or --u-turns avoid.")

    start, end = workload.moves.depot or (NONE, NONE)
    problem = Problem(
        graph=workload.moves.graph,
        modes=np.array(table, MODE),
        loads=np.array(loads, np.int64),
        fleet=_fleet(workload, len(loads)),
        start=start,
        end=end if workload.spec.sites.returns else NONE,
        dumps=_dumps(workload),
        junctions=workload.moves.junctions,
    )
    problem = _with_service_costs(problem, workload, visits)
    problem = with_positions(problem, workload, _segments(problem, visits))
    problem = with_pull(problem, workload)
    is_served = np.array([any(directions) for directions in allowed])
    return Tasks(problem, visits, is_served, owners)


def _segments(problem: Problem, visits: list[list[Visit]]) -> list[list[int]]:
    return [[visit.arc // 2 for visit in visits[mode]] for mode in problem.first_mode[:-1]]


def _modes_by_task(
    workload: Workload, joining: Joining, allowed: list[list[bool]], owners: Array | None
) -> Iterator[list[_Mode]]:
    moves = workload.moves
    arc_costs = moves.arc_cost.tolist()
    row_times = workload.work.time.tolist()
    component_of = moves.graph.components.tolist()
    components = set(workload.components)

    def is_in_reach(entry: int, exit: int) -> bool:
        return component_of[entry] == component_of[exit] and component_of[entry] in components

    def modes_of(block: list[Visit]) -> list[_Mode]:
        """Empty if a turn inside the block forbids a direction that its segments allow."""
        modes = []
        backward = [Visit(row, arc ^ 1) for row, arc in reversed(block)]
        for visits in (block, backward):
            if not allowed[visits[0].row][visits[0].arc % 2]:
                continue
            arcs = [visit.arc for visit in visits]
            passes = [each for each in moves.passes(arcs) if is_in_reach(each.entry, each.exit)]
            if not passes:
                return []
            cost = sum(arc_costs[arc] for arc in arcs)
            time = sum(row_times[visit.row] for visit in visits)
            modes += [
                _Mode(visits, each.entry, each.exit, cost + each.turn_cost, time + each.turn_time) for each in passes
            ]
        return modes

    for block in find_blocks(workload, joining, allowed, owners):
        modes = modes_of(block)
        if modes:
            yield modes
        else:
            yield from (modes_of([visit]) for visit in block)


def _fleet(workload: Workload, task_count: int) -> Fleet:
    crews = workload.spec.crews
    most_routes = min(crews.count, task_count) if crews.count else None
    return Fleet(
        capacity=crews.capacity,
        shift=crews.shift,
        most_routes=most_routes,
        fewest=crews.is_even and not most_routes,
        even=crews.is_even,
        longest_over_mean=workload.spec.shape.longest_over_mean,
        mix=crews.pricing.mix,
    )


def _dumps(workload: Workload) -> Dumps | None:
    if not workload.dump_nodes:
        return None
    time = ticks(np.array(workload.spec.crews.unload_s))
    places = workload.moves.arrivals(workload.dump_nodes, workload.components[0])
    return Dumps(places, int(workload.moves.tariff.cost(time)), int(time))


def _with_service_costs(problem: Problem, workload: Workload, visits: list[list[Visit]]) -> Problem:
    """What serving takes over passing is a constant, unless it matters which truck serves, or how often."""
    work = workload.work
    extra_times = (work.time - workload.moves.arc_time[2 * work.segment]).tolist()
    costs = workload.moves.tariff.cost(np.array([sum(extra_times[visit.row] for visit in own) for own in visits]))
    total = int(costs[problem.first_mode[:-1]].sum())
    crews = workload.spec.crews
    if not crews.fleet and not crews.repeats:
        return replace(problem, base_cost=total)
    modes = problem.modes.copy()
    modes["cost"] += costs
    return replace(problem, modes=modes, service_cost=total)
