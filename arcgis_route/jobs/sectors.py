"""`sectors`: connected territories of even work, each with its polygon and its route."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import counted, hours, kilograms, listing
from arcgis_route.compare.earlier import Earlier
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.jobs.collect import truck_settings, truck_spec, truck_travel
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.meters import reader_spec
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.solution import Solution
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.borders import task_borders
from arcgis_route.prepare.drawn import Drawn, read_drawn
from arcgis_route.prepare.drawn_work import sectors_of_work
from arcgis_route.prepare.shaping import travel_costs
from arcgis_route.prepare.spec import Crews, Shape
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.advice import sharing_notes
from arcgis_route.report.sector_layer import route_outlines, with_sectors
from arcgis_route.report.service_days import service_days
from arcgis_route.report.steps import Routed, trace_steps
from arcgis_route.request.sectors import SectorsRequest, TruckSectorsRequest
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.registry import assigned_method, sector_method
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import Outcome
from arcgis_route.solvers.territories.share_trucks import share_trucks

_LONGEST_OVER_MEAN = 1.05


def sectors_job(request: SectorsRequest) -> "SectorsJob":
    if request.polygons is not None:
        return DrawnSectorsJob(request, read_drawn(request.polygons, request.encoding, request.polygon_columns))
    return SectorsJob(request, Crews(request.count, "--count"), request.days)


class SectorsJob(Job):
    """The search draws the sectors."""

    command = "sectors"
    route_prefix = "S"
    request: SectorsRequest

    def __init__(self, request: SectorsRequest, crews: Crews, day_names: tuple[str, ...]) -> None:
        self._day_names = day_names
        self._is_for_trucks = isinstance(request, TruckSectorsRequest)
        crews = replace(crews, fleet_days=max(len(day_names), 1))
        shape = Shape(request.compactness, _LONGEST_OVER_MEAN)
        if isinstance(request, TruckSectorsRequest):
            spec = truck_spec(request, crews, shape)
        else:
            spec = reader_spec(request, crews, shape)
        _check_truck_count(spec.crews)
        super().__init__(request, spec, sector_method())

    def usual_travel(self) -> Travel:
        return truck_travel(self.spec.crews) if self._is_for_trucks else Travel(travel="walk")

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        tasks = super().tasks(workload, owners)
        problem = tasks.problem
        borders = task_borders(workload, tasks.segments, self.spec.shape.compactness * travel_costs(problem).mean())
        return replace(tasks, problem=replace(problem, borders=borders, fleet=replace(problem.fleet, connected=True)))

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        return self._with_days(workload, super().routed(workload, tasks, outcome, earlier), earlier)

    def settings(self) -> dict[str, object]:
        if self._is_for_trucks:
            own = {"job": "collect", **truck_settings(self.spec)}
        else:
            own = {"job": "meters", "current": None, "keep_current": False}
        return super().settings() | own | {"polygons": None}

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        notes = plan.summary["notes"]
        notes += sharing_notes(plan, self.spec, routed.solution)
        used_days = self._day_names[: max(routed.days, default=0)]
        shapes = self._polygons(workload, routed, plan.routes["route"].tolist())
        plan = with_sectors(plan, workload, routed, shapes, used_days)
        empty_days = self.request.days[len(used_days) :]
        if empty_days:
            notes.append(f"There are too few sectors for {listing(empty_days)}. Give --count.")
        return plan

    def _with_days(self, workload: Workload, routed: Routed, earlier: Earlier | None) -> Routed:
        if not self.request.days:
            return routed
        kept = earlier.days(routed, self.request.days) if earlier else ()
        return replace(routed, days=kept or service_days(workload, routed, len(self.request.days)))

    def _polygons(self, workload: Workload, routed: Routed, names: list[str]) -> Array:
        return route_outlines(workload, routed, names)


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
        used = np.unique(tasks.owners).tolist()
        names = [self._drawn.names[sector] for sector in used]
        has_drawn_days = self._drawn.days and not self.request.days
        days = tuple(self._drawn.days[sector] for sector in used) if has_drawn_days else ()
        solution = outcome.solution
        fleet = self.spec.crews.fleet
        if fleet:
            outings = len(self.request.days) or 1  # with --days, the sectors get their days after their trucks
            available = [(truck.available or len(used)) * outings for truck in fleet.trucks]
            solution = share_trucks(solution, np.array(days or [0] * len(used)), available)
        _check_loads(solution, names)
        traced = trace_steps(workload, tasks, solution, names)
        return self._with_days(workload, Routed(tasks, outcome._replace(solution=solution), traced, days), earlier)

    def settings(self) -> dict[str, object]:
        return super().settings() | {"polygons": self._drawn.source}

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        plan = super().finished(plan, workload, routed)
        shift_s = self.spec.crews.shift_s
        if shift_s and (plan.routes["duration_s"] > shift_s).any():
            too_long = plan.routes["route"][plan.routes["duration_s"] > shift_s]
            plan.summary["notes"].append(f"Over the shift of {hours(shift_s)}: {listing(too_long)}. Make them smaller.")
        return plan

    def _polygons(self, workload: Workload, routed: Routed, names: list[str]) -> Array:
        return self._drawn.apart[[self._drawn.names.index(name) for name in names]]


def _check_truck_count(crews: Crews) -> None:
    sectors = crews.known_routes or crews.count or 0
    trucks = Fleet(mix=crews.pricing.mix).route_limit
    if sectors > trucks:
        raise NoPlanError(f"{sectors} sectors, and {counted(trucks, 'truck')} in --fleet. Add trucks, or give --days.")


def _check_loads(solution: Solution, names: list[str]) -> None:
    for name, route in zip(names, solution.routes, strict=True):
        holds = solution.problem.fleet.vehicles[route.vehicle].capacity
        if max(route.trip_loads) > holds:
            raise NoPlanError(
                f"Sector {name} has {kilograms(route.load / UNITS_PER_KG)}, and its truck holds "
                f"{kilograms(holds / UNITS_PER_KG)}. Make the sector smaller, or give --dump for several trips."
            )
