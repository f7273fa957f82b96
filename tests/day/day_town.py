"""Towns and tables for the tests of a working day, in the metres of tests/town.py."""

from itertools import pairwise

import pandas as pd

import arcgis_route as ar
from tests.town import Town, latlon, metres

TUESDAY = "2026-03-03"
QUICK = {"iterations": 400, "workers": 1}


def at(text):
    """Seconds after midnight."""
    hours, minutes = text.split(":")
    return 3600 * int(hours) + 60 * int(minutes)


def street(*xs, **tags):
    """A town of one straight street, with a way between each two of the places."""
    town = Town()
    for west, east in pairwise(xs):
        town.way((west, 0), (east, 0), name=f"Street {west}", **tags)
    return town


def table(*rows):
    """Each row is x, y and a dict of other cells."""
    return pd.DataFrame([dict(zip(("latitude", "longitude"), latlon(x, y), strict=True)) | own for x, y, own in rows])


def collect(network, **options):
    usual = {"date": TUESDAY, "compactness": 0, **QUICK}
    usual |= {} if "sites" in options else {"depot": latlon(0, 0)}
    usual |= {} if "fleet" in options else {"capacity": 10_000}
    usual |= {} if "points" in options else {"demand": "length"}
    return ar.collect(network, **usual | options)


def during(steps, first, last):
    """The steps that lie partly between two times of day."""
    return steps[(steps["clock_s"] < at(last)) & (steps["clock_s"] + steps["duration_s"] > at(first) + 0.01)]


def on(plan, name):
    return plan.steps[plan.steps["name"] == name]


def stops(plan, kind):
    return plan.stops[plan.stops["kind"] == kind]


def spot(row):
    return metres(row.geometry.x, row.geometry.y)


def sayings(plan, **style):
    return plan.directions(**style)["instruction"].tolist()


def noted(plan, text):
    return any(text in note for note in plan.summary["notes"])
