"""Can the routes be followed, and legally?"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents

Arc = tuple[str, str]


def step_faults(steps: pd.DataFrame, is_faulty: "Array | pd.Series", fault: str) -> Iterator[str]:
    for step in steps[np.asarray(is_faulty, bool)].itertuples():
        yield f"{step.route}, step {step.seq} ({step.name or step.segment}): {fault}"


def path_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    is_forward = (steps["direction"] == "forward").to_numpy()
    lines, drawn = steps["geometry"].to_numpy(), steps["street_geometry"].to_numpy()
    follows = (steps["route"] == steps["route"].shift()).to_numpy()
    tails = np.where(is_forward, steps["street_from_node"], steps["street_to_node"])
    heads = np.where(is_forward, steps["street_to_node"], steps["street_from_node"])
    touches = shapely.equals_exact(shapely.get_point(lines, 0), np.roll(shapely.get_point(lines, -1), 1))
    on_street = shapely.equals_exact(lines, np.where(is_forward, drawn, shapely.reverse(drawn)))
    is_open = np.where(is_forward, steps["street_forward"], steps["street_backward"])
    yield from step_faults(steps, ~on_street, "its line is not the street's")
    yield from step_faults(steps, follows & ~(touches & (tails == np.roll(heads, 1))), "a gap before it")
    yield from step_faults(steps, ~is_open, "goes the wrong way, or along a closed street")

    arcs: list[Arc] = list(zip(steps["segment"], steps["direction"], strict=True))
    banned = {tuple((segment, direction) for segment, direction in path) for path in plan.banned_turns}
    openers, sizes = {path[0] for path in banned}, {len(path) for path in banned}
    breaks = np.zeros(len(arcs), bool)
    for at in (at for at, arc in enumerate(arcs) if arc in openers):
        breaks[at] = any(tuple(arcs[at : at + n]) in banned and follows[at + 1 : at + n].all() for n in sizes)
    yield from step_faults(steps, breaks, "the turn after it is forbidden")
    if plan.summary["travel"] == "drive" and plan.summary["settings"]["u_turns"] == "dead-ends":
        turns_back = follows & (steps["segment"] == steps["segment"].shift()) & (is_forward != np.roll(is_forward, 1))
        for latitude, longitude in plan.summary["dumps"]:  # there is room to turn at a dump
            turns_back &= ~shapely.dwithin(shapely.get_point(lines, 0), shapely.Point(longitude, latitude), 2e-7)
        exits = _proper_exits(plan)
        has_way_on = [
            any(
                second != shapely.get_point(lines[at], 1) and (arcs[at - 1], arc) not in banned
                for arc, second in exits[tails[at]]
            )
            for at in np.flatnonzero(turns_back)
        ]
        yield from step_faults(steps[turns_back], np.array(has_way_on), "a U-turn that is not at a dead end")
    yield from _end_faults(plan, steps)


def _proper_exits(plan: Contents) -> dict[int, list[tuple[Arc, shapely.Point]]]:
    """For each node, the arcs that a truck may leave by, with the vertex that each heads for."""
    exits = defaultdict(list)
    for street in plan.streets[plan.streets["role"] != "minor"].itertuples():
        if street.forward:
            exits[street.from_node].append(((street.segment, "forward"), shapely.get_point(street.geometry, 1)))
        if street.backward:
            exits[street.to_node].append(((street.segment, "backward"), shapely.get_point(street.geometry, -2)))
    return exits


def _end_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each route's line and stops agree with its steps, and it starts and ends where it must."""
    start, end = plan.summary["start"], plan.summary["end"]
    route_lines = dict(zip(plan.routes["route"], plan.routes.geometry, strict=True))
    stops = {(stop.route, stop.kind): (stop.geometry.x, stop.geometry.y) for stop in plan.stops.itertuples()}
    for route, lines in steps.groupby("route")["geometry"]:
        xy, step = shapely.get_coordinates(lines.to_numpy(), return_index=True)
        if not np.array_equal(xy[np.append(True, step[1:] == step[:-1])], shapely.get_coordinates(route_lines[route])):
            yield f"{route}: its line in routes.geojson is not that of its steps"
        if (stops.get((route, "start")), stops.get((route, "end"))) != (tuple(xy[0]), tuple(xy[-1])):
            yield f"{route}: its start and end in stops.geojson are not those of its steps"
        if start and np.abs(xy[0] - start[::-1]).max() > 2e-6:
            yield f"{route}: does not leave from the common start"
        is_left_open = end == start and tuple(xy[0]) != tuple(xy[-1])
        if end and (is_left_open or np.abs(xy[-1] - end[::-1]).max() > 2e-6):
            yield f"{route}: does not {'return to the depot' if end == start else 'reach the given end'}"
