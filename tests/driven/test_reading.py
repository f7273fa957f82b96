"""Trackers' files, as they come."""

from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

import arcgis_route as ar
from arcgis_route.compare.driven.reading.fixes import Locale
from arcgis_route.compare.driven.reading.sources import read_tracks
from arcgis_route.request.driven import DrivenRequest

NEW_YORK = ZoneInfo("America/New_York")
JERSEY = Locale(np.array([-74.07, 40.72]), NEW_YORK, NEW_YORK, is_month_first=True)
FIRST_S = pd.Timestamp("2025-03-04 19:15:30", tz="UTC").timestamp()  # 14:15:30 in Jersey City
DEGREES = [[-74.05, 40.7], [-74.0501, 40.7002]]


def read(tmp_path, text, name="feed.csv", locale=JERSEY, **options):
    path = tmp_path / name
    path.write_text(text, encoding="utf-8")
    return read_tracks([path], DrivenRequest(**options), locale)


@pytest.mark.parametrize(
    "time",
    [
        "2025-03-04T19:15:{}Z",
        "2025-03-04 19:15:{}+00:00",
        "2025-03-04T14:15:{}.000-0500",
        "2025-03-04 19:15:{} UTC",
        "2025-03-04 14:15:{}",
        "2025/03/04 14:15:{}",
        "3/4/2025 2:15:{} PM",
        "03/04/25 2:15:{} p.m.",
        "04.03.2025 14:15:{}",
        "Mar 4, 2025 1:15:{}PM CST",
        "04-Mar-2025 14:15:{}",
        "Tue, 04 Mar 2025 20:15:{} GMT+1",
        "202503041415{}",
        "17411157{}",
        "17411157{}000",
    ],
)
def test_times(tmp_path, time):
    rows = f'lat,lon,time\n40.7002,-74.0501,"{time.format(40)}"\n40.7,-74.05,"{time.format(30)}"\n'
    (fixes,) = read(tmp_path, rows).fixes
    assert (fixes.time_s - FIRST_S).tolist() == [0, 10] and fixes.degrees.tolist() == DEGREES


@pytest.mark.parametrize(
    "text",
    [
        "Trip report\nFrom 4 March\n\nUnit;Date;Time;Latitude;Longitude\nT1;3/4/2025;14:15:30;40,7;-74,05\n"
        "T1;3/4/2025;14:15:40;40,7002;-74,0501",
        "40.7|-74.05|2025-03-04T14:15:30\n40.7002|-74.0501|2025-03-04T14:15:40",
        "12.5\t-74.05\t40.7\t2025-03-04 14:15:30\n13.5\t-74.0501\t40.7002\t2025-03-04 14:15:40",
        "geometry,Time (UTC)\nPOINT (-74.05 40.7),2025-03-04 19:15:30\nPOINT (-74.0501 40.7002),2025-03-04 19:15:40",
        'Location,Coordinates,When\nMain St,"40.7, -74.05",2025-03-04 14:15:30\n'
        'Main St,"40.7002, -74.0501",2025-03-04 14:15:40',
        "GPS Lat,GPS Lon,Timestamp\n40.7 N,74.05 W,45720.594097222\nN 40° 42.012',W 74° 3.006',45720.594212963",
        "lat,lon,time\n-74.05,40.7,2025-03-04 14:15:30\n-74.0501,40.7002,2025-03-04 14:15:40",
        "lat,lon,time\n40700000,-74050000,2025-03-04 14:15:30\n40700200,-74050100,2025-03-04 14:15:40",
        "lat,lon,time\n40.7,-74.05,2025-03-04 14:15:30\n0,0,2025-03-04 14:15:33\n,,2025-03-04 14:15:35\n"
        "40.7,-74.05,1970-01-01 00:00:00\n40.7002,-74.0501,2025-03-04 14:15:40\n40.7,-74.05,2025-03-04 14:15:30",
    ],
)
def test_layouts(tmp_path, text):
    (fixes,) = read(tmp_path, text).fixes
    assert (fixes.time_s - FIRST_S).tolist() == [0, 10] and fixes.degrees == pytest.approx(np.array(DEGREES), abs=1e-7)


def test_a_doubtful_order_of_day_and_month_is_said_and_can_be_given(tmp_path):
    text = "lat,lon,time\n40.7,-74.05,04/03/2025 14:15:30\n40.7002,-74.0501,04/03/2025 14:15:40"
    assert "04/03/2025 is read with the month first. --date-order dmy" in read(tmp_path, text).messages[1]
    assert read(tmp_path, text, date_order="dmy").fixes[0].time_s[0] == FIRST_S
    assert read(tmp_path, text + "\n40.7,-74.05,05/03/2025 09:00:00").fixes[0].time_s[0] == FIRST_S


def test_a_fleet_with_no_header_is_parted_by_the_column_that_names_its_trucks(tmp_path):
    rows = [
        f"{40.7 + 0.02 * truck + minute / 1e4:.4f}|-74.05|{minute % 2}|53{truck}|2025-03-04T14:{minute:02}:30"
        for minute in range(20)
        for truck in (1, 2)
    ]
    reading = read(tmp_path, "\n".join(rows))
    assert [(fixes.vehicle, len(fixes.degrees)) for fixes in reading.fixes] == [("531", 20), ("532", 20)]
    assert "latitude=1, longitude=2, time=5, vehicle=4" in reading.messages[0]
    assert len(read(tmp_path, "\n".join(rows), columns={"vehicle": "none"}).fixes) == 1


def test_the_feed_from_jersey_city(data):
    reading = read_tracks([data / "gps" / "jersey_city_trucks.csv"], DrivenRequest(), JERSEY)
    assert "7,971 fixes of 68 vehicles" in reading.messages[0] and reading.notes == []
    gaps_s = [np.diff(fixes.time_s) for fixes in reading.fixes if len(fixes.degrees) > 1]
    assert np.median(np.concatenate(gaps_s)) == pytest.approx(61, abs=2)


def test_fixes_that_lost_their_seconds_keep_their_order(tmp_path):
    rows = [f"40.7{5 - at},-74.05,3/4/2025 14:{minute}" for at, minute in enumerate([17, 16, 16, 15, 15])]
    (fixes,) = read(tmp_path, "\n".join(["lat,lon,time", *rows])).fixes
    assert np.diff(fixes.time_s).tolist() == [30] * 4 and (np.diff(fixes.degrees[:, 1]) > 0).all()


def test_a_workbook_with_a_summary_and_a_sheet_for_each_truck(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Trips this week", 12])
    for truck in ("T1", "T2"):
        sheet = book.create_sheet(truck)
        sheet.append(["Date", "Time", "Latitude", "Longitude"])
        for second, (longitude, latitude) in zip((30, 40), DEGREES, strict=True):
            moment = pd.Timestamp(2025, 3, 4, 14, 15, second).to_pydatetime()
            sheet.append([moment.date(), moment.time(), latitude, longitude])
    book.save(tmp_path / "fleet.xlsx")
    (tmp_path / "~$fleet.xlsx").write_text("Excel's lock")
    reading = read_tracks([tmp_path], DrivenRequest(), JERSEY)
    assert [(fixes.vehicle, fixes.time_s[0]) for fixes in reading.fixes] == [("T1", FIRST_S), ("T2", FIRST_S)]


def gpx(*tracks):
    def points(minutes):
        return "".join(f'<trkpt lat="40.7{m}" lon="-74"><time>2025-03-04T19:{m}:30Z</time></trkpt>\n' for m in minutes)

    body = "".join(f"<trk><name>{name}</name><trkseg>{points(minutes)}</trkseg></trk>" for name, minutes in tracks)
    return f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/0">{body}</gpx>'


def test_the_tracks_of_a_gpx_file_are_one_vehicles_unless_they_overlap(tmp_path):
    (fixes,) = read(tmp_path, gpx(("LOG 1", (15, 20)), ("LOG 2", (25, 30))), "truck 7.GPX").fixes
    assert fixes.vehicle == "truck 7" and fixes.time_s[0] == FIRST_S and len(fixes.time_s) == 4
    assert [each.vehicle for each in read(tmp_path, gpx(("A", (15, 30)), ("B", (20, 40))), "a.gpx").fixes] == ["A", "B"]


def test_a_gpx_file_that_is_cut_short_is_read_that_far(tmp_path):
    reading = read(tmp_path, gpx(("A", (15, 16, 17)))[:-75], "a.gpx")
    assert len(reading.fixes[0].degrees) == 2 and "cut short at line 4" in reading.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "truck,address,time\n1,Main St,14:15:30", "--column latitude=NAME"),
        ("a.csv", "lat,lon,time\n", "has no rows"),
        ("a.csv", "lat,lon,time\n40.7,-74.05,soon", "row 2: 'soon' in time is no date and time"),
        ("a.csv", "x,y,time\n613000.5,685000.5,14:15:30", "--track-crs"),
        ("a.csv", "lat,lon,time\n40.7,-74,13/01/2025 14:15\n40.7,-74,01/13/2025 14:15", "day first, and others"),
        ("a.gpx", "<kml></kml>", "not a GPX file"),
        ("a.gpx", '<gpx><wpt lat="40.7" lon="-74"/></gpx>', "holds no track"),
        ("a.gpx", '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "declares XML entities"),
        ("a.xlsx", "lat,lon", "cannot be read as a workbook"),
        ("a.fit", "", "Export the track as GPX, CSV or xlsx"),
    ],
)
def test_faults_name_the_remedy(tmp_path, name, text, message):
    with pytest.raises(ar.InputError, match=message):
        read(tmp_path, text, name)
