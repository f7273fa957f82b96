"""Editing, and --from, on plans with a clock, several depots, streams and truck sizes."""

import pytest

import arcgis_route as ar
from tests.editing.plans import segment_between, served, shown_walks, walks
from tests.town import QUICK


@pytest.mark.parametrize("name", ["clock", "sizes"])
def test_a_working_day_opens_with_its_steps_and_times(plans, name):
    session = plans.open(name)
    assert shown_walks(session) == walks(plans.get(name)) and not session.view().notes


def test_work_that_is_placed_too_late_forbids_saving(plans):
    session = plans.open("clock")
    early = segment_between(session, (400, 400), (500, 400))  # due by 06:42
    session.move(early, name="Early")
    session.set_vehicle("Early", "North")
    assert session.plan().routes.set_index("route")["depot"]["Early"] == "North"

    session.close(segment_between(session, (300, 400), (400, 400)), hours="06:00-07:00")
    session.correct("speed", session.streets().union_all().envelope.buffer(0.001), speed=3)
    assert "hours" in session.view().routes[-1].broken
    with pytest.raises(ar.CheckError, match="Early cannot keep to the hours at or after Row 400"):
        session.plan()

    session.release()
    assert "could not be served in time" in session.improve(iterations=500).notes[0]
    plan = session.plan()
    assert early in set(plan.unserved["segment"]) and plan.corrections["hours"].iloc[1] == "06:00-07:00"
    assert shown_walks(ar.open_session(plan)) == walks(plan)


def test_a_lane_cannot_be_given_to_a_truck_that_does_not_fit(plans):
    session = plans.open("sizes")
    lane = segment_between(session, (100, 300), (200, 300))
    wide = next(route.name for route in session.view().routes if route.vehicle == "Wide")
    assert "access" in session.preview(lane, to=wide).offers[0].broken
    session.move(lane, to=wide)
    with pytest.raises(ar.CheckError, match=f"The truck of {wide} may not serve Row 300"):
        session.plan()
    name = session.move(lane).routes[-1]
    plan = session.plan()
    assert served(plan.steps, name) == [lane] and plan.routes["vehicle"].iloc[-1] == "Narrow"


def test_from_sees_that_a_working_day_has_not_changed(plans):
    first = plans.get("clock")
    messages = []
    options = {**plans.on_the_clock(), **QUICK, "iterations": 1, "progress": lambda each: messages.append(each.message)}
    again = ar.collect(plans.network("drive"), from_plan=first, **options)
    assert "Nothing has changed: searching on" in messages
    assert again.routes["depot"].tolist() == first.routes["depot"].tolist()
