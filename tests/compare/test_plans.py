import json
import shutil
from itertools import pairwise
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.layers import layer
from tests.town import QUICK, collect, grid_town, latlon, lonlat

FORMAT_1 = Path(__file__).parents[1] / "plan" / "format_1"
HOUSES = [(x, 5) for x in range(50, 600, 100)]


def road(cuts=range(0, 700, 100), north=0):
    """A straight street of 600 m, drawn in pieces."""
    ends = [(x, north) for x in cuts]
    return ar.load_network(layer(*pairwise(ends)), travel="walk")


def houses(spots=HOUSES):
    return pd.DataFrame([latlon(*spot) for spot in spots], columns=["lat", "lon"])


def books(names, spots=HOUSES, network=None):
    points = houses(spots).assign(book=list(names))
    return ar.meters(network or road(), points=points, current="book", keep_current=True, **QUICK)


def zones(border, days, names=("West", "East"), network=None, **work):
    boxes = [shapely.box(*lonlat(west, -50), *lonlat(east, 50)) for west, east in ((-10, border), (border, 610))]
    polygons = gpd.GeoDataFrame({"sector": names, "day": days}, geometry=boxes, crs=4326)
    return ar.sectors(network or road(), polygons=polygons, **(work or {"points": houses()}), **QUICK)


@pytest.fixture(scope="module")
def halves():
    return books("AAABBB")


def test_the_work_that_moved_is_found_whatever_the_routes_are_called(halves):
    comparison = ar.compare_plans(halves, books("BBAAAA"))
    moved = comparison.summary["moved"]
    assert moved["successors"] == {"A": "B", "B": "A"}
    assert moved["other_route_points"] == 1
    assert moved["other_route_m"] == pytest.approx(100, abs=0.5)
    assert moved["shared_m"] == pytest.approx(600, abs=1)
    assert moved["other_day_points"] is None
    assert comparison.moved[["change", "before", "after"]].values.tolist() == [["route", "A", "A"]]
    assert comparison.moved.total_bounds == pytest.approx([*lonlat(200, 0), *lonlat(300, 0)], abs=1e-6)


def test_a_plan_is_the_same_as_itself(halves):
    comparison = ar.compare_plans(halves, halves)
    assert set(comparison.table()["Change"]) == {"same"}
    assert comparison.moved.empty
    assert "Every street stays on its route" in comparison.html()


def test_the_figures_are_the_plans_own_and_prices_apply_to_both(halves):
    one = books("AAAAAA")
    comparison = ar.compare_plans(halves, one, cost_per_route=100, cost_per_hour=3600, cost_per_km=1000)
    for side, plan in (("a", halves), ("b", one)):
        totals = plan.summary["totals"]
        cost = 100 * totals["routes"] + totals["duration_s"] + totals["length_m"]
        assert comparison.summary[side]["cost"] == pytest.approx(cost)
    assert comparison.table().loc["Crews"].tolist() == ["2", "1", "-1 (-50.0%)"]
    assert "1 crew in place of 2" in comparison.summary["headline"][0]


def test_days_are_matched_by_what_they_mean():
    moved = ar.compare_plans(zones(300, ["MON", "TUE"]), zones(400, ["Monday", "Tuesday"])).summary["moved"]
    assert (moved["other_day_points"], moved["other_route_points"]) == (1, 1)
    swapped = ar.compare_plans(zones(300, ["Mon", "Tue"]), zones(300, ["Tue", "Mon"])).summary["moved"]
    assert (swapped["other_day_points"], swapped["other_route_points"]) == (6, 0)


def test_work_that_only_one_plan_has_is_pointed_out(halves):
    comparison = ar.compare_plans(halves, books("AAABB", HOUSES[:5]), name_a="Old")
    moved = comparison.summary["moved"]
    assert (moved["dropped_points"], moved["added_points"], moved["other_route_points"]) == (1, 0, 0)
    assert moved["dropped_m"] == pytest.approx(100, abs=0.5)
    assert "The work differs: only Old serves 0.1 km of street and 1 point." in comparison.summary["notes"]


def test_streets_are_matched_across_maps_that_draw_them_differently():
    ours = zones(300, ["Mon", "Tue"], demand="length")
    theirs = zones(450, ["Mon", "Tue"], network=road((600, 450, 130, 0), north=4), demand="length")
    moved = ar.compare_plans(ours, theirs).summary["moved"]
    assert moved["other_day_m"] == pytest.approx(150, abs=20)
    assert moved["added_m"] + moved["dropped_m"] < 1


def test_each_kerb_is_matched_with_itself():
    network = grid_town(3, 3).load()
    plan = collect(network, sides="each", crews=3, compactness=0)
    served = plan.steps[plan.steps["action"] == "service"]
    assert (served.groupby("segment")["route"].nunique() > 1).any()
    assert ar.compare_plans(plan, plan).summary["moved"]["other_route_m"] == 0


def test_plans_of_different_places_are_said_to_be_so(halves):
    far = books("AAABBB", [(x, y + 5000) for x, y in HOUSES], road(north=5000))
    comparison = ar.compare_plans(halves, far)
    assert comparison.summary["moved"]["other_route_m"] is None
    assert any("no street in common" in note for note in comparison.summary["notes"])
    assert comparison.html().count('<svg class="map"') == 2


@pytest.mark.parametrize(("a", "b"), [("meters", "sectors"), ("sectors", "inspect"), ("inspect", "inspect")])
def test_the_command_takes_any_plans_of_the_first_release(a, b, tmp_path):
    arguments = ["compare", str(FORMAT_1 / a), str(FORMAT_1 / b), "--out", str(tmp_path / "out"), "--json"]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0, result.output
    summary = json.loads(result.stdout)
    for side, name in (("a", a), ("b", b)):
        assert summary[side]["duration_s"] == ar.load_plan(FORMAT_1 / name).summary["totals"]["duration_s"]
    assert any("different jobs" in note for note in summary["notes"]) == (a != b)
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"map.html", "comparison.json", "moved.geojson"}


def test_a_plan_with_altered_figures_is_refused(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "sectors", tmp_path / "plan")
    summary = json.loads((folder / "plan.json").read_text("utf-8"))
    summary["totals"]["duration_s"] /= 2
    (folder / "plan.json").write_text(json.dumps(summary), "utf-8")
    with pytest.raises(ar.CheckError, match="duration_s"):
        ar.compare_plans(FORMAT_1 / "sectors", folder)


def test_only_an_earlier_comparison_is_overwritten(halves, tmp_path):
    comparison = ar.compare_plans(halves, halves)
    for _ in range(2):
        assert comparison.save(tmp_path / "council.html") == tmp_path / "council.html"
    (tmp_path / "minutes.html").write_text("ours")
    for out in (tmp_path / "minutes.html", tmp_path):
        with pytest.raises(ar.InputError, match="not overwritten"):
            comparison.save(out)
    assert (tmp_path / "minutes.html").read_text() == "ours"
