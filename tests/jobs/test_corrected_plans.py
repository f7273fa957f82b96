"""Plans obey their corrections, keep them, and fail their check if they do not."""

import json
from dataclasses import replace

import pyogrio
import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.report.corrections import with_corrections
from arcgis_route_cli.main import app
from tests.corrections import box, drawn, point
from tests.layers import layer, line
from tests.town import QUICK, Town, collect, follows, grid_town, inspect, latlon, meters, served_names, walks

BLOCK = ((100, 100), (200, 100))


def every_rule():
    return drawn(
        ("closed", line((130, 103), (170, 103))),
        ("one-way", line((0, 204), (200, 204))),
        ("no-turn", line((70, 2), (98, 2), (98, 30))),
        ("each-side", point(250, 0)),
        ("skip", box(190, 290, 310, 310)),
        ("serve", point(350, 0)),
        ("closed", point(900, 900)),
        note=["bridge works", *[None] * 6],
    )


def town_with_track():
    town = grid_town(4, 4)
    town.way((300, 0), (400, 0), highway="track", name="Farm")
    return town


@pytest.fixture(scope="module")
def network():
    return town_with_track().load()


@pytest.fixture(scope="module")
def plan(network):
    return collect(network, corrections=every_rule())


def test_a_truck_obeys_every_rule(plan):
    assert follows(plan, (100, 100), (130, 100), (100, 100))
    assert not follows(plan, (130, 100), (170, 100))
    assert not follows(plan, (100, 200), (0, 200))
    assert not follows(plan, (0, 0), (100, 0), (100, 100))
    assert "Farm" in served_names(plan)
    assert plan.streets["work"].value_counts()["each"] == 1
    assert plan.summary["totals"]["without_work_m"] == pytest.approx(100, abs=1)
    assert plan.unserved["reason"].tolist() == ["closed by a correction (the corrections, row 1): bridge works"]
    assert plan.corrections["applied"].tolist() == [True] * 6 + [False]
    assert plan.corrections["streets"][1] == "Row 200"


JOBS = {
    "meters": lambda **options: meters(town_with_track().load(travel="walk"), **options),
    "cover": lambda **options: ar.cover(town_with_track().load(), **QUICK, **options),
    "inspect": lambda **options: inspect(town_with_track().load(), **options),
    "sectors": lambda **options: ar.sectors(
        town_with_track().load(), count=2, depot=latlon(0, 0), capacity=1e6, demand="length", **QUICK, **options
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_every_job_takes_corrections(job):
    plan = JOBS[job](corrections=every_rule())
    assert not follows(plan, (130, 100), (170, 100))
    assert "Farm" in served_names(plan)


def test_a_railway_may_be_closed_or_one_way():
    town = grid_town(3, 3)
    for _, tags in town.ways.values():
        tags["railway"] = "rail"
    corrections = drawn(("closed", point(150, 100)), ("one-way", line((0, 0), (100, 0))))
    plan = ar.inspect(
        town.load(travel="rail"), pace="link", crews=1, horizon=16, every=16, corrections=corrections, **QUICK
    )
    assert not follows(plan, (100, 0), (0, 0))
    assert len(plan.unserved) == 1


def test_no_route_goes_over_a_closed_junction(network):
    plan = collect(network, corrections=drawn(("closed", point(102, 101))))
    (walk,) = walks(plan)
    visits = [index for index, xy in enumerate(walk) if xy == (100, 100)]
    assert [walk[index - 1] == walk[index + 1] for index in visits] == [True] * 4


def test_a_closed_junction_is_named_as_what_cuts_work_off():
    town = grid_town(2, 2)
    town.way((100, 0), (200, 0), (300, 0))
    town.way((200, 0), (200, 100))
    plan = collect(town.load(), corrections=drawn(("closed", point(200, 0))))
    assert plan.obstacles["detail"][0].startswith("closed by a correction (the corrections, row 1)")


def test_a_truck_turns_round_where_it_is_told():
    town = grid_town(2, 2)
    town.way((100, 0), (400, 0), name="Lane")
    plan = collect(town.load(), corrections=drawn(("no-turn-round", point(400, 0)), ("turn-round", point(300, 3))))
    assert follows(plan, (100, 0), (300, 0), (100, 0))
    assert plan.unserved["length_m"].tolist() == pytest.approx([100], abs=1)


def test_a_street_to_serve_may_be_served_on_foot():
    town = grid_town(2, 2)
    town.way((100, 0), (140, 0), highway="track")
    assert len(collect(town.load(), pull_out=50, corrections=drawn(("serve", point(125, 0)))).pull_outs) == 1


@pytest.mark.parametrize(("rule", "reason"), [("closed", "closed by a corr"), ("skip", "skipped by a corr")])
def test_points_on_a_street_that_is_left_out_are_listed_and_not_moved(rule, reason):
    town = grid_town(3, 3)
    town.house((125, 108))
    town.house((50, 8))
    plan = collect(town.load(), demand="addresses", corrections=drawn((rule, line(*BLOCK))))
    assert plan.points["reason"][0].startswith(reason)
    assert plan.points["route"].tolist() == [None, "R1"]


def test_a_stranded_point_is_not_moved_onto_a_skipped_street():
    town = grid_town(3, 3)
    town.way((100, 100), (150, 130), access="private")
    town.house((150, 135))
    town.house((50, 8))
    plan = collect(town.load(), demand="addresses", corrections=drawn(("skip", point(180, 100))))
    assert served_names(plan) <= {"Row 0", "Column 100", "Column 200"}


def test_serve_adds_a_street_with_no_points_and_no_load_to_one_with_some():
    town = grid_town(3, 3)
    town.house((50, 8))
    corrections = drawn(("serve", point(50, 0)), ("serve", point(150, 100)))
    plan = collect(town.load(), demand="addresses", kg_per_point=10, kg_per_km=1000, corrections=corrections)
    assert sorted(plan.steps["load"][plan.steps["action"] == "service"]) == pytest.approx([10, 100], abs=0.1)


def test_serve_and_skip_overrule_a_layers_own_demand():
    streets = layer([(0, 0), (100, 0)], [(100, 0), (200, 0)], name=["A", "B"], demand=[0, 50])
    corrections = drawn(("serve", point(50, 0)), ("skip", point(150, 0)))
    assert served_names(collect(ar.load_network(streets), corrections=corrections)) == {"A"}


def test_serve_adds_nothing_beyond_the_boundary(network):
    plan = collect(network, within=box(-10, -10, 210, 210), corrections=drawn(("serve", point(350, 0))))
    assert "Farm" not in served_names(plan)
    assert plan.corrections["reason"][0] == "it lies outside the boundary"


def test_a_jobs_corrections_come_on_top_of_the_networks_and_none_counts_twice():
    closures = drawn(("closed", line(*BLOCK)), ("closed", point(50, 0)))
    network = grid_town(3, 3).load(corrections=closures)
    assert len(collect(network, corrections=closures).corrections) == 2
    plan = collect(network, corrections=drawn(("open", box(90, 90, 210, 110))))
    assert plan.unserved["name"].tolist() == ["Row 0"]


def test_a_new_closure_alters_few_routes():
    network = grid_town(7, 7).load()
    before = collect(network, capacity=500)
    after = collect(network, capacity=500, from_plan=before, corrections=drawn(("closed", point(550, 600))))
    assert len(after.summary["changes"]["routes_changed"]) <= 2 < len(before.routes) - 2


def test_they_are_saved_and_exported(plan, tmp_path):
    plan.save(tmp_path / "plan")
    loaded = ar.load_plan(tmp_path / "plan")
    loaded.check()
    assert loaded.corrections.equals(plan.corrections)
    loaded.export(tmp_path / "out", "gpkg,shp,gdb,xlsx")
    for source in ("plan.gpkg", "plan.gdb", "shp"):
        rules = pyogrio.read_dataframe(tmp_path / "out" / source, layer="correction_lines")["rule"]
        assert rules.tolist() == ["closed", "one-way", "no-turn"]
    again = town_with_track().load(corrections=tmp_path / "plan" / "corrections.geojson")
    assert sum(each.is_applied for each in again.corrections) == 6


def test_commands_and_job_files_take_them(tmp_path):
    area = str(grid_town(3, 3).save(tmp_path / "town.osm"))
    known = tmp_path / "known.geojson"
    drawn(("closed", line(*BLOCK))).to_file(known)
    ar.run("meters", area=area, corrections=known, out=tmp_path / "plan", **QUICK)
    assert 'corrections = "../known.geojson"' in (tmp_path / "plan" / "job.toml").read_text()
    assert len(ar.run(tmp_path / "plan" / "job.toml").corrections) == 1
    command = ["network", area, "--corrections", str(known), "--out", str(tmp_path / "network"), "--json"]
    (reason,) = json.loads(CliRunner().invoke(app, command).stdout)["unreachable_m"]
    assert "known.geojson, row 1" in reason


def disobeying(rule, shape):
    """A plan that was made without a correction, and is then said to have it."""
    town = Town()
    town.way((0, 0), (100, 0), name="A")
    town.way((100, 0), (200, 0), name="B")
    town.way((100, 0), (100, 100), name="C")
    town.way((200, 0), (300, 0), highway="track")
    return with_corrections(collect(town.load()), town.load(corrections=drawn((rule, shape))))


DISOBEDIENCE = {
    "street that is closed by the correction in the corrections, row 1": ("closed", point(150, 0)),
    "over a junction that is closed": ("closed", point(100, 0)),
    "wrong way, against": ("one-way", line((100, 0), (200, 0))),
    "turning round after it is forbidden": ("no-turn-round", point(100, 100)),
    "both kerbs in one pass": ("each-side", point(150, 0)),
    "serves a street that is skipped": ("skip", point(150, 0)),
    "neither served nor listed as unserved, against": ("serve", point(250, 0)),
}


@pytest.mark.parametrize("fault", DISOBEDIENCE)
def test_the_check_finds_a_correction_that_is_not_obeyed(fault):
    plan = disobeying(*DISOBEDIENCE[fault])
    with pytest.raises(ar.CheckError, match=fault):
        plan.check()


def test_the_check_finds_a_forbidden_turn(plan):
    corrections = plan.corrections.copy()
    corrections.loc[2, "segments"] = json.dumps(plan.steps[["segment", "direction"]][3:5].to_numpy().tolist())
    with pytest.raises(ar.CheckError, match=r"step 4 .* forbidden by the correction"):
        replace(plan, corrections=corrections).check()


@pytest.mark.parametrize(("segments", "fault"), [("[]", "not among its segments"), ("w1", "not as they were saved")])
@pytest.mark.parametrize(("rule", "shape"), [("closed", line((100, 0), (200, 0))), ("skip", box(90, -9, 210, 9))])
def test_the_check_does_not_trust_the_list_of_segments(rule, shape, segments, fault):
    plan = disobeying(rule, shape)
    plan.corrections["segments"] = segments
    with pytest.raises(ar.CheckError, match=fault):
        plan.check()


def test_an_inspection_gives_a_street_to_serve_a_period_and_has_no_kerbs(network):
    plan = inspect(network, every={"residential": 2}, corrections=every_rule())
    assert plan.schedule.query("name == 'Farm'")["every_days"].tolist() == [4]
    assert plan.schedule["segment"].is_unique


def test_a_dead_end_is_not_served_on_foot_from_a_skipped_street():
    town = grid_town(2, 2)
    town.way((100, 0), (140, 0), name="Close")
    plan = collect(town.load(), pull_out=50, corrections=drawn(("skip", line((0, 0), (100, 0), (100, 100)))))
    assert "Close" in served_names(plan)
