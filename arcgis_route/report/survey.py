"""What was read of an area, and what routes cannot reach: the result of `network`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np

from arcgis_route.base.errors import InputError
from arcgis_route.formats.digest import digest, is_unchanged
from arcgis_route.formats.folder import write_folder
from arcgis_route.formats.geopackage import write_geopackage
from arcgis_route.formats.layer import Layer
from arcgis_route.network.geometry import DECIMALS
from arcgis_route.network.lines.saved import network_layers, saved_metadata
from arcgis_route.network.moves import legal_moves
from arcgis_route.network.obstacles import find_obstacles
from arcgis_route.network.reach import obstacles, ranked_components
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.plan.pages import pages
from arcgis_route.report.blank_corrections import carry_over_or_start
from arcgis_route.report.network_looks import NETWORK_LOOKS

MANIFEST = "network.json"
_PACKAGE = "network.gpkg"
_NO_COMPONENT = -1


@dataclass(frozen=True)
class Survey:
    summary: dict[str, Any]
    layers: dict[str, Layer]
    metadata: dict[str, str]

    def save(self, folder: Path) -> None:
        def write(staging: Path) -> dict[str, Any]:
            write_geopackage(staging / _PACKAGE, self.layers, self.metadata, NETWORK_LOOKS)
            carry_over_or_start(folder, staging)
            pages().write_network_map(self.summary, self.layers, staging / "map.html")
            return self.summary | {"sha256": digest(staging / _PACKAGE)}

        check_unedited(folder)
        write_folder(folder, MANIFEST, write)


def check_unedited(folder: Path) -> None:
    """A planner's edits to network.gpkg must not be lost to a second run."""
    folder = folder.expanduser()
    try:
        recorded = json.loads((folder / MANIFEST).read_bytes())["sha256"]
        is_edited = (folder / _PACKAGE).exists() and not is_unchanged(folder / _PACKAGE, recorded)
    except (OSError, ValueError, KeyError, TypeError):
        return
    if is_edited:
        raise InputError(f"{folder / _PACKAGE} has been edited, and is not overwritten. Name another folder for --out.")


def _listed(found: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """The obstacles as network.json has them."""
    positions = {"latitude": found.geometry.y.round(DECIMALS), "longitude": found.geometry.x.round(DECIMALS)}
    return found.drop(columns="geometry").assign(**positions).to_dict("records")


def survey(network: StreetNetwork) -> Survey:
    """Routes are taken to run in the part of the network that has the most street."""
    moves = legal_moves(network)
    lengths = network.column("length_m")
    is_street = network.column("role") == STREET
    ranked = ranked_components(moves, np.where(is_street, lengths, 0) if is_street.any() else lengths)
    component = int(ranked[0]) if len(ranked) else _NO_COMPONENT
    is_reachable = moves.segments_in(component)
    layers = network_layers(network, np.where(is_reachable, "", obstacles(moves, component)))
    found = find_obstacles(moves, component, np.where(is_street & ~is_reachable, lengths, 0))
    layers["obstacles"] = Layer(found, "Point")
    segments = layers["segments"].table
    lost = segments[is_street & ~is_reachable].groupby("unreachable")["length_m"].sum().sort_values(ascending=False)
    summary = {
        "source": network.source,
        "credit": network.credit,
        "travel": network.travel.travel,
        "driving_side": network.travel.driving_side,
        "segments": len(segments),
        "length_m": round(lengths.sum(), 2),
        "street_m": round(lengths[is_street].sum(), 2),
        "one_way_m": round(lengths[is_street & (network.column("forward") != network.column("backward"))].sum(), 2),
        "unreachable_m": lost.round(2).to_dict(),
        "obstacles": _listed(found),
        "addresses": len(network.addresses),
        "buildings": len(network.buildings),
        **network.counts,
        "notes": list(network.notes),
    }
    return Survey(summary, layers, saved_metadata(network))
