import json

import pytest
import shapely
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from tests.town import HELSINKI, QUICK, Town, follows, grid_town, latlon, lonlat, served_names, walks

FREE = {"u_turns": "allow", "turn_delays": False}


def cover(network, **options):
    return ar.cover(network, **{"workers": 1, **options})


def test_a_grid_worked_out_by_hand(tmp_path):
    """Three by three has 12 blocks, and four odd junctions that pair up in 200 m each."""
    plan = cover(grid_town(3, 3).load(travel="walk"))
    totals = plan.summary["totals"]
    assert totals["length_m"] == pytest.approx(1600, abs=1) and totals["service_m"] == pytest.approx(1200, abs=1)
    assert totals["lower_bound"] == totals["cost"] == totals["duration_s"]
    plan.save(tmp_path)
    assert ar.load_plan(tmp_path).summary == plan.summary


@pytest.mark.parametrize("method", ["auto", "grasp", "exact"])
def test_a_start_and_a_different_end(method):
    plan = cover(grid_town(3, 3).load(**FREE), start=latlon(100, 0), end=latlon(0, 100), method=method)
    assert [walks(plan)[0][at] for at in (0, -1)] == [(100, 0), (0, 100)]
    assert plan.summary["totals"]["length_m"] == pytest.approx(1400, abs=1)
    plan.summary["end"] = list(latlon(200, 200))
    with pytest.raises(ar.CheckError, match="does not reach the given end"):
        plan.check()


def test_a_subset_that_falls_into_two_parts():
    town = grid_town(6, 2)
    town.way((0, 0), (-100, 0), highway="primary", name="West")
    town.way((500, 100), (600, 100), highway="primary", name="East")
    plan = cover(town.load(), classes="primary,trunk")
    assert served_names(plan) == {"West", "East"}
    assert plan.summary["totals"]["length_m"] == pytest.approx(1600, abs=1)
    assert plan.summary["totals"]["cost"] == plan.summary["totals"]["lower_bound"]
    box = shapely.box(*lonlat(-150, -50), *lonlat(-1, 50))
    assert served_names(cover(town.load(), within=box)) == {"West"}


def test_turn_restrictions_are_obeyed_and_are_in_the_bound():
    town = Town()
    ways = town.grid(3, 3)
    before = cover(town.load(), start=latlon(0, 0)).summary["totals"]["cost"]
    for other in ((100, 200), (200, 100)):
        town.restrict("no_left_turn", ways[(100, 0), (100, 100)], (100, 100), ways[(100, 100), other])
    plan = cover(town.load(), start=latlon(0, 0), method="exact")
    assert not follows(plan, (100, 0), (100, 100), (100, 200)) and not follows(plan, (100, 0), (100, 100), (200, 100))
    assert plan.summary["totals"]["cost"] == plan.summary["totals"]["lower_bound"] >= before


def test_of_equally_short_tours_one_with_no_u_turn_is_taken():
    plan = cover(grid_town(6, 6).load(**FREE))
    assert plan.summary["totals"]["cost"] == plan.summary["totals"]["lower_bound"]
    assert plan.summary["totals"]["u_turns"] == 0


def test_real_streets_get_a_close_bound_and_the_same_tour_twice():
    network = ar.load_network(HELSINKI, **FREE)
    first, second = (cover(network, **QUICK) for _ in range(2))
    assert first.steps.equals(second.steps)
    assert 1 <= first.summary["totals"]["cost"] / first.summary["totals"]["lower_bound"] < 1.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": latlon(0, 0)}, "--end needs --start"),
        ({"classes": "primery"}, "no street is of the class primery. The area has residential"),
        ({"classes": "primary"}, "no street is of the class primary"),
        ({"classes": "residential", "demand": "buildings"}, "--classes picks streets"),
        ({"start": latlon(0, 0), "end": latlon(9000, 0)}, "--end .* from the nearest street"),
        ({"method": "grasp", "parameters": {"candidates": 0}}, "--param candidates"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ar.InputError, match=message):
        cover(grid_town(2, 2).load(), **options)


def test_the_command_says_how_good_the_tour_is(tmp_path):
    area = grid_town(3, 3).save(tmp_path / "town.osm")
    result = CliRunner().invoke(app, ["cover", str(area), "--out", str(tmp_path / "plan"), "--travel", "walk"])
    assert result.exit_code == 0 and "proved optimal" in result.stdout


def test_a_published_optimum_lies_between_our_bound_and_our_tour(data):
    command = ["solve", str(data / "bench/postman/MA0532.txt"), "--json", "--iterations", "1000"]
    answer = json.loads(CliRunner().invoke(app, command).stdout)
    assert 0.99 * 530933 < answer["lower_bound"] <= 530933 <= answer["cost"] < 1.01 * 530933
