import pytest
import shapely

import arcgis_route as ar
from tests.town import Town, collect, grid_town, lonlat, meters, served_names, walks


def by_address(town, travel="walk", **options):
    return meters(town.load(travel=travel), **{"demand": "addresses", "crews": 1, **options})


def street_of_each_point(plan):
    return plan.points["segment"].map(plan.streets.set_index("segment")["name"]).tolist()


def test_points_get_their_side_and_are_read_in_passing_order():
    town = Town()
    town.way((0, 0), (100, 0))
    for x, y in ((80, 10), (20, -10), (50, 10)):
        town.house((x, y))
    for start, order in (((0, 0), [3, 1, 2]), ((100, 0), [1, 3, 2])):
        plan = by_address(town, start=lonlat(*start)[::-1], seconds_per_point=30)
        assert plan.points["side"].tolist() == ["left", "right", "left"]
        assert plan.points["order"].tolist() == order
        assert plan.summary["totals"]["duration_s"] == pytest.approx(100 / 4.5 * 3.6 + 90, abs=0.2)


def test_a_corner_house_goes_to_the_street_in_its_address():
    town = grid_town(2, 2)
    town.house((10, 25), "ROW  0")
    town.house((10, 26))
    town.house((10, 27), "A street in another town")
    assert street_of_each_point(by_address(town)) == ["Row 0", "Column 0", "Column 0"]


def test_meters_belong_to_the_street_and_not_to_its_pavement_or_a_driveway():
    town = Town()
    town.way((0, 0), (50, 0), (100, 0), name="Street")
    town.way((0, 0), (0, 8), (100, 8), highway="footway", footway="sidewalk")
    town.way((50, 0), (50, 30), highway="service", service="driveway")
    town.house((52, 25))
    assert street_of_each_point(by_address(town)) == ["Street"]


def test_walkers_cut_through_on_footpaths():
    town = Town()
    town.way((0, 0), (100, 0), name="Near")
    town.way((100, 0), (100, 900), (200, 900), (200, 0), name="Long way round")
    town.way((200, 0), (300, 0), name="Far")
    town.way((100, 0), (200, 0), highway="footway")
    town.house((50, 5))
    town.house((250, 5))
    assert by_address(town).summary["totals"]["length_m"] == pytest.approx(300, abs=1)


def test_a_lane_is_work_only_where_it_has_points():
    town = grid_town(2, 2)
    town.way((0, 0), (-150, 0), highway="service", name="Lane")
    town.way((0, 100), (-150, 100), highway="service", name="Empty lane")
    town.house((-100, 5))
    assert served_names(by_address(town)) == {"Lane"}


def test_every_point_is_served_or_has_a_reason():
    town = grid_town(2, 2)
    town.way((0, 0), (-300, 0), highway="service", access="private", name="Private Lane")
    for xy in ((50, 5), (-40, 2), (-250, 5), (900, 900)):
        town.house(xy)
    plan = by_address(town, travel="drive")
    assert plan.points["route"].tolist() == ["R1", "R1", None, None]
    assert [reason and reason[:9] for reason in plan.points["reason"]] == [
        None,
        None,
        "private; ",
        "more than",
    ]
    assert plan.unserved["name"].tolist() == ["Private Lane"]
    assert any("1 point on streets out of reach" in note for note in plan.summary["notes"])
    assert meters(town.load(private_roads=True), demand="addresses").summary["totals"]["points_served"] == 3


def test_one_house_does_not_make_a_long_road_work():
    town = Town()
    town.way((0, 0), (3000, 0))
    town.house((100, 10))
    assert by_address(town).summary["totals"]["length_m"] < 150


@pytest.mark.parametrize(
    ("addresses", "buildings", "chosen"), [(9, 9, "addresses"), (4, 20, "buildings"), (1, 2, "length")]
)
def test_demand_is_chosen_from_the_data_and_announced(addresses, buildings, chosen):
    town, said = grid_town(2, 2), []
    for x in range(addresses):
        town.house((x + 10, 5))
    for x in range(buildings):
        town.node((x + 10, 95), building="house")
        town.node((x + 10, 90), building="garage")
    plan = meters(town.load(travel="walk"), demand=None, progress=said.append)
    assert plan.summary["settings"]["demand"] == chosen
    assert len(plan.points) == {"addresses": addresses, "buildings": buildings, "length": 0}[chosen]
    assert any(f"taken from {chosen}" in progress.message for progress in said)


def test_demand_that_is_not_there_is_refused():
    with pytest.raises(ar.InputError, match=r"0 addresses.*--demand length"):
        by_address(grid_town(2, 2))


def test_within_limits_the_work_and_not_the_travel():
    town = grid_town(5, 2)
    for x in (50, 350):
        town.house((x, 5))
    district = shapely.box(*lonlat(250, -10), *lonlat(410, 110))
    plan = collect(town.load(), within=district)
    assert plan.summary["totals"]["service_m"] == pytest.approx(500, abs=1)
    assert plan.steps[plan.steps["action"] == "service"].within(district.buffer(1e-6)).all()
    assert walks(plan)[0][0] == (0, 0)
    assert len(by_address(town, within=district).points) == 1
    with pytest.raises(ar.InputError, match="No street to serve lies inside"):
        collect(town.load(), within=shapely.box(10, 10, 11, 11))
