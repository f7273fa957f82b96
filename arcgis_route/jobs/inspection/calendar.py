"""From the streets' periods to a calendar of routes, and to the plan's schedule."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.wording import counted, distance
from arcgis_route.jobs.inspection.periods import penalties_h, periods
from arcgis_route.jobs.inspection.request import InspectRequest
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.steps import DEADHEAD, Routed, trace_steps
from arcgis_route.jobs.tasks import Tasks, make_tasks
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.schedule import Schedule
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import layer, records
from arcgis_route.solvers.running.solve import Outcome

_NO_TIME = "no crew has time for it in this calendar"


def _request(job: Job) -> InspectRequest:
    assert job.inspection
    return job.inspection


def periodic_tasks(layout: Layout, job: Job, owners: Array | None = None) -> Tasks:
    """No task joins segments with different periods, or with different `owners`."""
    request, network, segments = _request(job), layout.moves.network, layout.work.segment
    every = periods(network, request)[segments].clip(max=request.horizon)
    hours = penalties_h(network, request)[segments]
    tasks = make_tasks(layout, job, every if owners is None else owners * (request.horizon + 1) + every)
    rows = tasks.rows
    penalties = np.rint([hours[own].sum() * 3600 * TICKS_PER_S for own in rows]).astype(np.int64)
    calendar = Calendar(request.horizon, request.working, request.crews, every[[own[0] for own in rows]], penalties)
    return replace(tasks, problem=replace(tasks.problem, calendar=calendar))


def dated(layout: Layout, job: Job, tasks: Tasks, outcome: Outcome) -> Routed:
    """Routes are named by their day or date, and their crew."""
    request, schedule = _request(job), outcome.solution
    assert isinstance(schedule, Schedule)
    if not schedule.routes:
        cause = "The search was stopped before any visit" if outcome.interrupted else "No visit is worth its time"
        raise NoPlanError(
            f"{cause}. Raise --penalty or --time-limit; at one link a day, a cycle needs two days or more."
        )
    days = request.dates or [f"D{day + 1:0{len(str(request.horizon))}}" for day in range(request.horizon)]
    crews = [f"-C{crew + 1:0{len(str(request.crews))}}" * (request.crews > 1) for crew in range(request.crews)]
    names = [days[day] + crews[crew] for day, crew in zip(schedule.days, schedule.crews, strict=True)]
    return Routed(tasks, outcome, trace_steps(layout, tasks, schedule, names), tuple(d + 1 for d in schedule.days))


def with_schedule(plan: Plan, layout: Layout, job: Job, routed: Routed) -> Plan:
    request, network, tasks, found = _request(job), layout.moves.network, routed.tasks, routed.outcome.solution
    assert isinstance(found, Schedule)
    late = np.zeros(len(layout.work), np.int64)
    for task, own in enumerate(tasks.rows):
        late[own] = found.late[task]
    served = routed.traced[routed.traced["row"] != DEADHEAD]
    visits = pd.Series(np.array(routed.days)[served["number"]]).groupby(served["row"].to_numpy()).unique()
    rows = np.flatnonzero(tasks.is_served)
    segments, days = layout.work.segment[rows], [visits.get(row, ()) for row in rows.tolist()]
    columns = {name: network.column(name)[segments] for name in ("segment", "name", "length_m")}
    schedule = layer(
        "schedule",
        network.column("geometry")[segments],
        **columns,
        every_days=periods(network, request)[segments],
        days=[" ".join(map(str, own)) or None for own in days],
        dates=[" ".join(request.dates[day - 1] for day in own) or None for own in days] if request.dates else None,
        late_days=late[rows],
        penalty_h=penalties_h(network, request)[segments],
    )
    missed = schedule[schedule["days"].isna()].assign(side="both", reason=_NO_TIME)
    unserved = pd.concat([plan.unserved, missed[plan.unserved.columns]], ignore_index=True)
    unserved = layer("unserved", unserved.geometry.to_numpy(), **unserved.drop(columns="geometry"))
    dates = np.array(request.dates, object)[list(found.days)] if request.dates else None
    routes = plan.routes.assign(crew=np.array(found.crews) + 1, date=dates)
    routes = layer("routes", routes.geometry.to_numpy(), **routes.drop(columns="geometry"))

    summary, is_late = plan.summary, schedule["late_days"] > 0
    summary["totals"].pop("overlap")
    summary["totals"] |= {
        "unserved_m": round(float(unserved["length_m"].sum()), 2),
        "late_days": int(late.sum()),
        "late_segments": int(is_late.sum()),
        "late_m": round(float(schedule["length_m"][is_late].sum()), 2),
    }
    summary |= {
        "horizon_days": request.horizon,
        "routes": records(routes),
        "calendar": {
            "dates": request.dates or None,
            "first_weekday": request.first_weekday + 1,
            "days_off": (np.setdiff1d(np.arange(request.horizon), request.working) + 1).tolist(),
            "crews_needed": found.crews_needed,
        },
    }
    summary["notes"] += _notes(request, found, summary["totals"], len(missed))
    return replace(plan, routes=routes, unserved=unserved, schedule=schedule)


def _notes(request: InspectRequest, found: Schedule, totals: dict[str, float], missed: int) -> list[str]:
    notes, least = [], found.calendar.least_late()
    if totals["late_days"]:
        late = f"{counted(int(totals['late_segments']), 'segment')} ({distance(totals['late_m'])})"
        never = f", and {missed:,} of them never seen" * bool(missed)
        notes.append(f"Late: {late}, by {counted(int(totals['late_days']), 'day')} in all{never}. See schedule.csv.")
    if least.any():
        period = counted(int(found.calendar.every[least > 0].max()), "day")
        notes.append(f"The days off are too long for streets due every {period}, however many crews there are.")
    if found.crews_needed:
        notes.append(f"{found.crews_needed} crews would remove all {'other ' * bool(least.any())}lateness.")
    elif found.avoidable_late:
        notes.append(
            "No number of crews that the search had time to try removed all lateness. Raise --penalty or --time-limit."
        )
    if request.horizon % 7 and any(name.isalpha() for name in request.days_off):
        notes.append(
            "The horizon is not a whole number of weeks, so in later cycles the days off fall on other weekdays."
        )
    return notes
