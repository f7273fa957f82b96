import csv
from dataclasses import replace

import geopandas as gpd
import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.town import HOSTILE, QUICK, Town, grid_town, inspect, latlon, lonlat, main_road_town, served_names


def railway():
    """A ring with a branch. The ring is drawn in pieces with several names, and has a siding."""
    town = Town()
    for points, name in (
        (((0, 0), (900, 0)), "A"),
        (((900, 0), (900, 900)), "B"),
        (((900, 900), (0, 900), (0, 0)), "C"),
    ):
        town.way(*points, highway=None, railway="rail", name=name)
    town.way((0, 0), (-700, 0), highway=None, railway="narrow_gauge", name="Branch")
    town.way((900, 0), (990, 0), highway=None, railway="rail", service="siding")
    town.way((0, 0), (0, -500), highway=None, railway="abandoned")
    town.way((0, 0), (-300, -300), name="Station Road")
    return town


@pytest.fixture(scope="module")
def plan():
    return inspect(
        main_road_town().load(),
        days_off="sat,sun",
        start_date="2027-01-06",
        horizon=14,
        every=["primary=7", 14],
    )


def test_each_street_is_seen_in_time_on_working_days(plan):
    schedule = plan.schedule.set_index("segment")
    service = plan.steps[plan.steps["action"] == "service"]
    for segment, days in service.groupby("segment")["day"]:
        is_main = schedule["name"][segment] == "High Street"
        assert list(days) == ([days.min(), days.min() + 7] if is_main else [days.min()])
    assert len(schedule) == service["segment"].nunique() == 60 and not schedule["late_days"].any()
    assert plan.routes["day"].tolist() == [1, 2, 3, 6, 7, 8, 9, 10, 13, 14]
    assert plan.routes["route"].tolist()[2:4] == plan.routes["date"].tolist()[2:4] == ["2027-01-08", "2027-01-11"]


def test_all_crews_get_days_of_even_length():
    found = inspect(grid_town(10, 10).load(), crews=2, horizon=3, every=3, depot=latlon(400, 400), iterations=10_000)
    assert len(found.routes) == 6 and found.summary["totals"]["longest_over_mean"] < 1.15


def test_the_folder_holds_the_schedule_and_files_for_each_day(plan, tmp_path):
    plan.save(tmp_path)
    loaded = ar.load_plan(tmp_path)
    assert loaded.schedule.equals(plan.schedule) and loaded.summary == plan.summary
    with (tmp_path / "schedule.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[:5] == ["segment", "name", "every_days", "days", "late_days"]
    assert "inspect both sides" in (tmp_path / "crews" / "2027-01-11.csv").read_text("utf-8")
    assert len(gpd.read_file(plan.export(tmp_path / "export", "gpkg")[0], layer="schedule")) == 60


def test_the_check_recomputes_gaps_across_the_end_of_the_cycle(plan):
    with pytest.raises(ar.CheckError, match=r"gives 0 late days, but its gaps of \[7, 8\] days make 1"):
        replace(plan, summary=plan.summary | {"horizon_days": 15}).check()
    with pytest.raises(ar.CheckError, match="not a working day"):
        replace(plan, summary=plan.summary | {"calendar": plan.summary["calendar"] | {"days_off": [1]}}).check()
    with pytest.raises(ar.CheckError, match="not in schedule"):
        replace(plan, schedule=plan.schedule[1:]).check()
    with pytest.raises(ar.CheckError, match="gives the days 99"):
        replace(plan, schedule=plan.schedule.assign(days="99")).check()


def test_lateness_is_reported_with_the_crews_that_would_remove_it():
    network, options = main_road_town().load(), {"horizon": 2, "every": 2, "shift": "7min"}
    short = inspect(network, **options, penalty={"primary": 900, None: 5})
    late, needed = short.schedule[short.schedule["late_days"] > 0], short.summary["calendar"]["crews_needed"]
    assert (
        len(late) and "High Street" not in set(late["name"]) and set(late["segment"]) == set(short.unserved["segment"])
    )
    assert f"{needed} crews would remove all lateness." in short.summary["notes"]
    assert inspect(network, **options, crews=needed).summary["totals"]["late_days"] == 0


def test_days_off_that_no_crew_can_make_up_for():
    found = inspect(grid_town(2, 2).load(), horizon=7, every=2, days_off=[6, 7])
    assert found.schedule["late_days"].tolist() == [1] * 4 and found.summary["calendar"]["crews_needed"] is None
    assert any("however many crews" in note for note in found.summary["notes"])


def test_only_the_named_classes_when_there_is_no_default():
    assert set(inspect(main_road_town().load(), every="primary=2").schedule["name"]) == {"High Street"}


def test_a_railway_is_merged_into_links_between_junctions(tmp_path):
    area, out = railway().save(tmp_path / "rail.osm"), tmp_path / "plan"
    line = f"inspect {area} --pace link --crews 1 --horizon 5 --every 5 --iterations 2000 --out {out}"
    result = CliRunner().invoke(app, line.split())
    assert result.exit_code == 0 and "No street is late" in result.stdout and "proved optimal" in result.stdout
    found = ar.load_plan(out)
    assert sorted(found.routes["length_m"].round(-1)) == [700, 700, 3600]
    assert set(found.schedule["name"]) == {"A", "B", "C", "Branch"}
    with pytest.raises(ar.CheckError, match="does not begin where"):
        crews = [
            route | {"crew": 1 + (i == 0)}
            for i, route in enumerate(sorted(found.summary["routes"], key=lambda r: r["length_m"]))
        ]
        replace(
            found, summary=found.summary | {"routes": crews, "settings": found.summary["settings"] | {"crews": 2}}
        ).check()


@pytest.mark.parametrize("method", ["auto", "exact", "relax-and-fix"])
def test_a_layers_own_periods_and_penalties(method):
    """One crew cannot see both ends of a pipe every other day. The cheaper one waits."""
    lines = [shapely.LineString([lonlat(x, 0), lonlat(x + 1000, 0)]) for x in (0, 1000, 2000)]
    pipes = gpd.GeoDataFrame(
        {"name": [HOSTILE, "Mid", "End"], "dias": [2, 6, 2], "penalty": [9, 9, 3]}, geometry=lines, crs=4326
    )
    network = ar.load_network(pipes, travel="rail", fields={"every": "dias"})
    found = ar.inspect(network, crews=1, horizon=6, pace="link", method=method, iterations=5000, workers=1)
    assert found.schedule["every_days"].tolist() == [2, 6, 2]
    assert found.schedule["late_days"][0] < found.schedule["late_days"][2] and found.schedule["late_days"][1] == 0
    assert found.summary["calendar"]["crews_needed"] in ((2, 3) if method == "auto" else (None,))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"every": None}, "No street is due"),
        ({"every": 0}, "--every 0: it must be greater"),
        ({"every": "primery=7"}, "no street is of the class primery"),
        ({"every": [7, 14]}, "two values"),
        ({"every": "primary"}, "as in primary=7"),
        ({"penalty": float("nan")}, "--penalty nan"),
        ({"horizon": 10**6}, "--horizon 1000000: it must be less"),
        ({"horizon": 1000, "crews": 9}, "9,000 routes"),
        ({"every": "residental=2"}, "Did you mean residential"),
        ({"days_off": "caturday"}, "--days-off caturday: give weekdays"),
        ({"days_off": "0000000010"}, "--days-off 0000000010: give weekdays"),
        ({"days_off": "1,2,3,4"}, "no day to work"),
        ({"start_date": "01/02/2027"}, "year-month-day"),
        ({"pace": "link"}, "Leave out --depot"),
        ({"method": "exact"}, "Add --pace link"),
        ({"depot": latlon(90_000, 0)}, "--depot .* from the nearest street"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ar.InputError, match=message):
        inspect(grid_town(2, 2).load(), **options)


def two_railways():
    """A triangle, and far from it a single line."""
    town = Town()
    corners = [(0, 0), (900, 0), (400, 700)]
    for first, second in [(0, 1), (1, 2), (2, 0)]:
        town.way(corners[first], corners[second], highway=None, railway="rail", name=f"Main {first}")
    town.way((5000, 0), (5900, 0), highway=None, railway="rail", name="Island")
    return town.load(travel="rail")


def test_the_papers_model_keeps_to_the_largest_part_and_lists_the_rest():
    plan = ar.inspect(two_railways(), crews=1, horizon=6, every=6, pace="link", method="exact", **QUICK)
    assert plan.unserved["name"].tolist() == ["Island"]


def test_at_one_link_a_day_every_part_is_served_if_there_are_vehicles_for_it():
    plan = ar.inspect(two_railways(), crews=2, horizon=6, every=6, pace="link", **QUICK)
    assert served_names(plan) == {"Main 0", "Main 1", "Main 2", "Island"}
    assert plan.unserved.empty and plan.summary["totals"]["late_days"] == 0


def test_at_one_link_a_day_a_part_with_no_vehicle_is_listed_and_late():
    plan = ar.inspect(two_railways(), crews=1, horizon=6, every=6, pace="link", **QUICK)
    missed = set(plan.unserved["name"])
    assert missed in ({"Island"}, {"Main 0", "Main 1", "Main 2"}) and not missed & served_names(plan)
    assert set(plan.schedule["name"][plan.schedule["late_days"] > 0]) == missed
    assert plan.summary["calendar"]["crews_needed"] == 2


@pytest.mark.parametrize("text", ["0000000003", "0" * 40 + "3", "3"])
def test_a_day_off_may_have_any_number_of_leading_zeros(text):
    assert inspect(grid_town(2, 2).load(), days_off=text).summary["calendar"]["days_off"] == [3]
