"""What all kinds of `sectors` have in common, and the kind in which the search draws them freely."""

from dataclasses import replace

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import counted, listing
from arcgis_route.compare.earlier import Earlier
from arcgis_route.jobs.collect import truck_settings, truck_spec, truck_travel
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.meters import reader_spec
from arcgis_route.model.fleet import Fleet
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.borders import task_borders
from arcgis_route.prepare.day_blocks import day_blocks, links_within_units
from arcgis_route.prepare.shaping import travel_costs
from arcgis_route.prepare.spec import Crews, Shape
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.today_days import MOST_DAYS, todays_days
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.advice import sharing_notes
from arcgis_route.report.day_changes import refuse_too_many, with_day_changes
from arcgis_route.report.sector_layer import route_outlines, with_sectors
from arcgis_route.report.service_days import service_days
from arcgis_route.report.steps import Routed
from arcgis_route.request.sectors import SectorsRequest, TruckSectorsRequest
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.registry import sector_method
from arcgis_route.solvers.running.solve import Outcome

_LONGEST_OVER_MEAN = 1.05


class SectorsJob(Job):
    """The search draws the sectors."""

    command = "sectors"
    route_prefix = "S"
    request: SectorsRequest

    def __init__(self, request: SectorsRequest, crews: Crews, day_names: tuple[str, ...]) -> None:
        self.outlines = route_outlines  # an editing session puts in its place what keeps drawn polygons
        self._day_names = day_names
        self._is_for_trucks = isinstance(request, TruckSectorsRequest)
        # How many days there are today is known only once the work is laid out.
        usual_days = 1 if request.current_day is None and not request.keep_current else MOST_DAYS
        crews = replace(crews, fleet_days=len(day_names) or usual_days)
        shape = Shape(request.compactness, _LONGEST_OVER_MEAN)
        if isinstance(request, TruckSectorsRequest):
            spec = truck_spec(request, crews, shape)
        else:
            spec = reader_spec(request, crews, shape)
        _check_truck_count(spec.crews)
        super().__init__(request, spec, sector_method())

    def usual_travel(self) -> Travel:
        return truck_travel(self.spec.crews) if self._is_for_trucks else Travel(travel="walk")

    def workload(self, network: StreetNetwork, listener: Listener) -> Workload:
        workload = super().workload(network, listener)
        if not self.spec.scope.today.days:
            return workload
        self.spec = replace(self.spec, crews=replace(self.spec.crews, fleet_days=len(self.day_names(workload))))
        _check_truck_count(self.spec.crews)
        return replace(workload, spec=self.spec)

    def day_names(self, workload: Workload) -> tuple[str, ...]:
        if not self.spec.scope.today.days:
            return self._day_names
        return todays_days(workload, self._day_names).new_names

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        return self._with_borders(workload, super().tasks(workload, owners))

    def _with_borders(self, workload: Workload, tasks: Tasks) -> Tasks:
        problem = tasks.problem
        borders = task_borders(workload, tasks.segments, self.spec.shape.compactness * travel_costs(problem).mean())
        if self.spec.scope.today.days:
            units = day_blocks(workload, todays_days(workload).on_rows(workload)).unit
            borders = borders + links_within_units(units[[rows[0] for rows in tasks.rows]])
        return replace(tasks, problem=replace(problem, borders=borders, fleet=replace(problem.fleet, connected=True)))

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        return self._with_days(workload, super().routed(workload, tasks, outcome, earlier), earlier)

    def settings(self) -> dict[str, object]:
        own = {"job": "collect", **truck_settings(self.spec)} if self._is_for_trucks else {"job": "meters"}
        return super().settings() | own | {"polygons": None}

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        notes = plan.summary["notes"]
        notes += self._sharing_notes(plan, routed)
        used_days = self.day_names(workload)[: max(routed.days, default=0)]
        shapes = self._polygons(workload, routed, plan.routes["route"].tolist())
        plan = with_sectors(plan, workload, routed, shapes, used_days)
        empty_days = self.request.days[len(used_days) :]
        if empty_days:
            notes.append(f"There are too few sectors for {listing(empty_days)}. Give --count.")
        if self.spec.scope.today.days:
            plan = with_day_changes(plan, workload, routed, todays_days(workload, self._day_names))
        return plan

    def _within_limit(self, workload: Workload, routed: Routed) -> Routed:
        if self.spec.scope.today.days:
            refuse_too_many(workload, routed, todays_days(workload, self._day_names))
        return routed

    def _sharing_notes(self, plan: Plan, routed: Routed) -> list[str]:
        return list(sharing_notes(plan, self.spec, routed.solution))

    def _with_days(self, workload: Workload, routed: Routed, earlier: Earlier | None) -> Routed:
        if not self.request.days:
            return routed
        kept = earlier.days(routed, self.request.days) if earlier else ()
        return replace(routed, days=kept or service_days(workload, routed, len(self.request.days)))

    def _polygons(self, workload: Workload, routed: Routed, names: list[str]) -> Array:
        return self.outlines(workload, routed, names)


def _check_truck_count(crews: Crews) -> None:
    sectors = crews.known_routes or crews.count or 0
    trucks = Fleet(mix=crews.pricing.mix).route_limit
    if sectors > trucks:
        raise NoPlanError(f"{sectors} sectors, and {counted(trucks, 'truck')} in --fleet. Add trucks, or give --days.")
