"""Warnings about the dangerous parts of a truck's day: where it turns round, and where its loaders work."""

from collections.abc import Iterator

import geopandas as gpd

from arcgis_route.base.wording import counted, distance, listing
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import Routed

_MOST_NAMES = 5


def hazard_notes(workload: Workload, routed: Routed, turn_arounds: gpd.GeoDataFrame) -> Iterator[str]:
    yield from _turn_around_notes(workload, turn_arounds)
    yield from _far_kerb_notes(workload, routed)


def _turn_around_notes(workload: Workload, turn_arounds: gpd.GeoDataFrame) -> Iterator[str]:
    on_main_roads = turn_arounds[turn_arounds["kind"] == "main_road"]
    if len(on_main_roads):
        if workload.network.travel.u_turns == "allow":
            advice = "Leave out --u-turns allow to avoid them."
        else:
            advice = (
                "The work there leaves no better place. In --corrections, mark a safe one as turn-round or the street "
                "as skip; or, if the road goes on beyond the data, use a wider extract."
            )
        yield f"{_counted_with_names(on_main_roads, 'on main roads')}. {advice}"
    at_edge = turn_arounds[turn_arounds["kind"] == "data_edge"]
    if len(at_edge):
        yield (
            f"{_counted_with_names(at_edge, 'where the data ends')}, so there may be no room. "
            "Use a wider extract with --within, or a larger --buffer."
        )


def _counted_with_names(turn_arounds: gpd.GeoDataFrame, where: str) -> str:
    names = [name for name in turn_arounds["name"].unique() if name]
    streets = f" ({listing(names, _MOST_NAMES)})" if names else ""
    return f"{counted(len(turn_arounds), 'turn-around')} {where}{streets}"


def _far_kerb_notes(workload: Workload, routed: Routed) -> Iterator[str]:
    rows = routed.served["row"].to_numpy()
    far_rows = rows[workload.is_far_kerb[rows]]
    if len(far_rows) and workload.spec.scope.rates.collects and workload.spec.scope.sides == "each":
        length_m = workload.network.column("length_m")[workload.work.segment[far_rows]].sum()
        yield (
            f"{distance(length_m)} of one-way street is served on its far kerb. If the truck lifts only on the "
            f"{workload.network.travel.driving_side}, give --one-arm to have that work listed for another truck."
        )
