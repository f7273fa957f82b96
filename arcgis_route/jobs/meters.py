"""`meters`: open routes of even length, for meter readers."""

from dataclasses import replace

from arcgis_route.demand.work import Rates
from arcgis_route.jobs.job import Job
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.day import Day
from arcgis_route.prepare.feasibility import check_method
from arcgis_route.prepare.spec import Crews, Scope, Shape, Site, Sites, Spec
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.advice import sharing_notes
from arcgis_route.report.steps import Routed
from arcgis_route.request.meters import USUAL_SHIFT_S, MetersRequest, ReaderRequest
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.registry import choose_method
from arcgis_route.solvers.running.method import Method

_LONGEST_OVER_MEAN = 1.1


class MetersJob(Job):
    command = "meters"
    request: MetersRequest

    def __init__(self, request: MetersRequest) -> None:
        method = choose_method(request.method, request.parameters)
        crews = Crews(request.crews, is_assigned=request.keep_current)
        # The published methods know nothing of territories.
        compactness = request.compactness if request.method == "auto" else 0
        spec = reader_spec(request, crews, Shape(compactness, _LONGEST_OVER_MEAN))
        super().__init__(request, spec, method)

    def usual_travel(self) -> Travel:
        return Travel(travel="walk")

    def method(self, workload: Workload, tasks: Tasks) -> Method:
        check_method(self.request.method, tasks.problem)
        return super().method(workload, tasks)

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        plan.summary["notes"] += sharing_notes(plan, self.spec, routed.solution)
        return plan


def reader_spec(request: ReaderRequest, crews: Crews, shape: Shape) -> Spec:
    """The spec of meter reading. `crews` says how many there are, and gets its shift here."""
    scope = Scope.read(request, request, Rates(request.seconds_per_point))
    return Spec(
        scope=replace(scope, parts_busy_kerbs=True),
        sites=Sites(start=Site.given(request.start, "--start")),
        crews=replace(crews.with_shift(request.shift, USUAL_SHIFT_S), max_stops=request.max_stops),
        shape=shape,
        day=Day.read(request, getattr(request, "days", ())),
    )
