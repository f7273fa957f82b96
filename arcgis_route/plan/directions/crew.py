"""One route, as its crew gets it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.base.clock import time_text
from arcgis_route.base.wording import clock
from arcgis_route.formats.names import file_names
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.cues import Cue, Marks, find_cues, site_name
from arcgis_route.plan.directions.street_view import StreetView
from arcgis_route.plan.directions.voice import Voice
from arcgis_route.plan.schema import layer
from arcgis_route.request.style import Style


class NamedStop(NamedTuple):
    name: str  # in the crew's language
    point: shapely.Point


class _Vertices(NamedTuple):
    xy: Array  # of the whole route, with the vertex between two steps only once
    first: Array  # the vertex at which each step begins, and then the last


@dataclass(frozen=True)
class Crew:
    """A route with its cues, and the voice that says them."""

    name: str
    file_name: str  # without a suffix
    figures: dict[str, Any]  # its row of plan.json's routes
    steps: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    cues: list[Cue]
    voice: Voice

    @cached_property
    def _vertices(self) -> _Vertices:
        xy, step = shapely.get_coordinates(self.steps.geometry.to_numpy(), return_index=True)
        is_new_vertex = np.append(True, step[1:] == step[:-1])
        return _Vertices(xy[is_new_vertex], offsets(np.bincount(step) - 1))

    def line(self, first: int = 0, end: int | None = None) -> Array:
        """The longitudes and latitudes along the steps `first` to `end` - 1. With no steps, the spot between two."""
        xy, first_vertex = self._vertices
        last_vertex = first_vertex[-1 if end is None else end]
        return xy[first_vertex[first] : last_vertex + 1]

    def named_stops(self) -> list[NamedStop]:
        named = []
        for stop in self.stops.itertuples():
            word = self.voice.words[stop.kind.capitalize()]
            name = site_name(stop.name)
            named.append(NamedStop(f"{word} {name}" if name.isdigit() else name or word, stop.geometry))
        return named

    def cue_sheet(self) -> list[dict[str, object]]:
        """A row for each cue, with the crew's own headings and units."""
        voice = self.voice
        words = voice.words
        return [
            {
                words["Step"]: number,
                words["Direction"]: voice.say(cue),
                words["Street"]: cue.street,
                words["Side"]: words[f"side_{cue.side}"] if cue.side else "",
                f"{words['Length']} ({voice.short.name})": round(cue.length_m / voice.short.size),
                words["Points"]: cue.points,
                f"{words['Load']} ({voice.weight.name})": 0 if cue.is_stop else round(cue.load / voice.weight.size),
                f"{words['Distance']} ({voice.long.name})": round((cue.at_m + cue.length_m) / voice.long.size, 2),
                f"{words['Time']} (h:mm)": clock(cue.at_s + cue.duration_s),
                **({} if cue.clock_s is None else {words["Clock"]: time_text(cue.clock_s)}),
            }
            for number, cue in enumerate(self.cues, 1)
        ]


def crew_file_names(plan: Contents) -> dict[str, str]:
    """For each route, the name of its files without their suffix."""
    names = [route["route"] for route in plan.summary["routes"]]
    return dict(zip(names, file_names(names), strict=True))


def crews_of(plan: Contents, style: Style) -> list[Crew]:
    """A Crew for each route, in the order of plan.json."""
    view = StreetView(plan.streets, drives=plan.summary["travel"] == "drive")
    voice = Voice(plan.summary, style)
    files = crew_file_names(plan)
    steps_by_route = plan.steps.groupby("route")
    stops_by_route = plan.stops.groupby("route")
    marks = _marks(plan)
    crews = []
    for figures in plan.summary["routes"]:
        name = figures["route"]
        steps = steps_by_route.get_group(name).sort_values("seq")
        stops = stops_by_route.get_group(name)
        crews.append(Crew(name, files[name], figures, steps, stops, find_cues(steps, stops, marks[name], view), voice))
    return crews


def _marks(plan: Contents) -> dict[str, Marks]:
    """By route."""
    has_depot = (
        bool(plan.summary["settings"].get("depot") or plan.summary.get("sites")) and plan.summary["travel"] == "drive"
    )
    marks = {route: Marks(turn_arounds={}, has_depot=has_depot, on_foot={}) for route in plan.routes["route"]}
    for route, seq, kind in plan.turn_arounds[["route", "seq", "kind"]].to_numpy():
        marks[route].turn_arounds[seq - 1] = kind
    for route, seq, name in plan.pull_outs.dropna(subset="route")[["route", "seq", "name"]].to_numpy():
        marks[route].on_foot.setdefault(seq - 1, []).append(name or "")
    return marks


def directions_layer(crews: list[Crew]) -> gpd.GeoDataFrame:
    """A point for each cue, where it begins."""
    rows = []
    spots = []
    for crew in crews:
        for number, cue in enumerate(crew.cues, 1):
            spots.append(crew.line(cue.first, cue.first)[0])
            rows.append(
                {
                    **vars(cue),
                    "route": crew.name,
                    "cue": number,
                    "seq": cue.first if cue.is_stop else cue.first + 1,  # a stop has that of the step before it
                    "turn": cue.manoeuvre,
                    "instruction": crew.voice.say(cue),
                    "name": cue.street,
                }
            )
    return layer("directions", shapely.points(spots), **pd.DataFrame(rows).round(2))
