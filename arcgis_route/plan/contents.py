"""What a plan consists of."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    summary: dict[str, Any]
    routes: gpd.GeoDataFrame
    steps: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    points: gpd.GeoDataFrame
    unserved: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    banned_turns: list[list[list[str]]]  # sequences of [segment, direction]
    sectors: gpd.GeoDataFrame  # empty unless the job is sectors
    schedule: gpd.GeoDataFrame  # empty unless the job is inspect
    current: gpd.GeoDataFrame  # the streets of today's routes; empty unless they are compared
    moved: gpd.GeoDataFrame  # what differs from the plan that this one went on from
    job: dict[str, Any]  # the content of job.toml
