import csv
from threading import Thread

import pytest
import shapely

import arcgis_route as ar
from arcgis_route.base.options import Group
from arcgis_route.request.commands import COMMANDS
from arcgis_route_planner.forms import FORMS
from tests.network.stand_in import StandIn, place
from tests.town import grid_town, latlon, lonlat

DEPOT = "{},{}".format(*latlon(0, 0))
TRUCKS = {"area": "town.osm", "demand": "length", "depot": DEPOT, "capacity": "5000"}
JOBS = {
    "collect": TRUCKS,
    "meters": {"area": "town.osm", "demand": "length"},
    "collect-sectors": TRUCKS | {"count": "2", "days": "mon,tue"},
    "meters-sectors": {"area": "town.osm", "demand": "length", "count": "2"},
    "cover": {"area": "town.osm"},
    "inspect": {"area": "town.osm", "crews": "1", "horizon": "2", "every": ["2"]},
}


def test_every_declared_option_has_one_place_in_a_form():
    offered = {name: set() for name in COMMANDS}
    for form in FORMS.values():
        described = form.describe()
        lists = [keywords for _, keywords in described["sections"] + described["groups"]] + [described["last"]]
        placed = [keyword for keywords in lists for keyword in keywords]
        assert sorted(placed) == sorted(described["fields"])
        offered[form.command].update(placed, form.fixed)
    withheld = {"out", "save_every", "scheduler", "overpass_url", "nominatim_url", "cache_dir"}
    for name, command in COMMANDS.items():
        declared = {keyword for keyword, option in command.options.items() if option.help.group is not Group.HIDDEN}
        assert declared - offered[name] == withheld


def test_every_job_can_be_started_shown_and_filled_in_again(client, folder):
    assert JOBS.keys() == FORMS.keys()
    for form, values in JOBS.items():
        run = client.solved(form, form, **values)
        assert run["status"] == "done", run["error"]
        state = client.opened(form)
        assert state["editing"] == ("off" if form in ("cover", "inspect") else "ready"), state["why_off"]
        streets = client.ask("plan/streets", plan=form)["streets"]["segment"]
        served = {segment for route in state["routes"] for segment in client.served_by(form, route["name"])}
        assert served == set(streets)
        assert client.ask("plan/marks", plan=form)["unserved"] == []
        draft = client.ask("draft", job_file=f"{form}/job.toml")
        assert draft["form"] == form and values.items() <= draft["values"].items()
    again = ar.run(folder / "collect" / "job.toml", out=folder / "again")
    assert again.steps.equals(ar.load_plan(folder / "collect").steps)


@pytest.mark.parametrize(
    ("values", "fields"),
    [
        ({"shift": "soon", "crews": "0"}, {"shift": "such as 6h", "crews": "greater than or equal to 1"}),
        ({"depot": "95,10"}, {"depot": "swapped"}),
        ({"capacity": ""}, {"capacity": "Give either"}),
    ],
)
def test_bad_input_is_told_beside_its_field(client, values, fields):
    refusal = client.post("/api/runs", json={"form": "collect", "name": "new", "values": TRUCKS | values}).json()
    assert refusal["fields"].keys() == fields.keys()
    assert all(words in refusal["fields"][keyword] for keyword, words in fields.items())


def test_a_fault_that_only_the_run_finds_is_told_beside_its_field_too(client, folder):
    (folder / "bins.csv").write_text("colour,size\ngreen,240\n")
    far = client.solved("collect", **TRUCKS | {"depot": "10,10"})
    assert list(far["error"]["fields"]) == ["depot"]
    unplaced = client.solved("meters", area="town.osm", points="bins.csv")
    assert unplaced["error"]["fields"]["points"].startswith("bins.csv needs columns")
    assert not (folder / "new").exists()


def test_the_preview_shows_how_columns_are_read_and_takes_a_choice(client, folder):
    with (folder / "bins.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=";").writerows([["Account", "Up", "Across"], ["007", *latlon(50, 5)], ["008", 0, 0]])
    values = {"area": "town.osm", "points": "bins.csv"}
    guessed = client.tell("preview/points", {"form": "meters", "values": values})
    assert guessed["roles"] == {"id": "Account"} and guessed["rows"][0][0] == "007"
    assert "latitude and longitude" in guessed["error"]

    values["columns"] = ["latitude=Up", "longitude=Across"]
    chosen = client.tell("preview/points", {"form": "meters", "values": values})
    assert chosen["error"] is None and chosen["positions"] == [list(lonlat(50, 5))]
    assert "0,0" in chosen["notes"][0]


def test_a_plans_warnings_stay_once_it_can_be_edited(client, folder):
    (folder / "bins.csv").write_text("lat,lon\n{},{}\n0,0\n".format(*latlon(50, 5)))
    client.solved("meters", area="town.osm", points="bins.csv")
    state = client.opened("new")
    assert state["editing"] == "ready"
    assert state["notes"] + state["saved_notes"] == ar.load_plan(folder / "new").summary["notes"] != []


def test_the_clock_and_the_sites_reach_the_page(client, folder):
    rows = ["Yard,depot,{},{}".format(*latlon(0, 0)), "Tip,dump,{},{}".format(*latlon(500, 500))]
    (folder / "sites.csv").write_text("\n".join(["name,kind,latitude,longitude", *rows]))
    values = TRUCKS | {"depot": "", "sites": "sites.csv", "start_time": "06:30"}
    preview = client.tell("preview/sites", {"form": "collect", "values": values})
    assert [(site["name"], site["kind"]) for site in preview["sites"]] == [("Yard", "depot"), ("Tip", "dump")]
    assert client.solved("collect", **values)["error"] is None
    state = client.opened("new")
    assert (state["clock"]["start_s"], [site["name"] for site in state["sites"]]) == (23_400, ["Yard", "Tip"])
    assert client.tell("plan/routes", ["R1"], plan="new")[0]["steps"]["clock_s"][0] == 23_400
    assert "Tip" in [stop["name"] for stop in client.ask("plan/stops", plan="new", route="R1")["stops"]]


def test_typed_trucks_are_read_back_and_stay_text(client, folder):
    name = client.tell("typed-fleet", {"rows": [["name", "capacity (lb)"], ["=1+1", "9000"]]})["name"]
    assert not (folder / name).read_text("utf-8-sig").splitlines()[1].startswith("=")
    run = client.solved("collect", **TRUCKS | {"capacity": "", "fleet": name})
    assert run["status"] == "done", run["error"]
    truck = ar.load_plan(folder / "new").summary["fleet"][0]
    assert (truck["name"], round(truck["capacity"])) == ("=1+1", 4082)


def test_a_named_place_is_downloaded_once(client, monkeypatch, tmp_path):
    monkeypatch.setattr("arcgis_route.network.load.cache_folder", lambda: tmp_path / "cache")
    with StandIn(grid_town(3, 3).elements()) as stand_in:
        stand_in.places["Biel/Bienne"] = [place(shapely.box(*lonlat(-10, -10), *lonlat(210, 210)))]
        for service in ("OVERPASS", "NOMINATIM"):
            monkeypatch.setenv(f"ARCGIS_ROUTE_{service}_URL", stand_in.url)
        Thread(target=stand_in.serve_forever, args=[0.01]).start()
        try:
            preview = client.tell("preview/streets", {"form": "cover", "values": {"area": "Biel/Bienne"}})
            asked = len(stand_in.requests)
            assert round(preview["length_m"], -1) == 1200
            assert client.solved("cover", area="Biel/Bienne")["status"] == "done"
            assert len(stand_in.requests) == asked
        finally:
            stand_in.shutdown()
