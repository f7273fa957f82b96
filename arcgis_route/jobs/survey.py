"""`network`: what was read, and what routes cannot reach."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.export.folder import write_folder
from arcgis_route.export.geopackage import write_geopackage
from arcgis_route.network.moves import legal_moves
from arcgis_route.network.reach import obstacles, ranked_components
from arcgis_route.network.street_network import STREET, StreetNetwork

MANIFEST = "network.json"


@dataclass(frozen=True)
class Survey:
    summary: dict[str, Any]
    segments: gpd.GeoDataFrame  # `unreachable` holds the reason, or ""
    banned_turns: gpd.GeoDataFrame

    def save(self, folder: Path, write_map: Callable[["Survey", Path], None]) -> None:
        def write(staging: Path) -> dict[str, Any]:
            tables = {"segments": self.segments, "banned_turns": self.banned_turns}
            write_geopackage(staging / "network.gpkg", tables, self.summary["credit"])
            write_map(self, staging)
            return self.summary

        write_folder(folder, MANIFEST, write)


def survey(network: StreetNetwork) -> Survey:
    moves, lengths = legal_moves(network), network.column("length_m")
    is_street = network.column("role") == STREET
    component = int(np.append(ranked_components(moves, lengths * (is_street | ~is_street.any())), -1)[0])
    is_reachable = moves.segments_in(component)
    segments = network.segments.assign(unreachable=np.where(is_reachable, "", obstacles(moves, component)))
    lost = segments[is_street & ~is_reachable].groupby("unreachable")["length_m"].sum().sort_values(ascending=False)
    summary = {
        "source": network.source,
        "credit": network.credit,
        "travel": network.travel.travel,
        "segments": len(segments),
        "length_m": round(lengths.sum(), 2),
        "street_m": round(lengths[is_street].sum(), 2),
        "one_way_m": round(lengths[is_street & (network.column("forward") != network.column("backward"))].sum(), 2),
        "unreachable_m": lost.round(2).to_dict(),
        "addresses": len(network.addresses),
        "buildings": len(network.buildings),
        **network.counts,
        "notes": list(network.notes),
    }
    return Survey(summary, segments, _banned_turns(network))


def _banned_turns(network: StreetNetwork) -> gpd.GeoDataFrame:
    lines, names = network.column("geometry"), network.column("segment")
    shapes, paths = [], []
    for path in network.banned:
        parts = [shapely.get_coordinates(lines[arc // 2])[:: -1 if arc % 2 else 1] for arc in path]
        shapes.append(shapely.LineString(np.vstack([parts[0][-2:], *(part[1:] for part in parts[1:-1]), parts[-1][1]])))
        paths.append(json.dumps([[names[arc // 2], "backward" if arc % 2 else "forward"] for arc in path]))
    return gpd.GeoDataFrame({"path": np.array(paths, object)}, geometry=shapes, crs=network.segments.crs)
