"""The plan as a hint to which way a crew went between two fixes."""

from collections import defaultdict

import geopandas as gpd
import numpy as np

from arcgis_route.compare.driven.matching.street_graph import StreetGraph

_MOST_STEPS = 40  # between two fixes

Arc = tuple[int, int]  # a segment, and the end towards which it is travelled


class PlannedPaths:
    """The routes' steps, as arcs."""

    def __init__(self, graph: StreetGraph, steps: gpd.GeoDataFrame) -> None:
        segments = graph.ids.get_indexer(steps["segment"])
        towards = np.where(steps["direction"] == "forward", 1, 0)
        self.is_planned = np.isin(np.arange(len(graph.ids)), segments)
        self.is_served = np.isin(np.arange(len(graph.ids)), segments[steps["action"] == "service"])
        self._arcs: list[Arc] = list(zip(segments.tolist(), towards.tolist(), strict=True))
        self._routes = steps["route"].tolist()
        self._steps_on: dict[int, list[int]] = defaultdict(list)
        for step, segment in enumerate(segments.tolist()):
            self._steps_on[segment].append(step)

    def between(self, first_segment: int, last_segment: int) -> set[tuple[Arc, ...]]:
        """Each short run of a route's steps that leads from the one segment to the other, with those two."""
        runs = set()
        for first in self._steps_on.get(first_segment, ()):
            last = next((step for step in self._steps_on.get(last_segment, ()) if step > first), None)
            if last and last - first <= _MOST_STEPS and self._routes[first] == self._routes[last]:
                runs.add(tuple(self._arcs[first : last + 1]))
        return runs
