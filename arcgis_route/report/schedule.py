"""What an inspection adds to a plan: dates, the schedule of each street, and its lateness."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from arcgis_route.base.wording import counted, distance
from arcgis_route.model.schedule import Schedule
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import layer, records
from arcgis_route.prepare.periods import penalties_h, periods
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.layers import relayered
from arcgis_route.report.steps import Routed
from arcgis_route.request.inspect import InspectRequest

_NO_TIME = "no crew has time for it in this calendar"


def dated_names(request: InspectRequest, found: Schedule) -> list[str]:
    """Routes are named by their day or date, and by their crew if there are several."""
    day_digits = len(str(request.horizon))
    crew_digits = len(str(request.crews))
    names = []
    for day, crew in zip(found.days, found.crews, strict=True):
        name = request.dates[day] if request.dates else f"D{day + 1:0{day_digits}}"
        names.append(f"{name}-C{crew + 1:0{crew_digits}}" if request.crews > 1 else name)
    return names


def with_schedule(plan: Plan, workload: Workload, request: InspectRequest, routed: Routed) -> Plan:
    found = routed.solution
    assert isinstance(found, Schedule)
    schedule = _schedule_layer(workload, request, routed, found)
    missed = schedule[schedule["days"].isna()].assign(side="both", reason=_NO_TIME)
    unserved = relayered("unserved", pd.concat([plan.unserved, missed[plan.unserved.columns]]))
    dates = [request.dates[day] for day in found.days] if request.dates else None
    routes = relayered("routes", plan.routes.assign(crew=np.array(found.crews) + 1, date=dates))
    late = schedule[schedule["late_days"] > 0]

    summary = plan.summary
    del summary["totals"]["overlap"]  # routes of different days are meant to cover the same streets
    summary["totals"] |= {
        "unserved_m": round(float(unserved["length_m"].sum()), 2),
        "late_days": int(late["late_days"].sum()),
        "late_segments": len(late),
        "late_m": round(float(late["length_m"].sum()), 2),
    }
    summary["horizon_days"] = request.horizon
    summary["routes"] = records(routes)
    summary["calendar"] = {
        "dates": request.dates or None,
        "first_weekday": request.first_weekday + 1,
        "days_off": (np.setdiff1d(np.arange(request.horizon), request.working) + 1).tolist(),
        "crews_needed": found.crews_needed,
    }
    summary["notes"] += _notes(request, found, late, len(missed))
    return replace(plan, routes=routes, unserved=unserved, schedule=schedule)


def _schedule_layer(workload: Workload, request: InspectRequest, routed: Routed, found: Schedule) -> gpd.GeoDataFrame:
    network = workload.network
    late_days = np.zeros(len(workload.work), np.int64)
    for task, rows in enumerate(routed.tasks.rows):
        late_days[rows] = found.late[task]
    served = routed.served
    days_of_row = pd.Series(np.array(routed.days)[served["number"]]).groupby(served["row"].to_numpy()).unique()
    due_rows = np.flatnonzero(routed.tasks.is_served)
    segments = workload.work.segment[due_rows]
    visits = [days_of_row.get(row, ()) for row in due_rows.tolist()]
    dates = None
    if request.dates:
        dates = [" ".join(request.dates[day - 1] for day in days) or None for days in visits]
    return layer(
        "schedule",
        network.column("geometry")[segments],
        segment=network.column("segment")[segments],
        name=network.column("name")[segments],
        length_m=network.column("length_m")[segments],
        every_days=periods(network, request)[segments],
        days=[" ".join(map(str, days)) or None for days in visits],
        dates=dates,
        late_days=late_days[due_rows],
        penalty_h=penalties_h(network, request)[segments],
    )


def _notes(request: InspectRequest, found: Schedule, late: gpd.GeoDataFrame, missed: int) -> Iterator[str]:
    if len(late):
        streets = f"{counted(len(late), 'segment')} ({distance(late['length_m'].sum())})"
        never = f", and {missed:,} of them never seen" if missed else ""
        yield f"Late: {streets}, by {counted(int(late['late_days'].sum()), 'day')} in all{never}. See schedule.csv."
    is_late_anyway = found.calendar.least_late() > 0
    if is_late_anyway.any():
        period = counted(int(found.calendar.every[is_late_anyway].max()), "day")
        yield f"The days off are too long for streets due every {period}, however many crews there are."
    if found.crews_needed:
        lateness = "other lateness" if is_late_anyway.any() else "lateness"
        yield f"{found.crews_needed} crews would remove all {lateness}."
    elif found.avoidable_late:
        yield (
            "No number of crews that the search had time to try removed all lateness. Raise --penalty or --time-limit."
        )
    if request.horizon % 7 and any(name.isalpha() for name in request.days_off):
        yield "The horizon is not a whole number of weeks, so in later cycles the days off fall on other weekdays."
