"""The one way through: streets and a job in, a checked plan out."""

from collections.abc import Callable
from dataclasses import replace

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.jobs.assemble import make_plan
from arcgis_route.jobs.current import compare, comparison_notes, current_layer, named_like_current, sequence_current
from arcgis_route.jobs.feasibility import check_solution, check_tasks, check_trucks
from arcgis_route.jobs.inspection.calendar import dated, periodic_tasks, with_schedule
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout, lay_out
from arcgis_route.jobs.saver import Saver
from arcgis_route.jobs.sectoring.days import with_days
from arcgis_route.jobs.sectoring.report import with_sectors
from arcgis_route.jobs.sectoring.route_drawn import route_drawn
from arcgis_route.jobs.steps import Routed, trace_steps
from arcgis_route.jobs.tasks import Tasks, make_tasks
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.running.solve import Outcome, solve

_CURRENT_SHARE = 0.25  # of the time limit: ordering a given route is far easier than also choosing its streets


def run_job(
    network: StreetNetwork, job: Job, effort: Effort, progress: Listener | None, saver: Saver | None = None
) -> Plan:
    if not isinstance(network, StreetNetwork):
        raise InputError(f"{job.name}() takes the result of load_network(), not a {type(network).__name__}.")
    listener = progress or silent
    check_trucks(job, network.travel)
    layout = lay_out(network, job, listener)

    def finish(routed: Routed) -> Plan:
        if job.in_sectors:
            routed = with_days(layout, job, routed)
            return with_sectors(make_plan(layout, routed, job, effort), layout, job, routed)
        plan = make_plan(layout, routed, job, effort)
        return with_schedule(plan, layout, job, routed) if job.inspection else plan

    if job.drawn:
        plan = finish(route_drawn(layout, job, effort, listener))
    elif layout.demand.current is None:
        plan = _search(layout, job, effort, listener, saver, finish)
    else:
        plan = _against_current(layout, job, effort, listener, saver)
    listener(Progress("Checking the plan"))
    plan.check()
    return plan


def _against_current(layout: Layout, job: Job, effort: Effort, listener: Listener, saver: Saver | None) -> Plan:
    listener(Progress("Sequencing today's routes"))
    before = sequence_current(layout, job, effort.share(1 if job.keep_current else _CURRENT_SHARE), listener)

    def finish(after: Routed) -> Plan:
        after = after if job.keep_current else named_like_current(layout, after, before)
        plan = replace(make_plan(layout, after, job, effort), current=current_layer(layout, before))
        plan.summary["comparison"] = comparison = compare(layout, before, after)
        plan.summary["notes"] += comparison_notes(job, comparison, plan.routes)
        return plan

    if job.keep_current:
        return finish(before)
    listener(Progress("Planning new routes"))
    rest = effort.model_copy(update={"iterations": 1}) if before.outcome.interrupted else effort
    return _search(layout, job, rest.share(1 - _CURRENT_SHARE), listener, saver, finish)


def _search(
    layout: Layout, job: Job, effort: Effort, listener: Listener, saver: Saver | None, finish: Callable[[Routed], Plan]
) -> Plan:
    earlier = None
    if job.earlier:
        from arcgis_route.jobs.replan import Earlier  # it imports the solvers of every job

        earlier = Earlier(layout, job, job.earlier)
    tasks = (periodic_tasks if job.inspection else make_tasks)(layout, job, earlier.stretches if earlier else None)
    job.method.compile(listener)
    check_tasks(job, tasks.problem, _names(layout, tasks))

    def plan_of(outcome: Outcome) -> Plan:
        check_solution(job, outcome.solution, outcome.interrupted)
        if job.inspection:
            routed = dated(layout, job, tasks, outcome)
        else:
            names = earlier.names(tasks, outcome.solution) if earlier else None
            routed = Routed(
                tasks, outcome, trace_steps(layout, tasks, outcome.solution, names, "S" if job.in_sectors else "R")
            )
        return earlier.compared(finish(earlier.with_days(routed)), routed) if earlier else finish(routed)

    method = earlier.method(tasks, listener) if earlier else job.method
    watch = (lambda outcome: saver.offer(outcome, plan_of)) if saver else None
    outcome = solve(tasks.problem, effort, listener, job.pricing.cost_unit, method, watch)
    listener(Progress("Tracing the routes"))
    return plan_of(outcome)


def _names(layout: Layout, tasks: Tasks) -> list[str]:
    network = layout.moves.network
    names, ids = network.column("name"), network.column("segment")
    segments = (tasks.visits[mode][0][1] // 2 for mode in tasks.problem.first_mode[:-1])
    return [names[segment] or f"street {ids[segment]}" for segment in segments]
