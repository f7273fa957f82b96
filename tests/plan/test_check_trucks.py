"""Damage to dump visits, breaks, trucks and sectors is found."""

import copy

import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.plan.check.faults import find_faults
from tests.plan.test_check import change, drop
from tests.town import QUICK, collect, grid_town, latlon


@pytest.fixture(scope="module")
def sound():
    fleet = pd.DataFrame({"name": ["A"], "capacity": 300, "fixed_cost": 9, "cost_per_hour": 30, "available": 2})
    trucks = {"depot": latlon(0, 0), "dump": latlon(400, 400), "fleet": fleet, "break_time": 10, "break_after": "20min"}
    return ar.sectors(grid_town(5, 5).load(), count=2, demand="length", **trucks, **QUICK)


def stop(plan, kind, which=0):
    return plan.stops.index[plan.stops["kind"] == kind][which]


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda plan: drop(plan, "stops", stop(plan, "dump", -1)), "does not unload before going home"),
        (lambda plan: drop(plan, "stops", stop(plan, "dump")), "trips do not change where it unloads"),
        (lambda plan: drop(plan, "stops", stop(plan, "break")), "no break of 10 min"),
        (lambda plan: drop(plan, "stops", stop(plan, "start")), "do not run in order"),
        (lambda plan: change(plan.stops, stop(plan, "dump"), load=1), "but carries"),
        (lambda plan: change(plan.stops, stop(plan, "dump"), duration_s=1), "too little time to unload"),
        (lambda plan: change(plan.stops, stop(plan, "dump"), time_s=1), "times of its stops"),
        (
            lambda plan: change(plan.stops, stop(plan, "dump"), geometry=plan.stops.geometry[0]),
            "not where its step ends",
        ),
        (lambda plan: plan.summary.update(dumps=[latlon(0, 400)]), "where there is no dump"),
        (lambda plan: plan.summary["settings"].update(break_after_s=60), "no break"),
        (lambda plan: plan.summary["fleet"][0].update(capacity=100), "the truck holds 100"),
        (lambda plan: plan.summary["fleet"][0].update(available=1), "2 of A are out at once"),
        (lambda plan: plan.summary["fleet"][0].update(cost_per_km=5), "its cost is"),
        (lambda plan: plan.summary["routes"][0].update(vehicle="B"), "not in the fleet"),
        (lambda plan: plan.summary["totals"].update(cost=1), "total cost"),
        (lambda plan: change(plan.steps, 0, day=3), "not all on the day"),
        (lambda plan: drop(plan, "sectors", 0), "one sector for each route"),
        (lambda plan: change(plan.sectors, 0, duration_s=5), "sectors.geojson gives"),
        (lambda plan: change(plan.sectors, 0, geometry=plan.sectors.geometry[0].convex_hull.buffer(0.001)), "overlap"),
    ],
)
def test_damage_is_found(sound, damage, fault):
    plan = copy.deepcopy(sound)
    damage(plan)
    with pytest.raises(ar.CheckError) as error:
        plan.check()
    assert fault in "\n".join(error.value.faults)


def test_a_route_must_end_on_the_very_vertex_that_it_left(sound):
    plan = copy.deepcopy(sound)
    last = plan.steps.index[-1]
    *rest, (x, y) = plan.steps.geometry[last].coords
    change(plan.steps, last, geometry=shapely.LineString([*rest, (x + 1e-6, y)]))
    assert any("does not return to the depot" in fault for fault in find_faults(plan))


def test_a_plan_that_has_lost_its_depot_is_a_fault_and_no_crash():
    plan = collect(grid_town(2, 2).load())
    plan.summary["start"] = None
    assert any("depot" in fault for fault in find_faults(plan))
