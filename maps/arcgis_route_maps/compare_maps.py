"""The maps of a comparison: one of each plan, and one of what moved."""

from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.compare.plans.comparison import Comparison
from arcgis_route.compare.plans.figures import day_names
from arcgis_route.compare.plans.matching import Sheet, served_steps
from arcgis_route.compare.plans.moved import ADDED, DAY, DROPPED, ROUTE
from arcgis_route.compare.plans.table import Measures
from arcgis_route.plan.colours import PALETTE, route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route_maps.drawing import Drawing, Frame

Colours = dict[str, str]  # by route

_ASPECTS_OF_HALF = (0.7, 1.05)
_ASPECTS_OF_WHOLE = (0.45, 0.6)
_TYPE_SIZE_OF_HALF = 105
_TYPE_SIZE_OF_WHOLE = 58
_LABEL_SPOTS = 40  # that are tried for a route's name
_INK = "#111111"


class Key(NamedTuple):
    """A line of a map's legend."""

    style: str
    text: str


def shared_colours(comparison: Comparison) -> tuple[Colours, Colours]:
    """The routes' colours in each plan. A route and its successor have the same one."""
    a, b = comparison.plans
    new = route_colours(served_steps(b))
    successors = comparison.summary["moved"]["successors"]
    old = route_colours(served_steps(a))
    spare = [colour for colour in PALETTE if colour not in new.values()] if successors else []
    for route in old:
        if route in successors:
            old[route] = new[successors[route]]
        elif spare:
            old[route] = spare.pop(0)
    return old, new


def plan_maps(comparison: Comparison, colours: tuple[Colours, Colours]) -> list[str]:
    """Both maps show the same ground, unless the plans have no street in common."""
    summary = comparison.summary
    maps = []
    for side, plan, own_colours in zip("ab", comparison.plans, colours, strict=True):
        shown = comparison.plans if summary["moved"]["shared_m"] else (plan,)
        aspects = _ASPECTS_OF_HALF if len(shown) > 1 else (1, 1)
        drawing = Drawing(_frame(shown, aspects), _TYPE_SIZE_OF_HALF)
        _draw_routes(drawing, plan, own_colours)
        maps.append(drawing.svg(f"The routes of {summary[side]['name']}", Measures.of(summary)))
    return maps


def moved_map(comparison: Comparison) -> tuple[str, list[Key]]:
    summary = comparison.summary
    plan = comparison.plans[1]
    drawing = Drawing(_frame(comparison.plans, _ASPECTS_OF_WHOLE), _TYPE_SIZE_OF_WHOLE)
    drawing.streets(plan.streets)
    drawing.lines(served_steps(plan).geometry.to_numpy(), "same")
    has_routes = summary["moved"]["other_route_m"] is not None
    keys = [Key("same", "On the same route" if has_routes else "In both plans")]
    words = {
        ROUTE: "On another route" + (", on the same day" if summary["moved"]["other_day_m"] else ""),
        DAY: "On another day",
        ADDED: f"Only in {summary['b']['name']}",
        DROPPED: f"Only in {summary['a']['name']}",
    }
    for change, text in words.items():
        lines = comparison.moved.geometry[comparison.moved["change"] == change].to_numpy()
        if len(lines):
            drawing.lines(lines, f"moved-{change}", title=text)
            keys.append(Key(f"moved-{change}", text))
    drawing.street_names(plan.streets)
    return drawing.svg("The work that moved", Measures.of(summary)), keys


def _frame(plans: tuple[Contents, ...], aspects: tuple[float, float]) -> Frame:
    """Around the work. A depot across town would leave it small."""
    lines = np.concatenate([served_steps(plan).geometry.to_numpy() for plan in plans])
    return Frame.around(lines, Sheet.of(plans[-1]), aspects)


def _draw_routes(drawing: Drawing, plan: Contents, colours: Colours) -> None:
    for sector, shape in zip(plan.sectors["sector"], plan.sectors.geometry, strict=True):
        drawing.area(shape, colours[sector])
    drawing.streets(plan.streets)
    _label_sites(drawing, plan)
    days = day_names(plan)
    for route, steps in served_steps(plan).groupby("route", sort=False):
        lines = steps.geometry.to_numpy()
        name = route if days.get(route, "") in route else f"{route} {days[route]}"
        drawing.lines(lines, "route", colours[route], name)
        drawing.label(_from_the_middle(lines), name, colours[route])
    drawing.lines(plan.unserved.geometry.to_numpy(), "unserved", title="Not served")
    drawing.street_names(plan.streets)


def _label_sites(drawing: Drawing, plan: Contents) -> None:
    summary = plan.summary
    sites = [("Dump", position) for position in summary["dumps"]]
    if summary["start"]:
        sites.insert(0, ("Depot" if summary["settings"].get("depot") else "Start", summary["start"]))
    for name, (latitude, longitude) in sites:
        drawing.label(np.array([shapely.Point(longitude, latitude)]), name, _INK, "site")


def _from_the_middle(lines: Array) -> Array:
    """Some spots on the lines, those near their middle first."""
    spots = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    xy = shapely.get_coordinates(spots)
    order = np.argsort(np.abs(xy - np.median(xy, axis=0)).sum(axis=1))
    return spots[order[:: max(len(order) // _LABEL_SPOTS, 1)]]
