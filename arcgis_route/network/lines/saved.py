"""network.gpkg: a network as layers that can be edited in a GIS, and read back.

Ends that still lie on their nodes stay joined as they were, so barriers and bridges survive. Ends
that were drawn or moved are joined as in any line layer.
"""

from collections import Counter
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.layer_file import Layer, LayerFile
from arcgis_route.inputs.projection import to_degrees
from arcgis_route.inputs.table import Table
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.lines.attributes import PERIOD_ROLES, read_amounts
from arcgis_route.network.lines.classes import ORDINARY
from arcgis_route.network.lines.join import UNKNOWN, join_lines
from arcgis_route.network.lines.saved_turns import read_turns, turn_layer
from arcgis_route.network.lines.shapes import layer_crs, plain_lines, repair_notes, segment_table
from arcgis_route.network.osm.rules import BUSY_CLASSES, RAIL_KMH, ROAD_CLASSES, walking_kmh
from arcgis_route.network.street_network import LANE, MINOR, STREET, THROUGH, ArcPath, StreetNetwork
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

_ESSENTIAL = {"segment", "forward", "backward", "closed", "from_node", "to_node"}
_EXTRAS = "addresses", "buildings", "address_ranges"
_SAME_SPOT = 3e-7  # degrees
_TRUTH = dict.fromkeys(("true", "1", "yes", "t", "y"), True) | dict.fromkeys(("false", "0", "no", "f", "n"), False)


def network_layers(network: StreetNetwork, unreachable: Array) -> dict[str, tuple[gpd.GeoDataFrame, str]]:
    """Each layer with its type of geometry."""
    nodes = np.unique(network.arc_tail)
    columns = {"node": nodes, "gate": np.isin(nodes, list(network.gates))}
    layers = {
        "segments": (network.segments.assign(unreachable=unreachable), "LineString"),
        "banned_turns": (turn_layer(network), "LineString"),
        "nodes": (gpd.GeoDataFrame(columns, geometry=shapely.points(network.node_xy[nodes]), crs=WGS84), "Point"),
    }
    for name, kind in zip(_EXTRAS, ("Point", "Point", "LineString"), strict=True):
        if len(table := getattr(network, name)):
            layers[name] = table, kind
    return layers


def is_saved_network(table: Table) -> bool:
    return set(table.columns) >= _ESSENTIAL


def read_saved(file: LayerFile, layer: Layer, table: Table, options: LayerOptions, travel: Travel) -> StreetNetwork:
    others = {each.name: each for each in file.layers}
    # Every layer is saved with the same metadata, and a program that rewrites one drops its copy.
    about = {key: value for each in (*file.layers, layer) for key, value in file.metadata(each).items()}
    saved_for = about.get("travel", "drive")
    if (travel.travel == "rail") != (saved_for == "rail"):
        raise InputError(f"{file.path} was saved with --travel {saved_for}. Give the same here.")
    if travel.drives and saved_for == "walk":
        raise InputError(
            f"{file.path} was saved for walking, and has no one-way streets or turn restrictions. "
            "For trucks, run `arcgis-route network` with --travel drive."
        )
    tables = {name: file.read(others[name]) for name in ("nodes", "banned_turns", *_EXTRAS) if name in others}
    lines, rows = plain_lines(table, layer_crs(table, options.crs))
    streets = _streets(table, travel).iloc[rows]
    if not streets[["forward", "backward"]].any(axis=None):
        raise InputError(f"{table.source}: every street is closed. Empty the field `closed` where they are open.")
    stored = np.column_stack([table.numbers(end)[0][rows] for end in ("from_node", "to_node")])
    known, is_reversed = _known_ends(lines, stored, tables.get("nodes"))
    joined = join_lines(lines, options.join_tolerance, np.zeros(len(lines)), np.zeros((len(lines), 2)), known)
    segments = segment_table(joined, streets)
    is_reversed &= ~streets["segment"].duplicated(keep=False).to_numpy()

    counts = joined.counts + Counter(no_line=len(table.rows) - len(set(rows)))
    notes, gates = repair_notes(counts, options.join_tolerance), set()
    banned: tuple[ArcPath, ...] = ()
    if travel.drives and "banned_turns" in tables:
        names = streets["segment"].to_numpy()[joined.parent]
        banned, lost = read_turns(tables["banned_turns"], segments, names, is_reversed[joined.parent])
        notes += [f"{counted(lost, 'banned turn')} left out: their streets are gone, or no longer meet."] * bool(lost)
    elif travel.drives:
        notes.append(f"{file.path.name} has no layer banned_turns, so no turn restriction is obeyed.")
    elif saved_for == "drive":
        notes.append(f"{file.path.name} was saved for driving, so it has no footpaths. `network --travel walk` has.")
    if nodes := tables.get("nodes"):
        at_gate = nodes.numbers("node")[0][_flags(nodes, "gate", False)]
        gates = set(joined.end_nodes[np.isin(known, at_gate)].tolist())
    return StreetNetwork(
        segments,
        travel,
        **{name: _frame(tables[name]) for name in _EXTRAS if name in tables},
        banned=banned,
        gates=frozenset(gates),
        boundary=shapely.from_wkt(about.get("boundary"), on_invalid="ignore"),
        source=file.path.name,
        credit=about.get("credit", f"Streets: {file.path.name}"),
        counts={"turn_restrictions": len(banned), "barriers": 0, **counts},
        notes=tuple(notes),
    )


def saved_metadata(network: StreetNetwork) -> dict[str, str]:
    about = {"travel": network.travel.travel, "credit": network.credit}
    return about if network.boundary is None else about | {"boundary": shapely.to_wkt(network.boundary, 7)}


def _column(table: Table, name: str) -> str | None:
    return name if name in table.columns else None


def _flags(table: Table, name: str, default: Any) -> Array:
    words = [plain(text) for text in table.text(_column(table, name))]
    if strays := [at for at, word in enumerate(words) if word and word not in _TRUTH]:
        raise InputError(f"{table.source}, feature {table.rows[strays[0]]}: {name} must be true or false.")
    return np.where([not word for word in words], default, [_TRUTH.get(word, False) for word in words])


def _streets(table: Table, travel: Travel) -> pd.DataFrame:
    """A line that was drawn anew has empty fields: it is an ordinary two-way street."""
    names, highways, roles, closed, ids = (
        table.text(_column(table, name)) for name in ("name", "highway", "role", "closed", "segment")
    )
    highways = np.where(highways == "", ORDINARY, highways)
    roads = [ROAD_CLASSES.get(highway, ROAD_CLASSES[ORDINARY]) for highway in highways]
    roles = np.where(roles == "", [road.role for road in roads], roles)
    if len(strays := np.flatnonzero(~np.isin(roles, (STREET, LANE, THROUGH, MINOR)))):
        raise InputError(f"{table.source}, feature {table.rows[strays[0]]}: role is street, lane, through or minor.")
    forward, backward = _flags(table, "forward", True), _flags(table, "backward", True)
    meanings = {True: "closed", False: ""}
    closed = np.array([meanings[_TRUTH[plain(text)]] if plain(text) in _TRUTH else text for text in closed], object)
    closed[(closed == "") & ~forward & ~backward] = "closed"
    speeds = table.numbers(_column(table, "speed_kmh"))[0]
    if travel.drives:
        speeds = np.where(speeds >= 1, speeds, [road.truck_kmh or 5 for road in roads])
    else:
        speeds = np.array([RAIL_KMH if travel.travel == "rail" else walking_kmh(kind, travel) for kind in highways])
        forward[:] = backward[:] = True
        closed[(closed == "") & ~np.array([road.walkable for road in roads])] = "closed to walkers (motor road)"
    columns = {
        "segment": np.where(ids == "", [f"f{number}" for number in table.rows], ids),
        **{"name": names, "highway": highways, "role": roles},
        **{"forward": forward & (closed == ""), "backward": backward & (closed == ""), "closed": closed},
        "local_only": _flags(table, "local_only", False) & travel.drives,
        "speed_kmh": speeds.astype(float),
        "roundabout": _flags(table, "roundabout", False) & travel.drives,
        "busy": _flags(table, "busy", np.isin(highways, BUSY_CLASSES)),
        "demand": read_amounts(table, _column(table, "demand"), "demand"),
        **{role: read_amounts(table, role, role) for role in PERIOD_ROLES if role in table.columns},
    }
    return pd.DataFrame(columns)


def _known_ends(lines: Array, stored: Array, nodes: Table | None) -> tuple[Array, Array]:
    """The node that each end still lies on, and which lines now run the other way."""
    ends = np.stack([shapely.get_coordinates(shapely.get_point(lines, at)) for at in (0, -1)], axis=1)
    if nodes is None or nodes.geometry is None:
        places = pd.DataFrame(ends.reshape(-1, 2)).groupby(stored.ravel()).first()
    else:
        spots = shapely.centroid(to_degrees(nodes.geometry, nodes.crs))
        places = (
            pd.DataFrame({"x": shapely.get_x(spots), "y": shapely.get_y(spots)})
            .groupby(nodes.numbers("node")[0])
            .first()
        )
    expected = places.reindex(stored.ravel()).to_numpy().reshape(-1, 2, 2)
    straight, crossed = (np.abs(ends - each).max(axis=2) for each in (expected, expected[:, ::-1]))
    is_reversed = crossed.sum(axis=1) < straight.sum(axis=1)
    known = np.where(straight <= _SAME_SPOT, stored, np.where(crossed <= _SAME_SPOT, stored[:, ::-1], UNKNOWN))
    return known.astype(np.int64), is_reversed


def _frame(table: Table) -> gpd.GeoDataFrame:
    assert table.geometry is not None
    cells = table.cells.assign(**{name: table.numbers(name)[0] for name in ("first", "last") if name in table.columns})
    frame = gpd.GeoDataFrame(cells, geometry=to_degrees(table.geometry, table.crs), crs=WGS84)
    return frame[~frame.geometry.isna() & ~frame.is_empty].reset_index(drop=True)
