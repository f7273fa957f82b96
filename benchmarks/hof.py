"""The matcher of `driven` on 263 real car tracks from Hof, Germany, whose true paths are known.

No map goes with the tracks, so the streets are the true paths of them all, and every one is two-way.
"""

import time
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from arcgis_route.compare.driven.matching.passes import follow
from arcgis_route.compare.driven.matching.planned_paths import PlannedPaths
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.matching.tracks import Track
from arcgis_route.compare.driven.matching.viterbi import HABITS
from benchmarks.cases import Rows, data_folder

_INTERVALS_S = (0, 10, 60)  # 0 keeps every fix
_SAME_LINE_M = 1.0


class Hof(NamedTuple):
    graph: StreetGraph
    tracks: list[Track]
    true_paths: list[shapely.Geometry]  # on the graph's plane


def read_hof(every_s: float) -> Hof:
    folder = data_folder() / "gps" / "hof"
    truth = pd.read_csv(folder / "ground_truth.csv")
    paths = shapely.from_wkt(truth["WKT"].to_numpy())
    graph = StreetGraph(_streets(paths))
    fixes = pd.read_csv(folder / "points.csv")
    fixes["time_s"] = (pd.to_datetime(fixes["time"]) - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    tracks = []
    for number in truth["id"]:
        own = fixes[fixes["id"] == number]
        if every_s:
            is_kept = ~((own["time_s"] - own["time_s"].iloc[0]) // every_s).duplicated()
            own = own[is_kept | (own.index == own.index[-1])]
        xy = graph.to_metres(shapely.get_coordinates(shapely.from_wkt(own["geometry"].to_numpy())))
        tracks.append(Track(str(number), xy, own["time_s"].to_numpy(), has_clock=True))
    return Hof(graph, tracks, list(graph.plane.to_metres(paths)))


def _streets(paths: np.ndarray) -> gpd.GeoDataFrame:
    """The paths also have a vertex wherever a fix met them. The map's own are told by having only 7 decimals."""
    edges: Counter[tuple[tuple[float, ...], ...]] = Counter()
    for line in shapely.get_parts(shapely.line_merge(paths, directed=True)):
        xy = shapely.get_coordinates(line)
        is_kept = (np.abs(xy - xy.round(7)) < 1e-11).all(axis=1)
        is_kept[[0, -1]] = True
        edges.update(tuple(sorted(pair)) for pair in pairwise(map(tuple, xy[is_kept].round(7))) if pair[0] != pair[1])
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(edges))))
    ends = [vertex for line in lines for vertex in (line.coords[0], line.coords[-1])]
    nodes = pd.factorize(pd.Series(ends))[0].reshape(-1, 2)
    columns = {"from_node": nodes[:, 0], "to_node": nodes[:, 1], "forward": True, "backward": True, "speed_kmh": 50.0}
    return gpd.GeoDataFrame({"segment": np.arange(len(lines)).astype(str), **columns}, geometry=lines)


def scores(hof: Hof, matched: list[shapely.Geometry]) -> dict[str, float]:
    """How much of the true paths the matched ones cover, and how much of the matched ones is off the true."""
    true = shapely.union_all(np.array(hof.true_paths, object)[:, None], axis=1, grid_size=0.01)
    found = shapely.union_all(np.array(matched, object)[:, None], axis=1, grid_size=0.01)
    covered_m = shapely.length(shapely.intersection(true, shapely.buffer(found, _SAME_LINE_M))).sum()
    extra_m = shapely.length(shapely.difference(found, shapely.buffer(true, _SAME_LINE_M))).sum()
    true_m = shapely.length(true).sum()
    return {"true_matched_%": round(100 * covered_m / true_m, 1), "extra_%": round(100 * extra_m / true_m, 1)}


def run_hof(_only: list[str] | None, _seconds: float | None, _workers: int, _seed: int) -> Rows:
    for every_s in _INTERVALS_S:
        hof = read_hof(every_s)
        no_plan = PlannedPaths(hof.graph, gpd.GeoDataFrame({"segment": [], "direction": [], "route": [], "action": []}))
        began_s = time.process_time()
        drives = [follow(hof.graph, no_plan, track, HABITS["drive"]) for track in hof.tracks]
        cpu_s = time.process_time() - began_s
        matched = [
            shapely.MultiLineString(
                [
                    substring(hof.graph.lines[each.segment], *each.span_m)
                    for each in drive.passes
                    if each.length_m > 0.01
                ]
            )
            for drive in drives
        ]
        fixes = sum(len(track.xy) for track in hof.tracks)
        yield {"every_s": every_s or "as recorded", "fixes": fixes, **scores(hof, matched), "cpu_s": round(cpu_s, 1)}
