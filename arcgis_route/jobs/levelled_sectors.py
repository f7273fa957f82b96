"""`sectors --current-day`: the search draws the sectors, and evens out today's days with few changes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import counted, listing
from arcgis_route.compare.earlier import Earlier
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.sector_job import SectorsJob
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.day_blocks import day_blocks
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.today_days import Days, refuse_slips, todays_days
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.advice import sharing_notes
from arcgis_route.report.day_changes import limit_that_would_do
from arcgis_route.report.steps import Routed
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import Outcome
from arcgis_route.solvers.territories.days.layout import Service
from arcgis_route.solvers.territories.days.strategy import day_method
from arcgis_route.solvers.territories.days.week import Week


class LevelledSectorsJob(SectorsJob):
    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        if owners is None:
            owners = day_blocks(workload, self._days(workload).on_rows(workload)).unit
        return super().tasks(workload, owners)

    def method(self, workload: Workload, tasks: Tasks) -> Method:
        super().method(workload, tasks)
        days = self._days(workload)
        if not self.request.days:
            refuse_slips(days)
        _check_dropped_days(days)
        on_rows = days.on_rows(workload)
        first_rows = [rows[0] for rows in tasks.rows]
        service = Service(
            households=np.array([on_rows[rows].sum(axis=0) for rows in tasks.rows]),
            units=pd.factorize(tasks.owners)[0],
            blocks=pd.factorize(day_blocks(workload, on_rows).block[first_rows])[0],
            day_count=days.count,
            limit=days.limit,
            compactness=self.spec.shape.compactness,
        )
        self._check_count(days, int(service.units.max()) + 1)
        return day_method(service)

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        week = outcome.solution
        assert isinstance(week, Week)
        try:
            routed = Job.routed(self, workload, tasks, outcome, earlier)
        except NoPlanError as error:
            if week.needed is None:
                raise
            limit = limit_that_would_do(self._days(workload), week.needed)
            raise NoPlanError(
                f"{error} Or raise --max-day-changes to about {limit}, which would even the days out."
            ) from None
        days = replace(week, routes=routed.solution.routes).days  # a route may have gone, with all its work late
        routed = replace(routed, days=tuple(day + 1 for day in days))
        return self._within_limit(workload, _in_order_of_days(routed))

    def _sharing_notes(self, plan: Plan, routed: Routed) -> list[str]:
        """A longer search saves no crew, as each day has its own. Nor does it even out what the limit keeps uneven."""
        solution = routed.solution
        problem = solution.problem.with_fleet(replace(solution.problem.fleet, fewest=False))
        spec = self.spec
        if isinstance(solution, Week) and solution.needed is not None:
            spec = replace(spec, shape=replace(spec.shape, longest_over_mean=None))
        return list(sharing_notes(plan, spec, replace(solution, problem=problem)))

    def _days(self, workload: Workload) -> Days:
        return todays_days(workload, self.request.days)

    def _check_count(self, days: Days, block_count: int) -> None:
        count = self.request.count
        if count and count < days.count:
            raise InputError(
                f"{counted(count, 'sector')} cannot fill the {days.count} days {listing(days.new_names, 8)}. "
                "Raise --count, or name fewer days by --days."
            )
        if block_count < days.count:
            raise NoPlanError(
                f"There is too little work for {days.count} days: {counted(block_count, 'block')}. Name fewer --days."
            )


def _check_dropped_days(days: Days) -> None:
    is_forced = days.is_counted & (days.of_points >= days.count)
    if days.limit is not None and is_forced.sum() > days.limit:
        dropped = [days.names[day] for day in np.unique(days.of_points[is_forced])]
        raise NoPlanError(
            f"--days leaves out {listing(dropped)}, so {counted(int(is_forced.sum()), 'point')} must change day, and "
            f"--max-day-changes allows {days.limit:,}. Raise it, or keep the day."
        )


def _in_order_of_days(routed: Routed) -> Routed:
    """Number the sectors day by day, and within a day from north to south, as they come."""
    traced = routed.traced
    numbers = traced["number"].unique().tolist()
    in_order = sorted(numbers, key=lambda number: routed.days[number])
    names = dict(zip(in_order, traced["route"].unique(), strict=True))
    traced = traced.assign(route=traced["number"].map(names)).sort_values("route", kind="stable", ignore_index=True)
    return replace(routed, traced=traced)
