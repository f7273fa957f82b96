"""Can the routes be followed, and legally?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.check.turns import classify_turns, listed_kinds
from arcgis_route.plan.contents import Contents

SAME_PLACE_DEGREES = 2e-6  # about 20 cm


def path_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    yield from _line_faults(steps)
    yield from step_faults(steps, _begins_banned_turn(plan, steps), "the turn after it is forbidden")
    if plan.summary["travel"] == "drive" and plan.summary["settings"]["u_turns"] == "dead-ends":
        has_no_room = (listed_kinds(plan, steps) != "turning_circle").to_numpy()
        yield from step_faults(
            steps, classify_turns(plan, steps).is_u_turn & has_no_room, "a U-turn that is not at a dead end"
        )
    yield from _end_faults(plan, steps)


def _line_faults(steps: pd.DataFrame) -> Iterator[str]:
    """Each step runs along its street in an open direction, from where the step before it ended."""
    is_forward = steps["is_forward"].to_numpy()
    lines = steps["geometry"].to_numpy()
    drawn = steps["street_geometry"].to_numpy()

    is_on_street = shapely.equals_exact(lines, np.where(is_forward, drawn, shapely.reverse(drawn)))
    yield from step_faults(steps, ~is_on_street, "its line is not the street's")

    shares_vertex = shapely.equals_exact(shapely.get_point(lines, 0), np.roll(shapely.get_point(lines, -1), 1))
    shares_node = steps["tail"] == np.roll(steps["head"], 1)
    yield from step_faults(steps, steps["follows"] & ~(shares_vertex & shares_node), "a gap before it")

    is_open = np.where(is_forward, steps["street_forward"], steps["street_backward"])
    yield from step_faults(steps, ~is_open, "goes the wrong way, or along a closed street")


def _begins_banned_turn(plan: Contents, steps: pd.DataFrame) -> Array:
    """Which steps are the first of a sequence that turns.json forbids."""
    arcs = list(zip(steps["segment"], steps["direction"], strict=True))
    follows = steps["follows"].to_numpy()
    banned = {tuple(map(tuple, path)) for path in plan.banned_turns if path}
    first_arcs = {path[0] for path in banned}
    sizes = {len(path) for path in banned}
    found = np.zeros(len(arcs), bool)
    for at, arc in enumerate(arcs):
        if arc not in first_arcs:
            continue
        for size in sizes:
            if tuple(arcs[at : at + size]) in banned and follows[at + 1 : at + size].all():
                found[at] = True
    return found


def _end_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each route's line and stops agree with its steps, and it starts and ends where it must."""
    start = plan.summary["start"]
    end = plan.summary["end"]
    sites = {site["name"]: site["position"] for site in plan.summary.get("sites", ()) if site["kind"] != "dump"}
    trucks = {truck["name"]: truck for truck in plan.summary["fleet"] or ()}
    figures = {row["route"]: row for row in plan.summary["routes"]}
    if (plan.summary["settings"].get("depot") or sites) and not start and len(sites) < 2:
        yield "plan.json has a depot among its settings, but no start"
    route_lines = dict(zip(plan.routes["route"], plan.routes.geometry, strict=True))
    stops = {(stop.route, stop.kind): (stop.geometry.x, stop.geometry.y) for stop in plan.stops.itertuples()}
    for route, lines in steps.groupby("route")["geometry"]:
        xy, step = shapely.get_coordinates(lines.to_numpy(), return_index=True)
        is_new_vertex = np.append(True, step[1:] == step[:-1])
        if not np.array_equal(xy[is_new_vertex], shapely.get_coordinates(route_lines[route])):
            yield f"{route}: its line in routes.geojson is not that of its steps"

        first = tuple(xy[0])
        last = tuple(xy[-1])
        if stops.get((route, "start")) != first or stops.get((route, "end")) != last:
            yield f"{route}: its start and end in stops.geojson are not those of its steps"
        if sites:
            row = figures[route]
            yield from _base_faults(row, trucks.get(row["vehicle"], row), sites, xy)
        if start and _is_away(xy[0], start):
            yield f"{route}: does not leave from the common start"
        if not end:
            continue
        if end == start and (first != last or _is_away(xy[-1], end)):
            yield f"{route}: does not return to the depot"
        elif _is_away(xy[-1], end):
            yield f"{route}: does not reach the given end"


def _base_faults(
    route: dict[str, Any], truck: dict[str, Any], sites: dict[str, list[float]], xy: Array
) -> Iterator[str]:
    """A route runs between the sites that it names, and those are its truck's."""
    for key, spot, verb in (("depot", xy[0], "leave from"), ("end", xy[-1], "end at")):
        name = truck.get(key)
        if name not in sites or route.get(key) != name or _is_away(spot, sites[name]):
            yield f"{route['route']}: does not {verb} {name}"


def _is_away(xy: Array, latitude_longitude: list[float]) -> bool:
    return np.abs(xy - latitude_longitude[::-1]).max() > SAME_PLACE_DEGREES
