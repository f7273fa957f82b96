"""`collect`: closed routes from a depot for refuse trucks, with trips to a dump."""

from dataclasses import replace

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import DAY_S, Span, hours_text, time_text
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import hours
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.fleet_file import read_fleet
from arcgis_route.jobs.job import Job
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.bodies import read_bodies
from arcgis_route.prepare.day import Day
from arcgis_route.prepare.depots import truck_sites
from arcgis_route.prepare.feasibility import check_method
from arcgis_route.prepare.shaping import with_territories
from arcgis_route.prepare.spec import Crews, Scope, Shape, Spec
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.advice import sharing_notes
from arcgis_route.report.steps import Routed
from arcgis_route.request.collect import USUAL_SHIFT_S, CollectRequest, TruckRequest
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.registry import choose_method, tidy_method
from arcgis_route.solvers.running.method import Method


class CollectJob(Job):
    command = "collect"
    request: CollectRequest

    def __init__(self, request: CollectRequest) -> None:
        method = choose_method(request.method, request.parameters)
        # With a fleet to choose from, cost decides how many routes there are, and how long.
        crews = Crews(request.crews, is_even=request.fleet is None, is_assigned=request.keep_current)
        # The published methods know nothing of territories, or of sizes.
        compactness = request.compactness if request.method == "auto" else 0
        if compactness:
            method = tidy_method()
        spec = truck_spec(request, crews, Shape(compactness))
        if request.method != "auto":
            spec = replace(spec, day=replace(spec.day, has_one_size=True))
        super().__init__(request, spec, method)

    def usual_travel(self) -> Travel:
        return truck_travel(self.spec.crews)

    def tasks(self, workload: Workload, owners: Array | None) -> Tasks:
        tasks = super().tasks(workload, owners)
        if not self.spec.shape.compactness:
            return tasks
        return replace(tasks, problem=with_territories(tasks.problem, workload, tasks.segments))

    def method(self, workload: Workload, tasks: Tasks) -> Method:
        check_method(self.request.method, tasks.problem)
        return super().method(workload, tasks)

    def settings(self) -> dict[str, object]:
        return super().settings() | truck_settings(self.spec)

    def finished(self, plan: Plan, workload: Workload, routed: Routed) -> Plan:
        plan.summary["notes"] += sharing_notes(plan, self.spec, routed.solution)
        solution = routed.solution
        if solution.untidy_time is not None:
            saved_s = (sum(route.time for route in solution.routes) - solution.untidy_time) / TICKS_PER_S
            plan.summary["search"]["untidy_duration_s"] = round(plan.summary["totals"]["duration_s"] - saved_s, 2)
        return plan


def truck_spec(request: TruckRequest, crews: Crews, shape: Shape) -> Spec:
    """The spec of waste collection. `crews` says how many there are, and gets its trucks and its day here."""
    fleet = None if request.fleet is None else read_fleet(request.fleet, request.encoding)
    crews = replace(
        crews.with_shift(request.shift, USUAL_SHIFT_S),
        capacity_kg=max(truck.capacity for truck in fleet.trucks) if fleet else request.capacity,
        fleet=fleet,
        unload_s=request.unload_time,
        break_s=request.break_time,
        given_break_after_s=request.break_after,
        max_stops=request.max_stops,
        bodies=read_bodies(request, fleet),
    )
    day = Day.read(request, getattr(request, "days", ()))
    if request.break_window:
        crews = _with_break_window(crews, day, request.break_window)
    if crews.shift_s and crews.break_s >= crews.shift_s:
        raise InputError(f"A --break of {hours(crews.break_s)} fills the shift of {hours(crews.shift_s)}. Shorten it.")
    rates = Rates(
        seconds_per_point=request.seconds_per_point,
        kg_per_point=request.kg_per_point,
        kg_per_km=request.kg_per_km,
        service_kmh=request.service_speed,
        collects=True,
    )
    sites = truck_sites(request, fleet, crews.bodies.streams)
    scope = replace(
        Scope.read(request, request, rates),
        sides="each" if request.one_arm else request.sides,
        parts_busy_kerbs=True,
        one_arm=request.one_arm,
        pull_out_m=request.pull_out,
    )
    return Spec(scope, sites, crews, shape, day)


def _with_break_window(crews: Crews, day: Day, window: Span) -> Crews:
    assert day.start_s is not None
    first_s, last_s = (time - day.start_s for time in day.after_start(window))
    if first_s >= (crews.shift_s or DAY_S / 2) or last_s <= 0:
        raise InputError(
            f"--break-window {hours_text([window])} lies outside the day that begins at {time_text(day.start_s)}. "
            "Give times within the shift."
        )
    return replace(crews, given_break_from_s=max(first_s, 0), given_break_after_s=last_s)


def truck_travel(crews: Crews) -> Travel:
    """The streets are first read for the largest truck, which also stands for those whose size is not given."""
    usual = Travel()
    if not crews.fleet:
        return usual
    return Travel(
        truck_tonnes=max(truck.tonnes or usual.truck_tonnes for truck in crews.fleet.trucks),
        truck_height=max(truck.height or usual.truck_height for truck in crews.fleet.trucks),
    )


def truck_settings(spec: Spec) -> dict[str, object]:
    crews = spec.crews
    return {
        "fleet": crews.fleet.source if crews.fleet else None,
        "unload_s": min(map(crews.unload_s_at, spec.sites.dumps), default=None),
        "break_s": crews.break_s,
        "break_after_s": crews.break_after_s if crews.break_s else None,
    }
