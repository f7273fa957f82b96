"""--from, where the earlier plan was edited by hand. What a person decided holds, and the search does the rest."""

from functools import partial

from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted, listing
from arcgis_route.editing.carry_over import from_plan
from arcgis_route.editing.corrections import drawn_in
from arcgis_route.editing.edited_plan import edited_plan
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.limits import SHIFT, broken_limits, faults
from arcgis_route.editing.moving import in_time
from arcgis_route.editing.opening import EDITABLE
from arcgis_route.editing.search import Search, searched
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.jobs.job import Job
from arcgis_route.model.solution import Solution
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.hand_work import hand_work_of, is_edited
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.feasibility import check_solution
from arcgis_route.report.control import Control
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.resume import Former, resume
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.solve import Outcome
from arcgis_route.solvers.running.team import Team


def goes_on_from_edits(job: Job) -> bool:
    return job.earlier_plan is not None and is_edited(job.earlier_plan) and job.command in EDITABLE


def plan_from_edits(network: StreetNetwork, job: Job, effort: Effort, listener: Listener, control: Control) -> Plan:
    """With nothing changed and no limit on the search, that is the same routes again."""
    earlier = job.earlier_plan
    assert earlier
    hand_work = hand_work_of(earlier)
    corrections = drawn_in(earlier)
    ground = Ground(job, network, effort, hand_work.cut_for_routes, corrections, listener)
    if corrections:
        listener(Progress(f"Keeping {counted(len(corrections), 'correction')} that the earlier plan has by hand"))
    state, altered = from_plan(ground, earlier)

    # A day that was left too long by hand is meant to be so.
    held = [route.name for route in state.routes if route.is_locked or route.name in hand_work.over_shift]
    free = [route for route in state.routes if route.name not in held]
    has_other_crews = _has_other_crews(state, held)
    breaks_limits = any(broken_limits(route.itinerary) for route in free) or bool(faults(state))
    is_asked_to_search = bool(effort.time_limit or effort.iterations)
    outcomes: list[Outcome] = []
    if free and (altered or has_other_crews or breaks_limits or is_asked_to_search):
        listener(Progress("Searching on, with the locked routes and the placed work as they are"))
        count = job.spec.crews.count
        more_routes = count - len(state.routes) if count else None
        state, outcomes = searched(state, free, partial(_resuming, altered), effort, listener, control, more_routes)
        state = in_time(state, [route.name for route in state.routes if not route.is_locked])
        if any(SHIFT in broken_limits(route.itinerary) for route in state.routes if route.name not in held):
            for outcome in outcomes:
                check_solution(job.spec, outcome.solution, outcome.interrupted)
    elif not altered:
        listener(Progress("Nothing has changed: keeping the edited routes. Give --time-limit to search on"))
    if found := faults(state):
        raise NoPlanError(f"The edits of the plan that --from names no longer fit. {' '.join(found)}")

    seconds = sum(outcome.seconds for outcome in outcomes)
    plan = edited_plan(state, earlier, seconds, any(outcome.interrupted for outcome in outcomes))
    if altered_locks := [name for name in hand_work.locked if name in altered]:
        plan.summary["notes"].append(f"Locked, but the streets or the work there changed: {listing(altered_locks)}.")
    return plan


def _has_other_crews(state: State, held: list[str]) -> bool:
    crews = state.ground.asked.spec.crews
    count = len(state.routes)
    if not crews.count or crews.count == count or (count < crews.count and not crews.is_even):
        return False
    if state.ground.keeps_days:
        raise InputError(
            f"{crews.option} is {crews.count}, and the plan that --from names has {counted(count, 'sector')} on days "
            f"that households know. Give {crews.option} {count}, and add or dissolve sectors by hand."
        )
    by_hand = [route.name for route in state.routes if route.name in held or route.placed]
    least = max(len(by_hand), min(len(held) + 1, count))
    if crews.count < least or len(held) == count:
        raise InputError(
            f"{crews.option} is {crews.count}, and the plan that --from names has {counted(count, 'route')}, with "
            f"{listing(by_hand)} locked or shaped by hand. Give {crews.option} {count}, or unlock and release those."
        )
    return True


def _resuming(altered: list[str], routes: list[NamedRoute]) -> Search:
    def search(start: Solution, budget: Budget, team: Team) -> Solution:
        pairs = zip(start.routes, routes, strict=True)
        formers = [Former(route, named.name not in altered, day=0, crew=0) for route, named in pairs]
        return resume(start.problem, budget, team, formers, has_changed=bool(altered))

    return search
