"""A saved plan, seen through the methods of an editing session.

The page shows this at once, while the session is opening, and for good if the plan cannot be edited.
"""

from typing import Any

import geopandas as gpd

from arcgis_route import Plan

_SUMMED = ("routes", "duration_s", "length_m", "service_m", "deadhead_m", "load", "cost", "unserved_m")


class SavedView:
    def __init__(self, plan: Plan, revision: str) -> None:
        self._plan = plan
        self._revision = revision
        self._summary = plan.summary
        self._steps = plan.steps.groupby("route")
        self._stops = plan.stops.groupby("route")

    def describe(self) -> dict[str, Any]:
        """The same keys as a session's `View`."""
        routes = self._summary["routes"]
        totals = {key: self._summary["totals"][key] for key in _SUMMED} | {
            "points": self._summary["totals"]["points_served"],
            "turn_arounds": self._summary["totals"].get("turn_arounds"),
            "longest_s": max((route["duration_s"] for route in routes), default=0),
        }
        trip_loads = self._plan.steps.groupby(["route", "trip"])["load"].sum()
        fullest_trips = trip_loads.groupby("route").max()
        return {
            "revision": self._revision,
            "streets_revision": self._revision,
            "days": self._summary.get("days", []),
            "vehicles": [truck["name"] for truck in self._summary["fleet"] or []],
            "routes": [self._route(route, float(fullest_trips[route["route"]])) for route in routes],
            "totals": totals,
            "opened": totals,
            "undo": None,
            "redo": None,
            "faults": [],
            "notes": self._summary["notes"],
        }

    def streets(self) -> gpd.GeoDataFrame:
        return self._plan.streets

    def steps(self, route: str) -> gpd.GeoDataFrame:
        steps = self._steps.get_group(route)
        turns = self._plan.turn_arounds[self._plan.turn_arounds["route"] == route]
        kinds = dict(zip(turns["seq"], turns["kind"], strict=True))
        return steps.assign(turn_around=[kinds.get(seq) for seq in steps["seq"]])

    def stops(self, route: str) -> gpd.GeoDataFrame:
        return self._stops.get_group(route)

    def points(self) -> gpd.GeoDataFrame:
        return self._plan.points

    def unserved(self) -> gpd.GeoDataFrame:
        return self._plan.unserved

    def corrections(self) -> gpd.GeoDataFrame:
        return self._plan.corrections

    def sectors(self) -> gpd.GeoDataFrame:
        return self._plan.sectors

    def _route(self, figures: dict[str, Any], fullest_trip: float) -> dict[str, Any]:
        name = figures["route"]
        settings = self._summary["settings"]
        edits = self._summary.get("edits") or {}
        capacities = {truck["name"]: truck["capacity"] for truck in self._summary["fleet"] or []}
        return figures | {
            "name": name,
            "revision": self._revision,
            "day": self._day(figures),
            "fullest_trip": fullest_trip,
            "shift_s": settings["shift_s"],
            "capacity": capacities.get(figures["vehicle"], settings.get("capacity")),
            "is_locked": name in edits.get("locked", ()),
            "placed_m": 0,
            "broken": ["shift"] if name in edits.get("over_shift", ()) else [],
        }

    def _day(self, figures: dict[str, Any]) -> str | None:
        if figures["day"] is None:
            return None
        names = self._summary.get("days")
        return names[figures["day"] - 1] if names else figures["date"] or f"Day {figures['day']}"
