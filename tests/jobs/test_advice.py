import re

import pytest

from arcgis_route.jobs.collect import CollectJob
from arcgis_route.report.advice import sharing_notes
from arcgis_route.request.collect import CollectRequest
from arcgis_route.request.effort import Effort
from arcgis_route.session import Session
from tests.town import QUICK, collect, grid_town, latlon


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({}, "All the work fits one route."),
        ({"crews": 2}, "--crews set the number of routes."),
        ({"capacity": 300}, "The trucks' capacity set the number of routes"),
        ({"capacity": 300, "dump": latlon(0, 0), "unload_time": 1, "shift": "15min"}, "The shift of 15 min set"),
    ],
)
def test_the_summary_says_which_limit_set_the_number_of_routes(options, reason):
    assert collect(grid_town(4, 4).load(), **options).summary["route_count_reason"].startswith(reason)


def test_the_estimate_for_a_dump_is_what_a_dump_gives():
    network = grid_town(5, 5).load()
    options = {"capacity": 210, "shift": "1h"}
    plan = collect(network, **options)
    (note,) = [note for note in plan.summary["notes"] if "go home full" in note]
    estimate = int(re.search(r"about (\d+) trucks in place of", note)[1])
    with_dump = collect(network, dump=latlon(0, 0), **options)
    assert abs(len(with_dump.routes) - estimate) <= 1 < len(plan.routes) - estimate
    assert not any("go home full" in note for note in with_dump.summary["notes"])


def test_a_plan_shows_what_cuts_work_off_with_the_largest_loss_first():
    town = grid_town(2, 2)
    town.way((100, 0), (150, 0), (600, 0), name="Behind the bollard")
    town.node((150, 0), barrier="bollard")
    town.way((100, 100), (200, 100), name="Private", access="private")
    plan = collect(town.load())
    assert plan.obstacles["name"].tolist() == ["Behind the bollard", "Private"]
    assert plan.obstacles["lost_m"].tolist() == pytest.approx([450, 100], abs=1)
    assert any("The largest loss is 450 m, at Behind the bollard" in note for note in plan.summary["notes"])


def test_routes_that_were_to_be_territories_and_are_tangled_get_a_warning():
    session = Session(grid_town(3, 3).load(), CollectJob(CollectRequest(depot=latlon(0, 0), capacity=300)))
    session.solve(Effort(**QUICK))
    plan = session.plan()
    warned = []
    for overlap in (0.2, 0.8):
        plan.summary["totals"]["overlap"] = overlap
        notes = sharing_notes(plan, session.job.spec, session.routed.solution)
        warned.append(any("run through each other" in note for note in notes))
    assert warned == [False, True]
