"""The streets behind the form of a new plan. The last ones read are kept, to place the user's points on."""

from threading import Lock
from typing import NamedTuple

from arcgis_route import Progress, StreetNetwork
from arcgis_route.api.previews import preview_streets
from arcgis_route.request.commands import network_request
from arcgis_route.request.layer import LayerOptions
from arcgis_route_planner.folder import Folder

# The options that change how the streets look. The area to serve is left out, since it is drawn on them.
KEYWORDS = ("area", "bbox", "buffer", "travel", *LayerOptions.model_fields)


class Streets(NamedTuple):
    network: StreetNetwork
    messages: list[str]  # how they were read


class StreetCache:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._lock = Lock()
        self._last: tuple[dict[str, object], Streets] | None = None

    def read(self, options: dict[str, object]) -> Streets:
        wanted = {keyword: options.get(keyword) for keyword in KEYWORDS}
        with self._lock:
            if self._last is None or self._last[0] != wanted:
                heard: list[Progress] = []
                network = preview_streets(network_request(wanted), heard.append)
                messages = [self._folder.shortened(each.message) for each in heard if each.fraction is None]
                self._last = wanted, Streets(network, messages)
            return self._last[1]
