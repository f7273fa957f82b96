"""Each kind of damage to a sound plan is found."""

import copy
import re
from dataclasses import replace

import pytest
import shapely

import arcgis_route as ar
from tests.town import collect, grid_town


def change(table, row, **values):
    table.loc[row, list(values)] = list(values.values())


def drop(plan, layer, row):
    vars(plan)[layer] = getattr(plan, layer).drop(index=row)


def first(plan, action):
    return plan.steps.query(f"action == '{action}'").index[0]


def close_street(plan):
    change(plan.streets, plan.streets["segment"] == plan.steps["segment"][3], forward=False, backward=False)


def drop_step(plan):
    drop(plan, "steps", 3)
    plan.steps["seq"] = plan.steps.groupby("route").cumcount() + 1


def serve_twice(plan):
    served = plan.steps.query("action == 'service'")["segment"]
    again = plan.steps[(plan.steps["action"] == "deadhead") & plan.steps["segment"].isin(served)]
    change(plan.steps, again.index[0], action="service", side="both")


def ban(plan, count):
    plan.banned_turns.append(plan.steps[["segment", "direction"]][2 : 2 + count].to_numpy().tolist())


def served_point(plan):
    return plan.points["route"].first_valid_index()


DAMAGE = {
    "wrong way": close_street,
    "a gap before it": drop_step,
    "not numbered": lambda plan: drop(plan, "steps", 3),
    "turn after it is forbidden": lambda plan: ban(plan, 2),
    "step 3.*forbidden": lambda plan: ban(plan, 4),
    "not the street's": lambda plan: change(plan.steps, 3, geometry=shapely.reverse(plan.steps.geometry[3])),
    "not among the streets": lambda plan: change(plan.steps, 3, segment="w0-0"),
    "neither served nor listed": lambda plan: change(plan.steps, first(plan, "service"), action="deadhead"),
    "has work, but": lambda plan: drop(plan, "unserved", 0),
    "served more than once": serve_twice,
    "do not pick up its load": lambda plan: change(plan.steps, first(plan, "service"), load=0.0),
    "across oncoming traffic": lambda plan: change(plan.steps, plan.steps["action"] == "service", side="left"),
    "length is not that of its line": lambda plan: change(plan.steps, 3, length_m=plan.steps["length_m"][3] + 5),
    "faster than the street allows": lambda plan: change(plan.steps, 3, duration_s=0.0),
    "plan.json gives duration_s": lambda plan: plan.summary["routes"][0].update(duration_s=60),
    "total length_m": lambda plan: plan.summary["totals"].update(length_m=1),
    "the truck holds 100 kg": lambda plan: plan.summary["settings"].update(capacity=100),
    "the shift is 0.10 h": lambda plan: plan.summary["settings"].update(shift_s=360),
    "routes for 1 crews": lambda plan: plan.summary["settings"].update(crews=1),
    "common start": lambda plan: plan.summary.update(start=[60.0, 25.0]),
    "same routes": lambda plan: drop(plan, "routes", 0),
    "line in routes.geojson": lambda plan: change(plan.routes, 0, geometry=plan.routes.geometry[1]),
    "stops.geojson": lambda plan: drop(plan, "stops", 1),
    "either a route or a reason": lambda plan: change(plan.points, served_point(plan), route=None),
    "not the one that serves": lambda plan: change(plan.points, served_point(plan), route="R9"),
    "does not number its points": lambda plan: drop(plan, "points", served_point(plan)),
}


@pytest.mark.parametrize("fault", DAMAGE)
def test_damage_is_found_and_nothing_is_written(helsinki_plan, tmp_path, fault):
    plan = copy.deepcopy(helsinki_plan)
    DAMAGE[fault](plan)
    with pytest.raises(ar.CheckError) as caught:
        plan.save(tmp_path / "plan")
    assert any(re.search(fault, found) for found in caught.value.faults)
    assert not list(tmp_path.iterdir())


def test_a_truck_that_does_not_come_home_is_found(helsinki_plan):
    last = helsinki_plan.steps.query("route == 'R1'").index[-1]
    with pytest.raises(ar.CheckError, match="R1: does not return"):
        replace(helsinki_plan, steps=helsinki_plan.steps.drop(index=last)).check()


def test_a_u_turn_at_a_junction_is_found_under_dead_ends():
    plan = collect(grid_town(3, 2).load(u_turns="allow", turn_delays=False), sides="each", capacity=30)
    assert plan.summary["totals"]["u_turns"]
    plan.summary["settings"]["u_turns"] = "dead-ends"
    with pytest.raises(ar.CheckError, match="U-turn that is not at a dead end"):
        plan.check()
