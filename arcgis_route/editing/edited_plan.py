"""From a state to a `Plan`, which records its locks and placed work, and whose job file gives the same routes."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace

from arcgis_route.base.errors import CheckError
from arcgis_route.base.wording import hours, listing
from arcgis_route.compare.changes import with_changes
from arcgis_route.compare.overlay import Overlay
from arcgis_route.editing.comparison import compared
from arcgis_route.editing.limits import SHIFT, broken_limits, faults
from arcgis_route.editing.polygons import has_drawn_polygons, outliner
from arcgis_route.editing.state import State
from arcgis_route.inputs.job_file import THIS_PLAN
from arcgis_route.jobs.sector_job import SectorsJob
from arcgis_route.plan.hand_work import HandWork
from arcgis_route.plan.plan import Plan

_SIDE_NAMES = ("both", "left", "right")  # by BOTH, LEFT and RIGHT
_CREW_KEYWORDS = ("crews", "count")


def edited_plan(state: State, earlier: Plan, seconds: float, interrupted: bool = False) -> Plan:
    """The plan of these routes, with how it differs from the one that they came from. It has passed its check.

    Args:
        state: The routes.
        earlier: The plan that was edited.
        seconds: How long the search took.
        interrupted: Whether that was stopped early.
    """
    if found := faults(state):
        raise CheckError(found)
    ground = state.ground
    routed = state.routed(seconds, interrupted)
    if isinstance(ground.job, SectorsJob):
        ground.job.outlines = outliner(earlier)
    plan = with_changes(ground.session.plan_of(routed), routed, Overlay(ground.workload, earlier))
    plan = compared(plan, ground, routed, earlier)
    summary = plan.summary
    summary["edits"] = _hand_work(state, earlier).model_dump(mode="json")
    summary["route_count_reason"] = None
    summary["notes"] += overtime_notes(state)

    job = plan.job | {"from_plan": THIS_PLAN}
    crews = ground.asked.spec.crews
    if crews.count:
        count = len(state.routes) if crews.is_even else max(len(state.routes), crews.count)
        summary["settings"]["crews"] = count
        job |= {keyword: count for keyword in _CREW_KEYWORDS if keyword in job}
    plan = replace(plan, job=job)
    plan.check()
    return plan


def as_opened(plan: Plan) -> Plan:
    """A copy that the caller may alter, and whose folder need not have been whole."""
    return deepcopy(replace(plan))


def overtime_notes(state: State) -> Iterator[str]:
    ground = state.ground
    shift_s = ground.job.spec.crews.shift_s
    too_long = [route for route in state.routes if SHIFT in broken_limits(route.itinerary)]
    if too_long and shift_s:
        days = (f"{route.name} ({hours(route.itinerary.duration_s)})" for route in too_long)
        yield f"Over the shift of {hours(shift_s)}, as edited by hand: {listing(days)}."
        if ground.problem.clock:
            yield "The streets were read for the hours of the shift. If some close after it, raise --shift."


def _hand_work(state: State, earlier: Plan) -> HandWork:
    ground = state.ground
    work = ground.workload.work
    ids = ground.workload.network.column("segment")

    def kerbs(tasks: frozenset[int]) -> list[tuple[str, str]]:
        return [(ids[work.segment[row]], _SIDE_NAMES[work.side[row]]) for row in ground.row_of_task[sorted(tasks)]]

    return HandWork(
        locked=[route.name for route in state.routes if route.is_locked],
        placed={route.name: kerbs(route.placed) for route in state.routes if route.placed},
        over_shift=[route.name for route in state.routes if SHIFT in broken_limits(route.itinerary)],
        has_drawn_polygons=has_drawn_polygons(earlier),
        cut_for_routes=ground.cut_for_routes,
    )
