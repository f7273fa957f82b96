"""The warnings of a plan: what the planner should know before sending it out, and what to do about it."""

from collections.abc import Iterator

import geopandas as gpd

from arcgis_route.base.wording import counted, distance, hours, kilograms
from arcgis_route.model.solution import Solution
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.spec import Crews, Spec
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.crew_count import dump_notes
from arcgis_route.report.steps import Routed
from arcgis_route.request.travel import Travel

_LONG_DAY_S = 12 * 3600
_HEAVIEST_LOAD_KG = 100_000  # more is a way of saying that there is no limit
_TANGLED = 0.5  # an overlap that no one would take for territories
_FULL = 0.98  # of a shift or a truck: as much as a search can be expected to use


def plan_notes(
    workload: Workload,
    routed: Routed,
    unserved: gpd.GeoDataFrame,
    obstacles: gpd.GeoDataFrame,
    points: gpd.GeoDataFrame,
) -> Iterator[str]:
    """The warnings that any job can have."""
    yield from workload.network.notes
    yield from workload.notes
    yield from routed.tasks.notes
    yield from routed.tasks.day.notes if routed.tasks.day else ()
    yield from _truck_notes(workload.spec.crews, workload.network.travel)
    if routed.outcome.interrupted:
        yield "The search was interrupted: this is the best plan so far. --from goes on from it."
    if len(unserved):
        lost = f"{distance(unserved['length_m'].sum())} of street cannot be served: unserved.geojson says why."
        yield f"{lost} {_largest_loss(obstacles)}" if len(obstacles) else lost
    unserved_points = int(points["route"].isna().sum())
    if unserved_points:
        yield f"{counted(unserved_points, 'point')} cannot be served: points.csv says why."


def _largest_loss(obstacles: gpd.GeoDataFrame) -> str:
    worst = obstacles.iloc[0]
    street = worst["name"] or "an unnamed street"
    return f"The map shows what cuts it off. The largest loss is {distance(worst['lost_m'])}, at {street}."


def _truck_notes(crews: Crews, travel: Travel) -> Iterator[str]:
    if crews.fleet:
        yield from crews.fleet.notes
    if travel.drives and crews.capacity_kg and 1000 * travel.truck_tonnes <= crews.capacity_kg <= _HEAVIEST_LOAD_KG:
        yield (
            f"A truck carries {kilograms(crews.capacity_kg)}, but weight limits were held against "
            f"{travel.truck_tonnes:g} t. Give its laden weight by --truck-tonnes."
        )


def sharing_notes(plan: Plan, spec: Spec, solution: Solution) -> Iterator[str]:
    """The warnings of a job whose search shares a day's work among crews."""
    crews = spec.crews
    if crews.is_assigned:
        return
    route_count = len(plan.routes)
    if crews.count and crews.is_even and route_count < crews.count:
        yield f"Only {route_count} of the {crews.count} crews have a route: there is too little work to share further."
    longest_over_mean = plan.summary["totals"]["longest_over_mean"]
    if spec.shape.longest_over_mean and longest_over_mean > spec.shape.longest_over_mean:
        yield (
            f"The longest day is {longest_over_mean - 1:.0%} above the mean. "
            "A longer search or fewer crews may even it out."
        )
    if _may_save_a_crew(solution):
        yield (
            f"In total the work would fit {counted(route_count - 1, 'crew')}. "
            "A longer search may find a way to share it so."
        )
    overlap = plan.summary["totals"]["overlap"]
    if spec.shape.compactness >= 1 and overlap > _TANGLED:
        yield (
            f"The routes run through each other: {overlap:.0%} of the work lies within another's outline. "
            "Territories need slack, so allow another crew, a longer day or a longer search."
        )
    yield from dump_notes(spec, solution)
    longest_s = plan.routes["duration_s"].max()
    if crews.shift_s is None and longest_s > _LONG_DAY_S:
        yield f"The longest route takes {hours(longest_s)}. Give --shift in place of {crews.option} to fit a day."


def _may_save_a_crew(solution: Solution) -> bool:
    problem = solution.problem
    shifts = sum(route.time for route in solution.routes) / problem.fleet.shift
    loads = 0 if problem.dumps else int(problem.loads.sum()) / problem.fleet.capacity
    fewer = len(solution.routes) - 1
    return problem.fleet.fewest and fewer > 0 and max(shifts, loads) <= _FULL * fewer
