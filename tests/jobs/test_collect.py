import pytest

import arcgis_route as ar
from tests.town import Town, collect, follows, grid_town, latlon, served_names, walks


def test_crescents_lollipops_and_parallel_streets_are_all_served_once():
    town = Town()
    town.way((0, 0), (100, 0), (200, 0), name="Main")
    town.way((0, 0), (50, 60), (100, 0), name="Crescent")
    town.way((200, 0), (300, 0), (400, 0), (400, 100), (300, 0), name="Lollipop")
    town.way((100, 0), (100, -80), highway="service", service="alley", name="Alley")
    town.way((200, 0), (200, 50), highway="service", service="driveway", name="Driveway")
    town.way((0, 0), (0, -50), highway="service", service="parking_aisle", name="Aisle")
    town.way((900, 900), (1000, 900), name="Island")
    town.way((0, 0), (-70, 0), oneway="yes", name="Off the map")
    town.way((400, 0), (430, 0), maxweight=3, name="Weak bridge")
    network = town.load()
    plan = collect(network)
    assert served_names(plan) == {"Main", "Crescent", "Lollipop", "Alley"}
    reasons = dict(zip(plan.unserved["name"], plan.unserved["reason"].str[:12], strict=True))
    assert reasons == {"Island": "cut off (by ", "Off the map": "no legal way", "Weak bridge": "weight limit"}
    totals = plan.summary["totals"]
    assert (totals["unserved_m"], totals["without_work_m"]) == pytest.approx((200, 100), abs=0.1)
    assert totals["service_m"] + 300 == pytest.approx(network.segments["length_m"].sum(), abs=0.1)


@pytest.mark.parametrize("oneway", ["yes", "no"])
def test_a_lone_ring_is_served(oneway):
    town = Town()
    town.way((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), oneway=oneway)
    plan = collect(town.load(), depot=(100, 110))
    assert plan.summary["totals"]["length_m"] == pytest.approx(400, abs=0.1)
    assert walks(plan)[0][0] == walks(plan)[0][-1] == (100, 100)


def test_a_depot_snaps_past_a_one_way_stub_and_a_cut_off_car_park():
    town = grid_town(3, 3)
    town.way((0, 0), (-200, 0), oneway="yes")
    town.way((-210, 10), (-260, 10), (-260, 60), (-210, 10), highway="service")
    town.way((-220, -10), (-260, -10))
    plan = collect(town.load(), depot=(-205, 0))
    assert walks(plan)[0][0] == (0, 0)
    assert any("--depot was moved 205 m" in note for note in plan.summary["notes"])


def test_a_depot_on_another_island_serves_that_island():
    town = grid_town(3, 3)
    town.way((9000, 0), (9100, 0), name="Islet")
    assert served_names(collect(town.load(), depot=(9000, 0))) == {"Islet"}


def test_a_depot_far_away_is_refused():
    network = grid_town(2, 2).load()
    with pytest.raises(ar.InputError, match=r"5\.0 km from the nearest street"):
        collect(network, depot=(5100, 0))
    with pytest.raises(ar.InputError, match="swapped"):
        ar.collect(network, depot=latlon(0, 0)[::-1], capacity=100)


def test_the_fewest_trucks_keep_to_capacity_and_shift():
    network = grid_town(6, 6).load()  # 6 km
    by_load = collect(network, capacity=1000, kg_per_km=500)
    assert by_load.routes["load"].sum() == pytest.approx(3000, abs=1)
    assert (len(by_load.routes), by_load.routes["load"].max() <= 1000) in ((3, True), (4, True))
    assert len(collect(network, capacity=1050, kg_per_km=500).routes) == 3
    by_time = collect(network, shift="30min")
    assert len(by_time.routes) == 2 and by_time.routes["duration_s"].max() <= 1800
    assert all(walk[0] == walk[-1] == (0, 0) for walk in walks(by_time))


def test_a_street_heavier_than_a_truck_is_split():
    town = Town()
    town.way((0, 0), (1000, 0))
    assert collect(town.load(), capacity=150, kg_per_km=400).routes["load"].sum() == pytest.approx(400, abs=0.1)
    for y in range(25):
        town.house((500, 10 + y))
    plan = collect(town.load(), capacity=100, demand="addresses", kg_per_point=10)
    assert plan.summary["totals"]["points_served"] == 25 and plan.routes["load"].max() <= 100


@pytest.mark.parametrize("side", ["right", "left"])
def test_each_kerb_is_served_from_the_driving_side(side):
    town = Town()
    town.way((0, 0), (100, 0), name="Two-way")
    town.way((100, 0), (100, 100), (0, 0), oneway="yes", name="One-way")
    steps = collect(town.load(driving_side=side), sides="each").steps.query("action == 'service'")
    sides = steps.groupby("name")["side"].apply(sorted).to_dict()
    assert sides == {"Two-way": [side, side], "One-way": ["left", "right"]}


def test_a_restriction_holds_between_two_services_and_inside_a_long_block():
    town = grid_town(11, 11)
    west = town.way((0, 0), (-10, -50), name="West")
    east = town.way((-10, -50), (100, 0), name="East")
    town.way((-10, -50), (-10, -90), highway="service")
    town.restrict("no_left_turn", west, (-10, -50), east)
    plan = collect(town.load())
    assert {"West", "East"} <= served_names(plan)
    assert not follows(plan, (0, 0), (-10, -50), (100, 0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"capacity": 1000, "crews": 2},
            "2,400 kg to collect; 2 crews x 1,000 kg = 2,000 kg; needs at least 3 crews",
        ),
        (
            {"shift": "10min", "crews": 2},
            "36 min of work; 2 crews x 10 min = 20 min; needs at least 4 crews",
        ),
        ({"shift": "4min"}, r"serving it and coming back takes \d\.?\d? min, and the shift is 4 min"),
        (
            {"shift": "19min", "crews": 2},
            r"found no routes that fit.*2 crews x 19 min = 38 min; needs about 3 crews",
        ),
    ],
)
def test_an_impossible_request_says_why_in_numbers(options, message):
    with pytest.raises(ar.NoPlanError, match=message):
        collect(grid_town(6, 6).load(), **options)


def test_every_crew_that_is_asked_for_gets_a_route():
    assert len(collect(grid_town(4, 4).load(), crews=5).routes) == 5
