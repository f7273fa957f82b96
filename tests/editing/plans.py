"""Small plans to edit, and what tests ask of them."""

from collections import Counter
from copy import copy
from functools import cache

import geopandas as gpd
import shapely

import arcgis_route as ar
from tests.town import QUICK, Town, latlon, lonlat, metres

DEPOT = latlon(0, 0)
BREAK = {"break_time": "10min", "break_after": "1h"}
FLEET = "name,capacity,fixed_cost,cost_per_km,available\nSmall,700,10,1,4\nLarge,1500,25,1.5,2\n"


def town():
    """Five by four blocks of 100 m, with houses, a one-way street, a banned turn and a street that is out of reach."""
    town = Town()
    ways = town.grid(6, 5)
    for x in range(0, 500, 100):
        town.ways[ways[(x, 200), (x + 100, 200)]][1]["oneway"] = "yes"
    town.restrict("no_left_turn", ways[(100, 100), (200, 100)], (200, 100), ways[(200, 100), (200, 200)])
    town.way((700, 0), (800, 0), name="Island")
    for x in range(50, 500, 100):
        for y in range(0, 500, 100):
            town.house((x, y + 12), f"Row {y}", x)
            town.house((x, y - 12), f"Row {y}", x + 1)
    return town


class Plans:
    """A plan of each kind, made when it is first asked for from files in one folder."""

    def __init__(self, folder):
        self.area = town().save(folder / "town.osm")
        self.fleet = folder / "trucks.csv"
        self.fleet.write_text(FLEET)
        self._folder = folder
        self.network = cache(lambda travel: ar.load_network(self.area, travel=travel))
        self.get = cache(self._make)
        self._opened = cache(lambda name: ar.open_session(self.get(name)))

    def open(self, name):
        """Opening takes longer than most tests, so each gets a copy of one session, with a history of its own."""
        session = copy(self._opened(name))
        session._history = copy(session._history)
        return session

    def on_the_clock(self):
        """Options with two depots, a dump that opens late, a break, windows, and a school whose streets close."""
        windows = {(450, 400): ",06:42", (50, 300): "06:55,07:20", (250, 0): "06:35,06:50", (450, 0): ",06:30"}
        bins = [(x, y) for x in range(50, 500, 100) for y in range(0, 500, 100)]
        sites = {"North,depot,": (0, 400), "South,depot,": (0, 0), "Tip,dump,06:45-12:00": (500, 300)}
        school = shapely.LineString([lonlat(200, 300), lonlat(400, 300)])
        return {
            "points": self._table("bins", "earliest,latest", {(x, y + 10): windows.get((x, y), ",") for x, y in bins}),
            "sites": self._table("sites", "name,kind,hours", {xy: text for text, xy in sites.items()}),
            "corrections": self._layer("school", school, hours="06:30-06:50"),
            "start_time": "06:30",
            "break_time": "10min",
            "break_window": "06:50-07:10",
            "shift": "1h30",
            "unload_time": "5min",
            "seconds_per_point": 120,
            "kg_per_point": 100,
            "capacity": 500,
            "crews": 3,
        }

    def with_sizes(self):
        """Options with a lane that only the narrow truck fits, and two streams that go to two dumps."""
        fleet = self._folder / "sizes.csv"
        fleet.write_text(
            "name,capacity,compartments,available,fixed_cost,cost_per_km\n"
            "Wide,900,refuse; glass,2,10,1\nNarrow,400,refuse; glass,2,12,1\n"
        )
        sites = {(0, 0): "Yard,depot,", (500, 0): "Tip,dump,refuse", (500, 400): "Bank,dump,glass"}
        lane = shapely.LineString([lonlat(100, 300), lonlat(300, 300)])
        return {
            "fleet": fleet,
            "sites": self._table("dumps", "name,kind,streams", sites),
            "corrections": self._layer("lane", lane, **{"except": "Narrow"}),
            "streams": "refuse=70,glass=30",
            "demand": "length",
            "unload_time": "5min",
            "shift": "1h",
        }

    def _table(self, name, heading, rows):
        lines = [f"{lonlat(*xy)[0]},{lonlat(*xy)[1]},{cells}" for xy, cells in rows.items()]
        path = self._folder / f"{name}.csv"
        path.write_text("\n".join([f"longitude,latitude,{heading}", *lines]))
        return path

    def _layer(self, name, line, **fields):
        path = self._folder / f"{name}.geojson"
        gpd.GeoDataFrame([{"rule": "closed", **fields}], geometry=[line], crs=4326).to_file(path)
        return path

    def _make(self, name):
        if name in ("clock", "sizes"):
            options = self.on_the_clock() if name == "clock" else self.with_sizes()
            return ar.collect(self.network("drive"), **QUICK, **options)
        trucks = {"depot": DEPOT, "demand": "length"}
        job, options = {
            "readers": (ar.meters, {"crews": 3, "shift": "30min", "demand": "length"}),
            "houses": (ar.meters, {"crews": 2}),
            "trucks": (ar.collect, {**trucks, "capacity": 800}),
            "trips": (
                ar.collect,
                {**trucks, "capacity": 300, "dump": latlon(500, 400), "sides": "each", "crews": 3, **BREAK},
            ),
            "fleet": (ar.collect, {**trucks, "fleet": self.fleet}),
            "sectors": (ar.sectors, {**trucks, "capacity": 1200, "count": 4, "days": "mon,tue"}),
        }[name]
        return job(self.network("walk" if job is ar.meters else "drive"), **QUICK, **options)


def served(steps, route=None):
    """The ids of the segments that are served, once for each pass."""
    own = steps[steps["action"] == "service"]
    return (own if route is None else own[own["route"] == route])["segment"].tolist()


def walk(steps, route):
    """All that a driver would notice of a route."""
    own = steps[steps["route"] == route]
    times = own["clock_s"].fillna(0)
    return list(zip(own.geometry.to_wkt(), own["action"], own["side"].fillna(""), own["trip"], times, strict=True))


def walks(plan):
    return {route: walk(plan.steps, route) for route in plan.routes["route"]}


def shown_walks(session):
    return {route.name: walk(session.steps(route.name), route.name) for route in session.view().routes}


def segment_between(session, one, other):
    """The id of the segment between two spots, in metres."""
    streets = session.streets()
    ends = [{metres(*line.coords[0]), metres(*line.coords[-1])} for line in streets.geometry]
    return streets["segment"].iloc[ends.index({one, other})]


def passes(session):
    """How often each segment is served."""
    return Counter(each for route in session.view().routes for each in served(session.steps(route.name)))
