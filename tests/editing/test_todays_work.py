"""Editing plans that rest on what the planner has today: rounds, service days and drawn sectors."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from tests.editing.plans import DEPOT, segment_between, served, walks
from tests.town import QUICK, lonlat


@pytest.fixture(scope="module")
def bins(tmp_path_factory):
    """A bin on each block of each row. Three columns are served on Monday and two on Tuesday."""
    rows = [
        (*lonlat(x, y + 10), "West" if x < 300 else "East", "Mon" if x < 300 else "Tue")
        for x in range(50, 500, 100)
        for y in range(0, 500, 100)
    ]
    path = tmp_path_factory.mktemp("bins") / "bins.csv"
    pd.DataFrame(rows, columns=["lon", "lat", "round", "day"]).to_csv(path, index=False)
    return path


def test_kept_rounds_are_compared_with_what_editing_makes_of_them(plans, bins):
    kept = ar.meters(plans.network("walk"), points=bins, current="round", keep_current=True, **QUICK)
    session = ar.open_session(kept)
    session.move(segment_between(session, (200, 0), (300, 0)), to="East")
    plan = session.plan()
    assert plan.summary["comparison"]["before"] == kept.summary["comparison"]["before"]
    assert plan.summary["comparison"]["points_moved"] == 1

    again = ar.meters(plans.network("walk"), points=bins, current="round", crews=2, from_plan=plan)
    assert walks(again) == walks(plan) and again.summary["comparison"] == plan.summary["comparison"]


def test_only_a_move_by_hand_changes_a_households_day(plans, bins):
    days = {"current_day": "day", "max_day_changes": 0}
    first = ar.sectors(plans.network("drive"), depot=DEPOT, capacity=1e4, points=bins, count=4, **days, **QUICK)
    session = ar.open_session(first)
    tuesdays = [route.name for route in session.view().routes if route.day == "Tue"]
    session.move(segment_between(session, (200, 0), (300, 0)), to=tuesdays[0])
    session.move(served(session.steps(tuesdays[0]))[:1], name="Extra")
    session.dissolve("Extra")
    session.improve(iterations=2000)
    plan = session.plan()
    assert plan.day_changes[["day_before", "day_after"]].to_numpy().tolist() == [["Mon", "Tue"]]
    assert any("over the limit of 0" in note for note in plan.summary["notes"])


def test_drawn_polygons_change_only_around_the_work_that_moves(plans):
    boxes = [shapely.box(*lonlat(west, -300), *lonlat(east, 700)) for west, east in ((-300, 240), (240, 900))]
    drawn = gpd.GeoDataFrame({"sector": ["West", "East"], "day": ["Mon", "Fri"]}, geometry=boxes, crs=4326)
    session = ar.open_session(ar.sectors(plans.network("walk"), polygons=drawn, demand="length", **QUICK))
    session.rename("East", "Hill")
    assert shapely.equals(session.plan().sectors.geometry.to_numpy(), boxes).all()

    session.move(segment_between(session, (200, 100), (200, 200)), to="Hill")
    sectors = session.plan().sectors.set_index("sector")
    assert sectors["day_name"].to_dict() == {"West": "Mon", "Hill": "Fri"}
    for spot, holder in {(200, 150): "Hill", (200, 350): "West", (-290, -290): "West", (890, 690): "Hill"}.items():
        assert sectors.index[sectors.contains(shapely.Point(lonlat(*spot)))].tolist() == [holder]
