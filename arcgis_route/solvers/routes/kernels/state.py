"""The arrays that the kernels work on.

Stops 0 to n - 1 are the tasks. Stop n + r is route r's depot, which closes its ring of stops.
A route here is one trip. A day is one or more consecutive routes, and its sums are kept in the first.
Between two trips of a day, the depot stops stand for a dump.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array

UNPLACED = -1
DEPOT = 0  # its row and its column in the matrices

# Indices are unsigned, which spares numba its test for negative ones.
# `entry` is a column of the matrices and `exit` a row.
# `other` is the task's opposite way, or this one again if it has none.
SUBPROBLEM_MODE = np.dtype(
    [("entry", "u4"), ("exit", "u4"), ("cost", "i4"), ("time", "i4"), ("task", "u4"), ("other", "u4")], align=True
)
_SITE = ("x", "f4"), ("y", "f4"), ("pull", "f4")
_LINKS = ("first_link", "u4"), ("end_link", "u4")
TASK = np.dtype(
    [("load", "i8"), ("first_mode", "u4"), ("end_mode", "u4"), ("remoteness", "i8"), *_SITE, *_LINKS], align=True
)
# A plot is one of the problem's tasks, which may lie within a run. Links join plots that are neighbours.
PLOT = np.dtype([("task", "u4"), *_LINKS], align=True)
LINK = np.dtype([("plot", "u4"), ("task", "u4"), ("weight", "i4")], align=True)
VEHICLE = np.dtype(
    [("capacity", "i8"), ("fixed", "i8"), ("cost_weight", "f8"), ("time_weight", "f8"), ("available", "i8")], align=True
)
STOP = np.dtype(
    [
        *(("previous", "u4"), ("route", "i4")),
        ("next", "u4"),  # of a removed task, the day that it came from
        ("mode", "u4"),  # at the depot stop of a day's first route, its vehicle, so that `best` has it
        *(("entry", "u4"), ("exit", "u4")),
        ("leg", "i4"),  # the cost of going on to the next stop
        ("saved", "u4"),  # whether the undo log has it
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        *(("load", "i8"), ("size", "i4"), ("day", "u4"), ("saved", "u4"), *_SITE[:2]),
        *(
            ("vehicle", "u4"),
            ("trips", "u4"),
            ("stops", "i4"),
            ("time", "i8"),
            ("cost", "i8"),
            ("price", "i8"),
        ),  # a day's
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("cost", "i8"),  # the price of all days
        ("overload", "i8"),
        ("overtime", "i8"),
        ("shortfall", "i8"),
        ("days", "i8"),  # in use
        ("sprawl", "i8"),
        ("strain", "i8"),
    ],
    align=True,
)
CONTROL = np.dtype(
    [
        *(("capacity", "i8"), ("shift", "i8"), ("floor", "i8"), ("route_cost", "i8")),
        ("strain_weight", "f8"),
        *(("load_weight", "f8"), ("time_weight", "f8"), ("temperature", "f8"), ("blink_rate", "f8")),
        *(("random", "u8"), ("days", "i8"), ("spare_day", "i8")),
        ("paid_day", "i8"),  # an empty day whose fixed cost insertion overlooks, or UNPLACED
        ("only_day", "i8"),  # the one that the task in hand may join, or UNPLACED
        ("most_strays", "i8"),  # parts that are cut off from the rest of their day; UNPLACED for any number
        *(("saved_stops", "i8"), ("saved_routes", "i8"), ("changed_stops", "i8")),
        *(("within_capacity", "i8"), ("within_shift", "i8")),  # iterations that ended so
        *(("best_excess", "f8"), ("best_cost", "f8")),
        ("keep_latest", "i8"),  # of two states within the limits the later counts as the better
    ],
    align=True,
)
NOW, BEFORE = 0, 1


class Instance(NamedTuple):
    cost: Array
    time: Array
    modes: Array
    tasks: Array
    neighbours: Array  # each task's nearest tasks, nearest first
    plots: Array  # sorted by task; none unless the problem has borders
    links: Array


class State(NamedTuple):
    control: Array  # one record
    totals: Array  # NOW, and BEFORE this iteration
    stops: Array
    routes: Array
    old_stops: Array
    old_routes: Array
    saved_stops: Array
    saved_routes: Array
    best: Array  # the stops of the best state; `saved` marks those that `changed_stops` lists
    changed_stops: Array
    removed: Array
    keys: Array  # by which `removed` is sorted
    vehicles: Array
    marks: Array  # [2, plot], for counting parts

    @classmethod
    def empty(cls, instance: Instance, routes: int, vehicles: Array) -> "State":
        tasks = len(instance.tasks)
        count = tasks + routes
        stops = np.zeros(count, STOP)
        stops["previous"] = stops["next"] = np.arange(count)
        stops["route"] = np.concatenate([np.full(tasks, UNPLACED), np.arange(routes)])
        return cls(
            control=np.zeros(1, CONTROL),
            totals=np.zeros(2, TOTALS),
            stops=stops,
            routes=np.zeros(routes, ROUTE),
            old_stops=np.zeros(count, STOP),
            old_routes=np.zeros(routes, ROUTE),
            saved_stops=np.zeros(count, np.uint32),
            saved_routes=np.zeros(routes, np.uint32),
            best=stops.copy(),
            changed_stops=np.zeros(count, np.uint32),
            removed=np.zeros(tasks, np.uint32),
            keys=np.zeros(tasks),
            vehicles=vehicles,
            marks=np.zeros((2, len(instance.plots)), np.int32),
        )
