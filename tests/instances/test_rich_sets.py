"""The formats with dumps, clocks, depots and truck limits, on files small enough to solve by hand."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcgis_route as ar
from arcgis_route.api.solve import solve_file
from arcgis_route.base.progress import silent
from arcgis_route.instances.kinds import kind_of
from arcgis_route.request.effort import Effort
from arcgis_route.request.solve import SolveRequest

# A ring of 1-2-3-4 with left turns, a dump at 3, and two streets that the truck cannot hold together by weight.
TURNS = """\
NAME\tsquare
REQ_EDGES\t0
REQ_ARCS\t2
NOREQ_ARCS\t2
CAPACITY\t10\t100
DUMPING_COST\t50
MAX_DURATION\t1000
DEPOT\t1
DUMPING_SITES\t3
TURN_PENALTY\t0\t1\t2.5\t9
LIST_REQ_ARCS :
1\t2\t30\t10\t9\t60\t0 0,1 0
2\t3\t30\t10\t1\t60\t1 0,1 1
LIST_NOREQ_ARCS :
3\t4\t0\t10\t0\t0\t1 1,0 1
4\t1\t0\t10\t0\t0\t0 1,0 0
"""
# All on one road, a mile apart at 1 mile a minute. The near dump shuts before stop 4 may be served.
WASTE = """\
10 // capacity
100 // a day's load
500 // a day's stops
3600 // lunch
60 // speed
Stop_ID X Y Early Late Service Load Type
0 0 0 0800 1700 0 9999 0
1 5280 0 0000 1000 60 9999 2
2 26400 0 0000 2400 60 9999 2
3 10560 0 0000 0900 60 4 1
4 15840 0 1300 2400 60 4 1
"""
# Two depots 100 apart, each with one vehicle and a customer beside it. Only the first vehicle may serve site 5.
VRPLIB = """\
NAME: two yards
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 5
VEHICLES: 2
CAPACITY: 10
VEHICLES_MAX_DURATION: 250
NODE_COORD_SECTION
1 0 0
2 100 0
3 5 0
4 100 5
5 20 0
DEMAND_SECTION
1 0
2 0
3 1
4 1
5 1
SERVICE_TIME_SECTION
1 0
2 0
3 10
4 10
5 10
TIME_WINDOW_SECTION
1 0 1000
2 0 1000
3 600 700
4 0 1000
5 500 550
VEHICLES_DEPOT_SECTION
1 1
2 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4 5
2 3 4
DEPOT_SECTION
1
2
EOF
"""


@pytest.fixture
def solve(tmp_path):
    def solve(text):
        (tmp_path / "case.txt").write_text(text)
        return solve_file(tmp_path / "case.txt", SolveRequest(), Effort(iterations=500, workers=1), silent)

    return solve


def test_a_truck_unloads_when_either_load_is_full_and_pays_for_turns_until_its_last_unload(solve):
    answer = solve(TURNS)
    steps = answer["routes"][0]["steps"]
    assert [step["dump"] for step in steps if "dump" in step] == [3, 3]
    # Two rounds, each with one service and an unload. Turns: one before the first unload, and three between the two.
    assert answer["cost"] == 2 * (30 + 3 * 10 + 50) + 4 * 2.5


def test_a_waste_truck_waits_has_lunch_and_goes_to_the_dump_that_is_open(solve):
    answer = solve(WASTE)
    assert answer["routes"] == [{"stops": [3, "lunch", 4, 2]}]
    assert answer["cost"] == 10


def test_vehicles_leave_late_from_their_own_depots(solve):
    answer = solve(VRPLIB)
    assert sorted(answer["routes"], key=str) == [{"vehicle": 0, "stops": [4, 2]}, {"vehicle": 1, "stops": [3]}]
    assert answer["cost"] == 50_000


@pytest.mark.parametrize(
    ("text", "old", "new", "error", "message"),
    [
        (TURNS, "4\t1\t0\t10\t0\t0\t0 1,0 0\n", "", ar.InputError, "line 4: the file has 1 such links"),
        (TURNS, "0 0,1 0", "0 0", ar.InputError, "line 12: the link needs a shape"),
        (TURNS, "DUMPING_SITES\t3", "DUMPING_SITES\t7", ar.NoPlanError, "no path leads"),
        (TURNS, "10\t100", "10\t50", ar.NoPlanError, "overloads the truck alone"),
        (TURNS, "1000", "200", ar.NoPlanError, "keep to all its limits"),
        (WASTE, "1300 2400", "1300 1200", ar.InputError, "line 11: the window closes before"),
        (WASTE, "4 15840", "3 15840", ar.InputError, "line 11: stop 3 is there twice"),
        (WASTE, "60 // speed", "fast", ar.InputError, "line 5: 'fast' is not a number"),
        (WASTE, "0000 0900", "0000 0700", ar.NoPlanError, "keep to all its limits"),
        (VRPLIB, "EUC_2D", "GEO", ar.InputError, "line 2: only EUC_2D"),
        (VRPLIB, "DEPOT_SECTION\n1\n", "BACKHAUL_SECTION\n1\n", ar.InputError, "BACKHAUL_SECTION is not read"),
        (VRPLIB, "5 20 0\n", "", ar.InputError, "4 rows in its NODE_COORD_SECTION"),
        (VRPLIB, "1 3 4 5", "1 3 4", ar.NoPlanError, "may serve site 5"),
    ],
    ids=lambda value: "" if len(str(value)) > 40 else None,
)
def test_a_bad_file_gets_an_error_that_names_the_cause(solve, text, old, new, error, message):
    with pytest.raises(error, match=message):
        solve(text.replace(old, new))


@settings(max_examples=150)
@given(st.sampled_from([TURNS, WASTE, VRPLIB]), st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, text, data):
    at = data.draw(st.integers(0, len(text)))
    damage = data.draw(st.sampled_from(["", "\n", "-", "0", "nan", "1e30", "999999999", " x "]))
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_text(text[:at] + damage + text[at + data.draw(st.sampled_from([0, 1, 9, 999])) :])
    try:
        kind = kind_of(path)
        assert kind is None or kind.read(path, None).problem.size > 0
    except (ar.InputError, ar.NoPlanError) as error:
        assert "damaged.txt" in str(error)


@pytest.mark.skipif("ARCGIS_ROUTE_DATA" not in os.environ, reason="ARCGIS_ROUTE_DATA is not set")
@pytest.mark.parametrize(
    "name", ["dumps_turns/P1-IF-TP-4.txt", "waste_clock/102_stop.txt", "depots/PR11A.vrp", "truck_limits/PR01.vrp"]
)
def test_the_outside_checker_accepts_an_answer_to_each_published_set(name):
    data = Path(os.environ["ARCGIS_ROUTE_DATA"])
    answer = solve_file(data / "bench" / name, SolveRequest(), Effort(iterations=15_000, workers=2), silent)
    command = [sys.executable, data.parent / "tools" / "check_rich.py", data / "bench" / name]
    verdict = subprocess.run(command, input=json.dumps(answer), capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stderr
