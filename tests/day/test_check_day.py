"""The checker finds each way in which a plan can break the rules of its day."""

import json
import re
from copy import deepcopy

import pandas as pd
import pytest

import arcgis_route as ar
from tests.corrections import box, drawn
from tests.day.day_town import collect, street, table


@pytest.fixture(scope="module")
def plan():
    town = street(0, 1000, 2000, 3000)
    town.way((1000, 0), (1000, 300), name="Lane", maxweight="7.5")
    truck = {"capacity": 1000, "volume": 4, "compartments": "refuse 50%; glass 50%", "max_stops": 5, "cost_per_km": 1}
    return collect(
        town.load(),
        start_time="07:30",
        break_time=10,
        break_window="07:40-08:30",
        points=table(
            (1010, 200, {"earliest": "08:30", "latest": "09:30"}), (2500, -10, {"truck": "Big"}), (2900, -10, {})
        ),
        streams="refuse=2,glass=1",
        fleet=pd.DataFrame(
            [
                {"name": "Big", "tonnes": 26, "depot": "West", **truck},
                {"name": "Small", "tonnes": 7, "depot": "East", **truck},
            ]
        ),
        sites=table(
            (0, 0, {"name": "West", "kind": "depot", "hours": "06:00-16:00"}),
            (1000, 0, {"name": "East", "kind": "depot"}),
            (0, 0, {"name": "Tip", "kind": "dump", "streams": "refuse", "hours": "07:00-15:00"}),
            (1000, 0, {"name": "Bank", "kind": "dump", "streams": "glass"}),
        ),
        corrections=drawn(
            ("closed", box(2200, -50, 3100, 50)),
            ("speed", box(200, -50, 800, 50)),
            hours=["07:30-09:00", "07:00-12:00"],
            speed=[None, 10],
        ),
    )


def site(plan, name):
    return next(site for site in plan.summary["sites"] if site["name"] == name)


def big(plan):
    return plan.summary["fleet"][0]


def fit(plan, **compartments):
    big(plan)["compartments"] = json.dumps({"refuse": {"capacity": 500, "volume": 2}, **compartments})


def change(table, where, **values):
    for column, value in values.items():
        table.loc[where, column] = value


def closures(plan):
    return (plan.limits["rule"] == "closed") & plan.limits["hours"].notna()


BREAKAGES = {
    "its clock_s does not follow": lambda plan: change(plan.steps, 2, clock_s=1),
    "the clock_s of its stops": lambda plan: change(plan.stops, 1, clock_s=1),
    "plan.json has no clock": lambda plan: plan.summary.update(clock=None),
    "format_version 1, and not 2": lambda plan: plan.summary.update(format_version=1),
    "a total wait_s": lambda plan: plan.summary["totals"].update(wait_s=0),
    "row 2: it is reached before its window": lambda plan: change(plan.points, 0, earliest_s=50_000),
    "row 2: it is reached after its window": lambda plan: change(plan.points, 0, latest_s=1000),
    "row 3: its clock_s is not during the step": lambda plan: change(plan.points, 1, clock_s=1000),
    "its break does not begin between": lambda plan: plan.summary["clock"].update(break_window_s=[0, 60]),
    "is unloading at Tip": lambda plan: site(plan, "Tip").update(hours="Mo 07:00-15:00"),
    "it leaves West": lambda plan: site(plan, "West").update(hours="10:00-16:00"),
    "comes home to West": lambda plan: site(plan, "West").update(hours="06:00-09:00"),
    "does not leave from East": lambda plan: big(plan).update(depot="East"),
    "does not end at East": lambda plan: big(plan).update(end="East"),
    "too little time to unload": lambda plan: site(plan, "Bank").update(unload_s=9999),
    "keeps glass on board": lambda plan: site(plan, "Bank").update(streams=["paper"]),
    "closed to it then": lambda plan: change(plan.limits, closures(plan), to_s=50_000),
    r"\(Lane\): goes along a street that is closed to it": lambda plan: change(
        plan.limits, plan.limits["vehicle"] == "Big", vehicle="Small"
    ),
    "serves a street at an hour": lambda plan: change(plan.limits, closures(plan), to_s=50_000, rule="no-service"),
    "faster than the street allows at that hour": lambda plan: change(
        plan.limits, plan.limits["rule"] == "speed", speed_kmh=5
    ),
    "do not have the same rules": lambda plan: plan.summary.update(limits=1),
    "closed by the correction in .* row 1": lambda plan: change(plan.corrections, 0, hours="07:30-11:00"),
    "faster than the correction in .* row 2": lambda plan: change(plan.corrections, 1, speed=5),
    "has 2 stops, and may have 1": lambda plan: big(plan).update(max_stops=1),
    r"carries 0\.25 m3, and has room for 0\.20": lambda plan: big(plan).update(volume=0.2),
    "of glass, trip 1 carries 10 kg": lambda plan: fit(plan, glass={"capacity": 9, "volume": None}),
    r"of glass, trip 1 carries 0\.08 m3": lambda plan: fit(plan, glass={"capacity": None, "volume": 0.05}),
    "Big has no compartment": lambda plan: fit(plan),
    "its streams do not add up": lambda plan: change(plan.steps, plan.steps["load"] > 0, streams="{}"),
    "row 3: it asks for Small": lambda plan: change(plan.points, 1, needs_vehicle="Small"),
}


# A check takes a while, so breakages that do not hide each other share one.
ALONE = ["plan.json has no clock", "format_version 1, and not 2"]
OTHERS = [fault for fault in BREAKAGES if fault not in ALONE]


@pytest.mark.parametrize("faults", [*([fault] for fault in ALONE), *(OTHERS[first::7] for first in range(7))])
def test_each_breach_is_found(plan, faults):
    broken = deepcopy(plan)
    for fault in faults:
        BREAKAGES[fault](broken)
    with pytest.raises(ar.CheckError) as caught:
        broken.check()
    assert [fault for fault in faults if not re.search(fault, "\n".join(caught.value.faults))] == []


def test_a_crew_may_not_stand_in_a_closed_street(plan):
    broken = deepcopy(plan)
    wait = broken.stops[(broken.stops["kind"] == "wait") & (broken.stops["seq"] > 0)].iloc[0]
    around = broken.steps[(broken.steps["route"] == wait["route"]) & broken.steps["seq"].isin([wait.seq, wait.seq + 1])]
    rows = broken.limits.index[closures(broken)][:2]
    change(broken.limits, rows, segment=around["segment"].tolist(), direction=around["direction"].tolist())
    change(broken.limits, rows, from_s=wait.clock_s + 1, to_s=wait.clock_s + 2)
    with pytest.raises(ar.CheckError, match="stands in a street that is closed"):
        broken.check()


def test_the_folder_and_the_exports_carry_it_all(plan, tmp_path):
    plan.save(tmp_path / "plan")
    again = ar.load_plan(tmp_path / "plan")
    again.check()
    for name in ("steps", "stops", "limits"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(plan, name))
    again.export(tmp_path / "out", "gpx,xlsx")
    assert "Bank" in "".join(path.read_text("utf-8") for path in (tmp_path / "out").rglob("*.gpx"))
    directions = pd.read_excel(next((tmp_path / "out").glob("*.xlsx")), sheet_name="Directions")
    assert directions["Time of day"].notna().all() and directions["Direction"].str.contains("Wait here").any()

    manifest = tmp_path / "plan" / "plan.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 3}))
    with pytest.raises(ar.InputError, match="format version 3"):
        ar.load_plan(tmp_path / "plan")
