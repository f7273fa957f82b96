"""What a session needs of a command, and what a command does unless it says otherwise."""

from dataclasses import replace
from typing import ClassVar

from arcgis_route.base.arrays import Array
from arcgis_route.base.progress import Listener
from arcgis_route.compare.earlier import Earlier, read_earlier
from arcgis_route.network.corrections.apply import apply_corrections
from arcgis_route.network.corrections.read import read_corrections
from arcgis_route.network.load import for_outing
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.hand_work import is_edited
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.feasibility import check_solution, check_tasks
from arcgis_route.prepare.lay_out import lay_out
from arcgis_route.prepare.spec import Spec
from arcgis_route.prepare.tasks import Tasks, make_tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import Routed, trace_steps
from arcgis_route.report.trimming import within_the_rules
from arcgis_route.request.common import Request
from arcgis_route.request.points import PointOptions
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import Outcome

# These options are not among the settings of plan.json, or are there under a name that ends in a unit.
_NOT_SETTINGS = {
    "within",
    "corrections",
    "from_plan",
    "points",
    "fleet",
    "polygons",
    "count",
    "days",
    "shift",
    "unload_time",
    "break_time",
    "break_after",
}


class Job:
    """A request with its files read. It needs no streets, so bad input is refused before any are read or downloaded.

    The methods are the steps from the streets to the plan, in order. A command overrides those that it adds to.
    """

    command: ClassVar[str]
    route_prefix: ClassVar[str] = "R"

    def __init__(self, request: Request, spec: Spec, method: Method) -> None:
        self.request = request
        self.spec = replace(spec, scope=replace(spec.scope, serve=request.serve))
        self._method = method
        self.earlier_plan = None
        if request.from_plan is not None:
            self.earlier_plan = read_earlier(request.from_plan, is_calendar=spec.crews.repeats)
            today = spec.scope.today.rounds or spec.scope.today.days
            if today and (spec.scope.today.is_kept or not is_edited(self.earlier_plan)):
                request.refuse_from_plan(today.option)
        self._corrections = None
        if request.corrections is not None:
            encoding = request.encoding if isinstance(request, PointOptions) else None
            self._corrections = read_corrections(request.corrections, encoding)

    def usual_travel(self) -> Travel:
        """The rules to read the streets by, where the user gives none."""
        return Travel()

    def corrected(self, network: StreetNetwork, listener: Listener) -> StreetNetwork:
        """The streets for the job's day and trucks, with its corrections on top of any that they were loaded with."""
        network = for_outing(network, self.spec.outing(network.travel), listener)
        return network if self._corrections is None else apply_corrections(network, self._corrections, listener)

    def workload(self, network: StreetNetwork, listener: Listener) -> Workload:
        return lay_out(self.corrected(network, listener), self.spec, listener)

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        """`owners` has a label for each row of the work. No task joins rows with different labels."""
        return make_tasks(workload, owners)

    def method(self, workload: Workload, tasks: Tasks) -> Method:
        """The search to use. Tasks that no search could fit into a route are refused here."""
        network = workload.network

        def street_of(task: int) -> str:
            segment = tasks.segments[task][0]
            return network.column("name")[segment] or f"street {network.column('segment')[segment]}"

        check_tasks(self.spec, tasks.problem, street_of)
        return self._method

    def routed(self, workload: Workload, tasks: Tasks, outcome: Outcome, earlier: Earlier | None) -> Routed:
        """Name the routes and trace them. Routes that break a limit are refused here."""
        outcome = outcome._replace(solution=within_the_rules(workload, tasks, outcome.solution))
        check_solution(self.spec, outcome.solution, outcome.interrupted)
        names = earlier.names(outcome.solution) if earlier else None
        return Routed(tasks, outcome, trace_steps(workload, tasks, outcome.solution, names, self.route_prefix))

    def kept(self, workload: Workload, today: Routed) -> Routed:
        """Today's rounds, as the plan's own routes."""
        return today

    def day_names(self, workload: Workload) -> tuple[str, ...]:
        """The service days, of which only sectors have any."""
        return ()

    def settings(self) -> dict[str, object]:
        """The request as plan.json records it."""
        crews = self.spec.crews
        scope = self.spec.scope
        # Every plan has these settings, also where its command has no such option.
        common: dict[str, object] = {
            "crews": crews.count,
            "sides": scope.sides,
            "snap_distance": scope.snap_distance_m,
            "points": scope.points.table.source if scope.points else None,
            "columns": {},
            "points_layer": None,
            "points_crs": None,
            "encoding": None,
            "parameters": {},
            "shift_s": None if crews.is_assigned else crews.shift_s,
        }
        left_out = _NOT_SETTINGS if self.request.serve else _NOT_SETTINGS | {"serve"}
        return common | self.request.model_dump(mode="json", exclude=left_out)

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        """Add the command's own layers, figures and notes."""
        return plan
