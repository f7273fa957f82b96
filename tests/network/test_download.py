import threading
from types import SimpleNamespace

import geopandas as gpd
import osmnx as ox
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

import arcgis_route as ar
from arcgis_route.network.osm import geocode, service
from tests.network.stand_in import TIMED_OUT, StandIn, overpass_reply, place
from tests.town import Town, collect, latlon, lonlat, served_names

BBOX = (*lonlat(-10, -10), *lonlat(210, 210))


@pytest.fixture
def town():
    town = Town()
    ways = town.grid(3, 3)
    town.restrict("no_left_turn", ways[(0, 100), (100, 100)], (100, 100), ways[(100, 100), (100, 200)])
    town.way((0, 0), (-50, 0), (-100, 0), name="Stub")
    town.node((-50, 0), barrier="bollard")
    town.house((50, 10), "Row 0")
    town.way((110, 10), (130, 10), (130, 30), (110, 10), highway=None, building="house", addr__housenumber="007")
    town.way((200, 50), (200, 0), highway="footway")
    town.way((200, 200), (600, 200), name="Out", oneway="yes")
    town.way((600, 200), (600, 0), name="Beyond", oneway="yes")
    town.way((600, 0), (200, 0), name="Back", oneway="yes")
    return town


@pytest.fixture
def server(town, monkeypatch, tmp_path):
    with StandIn(town.elements()) as server:
        server.pauses = []
        monkeypatch.setattr(service, "time", SimpleNamespace(sleep=server.pauses.append, time=lambda: 0))
        monkeypatch.setattr(geocode, "_PAUSE_S", 0)
        server.places["Testville"] = [place(shapely.box(*BBOX))]
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        server.load = lambda *area, **options: ar.load_network(
            *area, overpass_url=server.url, nominatim_url=server.url, cache_dir=tmp_path / "cache", **options
        )
        yield server
        server.shutdown()


@pytest.mark.parametrize("travel", ["drive", "walk"])
@pytest.mark.parametrize("kind", ["place", "bbox", "polygon file"])
def test_a_download_gives_the_network_of_a_file(server, town, tmp_path, kind, travel):
    gpd.GeoSeries([shapely.box(*BBOX)], crs=4326).to_crs(3857).to_file(tmp_path / "area.gpkg")
    area = {"place": "Testville", "bbox": None, "polygon file": tmp_path / "area.gpkg"}[kind]
    downloaded = server.load(area, bbox=None if area else BBOX, travel=travel)
    expected = town.load(travel=travel)
    for table in ("segments", "addresses", "buildings"):
        assert_geodataframe_equal(getattr(downloaded, table), getattr(expected, table))
    assert (downloaded.banned, downloaded.counts) == (expected.banned, expected.counts)
    assert (len(downloaded.addresses), len(downloaded.banned)) == (2, travel == "drive")
    assert all(sent[name].startswith("arcgis-route") for sent in server.requests for name in ("User-Agent", "Referer"))


def test_the_buffer_is_for_travel_and_not_for_work(server):
    wider = (*lonlat(-10, -10), *lonlat(300, 210))
    plan = collect(server.load(bbox=wider))
    assert "Beyond" in set(plan.steps["name"]) - served_names(plan)
    assert plan.unserved.empty
    assert set(collect(server.load(bbox=wider, buffer=0)).unserved["name"]) == {"Out", "Back"}


def test_a_download_extends_to_the_depot(server):
    assert "Beyond" in set(server.load(bbox=BBOX, buffer=0, reach=[latlon(600, 0)]).segments["name"])


def test_the_cache_serves_until_refreshed_and_survives_damage(server, tmp_path):
    server.load("Testville")
    server.load("Testville", travel="walk")
    assert len(server.requests) == 2
    server.load(bbox=BBOX, refresh=True)
    assert len(server.requests) == 3
    for saved in (tmp_path / "cache").glob("*.gz"):
        saved.write_bytes(saved.read_bytes()[:50])
    assert len(server.load(bbox=BBOX).segments)
    assert len(server.requests) == 4


@pytest.mark.parametrize("area", [None, "Testville"])
def test_a_busy_server_is_asked_again(server, area):
    server.scripted = [(429, "<html>rate_limited</html>"), (504, "<html>timeout</html>")]
    said = []
    assert len(server.load(area, bbox=BBOX, progress=said.append).segments)
    assert [status in progress.message for status in ("429", "504") for progress in said].count(True) == 2


@pytest.mark.parametrize(
    ("asked", "pause_s"), [("", 30), ("2", 30), ("45", 45), ("Thu, 01 Jan 1970 00:00:50 GMT", 50), ("soon", 30)]
)
def test_a_pause_is_never_shorter_than_the_server_wants(server, asked, pause_s):
    server.scripted = [(429, "<html/>", asked), (429, "<html/>")]
    server.load(bbox=BBOX)
    assert server.pauses == [pause_s, 60]


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        ([(429, "<html/>")] * 3, r"still busy after 3 tries \(HTTP 429\)"),
        ([(504, "<html/>")] * 3, r"still busy after 3 tries \(HTTP 504\)"),
        ([(429, "<html/>", "3600")], "asks for a pause of 1 h"),
        ([(200, "<html>runtime error: request_read_and_idx::duplicate_query</html>")], "as a duplicate"),
        ([(400, "<html/>")], "HTTP 400"),
        ([(200, "<html>Sign in to the hotel network</html>")], "other than OpenStreetMap data"),
        ([(200, overpass_reply([]))], "no streets in that area"),
    ],
)
def test_a_failed_download_says_why_and_is_not_cached(server, replies, message):
    server.scripted = list(replies)
    with pytest.raises(ar.InputError, match=message):
        server.load(bbox=BBOX)
    assert len(server.load(bbox=BBOX).segments)


def test_a_time_out_inside_a_200_is_not_taken_for_the_whole_area(server, town):
    server.scripted = [(200, overpass_reply(town.elements()[:-5], remark=TIMED_OUT))]
    with pytest.raises(ar.InputError, match=r"Query timed out.*smaller area"):
        server.load(bbox=BBOX)
    assert len(server.load(bbox=BBOX).segments) == len(town.load().segments)


@pytest.mark.parametrize(("name", "message"), [("Biel/Bienne", "No place called"), ("St.Point", "no boundary")])
def test_a_place_without_a_boundary_is_refused(server, name, message):
    server.places["St.Point"] = [place(shapely.Point(lonlat(0, 0)))]
    before = dict(vars(ox.settings))
    with pytest.raises(ar.InputError, match=message):
        server.load(name)
    assert vars(ox.settings) == before


TOWN = shapely.box(*BBOX)
FAR_TOWN = shapely.box(*lonlat(5000, 0), *lonlat(6000, 1000))
CENTRE = place(shapely.Point(lonlat(50, 50)), "Elm, North", "place=town", importance=0.6)
SCHOOL = place(TOWN, "Elm, School Lane", "amenity=school", importance=0.2, osm_id=7)


def test_the_plan_records_the_place_with_its_area(server):
    server.places["Elm"] = [place(FAR_TOWN, "Elm, South", importance=0.3), place(TOWN, "Elm, North", osm_id=8), SCHOOL]
    network = server.load("Elm")
    assert collect(network).summary["source"] == "Elm, North (administrative area, 0.048 km², R8)"
    assert not network.notes


@pytest.mark.parametrize(
    ("places", "said"),
    [
        ([CENTRE, SCHOOL, place(TOWN, "Elm, North", osm_id=8)], "only a point"),
        ([SCHOOL], "no town or district"),
    ],
)
def test_a_likely_place_is_taken_with_a_warning(server, places, said):
    server.places["Elm"] = places
    network = server.load("Elm")
    assert said in network.notes[0]
    assert network.source in network.notes[0]


@pytest.mark.parametrize(
    "places",
    [
        [CENTRE, SCHOOL],
        [CENTRE, place(FAR_TOWN, "Elm, South", osm_id=7)],
        [CENTRE, place(TOWN, "Elm County", osm_id=7)],
        [place(TOWN, "Elm, North"), place(FAR_TOWN, "Elm, South", importance=0.49, osm_id=7)],
        [SCHOOL, place(FAR_TOWN, "Elm, South", importance=0.1)],
    ],
)
def test_a_doubtful_place_is_asked_about_and_chosen_by_its_id(server, places):
    server.places = {"Elm": places, "R7": [SCHOOL]}
    with pytest.raises(ar.InputError, match=r"km², R7\)"):
        server.load("Elm")
    assert len(server.requests) == 1
    assert not server.load("r7").notes


@pytest.mark.parametrize("reply", ["<html/>", '{"error": "no"}', '[{"geojson": 3}]', "[null]"])
def test_an_answer_that_is_no_list_of_places_is_not_kept(server, reply):
    server.scripted = [(200, reply)]
    with pytest.raises(ar.InputError, match="other than a list of places"):
        server.load("Testville")
    assert len(server.load("Testville").segments)


def test_an_unreachable_server_is_named(tmp_path):
    with pytest.raises(ar.InputError, match=r"127\.0\.0\.1:9 cannot be reached"):
        ar.load_network(bbox=BBOX, cache_dir=tmp_path)


@pytest.mark.parametrize(
    ("bbox", "message"), [("0,0,3,3", "over 2,500"), ("1,0,0,1", "west < east"), ("1,2", "4 numbers")]
)
def test_a_bad_box_is_refused_before_any_request(server, bbox, message):
    with pytest.raises(ar.InputError, match=message):
        server.load(bbox=bbox)
    assert not server.requests
