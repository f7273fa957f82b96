"""The command `driven`, its files, its rates and its catch-up."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app
from benchmarks.made_tracks import made_tracks
from tests.driven.drives import RING, WHOLE_LADDER, bin_table, names, track
from tests.town import QUICK, Town, collect, grid_town, latlon, served_names


def test_the_command_writes_the_findings_and_a_catch_up(ladder_file, tmp_path):
    bins = bin_table([(100, -10), (210, 480), (410, 100), (590, 100)]).assign(kg=[1, 20, 300, 4000], status="=new")
    bins.to_csv(tmp_path / "bins.csv", index=False)
    options = {"depot": latlon(0, 0), "capacity": 9000, "points": tmp_path / "bins.csv", **QUICK}
    ar.run("collect", area=ladder_file, out=tmp_path / "plan", **options)
    track(*RING, vehicle="=Truck").to_csv(tmp_path / "fleet.csv", index=False)
    words = ["driven", tmp_path / "plan", tmp_path / "fleet.csv", "--out", tmp_path / "day", "--catch-up"]
    done = CliRunner().invoke(app, list(map(str, words)))
    assert "Of 4 points: 2 driven, 2 missed, 0 unsure." in done.stdout, done.output

    features = json.loads((tmp_path / "day" / "missed.geojson").read_text("utf-8"))["features"]
    missed = sorted((each["properties"]["name"], each["properties"]["route"]) for each in features)
    assert missed == [("Close", "R1"), ("Rung 400", "R1")]
    points = pd.read_csv(tmp_path / "day" / "points.csv", dtype=str, keep_default_na=False)
    assert points["driven_by"].tolist() == ["'=Truck", "", "", "'=Truck"] and set(points["status_input"]) == {"'=new"}

    catch_up = ar.load_plan(tmp_path / "day-catch-up")
    assert served_names(catch_up) == {"Close", "Rung 400"} and catch_up.summary["totals"]["load"] == 320
    assert catch_up.points[["id", "status"]].to_numpy().tolist() == [["02", "=new"], ["03", "=new"]]


def test_streets_with_no_points_are_caught_up_too(ladder, ladder_file, tmp_path):
    result = ar.driven(ladder, track(*RING))
    catch_up = result.catch_up(tmp_path / "late", area=ladder_file, **QUICK)
    assert served_names(catch_up) == {"Close", "Rung 200", "Rung 400"}
    with pytest.raises(ar.InputError, match="nothing to catch up"):
        ar.driven(ladder, track(*WHOLE_LADDER)).catch_up(tmp_path / "none")


def test_sectors_are_caught_up_as_routes(ladder_file, tmp_path):
    options = {"depot": latlon(0, 0), "capacity": 9000, "demand": "length", **QUICK}
    plan = ar.sectors(ar.load_network(ladder_file), count=1, **options)
    catch_up = ar.driven(plan, track(*RING)).catch_up(tmp_path / "late", **QUICK)
    assert catch_up.summary["job"] == "collect" and served_names(catch_up) == {"Close", "Rung 200", "Rung 400"}


def test_a_slow_road_becomes_a_correction_for_the_next_plan():
    town = Town()
    for x in range(0, 3000, 300):
        town.way((x, 0), (x + 300, 0), name="Long Road")
        town.way((x + 300, 0), (x + 300, 80), name=f"Side {x}")
    network = town.load()
    options = {"points": bin_table([(3010, 60)]), "demand": None}
    plan = collect(network, **options)
    result = ar.driven(plan, track((0, 0), (3000, 0), (3000, 80), (3000, 0), (0, 0), speed_ms=4))
    assert set(result.speeds["name"]) == {"Long Road"} and result.speeds["speed"].mean() == pytest.approx(14.4, rel=0.1)
    truer = collect(network, corrections=result.speeds, **options)
    real_s = result.summary["routes"][0]["real_s"]
    assert abs(truer.routes["duration_s"][0] - real_s) < abs(plan.routes["duration_s"][0] - real_s) / 2


def test_a_crews_own_gpx_file_drives_the_whole_route_without_hours(ladder, tmp_path):
    (folder,) = ladder.export(tmp_path, "gpx")
    result = ar.driven(ladder, folder / "R1.gpx")
    assert set(result.streets["status"]) == {"driven"} and result.summary["routes"][0]["real_s"] is None


def test_times_that_are_those_of_an_upload_are_set_aside(ladder):
    result = ar.driven(ladder, track(*RING, speed_ms=2500, every_s=0.01))
    assert len(names(result, "missed")) == 3 and "no times that can be true" in result.summary["notes"][0]


def test_tracks_from_elsewhere_and_a_folder_in_use_are_refused(ladder, tmp_path):
    with pytest.raises(ar.InputError, match=r"The fixes lie around -1\.0000,-50\.8"):
        ar.driven(ladder, track((20_000, 0), (21_000, 0)))
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ar.InputError, match="holds other files"):
        ar.driven(ladder, track(*RING), out=tmp_path)


def test_the_rates_of_a_slower_crew_are_found():
    network = grid_town(7, 7, step=200).load()
    spots = [
        (x + 20 + 15 * house, y + 8)
        for x in range(0, 1200, 200)
        for y in range(0, 1400, 200)
        for house in range((x // 200 + y // 100) % 11 + 1)
    ]
    options = {"points": bin_table(spots), "demand": None, "crews": 1}
    real = collect(network, seconds_per_point=30, service_speed=5, **options)
    result = ar.driven(collect(network, **options), made_tracks(real, 10, 8, 0, seed=0).fixes)
    rates = result.summary["rates"]
    assert rates["seconds_per_point"] == {"planned": 15, "real": pytest.approx(30, rel=0.15)}
    assert rates["service_speed"] == {"planned": 10, "real": pytest.approx(5, rel=0.15)}
    assert "--service-speed" in result.summary["advice"][0]
