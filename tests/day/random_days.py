"""Random towns with random rules of a working day."""

import random

import pandas as pd

import arcgis_route as ar
from tests.corrections import box, drawn, point
from tests.day.day_town import QUICK, TUESDAY, table
from tests.layers import line
from tests.town import grid_town, latlon

_STEP = 400
_SIDE = 4


def _hours(chance):
    first = chance.randrange(6 * 60 + 30, 10 * 60, 5)
    last = first + chance.choice([5, 20, 90])
    return "{:02}:{:02}-{:02}:{:02}".format(*divmod(first, 60), *divmod(last, 60))


def _node(chance):
    return _STEP * chance.randrange(_SIDE), _STEP * chance.randrange(_SIDE)


def _town(chance):
    town = grid_town(_SIDE, _SIDE, _STEP)
    for _, tags in town.ways.values():
        rules = [
            {"oneway": "yes"},
            {"maxweight": "7.5"},
            {"access:conditional": f"no @ ({_hours(chance)})"},
            {"oneway:conditional": f"-1 @ ({_hours(chance)})"},
        ]
        if chance.random() < 0.25:
            tags.update(chance.choice(rules))
    town.node(_node(chance), barrier="gate", access__conditional=f"no @ ({_hours(chance)})")
    return town


def _corrections(chance):
    features = []
    for rule in chance.choices(["closed", "closed", "speed", "skip", "junction", "no-turn"], k=chance.randint(1, 3)):
        x, y = _node(chance)
        shapes = {"junction": point(x, y), "no-turn": line((x - 100, y), (x, y), (x, y + 100))}
        shape = shapes.get(rule, box(x - 250, y - 250, x + chance.choice([250, 650]), y + 250))
        features.append(("closed" if rule == "junction" else rule, shape))
    return drawn(*features, hours=[_hours(chance) for _ in features], speed=chance.choice([4, 60]))


def _points(chance):
    rows = []
    for _ in range(25):
        x, y = _node(chance)
        cells = {"minutes": chance.choice([1, 5, 15]), "today": "AB"[x > _STEP]}
        if chance.random() < 0.2:
            cells["earliest"], cells["latest"] = _hours(chance).split("-")
        rows.append((x + chance.choice([-8, 8]), min(y + chance.randrange(20, 380), 1190), cells))
    return table(*rows)


def _trucks(chance):
    def site(name, kind, **cells):
        return *_node(chance), {"name": name, "kind": kind, **cells}

    sites = [site("A", "depot"), site("B", "depot", closes=chance.choice([None, "10:30"]))]
    if chance.random() < 0.7:
        sites += [
            site("Tip", "dump", hours=chance.choice(["06:00-10:00", "8-9,10-14"])),
            site("Far", "dump", opens="9"),
        ]
    fleet = pd.DataFrame(
        {
            "name": ["Big", "Small"],
            "tonnes": [26, 7],
            "capacity": [200, 80],
            "depot": ["A", "B"],
            "fixed_cost": [50, 40],
        }
    ).assign(cost_per_hour=30, cost_per_km=1)
    options = {"sites": table(*sites), **chance.choice([{"fleet": fleet}, {"capacity": 150}])}
    return options | chance.choice([{}, {"break_time": 20}, {"break_time": 30, "break_window": "08:30-08:45"}])


def random_job(seed):
    """The function, the streets and the options."""
    chance = random.Random(seed)
    town = _town(chance)
    options = {"start_time": "07:00", "date": TUESDAY, "shift": "4h", **QUICK}
    options |= {
        "points": _points(chance),
        "corrections": _corrections(chance),
        "sides": chance.choice(["both", "each"]),
    }
    is_on_foot = chance.random() < 0.3
    if is_on_foot:
        options |= chance.choice([{}, {"start": latlon(*_node(chance))}])
    else:
        options |= _trucks(chance)
    job = ar.sectors if chance.random() < 0.3 else ar.meters if is_on_foot else ar.collect
    return job, town.load(travel="walk" if is_on_foot else "drive"), options
