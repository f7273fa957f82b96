"""How a plan's layers look in QGIS: as on map.html."""

from collections.abc import Callable, Mapping, Sequence

from arcgis_route.formats.layer import Layer
from arcgis_route.formats.qgis.look import (
    GREY,
    INK,
    WHITE,
    Category,
    Label,
    Look,
    Stroke,
    alike,
    arrows,
    fill,
    line,
    marker,
    plain_stroke,
)
from arcgis_route.plan.colours import ALERT, route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.correction_layer import LAYER_OF_TYPE

CORRECTION = "#7048e8"
OBSTACLES = Look(alike(marker("#7b1113", 2.8, "triangle")), label=Label('"cause"', 8, smallest_scale=8000))

_HAZARD = "#e8590c"
_DUMP = "#6b4a1e"
_USUAL_TURNING_PLACES = "'turning_circle', 'dead_end', 'junction', 'driveway'"
_SERVES = "\"action\" = 'service'"
_CLOSE_UP = 6000  # the scale from which single points can be told apart


def plan_looks(plan: Contents, layers: Mapping[str, Layer]) -> dict[str, Look]:
    """A look for each of the layers, from the top of the legend down."""
    colours = route_colours(plan.steps[plan.steps["action"] == "service"])
    hand = -1 if plan.summary["settings"]["driving_side"] == "left" else 1

    def by_route(strokes: Callable[[str], Sequence[Stroke]]) -> list[Category]:
        return [Category(name, name, strokes(colours.get(name, INK))) for name in plan.routes["route"]]

    unserved_points = Category(None, "Not served", [marker(WHITE, 2, outline=ALERT)])
    looks = {
        "stops": Look(_STOPS, by="kind", label=Label('"label"', 10, is_bold=True)),
        "obstacles": OBSTACLES,
        "turn_arounds": Look(_TURN_AROUNDS, by=f"if(\"kind\" IN ({_USUAL_TURNING_PLACES}), 'usual', 'hazard')"),
        **{name: _corrections(kind) for kind, name in LAYER_OF_TYPE.items()},
        "directions": Look(
            by_route(lambda colour: [marker(colour, 1.8, "square")]),
            by="route",
            label=Label('"cue"', 8),
            smallest_scale=2 * _CLOSE_UP,
            is_shown=False,
        ),
        "points": Look(
            [*by_route(lambda colour: [marker(colour, 1.5)]), unserved_points],
            by="route",
            label=Label('"order"', 7, smallest_scale=_CLOSE_UP // 3),
            smallest_scale=_CLOSE_UP,
        ),
        "unserved": Look(alike(line(ALERT, 0.9, "dot"))),
        "pull_outs": Look(by_route(lambda colour: [line(colour, 0.6, "dot")]), by="route"),
        "limits": Look(
            alike(line(CORRECTION, 2.2, opacity=0.3)),
            label=Label("""concat("rule", ' ', "hours", ' ', "vehicle")""", 8, CORRECTION, smallest_scale=_CLOSE_UP),
            is_shown=False,
        ),
        "moved": Look(alike(line(INK, 2.2, opacity=0.35)), is_shown=False),
        "steps": Look(by_route(lambda colour: _step(colour, hand)), by="route", draw_by=_SERVES),
        "routes": Look(by_route(lambda colour: [line(colour, 2.4, opacity=0.15)]), by="route", is_shown=False),
        "sectors": Look(
            by_route(lambda colour: [fill(colour, 0.16)]),
            by="sector",
            label=Label("\"sector\" || coalesce(' · ' || \"day_name\", '')", 13, is_bold=True),
        ),
        "schedule": Look(_SCHEDULE, by="if(\"late_days\" > 0, 'late', 'in time')", is_shown=False),
        "current": _todays_routes(plan, colours),
    }
    for name, (table, geometry_type) in layers.items():
        if name not in looks and name != "streets":
            looks[name] = _usual_look(geometry_type, by_route if "route" in table else None)
    return looks | {"streets": _STREETS}


_STOPS = [
    Category("start", "Start", [marker(INK, 3.4, "square")]),
    Category("end", "End", [marker(INK, 2.6, "square")]),
    Category("dump", "Dump", [marker(_DUMP, 4, "diamond")]),
    Category("break", "Break", [marker(INK, 2.8)]),
    Category("wait", "Wait", [marker(WHITE, 2.8, outline=INK)]),
]
_TURN_AROUNDS = [
    Category("usual", "With room to turn", [marker(WHITE, 1.3, outline=INK)]),
    Category("hazard", "Needs care", [marker(_HAZARD, 2.6)]),
]
_SCHEDULE = [
    Category("in time", "In time", [line("#009e73", 0.7)]),
    Category("late", "Late", [line(ALERT, 1)]),
]
_STREETS = Look(alike(line(GREY, 0.25)), label=Label('"name"', 8, smallest_scale=12_000, follows_line=True))


def _step(colour: str, hand: int) -> list[Stroke]:
    """Service lies at its kerb, and deadhead farther out on the driving side. `hand` is 1 if that is the right."""
    kerb = """CASE WHEN "side" = 'right' THEN 0.55 WHEN "side" = 'left' THEN -0.55 ELSE 0 END"""
    outside = str(1.3 * hand)
    travels = f"NOT {_SERVES}"
    return [
        line(colour, 0.35, "dash", enabled=travels, offset=outside),
        arrows(colour, 2, enabled=f"{travels} AND @map_scale < {2 * _CLOSE_UP}", offset=outside),
        line(colour, 0.8, enabled=_SERVES, offset=kerb),
        arrows(colour, 2.8, enabled=_SERVES, offset=kerb),
    ]


def _corrections(geometry_type: str) -> Look:
    label = Label('"rule"', 8, CORRECTION, smallest_scale=15_000)
    return Look(alike(plain_stroke(geometry_type, CORRECTION)), label=label)


def _todays_routes(plan: Contents, new_colours: dict[str, str]) -> Look:
    """A route that keeps its name keeps its colour."""
    own = route_colours(plan.current) if len(plan.current) else {}
    categories = [Category(name, name, [line(new_colours.get(name, own[name]), 0.8)]) for name in sorted(own)]
    return Look(categories, by="route", is_shown=False)


def _usual_look(
    geometry_type: str, by_route: Callable[[Callable[[str], Sequence[Stroke]]], list[Category]] | None
) -> Look:
    """For a layer that has no look of its own."""
    others = [plain_stroke(geometry_type, INK)]
    if by_route is None:
        return Look(alike(*others), is_shown=False)
    categories = by_route(lambda colour: [plain_stroke(geometry_type, colour)])
    return Look([*categories, Category(None, "Other", others)], by="route", is_shown=False)
