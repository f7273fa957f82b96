"""One open plan: its streets, work, problem and routes, kept in memory. A batch run is a session used once."""

from functools import cached_property

from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.compare.changes import with_changes
from arcgis_route.compare.current import Today
from arcgis_route.compare.earlier import Earlier, stretches
from arcgis_route.compare.overlay import Overlay
from arcgis_route.inputs.job_file import IN_MEMORY, as_options
from arcgis_route.jobs.job import Job
from arcgis_route.model.solution import Solution
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.report.assemble import Provenance, make_plan
from arcgis_route.report.control import Control, SketchRoute, sketch_routes
from arcgis_route.report.corrections import with_corrections
from arcgis_route.report.saver import Saver
from arcgis_route.report.steps import Routed
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.running.solve import Outcome, solve

_TODAYS_SHARE = 0.25  # of the time limit: ordering a given route is far easier than also choosing its streets


class Session:
    """Takes a job from its streets to its plan, and keeps each stage.

        session = Session(network, job)
        session.solve(effort)
        plan = session.plan()

    Attributes:
        job: What is asked.
        workload: The work, laid out on the streets.
        routed: The routes; None until `solve` has found some.
        effort: That of the latest search, which the plan records.
    """

    def __init__(
        self, network: StreetNetwork, job: Job, listener: Listener = silent, control: Control | None = None
    ) -> None:
        """`control` lets another thread stop the search, and see the routes so far."""
        self.job = job
        self.workload = job.workload(network, listener)
        self.routed: Routed | None = None
        self._control = control or Control()
        self._listener = self._control.heeded_by(listener)
        self.effort = Effort()
        self._overlay = Overlay(self.workload, job.earlier_plan) if job.earlier_plan else None
        self._today: Today | None = None

    @cached_property
    def tasks(self) -> Tasks:
        """The problem, and what its tasks stand for."""
        return self.job.tasks(self.workload, stretches(self._overlay) if self._overlay else None)

    @cached_property
    def _earlier(self) -> Earlier | None:
        return Earlier(self._overlay, self.tasks) if self._overlay else None

    def solve(self, effort: Effort, saver: Saver | None = None) -> None:
        """Search for routes. `saver` is offered the best plan so far as the search goes."""
        self.effort = effort
        if self.job.spec.scope.today.rounds is None:
            self.routed = self._search(effort, saver)
            return
        keeps_todays_routes = self.job.spec.scope.today.is_kept
        self._listener(Progress("Sequencing today's routes"))
        self._today = Today(self.workload, effort.share(1 if keeps_todays_routes else _TODAYS_SHARE), self._listener)
        if keeps_todays_routes:
            self.routed = self.job.kept(self.workload, self._today.routed)
            return
        self._listener(Progress("Planning new routes"))
        if self._today.routed.outcome.interrupted:
            effort = effort.model_copy(update={"iterations": 1})
        self.routed = self._search(effort.share(1 - _TODAYS_SHARE), saver)

    def plan(self) -> Plan:
        """The routes as a plan, which has passed its check."""
        assert self.routed, "solve() comes first"
        plan = self.plan_of(self.routed)
        self._listener(Progress("Checking the plan"))
        plan.check()
        return plan

    def _search(self, effort: Effort, saver: Saver | None) -> Routed:
        method = self.job.method(self.workload, self.tasks)
        method.compile(self._listener)
        if self._earlier:
            method = self._earlier.method(method, self._listener)

        def offer(best_so_far: Outcome) -> None:
            self._control.show(best_so_far.solution, lambda: self._sketch(best_so_far.solution))
            if saver:
                saver.offer(best_so_far, lambda outcome: self.plan_of(self._traced(outcome)))

        cost_unit = self.job.spec.crews.pricing.cost_unit
        outcome = solve(self.tasks.problem, effort, self._listener, cost_unit, method, offer)
        self._listener(Progress("Tracing the routes"))
        return self._traced(outcome)

    def _sketch(self, solution: Solution) -> list[SketchRoute]:
        names = [f"{self.job.route_prefix}{number + 1}" for number in range(len(solution.routes))]
        return sketch_routes(self.workload, self.tasks, solution, names)

    def _traced(self, outcome: Outcome) -> Routed:
        routed = self.job.routed(self.workload, self.tasks, outcome, self._earlier)
        return self._today.renamed(routed) if self._today else routed

    def plan_of(self, routed: Routed) -> Plan:
        """The plan of any routes on this workload. It is not checked."""
        plan = make_plan(self.workload, routed, Provenance(self.job.command, self._settings(), self._job_file()))
        plan = with_corrections(plan, self.workload.network)
        plan = self.job.finished(plan, self.workload, routed)
        if self._today:
            plan = self._today.compared(plan, routed)
        if self._overlay:
            plan = with_changes(plan, routed, self._overlay)
        return plan

    def _settings(self) -> dict[str, object]:
        return {
            **self.workload.network.travel.model_dump(mode="json"),
            **self.job.settings(),
            **self.effort.model_dump(mode="json", exclude={"scheduler"}),
            "demand": self.workload.demand.kind,
            "workers": self.effort.worker_count,
        }

    def _job_file(self) -> dict[str, object]:
        """The options that were given, and those whose defaults depend on the machine or on who read the streets."""
        network = self.workload.network
        options = {
            "command": self.job.command,
            **network.options,
            **as_options(self.job.request.as_given),
            **as_options(self.effort.as_given),
            **network.travel.model_dump(),
            "seed": self.effort.seed,
            "workers": self.effort.worker_count,
        }
        if network.options.get("corrections", options.get("corrections")) != options.get("corrections"):
            options["corrections"] = IN_MEMORY  # the network had one layer and the job another, and no file holds both
        was_read_whole = "within" not in network.options and "bbox" not in network.options
        if self.job.request.within is not None and was_read_whole:
            options["crop"] = False
        return {keyword: value for keyword, value in options.items() if keyword not in ("scheduler", "refresh")}
