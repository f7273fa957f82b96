"""`inspect`: a repeating calendar in which no street waits too long."""

import math

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.compare.earlier import Earlier
from arcgis_route.demand.work import Rates
from arcgis_route.jobs.job import Job
from arcgis_route.model.schedule import Schedule
from arcgis_route.network.osm.build import CREDIT
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.blocks import Joining
from arcgis_route.prepare.calendar import periodic_tasks
from arcgis_route.prepare.corrected_work import for_inspection
from arcgis_route.prepare.feasibility import check_solution
from arcgis_route.prepare.periods import periods
from arcgis_route.prepare.spec import Crews, Scope, Site, Sites, Spec, read_within
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.schedule import dated_names, with_schedule
from arcgis_route.report.steps import Routed, trace_steps
from arcgis_route.request.inspect import USUAL_SHIFT_S, InspectRequest
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.registry import choose_calendar_method
from arcgis_route.solvers.running.solve import Outcome


class InspectJob(Job):
    command = "inspect"
    request: InspectRequest

    def __init__(self, request: InspectRequest) -> None:
        self._is_by_link = request.pace == "link"
        method = choose_calendar_method(request.method, request.parameters, self._is_by_link)
        scope = Scope(
            Rates(0, service_kmh=request.service_speed or math.inf),
            within=read_within(request),
            demand="length",
            picks=lambda network: periods(network, request) > 0,
        )
        if self._is_by_link:
            # The paper's model must pass every link, so it keeps to the largest part, and the others are listed.
            sites = Sites(in_every_part=request.method == "auto")
            shift_s = None
        else:
            sites = Sites(start=Site.given(request.depot, "--depot"), returns=True)
            shift_s = request.shift or USUAL_SHIFT_S
        crews = Crews(request.crews, shift_s=shift_s, known_routes=request.route_count, repeats=True)
        super().__init__(request, Spec(scope, sites, crews), method)

    def usual_travel(self) -> Travel:
        return Travel(travel="rail") if self._is_by_link else Travel()

    def corrected(self, network: StreetNetwork, listener: Listener) -> StreetNetwork:
        network = super().corrected(network, listener)
        return for_inspection(network, periods(network, self.request), self.request.horizon)

    def workload(self, network: StreetNetwork, listener: Listener) -> Workload:
        workload = super().workload(network, listener)
        if workload.start and not self.request.depot:
            longitude, latitude = workload.start.xy
            listener(Progress(f"With no --depot, routes start near the middle, at {latitude:.5f},{longitude:.5f}"))
        return workload

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        if not self._is_by_link:
            joining = Joining.FOR_SPEED
        elif workload.network.credit == CREDIT:
            joining = Joining.ALWAYS  # OpenStreetMap cuts a line wherever a tag changes, and a link is the whole of it
        else:
            joining = Joining.NEVER  # a layer's own lines are its links
        return periodic_tasks(workload, self.request, owners, joining)

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        found = outcome.solution
        assert isinstance(found, Schedule)
        check_solution(self.spec, found, outcome.interrupted)
        if not found.routes:
            cause = "The search was stopped before any visit" if outcome.interrupted else "No visit is worth its time"
            raise NoPlanError(
                f"{cause}. Raise --penalty or --time-limit; at one link a day, a cycle needs two days or more."
            )
        traced = trace_steps(workload, tasks, found, dated_names(self.request, found))
        return Routed(tasks, outcome, traced, days=tuple(day + 1 for day in found.days))

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        return with_schedule(plan, workload, self.request, routed)
