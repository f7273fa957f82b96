import csv
from copy import deepcopy

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.prepare.day_names import day_keys
from arcgis_route.request.today import DayOptions
from arcgis_route_cli.main import app
from tests.town import QUICK, grid_town, latlon, lonlat

COLUMNS = 10
ROWS = 4


@pytest.fixture(scope="module")
def town():
    return grid_town(COLUMNS, ROWS).load(travel="walk")


def homes(day_at):
    """Three homes on each block of the grid. `day_at` gives the day from the middle of the block."""
    rows = []
    for x in range(0, 100 * COLUMNS, 100):
        for y in range(0, 100 * ROWS, 100):
            for east, north in ((1, 0), (0, 1)):
                if x + 100 * east < 100 * COLUMNS and y + 100 * north < 100 * ROWS:
                    middle = (x + 50 * east, y + 50 * north)
                    for along, aside in ((30, 4), (50, -4), (70, 4)):
                        spot = latlon(x + along * east + aside * north, y + along * north + aside * east)
                        rows.append((f"{len(rows):04}", *spot, "{} {}".format(*middle), day_at(*middle)))
    return pd.DataFrame(rows, columns=["account", "lat", "lon", "block", "day"])


def lopsided(x, y):
    return "Mon" if x < 620 else "Tue"


def sectors(town, points, **options):
    return ar.sectors(
        town,
        **{"points": points, "current_day": "day", "seconds_per_point": 300, **QUICK, "iterations": 400, **options},
    )


def new_days(plan):
    return plan.points["route"].map(plan.sectors.set_index("sector")["day_name"])


def part_counts(plan):
    """Of each day's streets, by the junctions that they share."""
    served = plan.steps[plan.steps["action"] == "service"].merge(plan.streets[["segment", "from_node", "to_node"]])
    graphs = (nx.from_pandas_edgelist(own, "from_node", "to_node") for _, own in served.groupby("day"))
    return [nx.number_connected_components(graph) for graph in graphs]


def says(plan, words):
    return any(words in note for note in plan.summary["notes"])


@pytest.fixture(scope="module")
def evened(town):
    return sectors(town, homes(lopsided), count=2, max_day_changes="30%")


def test_the_days_are_evened_by_the_fewest_whole_blocks(evened):
    # Of 66 blocks Monday has 45. With 34 it is 3% above the mean, and with 35 it would be 6%.
    assert evened.summary["day_changes"]["moves"] == [{"before": "Mon", "after": "Tue", "points": 3 * 11}]
    assert evened.summary["totals"]["longest_over_mean"] < 1.05
    assert (new_days(evened).groupby(evened.points["block"]).nunique() == 1).all()
    assert part_counts(evened) == [1, 1]


def test_the_list_is_exact_and_ready_for_a_mail_merge(evened, tmp_path):
    evened.save(tmp_path / "plan")
    with (tmp_path / "plan" / "day_changes.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    moved = evened.points[evened.points["day"] != new_days(evened)]
    assert [row["account"] for row in rows] == moved["account"].tolist()
    assert list(rows[0])[:7] == ["account", "lat", "lon", "block", "day", "day_before", "day_after"]
    assert {(row["day_before"], row["day_after"]) for row in rows} == {("Mon", "Tue")}
    result = CliRunner().invoke(app, ["check", str(tmp_path / "plan")])
    assert "Day changes: 33 of 198 points (16.7%), where the limit is 59." in result.stdout
    assert result.exit_code == 0


def drop_a_letter(plan):
    plan.day_changes.loc[0] = plan.day_changes.loc[1]


def misaddress_a_letter(plan):
    plan.day_changes.loc[0, "account"] = "9999"


def hide_a_change(plan):
    row = plan.points.index[plan.points["account"] == plan.day_changes["account"][0]]
    plan.points.loc[row, "day_before"] = "Tue"


def tighten_the_limit(plan):
    plan.summary["settings"]["max_day_changes"] = "10%"


def misstate_a_day(plan):
    plan.summary["day_changes"]["days"][0]["points_after"] += 1


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (drop_a_letter, "lacks 1 of the points"),
        (misaddress_a_letter, "has 1 rows that are not"),
        (hide_a_change, "does not follow from its column day"),
        (tighten_the_limit, "the limit of 10% allows 19"),
        (misstate_a_day, "Mon's points_after"),
    ],
)
def test_the_checker_finds_damage(evened, damage, words):
    plan = deepcopy(evened)
    damage(plan)
    with pytest.raises(ar.CheckError, match=words):
        plan.check()


def test_a_tight_limit_is_kept_and_the_limit_that_is_named_does(town):
    tight = sectors(town, homes(lopsided), count=2, max_day_changes=10)
    changes = tight.summary["day_changes"]
    assert changes["moved"] == 9
    assert says(tight, "too tight to balance the days")
    assert says(tight, f"({changes['limit_needed']} points) would do")
    enough = sectors(town, homes(lopsided), count=2, max_day_changes=changes["limit_needed"])
    assert enough.summary["totals"]["longest_over_mean"] < 1.05


def test_days_that_are_even_stay_as_they_are(town):
    plan = sectors(town, homes(lambda x, y: "Mon" if (x, y) < (450, 150) else "Tue"), count=4)
    assert plan.day_changes.empty
    assert plan.sectors["day_name"].tolist() == ["Mon", "Mon", "Tue", "Tue"]


def test_work_flows_through_a_day_that_has_enough(town):
    plan = sectors(town, homes(lambda x, y: 1 + (x > 420) + (x > 720)), count=3)
    moves = {(move["before"], move["after"]) for move in plan.summary["day_changes"]["moves"]}
    assert moves >= {("1", "2"), ("2", "3")}
    assert part_counts(plan) == [1, 1, 1]
    assert plan.summary["totals"]["longest_over_mean"] < 1.06


def test_a_day_in_two_districts_keeps_both_and_its_routes_are_even(town):
    plan = sectors(town, homes(lambda x, y: "Tue" if (120, 0) < (x, y) < (600, 200) else "Mon"), count=4)
    assert len(plan.day_changes) <= 3
    assert says(plan, "several parts, as they are today: Mon (2)")
    assert plan.summary["totals"]["longest_over_mean"] < 1.08


@pytest.mark.parametrize(("days", "count"), [("mon,tue,wed", 3), ("Monday", 1)])
def test_days_may_be_added_and_dropped(town, days, count):
    plan = sectors(town, homes(lopsided), days=days, count=count)
    assert plan.summary["days"] == days.split(",")
    assert plan.summary["totals"]["longest_over_mean"] < 1.06
    assert part_counts(plan) == [1] * count
    assert len(plan.day_changes) <= {3: 78, 1: 63}[count]


def test_with_no_count_each_day_gets_the_crews_that_it_needs(town):
    even = sectors(town, homes(lopsided), shift="5h")
    assert even.sectors["day_name"].value_counts().to_dict() == {"Mon": 2, "Tue": 2}
    fixed = sectors(town, homes(lopsided), shift="5h", max_day_changes=0)
    assert fixed.sectors["day_name"].value_counts().to_dict() == {"Mon": 3, "Tue": 2}
    with pytest.raises(ar.NoPlanError, match="raise --max-day-changes to about"):
        sectors(town, homes(lopsided), shift="5h", count=4, max_day_changes=0)


def test_trucks_are_shared_among_the_days_and_not_overloaded():
    fleet = pd.DataFrame({"name": ["Big", "Small"], "capacity": [1000, 600], "available": [1, 1]})
    network = grid_town(COLUMNS, ROWS).load()
    plan = sectors(network, homes(lopsided), depot=latlon(0, 0), fleet=fleet, count=4, seconds_per_point=15)
    assert sorted(zip(plan.routes["day"], plan.routes["vehicle"], strict=True)) == [
        (day, name) for day in (1, 2) for name in ("Big", "Small")
    ]


def test_a_point_whose_window_is_missed_gets_no_day_and_no_letter(town):
    points = homes(lopsided).assign(latest="")
    points.loc[[0, 60], "latest"] = "06:02"  # Monday's reader has time for only one of the two
    plan = sectors(
        town, points, count=2, start_time="06:00", seconds_per_point=60, current="day", max_day_changes="30%"
    )
    assert plan.points.index[plan.points["day_after"].isna()].tolist() in ([0], [60])
    assert plan.summary["day_changes"]["points"] == 197
    assert plan.summary["totals"]["longest_over_mean"] < 1.1
    assert says(plan, "Today's rounds cannot serve")


def test_drawn_sectors_get_the_days_that_change_least(town):
    boxes = [shapely.box(*lonlat(west, -50), *lonlat(east, 350)) for west, east in ((520, 950), (-50, 520))]
    polygons = gpd.GeoDataFrame({"sector": ["East", "West"]}, geometry=boxes, crs=4326)
    plan = sectors(town, homes(lopsided), polygons=polygons)
    assert plan.sectors["day_name"].tolist() == ["Tue", "Mon"]
    assert len(plan.day_changes) == 3 * 7
    with pytest.raises(ar.NoPlanError, match="give 21 points another day"):
        sectors(town, homes(lopsided), polygons=polygons, max_day_changes=20)
    by_polygons = sectors(
        town, homes(lopsided), current_day=polygons.assign(day=["Fri", "Thu"]), max_day_changes=0, count=2
    )
    assert by_polygons.points["day_before"].value_counts().to_dict() == {"Thu": 3 * 38, "Fri": 3 * 28}


@settings(max_examples=3)
@given(seed=st.integers(0, 10**6), limit=st.sampled_from([0, 5, 40, 198]), sides=st.sampled_from(["both", "each"]))
def test_any_days_keep_the_limit_and_move_whole_blocks(town, seed, limit, sides):
    random = np.random.default_rng(seed)
    points = homes(lambda x, y: "ABC"[int(np.digitize(x + random.normal(0, 60), [450, 700]))])
    slips = random.choice(len(points), 8)
    points.loc[slips, "day"] = random.choice(["A", "B", "C", ""], 8)
    plan = sectors(town, points, count=3, max_day_changes=limit, sides=sides, iterations=30)
    is_moved = (points["day"] != "") & (points["day"] != new_days(plan))
    assert is_moved.sum() == len(plan.day_changes) <= limit
    is_touched = points["block"].isin(points["block"][is_moved])
    assert (new_days(plan)[is_touched].groupby(points["block"]).nunique() == 1).all()


@pytest.mark.parametrize(
    ("cell", "options", "error", "words"),
    [
        ("N/A", {}, ar.InputError, r"hardly any point has the day N/A \(1 point\)"),
        ("Mon", {"count": 1}, ar.InputError, "1 sector cannot fill the 2 days Mon, Tue"),
        ("Mon", {"days": "A,B"}, ar.InputError, "None of the days A, B is among today's"),
        ("Mon", {"days": "Mon", "max_day_changes": 5}, ar.NoPlanError, "leaves out Tue, so 63 points must change"),
        ("Mon", {"current_day": "weekday"}, ar.InputError, "no such column"),
        ("Mon", {"current_day": None, "max_day_changes": 5}, ar.InputError, "needs --current-day"),
    ],
)
def test_mistakes_are_named(town, cell, options, error, words):
    points = homes(lopsided)
    points.loc[0, "day"] = cell
    with pytest.raises(error, match=words):
        sectors(town, points, **options)


@pytest.mark.parametrize(
    ("given", "most"), [("15%", 300), ("7,5 %", 150), (0.15, 300), ("1,200", 1200), (1, 1), (40.0, 40), (0, 0)]
)
def test_a_limit_is_a_share_or_a_number(given, most):
    assert DayOptions(current_day="day", max_day_changes=given).max_day_changes.of(2000) == most


@pytest.mark.parametrize("given", ["-1", "150%", "1.5", "many", True])
def test_other_limits_are_refused(given):
    with pytest.raises(ar.InputError, match="give a share"):
        DayOptions(current_day="day", max_day_changes=given)


def test_spellings_of_one_day_are_the_same_and_days_come_in_order():
    keys = day_keys(["FRI", "Mondays", "mon ", "Th", "Thursday", "Mon/Thu"])
    assert keys["Mondays"] == keys["mon "] < keys["Mon/Thu"] < keys["Th"] == keys["Thursday"] < keys["FRI"]
    cycles = day_keys(["10", "2", "02", "2.0"])
    assert cycles["2"] == cycles["02"] == cycles["2.0"] < cycles["10"]
    letters = day_keys("ABCDEFGHIJKLM")
    assert sorted(letters, key=letters.get) == list(letters)
