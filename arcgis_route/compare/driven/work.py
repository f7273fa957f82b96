"""What a plan asks of its crews, in the numbering of the street graph."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.matching.viterbi import HABITS, Habits
from arcgis_route.plan.contents import Contents

_OTHER_SIDE = {"left": "right", "right": "left", "both": "both"}


class Service(NamedTuple):
    """A step that serves its segment, or one kerb of it."""

    step: int  # its row of the plan's steps
    route: str
    segment: int
    is_forward: bool
    side: str  # of the street as it is drawn
    length_m: float
    planned_s: float
    moving_s: float  # of that, at the speed of serving
    at_points_s: float  # the rest is the turn onto it
    point_rows: Array  # of the plan's points
    points_along_m: Array


@dataclass(frozen=True)
class Work:
    services: list[Service]
    by_route: dict[str, list[Service]]
    paths: dict[str, set[int]]  # the segments that each route takes, to serve them or not
    has_work: Array  # marks the segments that some route serves
    drives: bool
    habits: Habits


def work_of(plan: Contents, graph: StreetGraph) -> Work:
    steps = plan.steps.reset_index(drop=True)
    segments = graph.ids.get_indexer(steps["segment"])
    points = plan.points
    point_segments = graph.ids.get_indexer(points["segment"])
    along_m = shapely.line_locate_point(graph.lines[point_segments], graph.plane.to_metres(points.geometry.to_numpy()))
    rows_on = points.groupby(["route", "segment"]).indices if len(points) else {}
    point_sides = points["side"].to_numpy()

    settings = plan.summary["settings"]
    service_ms = (settings.get("service_speed") or np.inf) / 3.6

    services = []
    for step in steps[steps["action"] == "service"].itertuples():
        is_forward = step.direction == "forward"
        side = step.side if is_forward else _OTHER_SIDE[step.side]
        rows = rows_on.get((step.route, step.segment), np.empty(0, int))
        if side != "both":
            rows = rows[point_sides[rows] != _OTHER_SIDE[side]]
        moving_s = step.length_m / min(graph.speed_ms[segments[step.Index]], service_ms)
        at_points_s = min(step.points * settings.get("seconds_per_point", 0), max(step.duration_s - moving_s, 0))
        services.append(
            Service(
                step=step.Index,
                route=step.route,
                segment=int(segments[step.Index]),
                is_forward=is_forward,
                side=side,
                length_m=step.length_m,
                planned_s=step.duration_s,
                moving_s=moving_s,
                at_points_s=at_points_s,
                point_rows=rows,
                points_along_m=along_m[rows],
            )
        )
    by_route: dict[str, list[Service]] = {route: [] for route in plan.routes["route"]}
    for service in services:
        by_route[service.route].append(service)
    return Work(
        services=services,
        by_route=by_route,
        paths={route: set(segments[rows].tolist()) for route, rows in steps.groupby("route").indices.items()},
        has_work=np.isin(np.arange(len(graph.ids)), [service.segment for service in services]),
        drives=plan.summary["travel"] != "walk",
        habits=HABITS[plan.summary["travel"]],
    )
