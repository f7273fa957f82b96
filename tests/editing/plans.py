"""Small plans to edit, and what tests ask of them."""

from collections import Counter
from functools import cache

import arcgis_route as ar
from tests.town import QUICK, Town, latlon, metres

DEPOT = latlon(0, 0)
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
        self.network = cache(lambda travel: ar.load_network(self.area, travel=travel))
        self.get = cache(self._make)

    def open(self, name):
        return ar.open_session(self.get(name))

    def _make(self, name):
        trucks = {"depot": DEPOT, "demand": "length"}
        job, options = {
            "readers": (ar.meters, {"crews": 3, "shift": "30min", "demand": "length"}),
            "houses": (ar.meters, {"crews": 2}),
            "trucks": (ar.collect, {**trucks, "capacity": 800}),
            "trips": (ar.collect, {**trucks, "capacity": 300, "dump": latlon(500, 400), "sides": "each", "crews": 3}),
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
    return list(zip(own.geometry.to_wkt(), own["action"], own["side"].fillna(""), own["trip"], strict=True))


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
