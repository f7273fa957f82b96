"""The speeds and times that would have made the plan's hours come true.

A fix says little of the moment at which a crew left one street for the next. So each shift is cut into windows of
several minutes, and their real times are fitted to three planned ones: moving while serving, standing at points, and
travelling.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from arcgis_route.compare.driven.assign import Shift
from arcgis_route.compare.driven.factors import fitted_factors
from arcgis_route.compare.driven.matching.passes import Pass
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.verdicts import DRIVEN, Verdict
from arcgis_route.compare.driven.work import Service
from arcgis_route.plan.contents import Contents

_WINDOW_S = 600  # of planned time
_LONGEST_WINDOW_S = 1800
_NEAR_PASSES = 6
_FEWEST_WINDOWS = 6
_NOISE_M = 30  # a shorter pass over part of a segment is the fixes straying, and no travel
_DUMP_WITHIN_M = 150
_STILL_WITHIN_M = 50
_SHORTEST_UNLOAD_S = 120

_FEWEST_PASSES = 8  # along the segments of a street, for its speed to be given
_LEAST_SAMPLE_S = 180
_LEAST_TIME_SHARE = 0.6  # of the planned: a crew that sped is no reason to plan for that
_WORTH_CORRECTING = 0.15
_LONGEST_WAIT_S = 240  # a pass that is later than planned by more holds a stop, and not traffic


class _Planned(NamedTuple):
    """The plan's seconds for a pass."""

    moving_s: float = 0
    at_points_s: float = 0
    travel_s: float = 0  # with the turns


class Timer:
    """Sets the passes of the shifts that drove a route beside their planned times."""

    def __init__(self, plan: Contents, graph: StreetGraph, shifts: list[Shift], verdicts: list[Verdict]) -> None:
        self._plan = plan
        self._graph = graph
        self._settings = plan.summary["settings"]
        self._shifts = [shift for shift in shifts if shift.routes and shift.drive.track.has_clock]
        self._served: dict[Pass, list[Service]] = defaultdict(list)
        for verdict in verdicts:
            if verdict.status == DRIVEN:
                self._served[verdict.witnesses[0].along].append(verdict.service)
        stops = graph.plane.to_metres(plan.stops.geometry.to_numpy())
        self._by_stops = set(graph.tree.query(stops, "dwithin", _DUMP_WITHIN_M)[1].tolist())  # where crews linger
        travel = plan.steps[plan.steps["action"] != "service"]
        arcs = [graph.ids.get_indexer(travel["segment"]), (travel["direction"] == "forward").to_numpy()]
        self._travel_s: dict[tuple[int, bool], float] = travel["duration_s"].groupby(arcs).median().to_dict()

    def rates(self) -> dict[str, Any]:
        """By the keyword of each option, its `planned` and its `real` value. `travel_time` is a factor."""
        rates = self._fitted_rates()
        if unloads_s := list(self._unloads_s()):
            rates["unload_time"] = {"planned": self._settings["unload_s"], "real": round(np.median(unloads_s))}
        return rates

    def _fitted_rates(self) -> dict[str, Any]:
        windows = np.array([window for shift in self._shifts for window in self._windows(shift)])
        if len(windows) < _FEWEST_WINDOWS or not self._served:
            return {}
        real_s = windows[:, 0]
        planned_s = windows[:, 1:]
        rates = {}
        if self._plan.summary["travel"] == "walk" and not self._settings.get("service_speed"):
            walking_s = planned_s[:, 0] + planned_s[:, 2]
            walking, at_points = fitted_factors(real_s, np.column_stack([walking_s, planned_s[:, 1]]))
            speed = self._settings["walk_speed"]
            rates["walk_speed"] = {"planned": speed, "real": round(speed / walking, 1)}
        else:
            moving, at_points, travel = fitted_factors(real_s, planned_s)
            served = [service for services in self._served.values() for service in services]
            speed = float(3.6 * sum(each.length_m for each in served) / sum(each.moving_s for each in served))
            planned_speed = self._settings.get("service_speed") or round(speed, 1)
            rates["service_speed"] = {"planned": planned_speed, "real": round(speed / moving, 1)}
            rates["travel_time"] = {"planned": 1, "real": round(travel, 2)}
        if planned_s[:, 1].any():
            seconds = self._settings["seconds_per_point"]
            rates["seconds_per_point"] = {"planned": seconds, "real": round(seconds * at_points, 1)}
        return rates

    def _windows(self, shift: Shift) -> Iterator[list[float]]:
        """The real seconds of each, and then its planned seconds of each kind."""
        planned_s = np.zeros(len(_Planned._fields))
        start_s = shift.drive.passes[0].time_s[0]
        segments = [each.segment for each in shift.drive.passes]
        for end, each in enumerate(shift.drive.passes, 1):
            planned_s += self._planned(each)
            # The work on a street may be spread over several passes, which must share a window.
            lately = set(segments[max(end - _NEAR_PASSES, 0) : end])
            comes_back = not lately.isdisjoint(segments[end : end + _NEAR_PASSES])
            if planned_s.sum() >= (_LONGEST_WINDOW_S if comes_back else _WINDOW_S):
                yield [each.time_s[-1] - start_s, *planned_s]
                planned_s[:] = 0
                start_s = each.time_s[-1]

    def _planned(self, along: Pass) -> _Planned:
        if services := self._served.get(along):
            moving_s = sum(service.moving_s for service in services)
            at_points_s = sum(service.at_points_s for service in services)
            turns_s = sum(service.planned_s for service in services) - moving_s - at_points_s
            return _Planned(moving_s, at_points_s, max(turns_s, 0))
        length_m = self._graph.length_m[along.segment]
        whole_s = self._travel_s.get((along.segment, along.is_forward))
        if along.length_m < min(_NOISE_M, 0.9 * length_m):
            return _Planned()
        if whole_s is None or along.length_m < length_m / 2:
            return _Planned(travel_s=along.length_m / max(self._graph.speed_ms[along.segment], 1))
        return _Planned(travel_s=whole_s)

    def _unloads_s(self) -> Iterator[float]:
        """The length of each visit to a dump, but for one that begins or ends a shift."""
        dumps = self._plan.stops.geometry[self._plan.stops["kind"] == "dump"].to_numpy()
        for dump in np.unique(self._graph.to_metres(shapely.get_coordinates(dumps)), axis=0):
            for shift in self._shifts:
                track = shift.drive.track
                is_near = np.hypot(*(track.xy - dump).T) <= _DUMP_WITHIN_M
                visits = np.flatnonzero(np.diff(is_near, prepend=False, append=False)).reshape(-1, 2)
                for first, end in visits[(visits[:, 0] > 0) & (visits[:, 1] < len(is_near))]:
                    is_still = (
                        np.hypot(*(track.xy[first:end] - np.median(track.xy[first:end], axis=0)).T) < _STILL_WITHIN_M
                    )
                    times_s = track.time_s[first:end][is_still]
                    if len(times_s) and np.ptp(times_s) >= _SHORTEST_UNLOAD_S:
                        yield float(np.ptp(times_s))

    def street_speeds(self) -> dict[int, float]:
        """The km/h of travel on each segment of the streets where that clearly differed from the plan's."""
        if self._plan.summary["travel"] != "drive":
            return {}
        streets = list(zip(self._plan.streets["name"], self._plan.streets["highway"], strict=True))
        passes_on = defaultdict(list)
        for shift in self._shifts:
            for each in self._plain_travel(shift):
                passes_on[streets[each.segment]].append(each)
        speeds: dict[int, float] = {}
        for (name, _), passes in passes_on.items():
            if not name or len(passes) < _FEWEST_PASSES:
                continue
            rolling_s = np.array([each.length_m / self._graph.speed_ms[each.segment] for each in passes])
            late_s = np.array([each.duration_s - self._planned(each).travel_s for each in passes])
            lateness = late_s.sum() / rolling_s.sum()
            error = np.linalg.norm(late_s - lateness * rolling_s) / rolling_s.sum()
            if rolling_s.sum() >= _LEAST_SAMPLE_S and abs(lateness) >= _WORTH_CORRECTING + 2 * error:
                factor = max(1 + lateness, _LEAST_TIME_SHARE)
                speeds |= {each.segment: round(3.6 * self._graph.speed_ms[each.segment] / factor, 1) for each in passes}
        return speeds

    def _plain_travel(self, shift: Shift) -> Iterator[Pass]:
        """The whole passes of planned travel. Those within a fix of some work are left out: they share its time."""
        passes = shift.drive.passes
        margin_s = 2 * np.median(np.diff(shift.drive.track.time_s))
        work_s = np.array([(each.time_s[0], each.time_s[-1]) for each in passes if each in self._served]).reshape(-1, 2)
        for each in passes:
            is_whole = each.length_m > 0.9 * self._graph.length_m[each.segment]
            if not is_whole or each.segment in self._by_stops or (each.segment, each.is_forward) not in self._travel_s:
                continue
            is_near_work = (work_s[:, 0] - margin_s < each.time_s[-1]) & (each.time_s[0] < work_s[:, 1] + margin_s)
            if not is_near_work.any() and each.duration_s - self._planned(each).travel_s < _LONGEST_WAIT_S:
                yield each
