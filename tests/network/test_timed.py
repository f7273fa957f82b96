import tomllib
from datetime import date, timedelta

import pytest

import arcgis_route as ar
from arcgis_route.network.osm.hours import Period
from arcgis_route.network.osm.rules import read_way
from arcgis_route.request.travel import Travel
from tests.town import Town, collect, grid_town, served_names

MONDAY = date(2030, 1, 7)


def town_with(**tags):
    town = grid_town(2, 2)
    town.way((0, 0), (-100, 0), name="Market Street", **tags)
    return town


def fork(*conditions):
    """A dead end that meets a block from the south, with a rule for the turn to each side."""
    town = Town()
    stem = town.way((0, -100), (0, 0), name="Stem")
    arms = [town.way((0, 0), (x, 0), (x, 100), (0, 100)) for x in (100, -100)]
    for arm, condition in zip(arms, conditions, strict=False):
        town.restrict(None, stem, (0, 0), arm, restriction__conditional=condition)
    return town.load()


@pytest.mark.parametrize(
    ("later", "start_h", "end_h", "is_closed"),
    [(0, 6, 9, False), (0, 11, 15, True), (5, 11, 15, False), (0, 23, 26, True), (0, 23, 28, False)],
)
def test_the_period_decides(later, start_h, end_h, is_closed):
    tags = {"highway": "residential", "hgv:conditional": "no @ (Mo-Fr 10:00-03:00)"}
    period = Period((MONDAY + timedelta(days=later),), timedelta(hours=start_h), timedelta(hours=end_h))
    assert bool(read_way(tags, Travel(), period).passage.closed) == is_closed


@pytest.mark.parametrize(
    ("tags", "said"),
    [
        ({"highway": "pedestrian", "hgv__conditional": "delivery @ (06:00-10:00)"}, "only part of working hours"),
        ({"hgv__conditional": "no @ (07:00-19:00)"}, "closed during working hours"),
        ({"hgv__conditional": "no @ (22:00-06:00)"}, "outside working hours"),
        ({"hgv__conditional": "no @ snow"}, "in some weather"),
        ({"hgv__conditional": "no @ (2990 May-2990 Jun)"}, "--rules-date"),
    ],
)
def test_the_streets_where_the_hour_matters_are_listed(tags, said):
    (note,) = town_with(**tags).load().notes
    assert said in note
    assert f"Market Street [hgv:conditional={tags['hgv__conditional']}]" in note


@pytest.mark.parametrize("condition", ["no @ (Sa,Su)", "no @ (weight>30 AND 09:00-12:00)", "no @ (2019 Jan-2019 Mar)"])
def test_a_rule_that_never_binds_on_a_weekday_is_not_listed(condition):
    assert not town_with(hgv__conditional=condition).load().notes


@pytest.mark.parametrize(
    ("tags", "barriers", "notes"),
    [
        ({"vehicle": "no"}, 1, 0),
        ({"maxheight__physical": "3"}, 1, 0),
        ({"maxlength": "6"}, 1, 0),
        ({"hgv__conditional": "no @ (06:00-20:00)"}, 1, 1),
        ({"hgv__conditional": "no @ (Su)"}, 0, 0),
    ],
)
def test_a_node_is_read_like_a_way(tags, barriers, notes):
    town = grid_town(2, 2)
    town.way((0, 0), (-50, 0), (-100, 0), name="Market Street")
    town.node((-50, 0), **tags)
    network = town.load()
    assert (len(network.barriers), sum("Market Street" in note for note in network.notes)) == (barriers, notes)


def test_a_turn_rule_binds_only_if_it_holds_in_working_hours():
    assert not fork("no_right_turn @ (Sa,Su)").banned
    assert not fork("no_right_turn @ (weight>30)").banned
    evening = fork("no_right_turn @ (17:00-19:00)")
    assert not evening.banned
    assert "Stem" in evening.notes[0]
    network = fork("no_right_turn @ (07:00-09:00)")
    assert len(network.banned) == 1
    assert "Stem [restriction:conditional=no_right_turn @ (07:00-09:00)]" in network.notes[0]


@pytest.mark.parametrize("kind", ["no", "only"])
def test_of_turn_rules_for_different_hours_that_leave_no_way_on_the_longer_is_kept(kind):
    longer = f"{kind}_right_turn @ (12:00-18:00)"
    assert fork(longer, f"{kind}_left_turn @ (07:00-09:00)").banned == fork(longer).banned != ()


def test_the_date_settles_roadworks_and_the_job_file_keeps_it(tmp_path):
    town = town_with(access__conditional="no @ (2030 Jan 01-2030 Mar 31)")
    assert "Market Street" not in served_names(collect(town.load(rules_date=MONDAY)))
    assert "Market Street" in served_names(collect(town.load(rules_date="2030-04-01")))

    before = date.today()
    collect(ar.load_network(town.save(tmp_path / "town.osm"))).save(tmp_path / "plan")
    job = tomllib.loads((tmp_path / "plan" / "job.toml").read_text())
    assert before <= date.fromisoformat(job["rules-date"]) <= date.today()
    assert "truck-length" not in job
    assert ar.run(tmp_path / "plan" / "job.toml").summary["settings"]["rules_date"] == job["rules-date"]


@pytest.mark.parametrize("dates", ["2029 Dec-2030 Feb", "2030 Jan 01 06:00 - 2030 Feb 28 18:00", "Nov 15 - Feb 28"])
def test_ranges_of_dates_as_mappers_type_them(dates):
    tags = {"highway": "residential", "access:conditional": f"no @ ({dates})"}
    days = ("2029-11-01", "2030-02-18", "2030-03-01")
    assert [bool(read_way(tags, Travel(rules_date=day)).passage.closed) for day in days] == [False, True, False]


def test_a_plan_with_no_dated_rule_records_no_date():
    assert "rules_date" not in collect(town_with(hgv__conditional="no @ (Su)").load()).summary["settings"]
