"""Sectors that are given: drawn by the planner, or today's rounds. The search finds only the route through each."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import hours, kilograms, listing
from arcgis_route.compare.earlier import Earlier
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.jobs.sector_job import SectorsJob
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.solution import Solution
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.drawn import Drawn
from arcgis_route.prepare.drawn_work import sectors_of_work
from arcgis_route.prepare.spec import Crews
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.today_days import todays_days
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.day_changes import commonest_days, days_of_fewest_changes
from arcgis_route.report.given_routes import owners_of_routes
from arcgis_route.report.steps import Routed, trace_steps
from arcgis_route.report.trimming import within_the_rules
from arcgis_route.request.sectors import SectorsRequest
from arcgis_route.solvers.registry import assigned_method
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import Outcome
from arcgis_route.solvers.territories.share_trucks import share_trucks


class DrawnSectorsJob(SectorsJob):
    """The planner drew the sectors, so the search finds only the route through each."""

    def __init__(self, request: SectorsRequest, drawn: Drawn) -> None:
        if request.count not in (None, len(drawn.names)):
            raise InputError(
                f"--count is {request.count}, and --polygons has {len(drawn.names)} sectors. Leave it out."
            )
        self._drawn = drawn
        crews = Crews(option="--count", is_assigned=True, known_routes=len(drawn.names))
        super().__init__(request, crews, request.days or drawn.day_names)

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        sectors, notes = sectors_of_work(workload, self._drawn)
        tasks = super().tasks(workload, sectors)
        used = set(tasks.owners.tolist())
        idle = [name for sector, name in enumerate(self._drawn.names) if sector not in used]
        if idle:
            notes.append(f"Left out, having no work: {listing(idle)}.")
        problem = replace(tasks.problem, fleet=replace(tasks.problem.fleet, shift=UNLIMITED))
        return replace(tasks, problem=problem, notes=tuple(notes))

    def method(self, workload: Workload, tasks: Tasks) -> Method:
        return assigned_method(np.unique(tasks.owners, return_inverse=True)[1])

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        solution = within_the_rules(workload, tasks, self._with_trucks_shared(workload, tasks, outcome.solution))
        used = owners_of_routes(tasks, solution)
        names = [self._drawn.names[sector] for sector in used]
        days = self._drawn_days(used)
        _check_loads(solution, names)
        routed = Routed(tasks, outcome._replace(solution=solution), trace_steps(workload, tasks, solution, names), days)
        if not self.spec.scope.today.days:
            return self._with_days(workload, routed, earlier)
        days = days or days_of_fewest_changes(workload, routed, todays_days(workload, self._day_names))
        return self._within_limit(workload, replace(routed, days=days))

    def settings(self) -> dict[str, object]:
        return super().settings() | {"polygons": self._drawn.source}

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        plan = super().finished(plan, workload, routed)
        shift_s = self.spec.crews.shift_s
        if shift_s and (plan.routes["duration_s"] > shift_s).any():
            too_long = plan.routes["route"][plan.routes["duration_s"] > shift_s]
            plan.summary["notes"].append(f"Over the shift of {hours(shift_s)}: {listing(too_long)}. Make them smaller.")
        return plan

    def _drawn_days(self, sectors: list[int]) -> tuple[int, ...]:
        has_drawn_days = self._drawn.days and not self.request.days
        return tuple(self._drawn.days[sector] for sector in sectors) if has_drawn_days else ()

    def _with_trucks_shared(self, workload: Workload, tasks: Tasks, solution: Solution) -> Solution:
        fleet = self.spec.crews.fleet
        if not fleet:
            return solution
        count = len(solution.routes)
        days = self._drawn_days(owners_of_routes(tasks, solution))
        outings = 1 if days else len(self.day_names(workload)) or 1  # sectors may get their days after their trucks
        available = [(truck.available or count) * outings for truck in fleet.trucks]
        return replace(solution, routes=share_trucks(solution, np.array(days or [0] * count), available).routes)

    def _polygons(self, workload: Workload, routed: Routed, names: list[str]) -> Array:
        return self._drawn.apart[[self._drawn.names.index(name) for name in names]]


class KeptSectorsJob(SectorsJob):
    """Today's rounds are the sectors."""

    def __init__(self, request: SectorsRequest) -> None:
        super().__init__(request, Crews(option="--count", is_assigned=True), request.days)
        today = self.spec.scope.today
        drawn = today.rounds.drawn if today.rounds else None
        self._drawn_days: dict[str, int] = {}
        if drawn and drawn.days and not today.days and not request.days:
            self._drawn_days = dict(zip(drawn.names, drawn.days, strict=True))
            self._day_names = drawn.day_names

    def kept(self, workload: Workload, today: Routed) -> Routed:
        tasks = self._with_borders(workload, today.tasks)
        solution = replace(today.solution, problem=tasks.problem)
        routed = replace(today, tasks=tasks, outcome=today.outcome._replace(solution=solution))
        if self._drawn_days:
            return replace(routed, days=tuple(self._drawn_days[name] for name in routed.traced["route"].unique()))
        if not self.spec.scope.today.days:
            return self._with_days(workload, routed, None)
        days = commonest_days(workload, routed, todays_days(workload, self.request.days))
        return self._within_limit(workload, replace(routed, days=days))


def _check_loads(solution: Solution, names: list[str]) -> None:
    for name, route in zip(names, solution.routes, strict=True):
        holds = solution.problem.fleet.vehicles[route.vehicle].capacity
        if max(route.trip_loads) > holds:
            raise NoPlanError(
                f"Sector {name} has {kilograms(route.load / UNITS_PER_KG)}, and its truck holds "
                f"{kilograms(holds / UNITS_PER_KG)}. Make the sector smaller, or give --dump for several trips."
            )
        if route.overflow:
            raise NoPlanError(f"Sector {name} is over its truck's volume or its most stops. Make the sector smaller.")
