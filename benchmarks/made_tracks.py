"""GPS tracks made from a plan, of crews that leave some blocks out. It shares no code with what reads them."""

from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import shapely

import arcgis_route as ar
from arcgis_route.base.arrays import Array

START = pd.Timestamp("2025-03-31 11:00", tz="UTC")
_GLOBE = pyproj.Geod(ellps="WGS84")
_M_PER_DEGREE = 111_195
_LONGEST_BLOCK = 4  # steps


class Move(NamedTuple):
    segment: str
    from_node: int
    to_node: int
    xy: Array
    duration_s: float
    standing_s: float = 0  # of that, at its points
    points: int = 0
    then_s: float = 0  # at a stop after it


class MadeTracks(NamedTuple):
    fixes: pd.DataFrame
    skipped: set[tuple[str, str]]  # the route and the segment of the work that its crew never went along


def made_tracks(
    plan: ar.Plan, every_s: float, noise_m: float, skips: float, seed: int, steady_ms: float | None = None
) -> MadeTracks:
    """A track for each route.

    Args:
        plan: The routes.
        every_s: The time between two fixes.
        noise_m: The standard deviation of a fix, in each direction.
        skips: The chance that a block is left out, beginning at any one street with work.
        seed: For the noise and the blocks.
        steady_ms: The crews keep this speed. With none, they take the plan's times, give or take a third for each
            street, and stand still at points.
    """
    random = np.random.default_rng(seed)
    tables = []
    skipped = set()
    graph = _graph(plan)
    for number, (route, steps) in enumerate(plan.steps.groupby("route", sort=False), 1):
        served = steps["segment"][steps["action"] == "service"]
        moves = _without_blocks(_moves(plan, route), set(served), graph, skips, random)
        skipped |= {(route, segment) for segment in set(served) - {move.segment for move in moves}}
        tables.append(fixes_along(moves, every_s, noise_m, random, steady_ms).assign(vehicle=f"Truck {number}"))
    return MadeTracks(pd.concat(tables, ignore_index=True), skipped)


def _graph(plan: ar.Plan) -> "nx.DiGraph[int]":
    graph: nx.DiGraph[int] = nx.DiGraph()
    for street in plan.streets.sort_values("length_m", ascending=False).itertuples():
        xy = shapely.get_coordinates(street.geometry)
        duration_s = street.length_m / max(street.speed_kmh, 1) * 3.6
        if street.forward:
            move = Move(street.segment, street.from_node, street.to_node, xy, duration_s)
            graph.add_edge(street.from_node, street.to_node, move=move)
        if street.backward:
            move = Move(street.segment, street.to_node, street.from_node, xy[::-1], duration_s)
            graph.add_edge(street.to_node, street.from_node, move=move)
    return graph


def _moves(plan: ar.Plan, route: str) -> list[Move]:
    steps = plan.steps[plan.steps["route"] == route]
    nodes = plan.streets.set_index("segment").loc[steps["segment"], ["from_node", "to_node"]].to_numpy()
    stops_s = plan.stops[plan.stops["route"] == route].groupby("seq")["duration_s"].sum()
    moves = []
    for step, ends in zip(steps.itertuples(), nodes.tolist(), strict=True):
        from_node, to_node = ends if step.direction == "forward" else ends[::-1]
        standing_s = min(step.points * plan.summary["settings"].get("seconds_per_point", 0), 0.95 * step.duration_s)
        xy = shapely.get_coordinates(step.geometry)
        then_s = stops_s.get(step.seq, 0)
        moves.append(Move(step.segment, from_node, to_node, xy, step.duration_s, standing_s, step.points, then_s))
    return moves


def _without_blocks(
    moves: list[Move], served: set[str], graph: "nx.DiGraph[int]", skips: float, random: np.random.Generator
) -> list[Move]:
    """In place of a few steps, the crew takes the quickest way that avoids their work, where there is one."""
    kept = []
    at = 0
    while at < len(moves):
        block = moves[at : at + random.integers(1, _LONGEST_BLOCK + 1)]
        is_left_out = moves[at].segment in served and random.random() < skips
        way_round = _way_round(graph, block, served) if is_left_out else None
        kept += [moves[at]] if way_round is None else way_round
        at += 1 if way_round is None else len(block)
    return kept


def _way_round(graph: "nx.DiGraph[int]", block: list[Move], served: set[str]) -> list[Move] | None:
    avoided = {move.segment for move in block} & served

    def duration_s(_tail: int, _head: int, edge: dict[str, Move]) -> float | None:
        return None if edge["move"].segment in avoided else edge["move"].duration_s

    try:
        nodes = nx.bidirectional_dijkstra(graph, block[0].from_node, block[-1].to_node, duration_s)[1]
    except nx.NetworkXNoPath:
        return None
    return [graph.edges[edge]["move"] for edge in pairwise(nodes)]


def fixes_along(
    moves: list[Move], every_s: float, noise_m: float, random: np.random.Generator, steady_ms: float | None = None
) -> pd.DataFrame:
    """The columns are time, latitude and longitude."""
    xy = np.vstack([move.xy for move in moves])
    along_m = np.append(0, _GLOBE.inv(*xy[:-1].T, *xy[1:].T)[2].cumsum())
    ends_m = along_m[np.cumsum([len(move.xy) for move in moves]) - 1]
    knots = [(0.0, 0.0)]  # the time and the distance so far
    for move, end_m in zip(moves, ends_m, strict=True):
        now_s, start_m = knots[-1]
        if steady_ms:
            knots.append((now_s + (end_m - start_m) / steady_ms, end_m))
            continue
        slowness = random.uniform(2 / 3, 4 / 3)
        moving_s = slowness * (move.duration_s - move.standing_s)
        stood_s = 0.0
        for share in np.sort(random.random(move.points)):
            at_m = start_m + share * (end_m - start_m)
            knots.append((now_s + share * moving_s + stood_s, at_m))
            stood_s += slowness * move.standing_s / move.points
            knots.append((now_s + share * moving_s + stood_s, at_m))
        knots += [(now_s + moving_s + stood_s, end_m), (now_s + moving_s + stood_s + move.then_s, end_m)]

    knots_s, knots_m = np.array(knots).T
    times_s = np.arange(0, knots_s[-1] + every_s, every_s)
    at_m = np.interp(times_s, knots_s, knots_m)
    noise = random.normal(0, noise_m / _M_PER_DEGREE, (2, len(times_s)))
    latitude = np.interp(at_m, along_m, xy[:, 1])
    longitude = np.interp(at_m, along_m, xy[:, 0]) + noise[0] / np.cos(np.radians(latitude))
    times = START + pd.to_timedelta(times_s, unit="s")
    return pd.DataFrame({"time": times, "latitude": (latitude + noise[1]).round(6), "longitude": longitude.round(6)})
