"""What can be seen of a plan that is being edited. `EditSession` adds the edits."""

from dataclasses import replace

import geopandas as gpd
import numpy as np

from arcgis_route.base.wording import listing
from arcgis_route.editing.carry_over import from_plan
from arcgis_route.editing.corrections import BY_HAND
from arcgis_route.editing.edited_plan import as_opened, edited_plan, overtime_notes
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.history import History
from arcgis_route.editing.limits import faults
from arcgis_route.editing.polygons import outliner
from arcgis_route.editing.state import State
from arcgis_route.editing.view import View, route_view, totals_of
from arcgis_route.plan.correction_layer import correction_layer
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import empty_layer
from arcgis_route.report import layers
from arcgis_route.report.corrections import with_corrections
from arcgis_route.report.stops import stop_layer

_STREET_COLUMNS = ["segment", "name", "highway", "role", "forward", "backward", "length_m", "geometry"]


class OpenPlan:
    """The tables are GeoDataFrames in WGS84, with the columns that they have in a `Plan`, for the routes as edited."""

    def __init__(self, plan: Plan, ground: Ground) -> None:
        self._opened = as_opened(plan)
        self._first, self._outdated = from_plan(ground, plan)
        self._first_totals = totals_of(self._first, [route_view(ground, route) for route in self._first.routes])
        self._history = History(self._first)

    @property
    def _state(self) -> State:
        return self._history.state

    def plan(self) -> Plan:
        """The routes as an ordinary plan, which has passed its check. With no edits, that is the plan as it was opened.

        Raises:
            CheckError: A truck is overloaded, or there are too few. `view().faults` says so beforehand.
        """
        if self._state.revision == self._first.revision:
            return as_opened(self._opened)
        return edited_plan(self._state, self._opened, self._opened.summary["search"].get("seconds", 0))

    def view(self) -> View:
        """Each route's hours and load against its limits, and the totals. It takes milliseconds."""
        state = self._state
        ground = state.ground
        routes = [route_view(ground, route) for route in state.routes]
        notes = list(overtime_notes(state))
        if self._outdated:
            notes.append(
                f"The streets, the work or the rules are not what they were when the plan was made, which alters "
                f"{listing(self._outdated)}. An edited plan will have those routes as they are shown."
            )
        return View(
            revision=state.revision,
            streets_revision=ground.revision,
            job=ground.job.command,
            days=list(ground.day_names),
            vehicles=ground.vehicle_names,
            routes=routes,
            totals=totals_of(state, routes),
            opened=self._first_totals,
            undo=self._history.to_undo,
            redo=self._history.to_redo,
            is_edited=state.revision != self._first.revision,
            faults=faults(state),
            notes=notes,
        )

    def steps(self, route: str) -> gpd.GeoDataFrame:
        """One route's steps in order. Each also says if it was `placed` by hand, and any `turn_around` onto it."""
        ground = self._state.ground
        named = self._state.named(route)
        routed = State(ground, (named,)).routed()
        return layers.step_layer(ground.workload, routed).assign(
            placed=routed.traced["row"].isin(ground.row_of_task[list(named.placed)]),
            turn_around=routed.traced["turn_around"],
        )

    def stops(self, route: str) -> gpd.GeoDataFrame:
        """Where one route starts, unloads, rests and ends."""
        workload = self._state.ground.workload
        routed = State(self._state.ground, (self._state.named(route),)).routed()
        return stop_layer(workload, routed.traced, layers.step_layer(workload, routed))

    def streets(self) -> gpd.GeoDataFrame:
        """Every street that a route could take, with its directions and whether it `has_work`."""
        workload = self._state.ground.workload
        has_work = np.isin(np.arange(len(workload.network.segments)), workload.work.segment)
        return workload.network.segments[_STREET_COLUMNS].assign(has_work=has_work)

    def points(self) -> gpd.GeoDataFrame:
        """Every meter, bin or address, with its route."""
        workload = self._state.ground.workload
        routed = self._state.routed()
        return layers.point_layer(workload, routed.traced, routed.row_reasons(workload))

    def unserved(self) -> gpd.GeoDataFrame:
        """The streets with work that no route serves, each with the reason."""
        workload = self._state.ground.workload
        routed = self._state.routed()
        return layers.unserved_layer(workload, routed.is_served, routed.row_reasons(workload))

    def corrections(self) -> gpd.GeoDataFrame:
        """The corrections. Those that were drawn in a session are marked `by_hand`, and can be removed."""
        blank = replace(self._opened, summary={}, streets=self.streets(), corrections=correction_layer())
        table = with_corrections(blank, self._state.ground.workload.network).corrections
        return table.assign(by_hand=table["source"] == BY_HAND)

    def sectors(self) -> gpd.GeoDataFrame:
        """Each `sector` with its polygon. It is empty unless the job is `sectors`."""
        state = self._state
        if state.ground.job.command != "sectors":
            return empty_layer("sectors")
        shapes = outliner(self._opened)(state.ground.workload, state.routed(), state.names)
        days = [state.ground.day_names[route.day - 1] if route.day else None for route in state.routes]
        return gpd.GeoDataFrame({"sector": state.names, "day_name": days}, geometry=shapes, crs="EPSG:4326")
