"""One route, as its crew gets it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.base.wording import clock
from arcgis_route.formats.names import file_names
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.cues import Cue, find_cues
from arcgis_route.plan.directions.junctions import Junctions
from arcgis_route.plan.directions.voice import Voice
from arcgis_route.request.style import Style


@dataclass(frozen=True)
class Crew:
    name: str
    file_name: str
    figures: dict[str, Any]  # its row of plan.json's routes
    steps: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    cues: list[Cue]
    voice: Voice

    @cached_property
    def _vertices(self) -> tuple[Array, Array]:
        """Each vertex once, and the one at which each step begins."""
        xy, step = shapely.get_coordinates(self.steps.geometry.to_numpy(), return_index=True)
        return xy[np.append(True, step[1:] == step[:-1])], offsets(np.bincount(step) - 1)

    def line(self, first: int = 0, end: int | None = None) -> Array:
        """The longitudes and latitudes along some steps. With no steps, the one spot between two."""
        xy, bounds = self._vertices
        return xy[bounds[first] : bounds[-1 if end is None else end] + 1]

    def stop_name(self, stop: Any) -> str:
        return " ".join(filter(None, [self.voice.words[stop.kind.capitalize()], (stop.name or "").partition(" ")[2]]))

    def cue_sheet(self) -> list[dict[str, Any]]:
        """Headings and units are the crew's."""
        voice, words = self.voice, self.voice.words
        return [
            {
                words["Step"]: number,
                words["Direction"]: voice.say(cue),
                words["Street"]: cue.street,
                words["Side"]: words[f"side_{cue.side}"] if cue.side else "",
                f"{words['Length']} ({voice.short[0]})": round(cue.length_m / voice.short[1]),
                words["Points"]: cue.points,
                f"{words['Load']} ({voice.weight[0]})": round(cue.load / voice.weight[1]) * (cue.first < cue.end),
                f"{words['Distance']} ({voice.long[0]})": round(float(cue.at_m + cue.length_m) / voice.long[1], 2),
                f"{words['Time']} (h:mm)": clock(cue.at_s + cue.duration_s),
            }
            for number, cue in enumerate(self.cues, 1)
        ]


def crew_file_names(plan: Contents) -> dict[str, str]:
    names = [route["route"] for route in plan.summary["routes"]]
    return dict(zip(names, file_names(names), strict=True))


def crews_of(plan: Contents, style: Style) -> list[Crew]:
    junctions, voice = Junctions(plan.streets, plan.summary["travel"] == "drive"), Voice(plan.summary, style)
    steps, stops, files = plan.steps.groupby("route"), plan.stops.groupby("route"), crew_file_names(plan)
    crews = []
    for route in plan.summary["routes"]:
        name = route["route"]
        own = steps.get_group(name).sort_values("seq"), stops.get_group(name)
        crews.append(Crew(name, files[name], route, *own, find_cues(*own, junctions), voice))
    return crews
