"""All that the page shows of one plan. Each layer is worked out once for each revision."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from threading import RLock
from typing import Any

import shapely

from arcgis_route import Plan
from arcgis_route.api.editing import EditSession
from arcgis_route.api.saved import PALETTE, route_colours
from arcgis_route.base.wording import TURN_AROUND_PLACES
from arcgis_route_maps.overview_day import day_data
from arcgis_route_planner.folder import MissingError
from arcgis_route_planner.layers import day_changes_layer, features, points_layer, steps_layer, streets_layer
from arcgis_route_planner.saved_view import SavedView

_AS_SAVED = (
    "job",
    "travel",
    "source",
    "clock",
    "credit",
    "comparison",
    "day_changes",
    "route_count_reason",
)  # keys of plan.json


class Scene:
    """A layer that is already known needs no lock, so a page can be loaded again while a long edit is running.

    Args:
        plan: As it was saved.
        stamp: The revision of that.
        lock: Must be held to read the session.
    """

    def __init__(self, plan: Plan, stamp: str, lock: RLock) -> None:
        self.saved = plan
        self._lock = lock
        self._day = day_data(plan)  # the sites, and the streets that have hours
        saved = SavedView(plan, stamp)
        self._source: SavedView | EditSession = saved
        self._view = saved.describe()
        self._colours = route_colours(plan.steps[plan.steps["action"] == "service"])
        self._layers: dict[str, str] = {}  # as JSON
        self._revisions: dict[str, str] = {}  # of those layers

    @property
    def revision(self) -> str:
        return self._view["revision"]

    def follow(self, session: EditSession) -> None:
        """Show the session as it is now. The caller holds the lock."""
        view = session.view().model_dump(mode="json")
        self._colour_new_routes(view["routes"])
        self._source = session
        self._view = view

    def describe(self) -> dict[str, Any]:
        summary = self.saved.summary
        view = self._view
        return {
            **view,
            **{key: summary.get(key) for key in _AS_SAVED},
            "routes": [route | {"colour": self._colours[route["name"]]} for route in view["routes"]],
            # A session has only the warnings that edits bring. The others come with a whole plan.
            "saved_notes": [note for note in summary["notes"] if note not in view["notes"]],
            "units": summary["settings"]["units"],
            "has_fleet": bool(summary["fleet"]),
            "sites": self._day["sites"],
            "palette": PALETTE,
            "turn_around_places": TURN_AROUND_PLACES,
        }

    def streets(self) -> str:
        def build() -> dict[str, object]:
            return {"streets": streets_layer(self._source.streets()), "points": points_layer(self._source.points())}

        return self._layer("streets", lambda: self._view["streets_revision"], build)

    def route(self, name: str) -> str:
        return self._route_layer("steps", name, lambda: steps_layer(self._source.steps(name)))

    def stops(self, name: str) -> str:
        return self._route_layer("stops", name, lambda: features(self._source.stops(name)))

    def marks(self) -> str:
        def build() -> dict[str, object]:
            schedule = self.saved.schedule
            return {
                "unserved": features(self._source.unserved()),
                "corrections": features(self._source.corrections()),
                "sectors": features(self._source.sectors()),
                "limits": self._day["limits"],
                "obstacles": features(self.saved.obstacles),
                "late": features(schedule[(schedule["late_days"] > 0) & schedule["days"].notna()]),
            }

        return self._layer("marks", lambda: self.revision, build)

    def today(self) -> dict[str, object]:
        """Today's routes, and the points that change day. A route that keeps its name keeps its colour."""
        current = self.saved.current
        colours = dict(self._colours)
        for name in current["route"].unique():
            colours.setdefault(name, _least_used(colours.values()))
        routes = [
            {"name": name, "colour": colours[name], "shape": shapely.MultiLineString(list(lines)).__geo_interface__}
            for name, lines in current.groupby("route")["geometry"]
        ]
        return {"routes": routes, "day_changes": day_changes_layer(self.saved.points)}

    def prepare(self) -> None:
        """Work out what a page asks for first."""
        self.streets()
        self.marks()
        for route in self._view["routes"]:
            self.route(route["name"])

    def _route_layer(self, kind: str, name: str, build: Callable[[], object]) -> str:
        def revision() -> str:
            for route in self._view["routes"]:
                if route["name"] == name:
                    return f"{route['revision']} {self._view['streets_revision']}"
            raise MissingError(f"The plan no longer has a route {name}.")

        return self._layer(f"{kind} of {name}", revision, lambda: {kind: build()})

    def _layer(self, name: str, revision: Callable[[], str], build: Callable[[], dict[str, object]]) -> str:
        if self._revisions.get(name) != revision():
            with self._lock:
                if self._revisions.get(name) != revision():  # another request may have worked it out meanwhile
                    self._layers[name] = json.dumps(build(), allow_nan=False, separators=(",", ":"))
                    self._revisions[name] = revision()
        return self._layers[name]

    def _colour_new_routes(self, routes: list[dict[str, Any]]) -> None:
        """A route keeps its colour through every edit. One that has just been renamed is the only new name."""
        names = [route["name"] for route in routes]
        gone = [route["name"] for route in self._view["routes"] if route["name"] not in names]
        for name in names:
            if name not in self._colours:
                in_use = [self._colours[other] for other in names if other in self._colours]
                self._colours[name] = self._colours[gone.pop()] if gone else _least_used(in_use)


def _least_used(colours: Iterable[str]) -> str:
    return min(PALETTE, key=Counter(colours).__getitem__)
