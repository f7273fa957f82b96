"""Verify a plan from its own layers. Nothing here is shared with the code that makes routes."""

from arcgis_route.plan.check.bodies import body_faults
from arcgis_route.plan.check.calendar import calendar_faults
from arcgis_route.plan.check.changes import change_faults
from arcgis_route.plan.check.clock import clock_faults
from arcgis_route.plan.check.comparison import comparison_faults
from arcgis_route.plan.check.corrections import correction_faults
from arcgis_route.plan.check.cost import cost_faults
from arcgis_route.plan.check.cover import cover_faults, point_faults
from arcgis_route.plan.check.day_changes import day_change_faults
from arcgis_route.plan.check.edits import edit_faults
from arcgis_route.plan.check.figures import route_figure_faults, sum_faults, total_faults
from arcgis_route.plan.check.limits import fleet_faults, limit_faults
from arcgis_route.plan.check.path import path_faults
from arcgis_route.plan.check.schedule import schedule_faults
from arcgis_route.plan.check.sectors import sector_faults, sector_figure_faults
from arcgis_route.plan.check.steps import steps_beside_streets
from arcgis_route.plan.check.stops import stop_faults
from arcgis_route.plan.check.street_limits import street_limit_faults
from arcgis_route.plan.check.structure import structure_faults
from arcgis_route.plan.contents import Contents

# Are the routes legal and complete, and do their steps add up?
_ROUTE_CHECKS = (
    path_faults,
    correction_faults,
    cover_faults,
    point_faults,
    sum_faults,
    stop_faults,
    clock_faults,
    street_limit_faults,
    body_faults,
    limit_faults,
    fleet_faults,
    sector_faults,
    schedule_faults,
)

# Does the rest of plan.json follow from the routes?
_FIGURE_CHECKS = (
    route_figure_faults,
    total_faults,
    cost_faults,
    calendar_faults,
    sector_figure_faults,
    comparison_faults,
    day_change_faults,
    change_faults,
    edit_faults,
)


def find_faults(plan: Contents) -> list[str]:
    """The faults in a plan's contents, as sentences. No folder is looked at.

    There are three rounds: the structure, the routes and the figures. Each relies on the one before it, so the first
    round with a fault is the last.
    """
    faults = list(structure_faults(plan))
    if faults:
        return faults
    steps = steps_beside_streets(plan)
    for checks in (_ROUTE_CHECKS, _FIGURE_CHECKS):
        for check in checks:
            faults += check(plan, steps)
        if faults:
            break
    return faults
