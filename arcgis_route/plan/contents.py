"""What a plan consists of."""

from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd

from arcgis_route.plan.correction_layer import correction_layer
from arcgis_route.plan.day_changes import no_day_changes
from arcgis_route.plan.schema import empty_layer


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    """A plan's data without its methods, which is all that the checker and the writers need.

    `Plan` explains each field. Those with a default belong to some plans only.
    """

    summary: dict[str, Any]
    routes: gpd.GeoDataFrame
    steps: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    points: gpd.GeoDataFrame
    unserved: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    banned_turns: list[list[list[str]]]
    turn_arounds: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("turn_arounds"))
    pull_outs: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("pull_outs"))
    obstacles: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("obstacles"))
    sectors: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("sectors"))
    schedule: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("schedule"))
    current: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("current"))
    moved: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("moved"))
    limits: gpd.GeoDataFrame = field(default_factory=lambda: empty_layer("limits"), kw_only=True)
    job: dict[str, Any] = field(default_factory=dict)
    corrections: gpd.GeoDataFrame = field(default_factory=correction_layer)
    day_changes: gpd.GeoDataFrame = field(default_factory=no_day_changes)
