"""The one way through: streets and a job in, a checked plan out."""

from dataclasses import replace

from arcgis_route.errors import InputError
from arcgis_route.jobs.assemble import make_plan
from arcgis_route.jobs.current import compare, comparison_notes, current_layer, named_like_current, sequence_current
from arcgis_route.jobs.feasibility import check_solution, check_tasks, check_trucks
from arcgis_route.jobs.inspection.calendar import dated, periodic_tasks, with_schedule
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout, lay_out
from arcgis_route.jobs.sectoring.days import with_days
from arcgis_route.jobs.sectoring.report import with_sectors
from arcgis_route.jobs.sectoring.route_drawn import route_drawn
from arcgis_route.jobs.steps import Routed, trace_steps
from arcgis_route.jobs.tasks import Tasks, make_tasks
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.progress import Listener, Progress, silent
from arcgis_route.solvers.effort import Effort
from arcgis_route.solvers.solve import solve

_CURRENT_SHARE = 0.25  # of the time limit: ordering a given route is far easier than also choosing its streets


def run_job(network: StreetNetwork, job: Job, effort: Effort, progress: Listener | None) -> Plan:
    if not isinstance(network, StreetNetwork):
        raise InputError(f"{job.name}() takes the result of load_network(), not a {type(network).__name__}.")
    listener = progress or silent
    check_trucks(job, network.travel)
    layout = lay_out(network, job, listener)
    if job.in_sectors:
        routed = route_drawn(layout, job, effort, listener) if job.drawn else _search(layout, job, effort, listener)
        listener(Progress("Drawing the sectors"))
        routed = with_days(layout, job, routed)
        plan = with_sectors(make_plan(layout, routed, job, effort), layout, job, routed)
    elif job.inspection:
        routed = _search(layout, job, effort, listener)
        plan = with_schedule(make_plan(layout, routed, job, effort), layout, job, routed)
    elif layout.demand.current is None:
        plan = make_plan(layout, _search(layout, job, effort, listener), job, effort)
    else:
        listener(Progress("Sequencing today's routes"))
        before = after = sequence_current(
            layout, job, effort.share(1 if job.keep_current else _CURRENT_SHARE), listener
        )
        if not job.keep_current:
            listener(Progress("Planning new routes"))
            rest = effort.model_copy(update={"iterations": 1}) if before.outcome.interrupted else effort
            after = named_like_current(layout, _search(layout, job, rest.share(1 - _CURRENT_SHARE), listener), before)
        plan = make_plan(layout, after, job, effort)
        plan = replace(plan, current=current_layer(layout, before))
        plan.summary["comparison"] = comparison = compare(layout, before, after)
        plan.summary["notes"] += comparison_notes(job, comparison, plan.routes)
    listener(Progress("Checking the plan"))
    plan.check()
    return plan


def _search(layout: Layout, job: Job, effort: Effort, listener: Listener) -> Routed:
    tasks = periodic_tasks(layout, job) if job.inspection else make_tasks(layout, job)
    job.method.compile(listener)
    check_tasks(job, tasks.problem, _names(layout, tasks))
    outcome = solve(tasks.problem, effort, listener, job.pricing.cost_unit, job.method)
    check_solution(job, outcome.solution, outcome.interrupted)
    if job.inspection:
        return dated(layout, job, tasks, outcome)
    return Routed(tasks, outcome, trace_steps(layout, tasks, outcome.solution, prefix="S" if job.in_sectors else "R"))


def _names(layout: Layout, tasks: Tasks) -> list[str]:
    network = layout.moves.network
    names, ids = network.column("name"), network.column("segment")
    segments = (tasks.visits[way][0][1] // 2 for way in tasks.problem.first_way[:-1])
    return [names[segment] or f"street {ids[segment]}" for segment in segments]
