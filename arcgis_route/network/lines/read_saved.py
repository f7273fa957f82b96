"""Read network.gpkg back, with whatever a user has changed in a GIS.

Ends that still lie on their nodes stay joined as they were, so barriers and bridges survive. Ends
that were drawn or moved are joined as in any line layer.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.inputs.layer_file import Layer, LayerFile
from arcgis_route.inputs.projection import read_crs, to_degrees
from arcgis_route.inputs.table import Table
from arcgis_route.network.edges import find_edge_nodes, loose_ends
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.lines.drawing import UNKNOWN, Levels
from arcgis_route.network.lines.join import Joined, join_lines
from arcgis_route.network.lines.saved import OPTIONAL_LAYERS
from arcgis_route.network.lines.saved_fields import read_flags, saved_streets
from arcgis_route.network.lines.saved_turns import read_turns
from arcgis_route.network.lines.shapes import Lines, layer_crs, plain_lines, segment_table
from arcgis_route.network.repairs import line_repairs, repair_notes
from arcgis_route.network.street_network import CLOSURE_COLUMNS, ArcPath, StreetNetwork
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

_ESSENTIAL_FIELDS = {"segment", "forward", "backward", "closed", "from_node", "to_node"}
_SAME_SPOT_DEGREES = 3e-7


class _Ends(NamedTuple):
    """What editing has left of the lines' ends."""

    known: Array  # [line, first or last]: the saved node that the end still lies on, or UNKNOWN
    is_reversed: Array  # the line now runs in the other direction


def is_saved_network(table: Table) -> bool:
    """Whether a layer is the `segments` of a network.gpkg."""
    return set(table.columns) >= _ESSENTIAL_FIELDS


def read_saved(file: LayerFile, layer: Layer, table: Table, options: LayerOptions, travel: Travel) -> StreetNetwork:
    """Read a saved network.

    Args:
        file: The file, whose other layers hold the nodes, banned turns and addresses.
        layer: Its layer of segments.
        table: That layer's content.
        options: Only the coordinate system and the tolerance for joining apply.
        travel: The traveller, who must suit the travel that the file was saved for.
    """
    metadata = _metadata(file, layer)
    saved_for = metadata.get("travel", "drive")
    _check_travel(file, saved_for, travel)
    others = _other_layers(file)

    lines = plain_lines(table, layer_crs(table, options.crs))
    streets = saved_streets(table, travel).iloc[lines.feature]
    if not streets[["forward", "backward"]].any(axis=None):
        raise InputError(f"{table.source}: every street is closed. Empty the field `closed` where they are open.")
    ends = _compare_ends(table, lines, others.get("nodes"))
    joined = join_lines(lines.shapes, options.join_tolerance, Levels.ground(len(lines.shapes)), ends.known)
    segments = segment_table(joined, streets)
    counts = joined.counts + Counter(no_line=lines.count_missing(table))
    notes = repair_notes(line_repairs(options.join_tolerance), counts)

    banned: tuple[ArcPath, ...] = ()
    if travel.drives and "banned_turns" in others:
        saved_ids = streets["segment"].to_numpy()[joined.parent]
        # The parts of a line that was split in a GIS share its id and its nodes, which then tell no direction.
        is_reversed = ends.is_reversed & ~streets["segment"].duplicated(keep=False).to_numpy()
        banned, lost = read_turns(others["banned_turns"], segments, saved_ids, is_reversed[joined.parent])
        if lost:
            notes.append(f"{counted(lost, 'banned turn')} left out: their streets are gone, or no longer meet.")
    elif travel.drives:
        notes.append(f"{file.path.name} has no layer banned_turns, so no turn restriction is obeyed.")
    elif saved_for == "drive":
        notes.append(f"{file.path.name} was saved for driving, so it has no footpaths. `network --travel walk` has.")

    side = metadata.get("driving_side", "")
    nodes = others.get("nodes")
    optional = {name: _frame(others[name]) for name in OPTIONAL_LAYERS if name in others}
    for name in optional.keys() & {"barriers", "closed_ways"}:
        optional[name] = optional[name].reindex(columns=[*CLOSURE_COLUMNS, "geometry"], fill_value="")
    network = StreetNetwork(
        segments,
        travel,
        **optional,
        banned=banned,
        gates=_flagged(nodes, "gate", ends, joined),
        turning_places=_flagged(nodes, "turning_place", ends, joined),
        boundary=shapely.from_wkt(metadata.get("boundary"), on_invalid="ignore"),
        stated_side=side if side in ("left", "right") else "",
        source=file.path.name,
        source_crs=read_crs(metadata.get("source_crs"), f"{file.path.name}: source_crs"),
        credit=metadata.get("credit", f"Streets: {file.path.name}"),
        counts={"turn_restrictions": len(banned), "barriers": 0, **counts},
        notes=tuple(notes),
    )
    if nodes is None or "edge" not in nodes.columns:
        return replace(network, edge_nodes=find_edge_nodes(network, goes_on=np.zeros(network.node_count, bool)))
    # An end from which a street has since been drawn is an edge no longer.
    loose = frozenset(np.flatnonzero(loose_ends(network)).tolist())
    return replace(network, edge_nodes=_flagged(nodes, "edge", ends, joined) & loose)


def _metadata(file: LayerFile, segments: Layer) -> dict[str, str]:
    """Every layer is saved with the same metadata, and a program that rewrites one drops its copy."""
    metadata = {}
    for layer in (*file.layers, segments):
        metadata.update(file.metadata(layer))
    return metadata


def _check_travel(file: LayerFile, saved_for: str, travel: Travel) -> None:
    if saved_for != travel.travel and "rail" in (saved_for, travel.travel):
        raise InputError(f"{file.path} was saved with --travel {saved_for}. Give the same here.")
    if travel.drives and saved_for == "walk":
        raise InputError(
            f"{file.path} was saved for walking, and has no one-way streets or turn restrictions. "
            "For trucks, run `arcgis-route network` with --travel drive."
        )


def _other_layers(file: LayerFile) -> dict[str, Table]:
    layers = {layer.name: layer for layer in file.layers}
    return {name: file.read(layers[name]) for name in ("nodes", "banned_turns", *OPTIONAL_LAYERS) if name in layers}


def _numbers(table: Table, column: str) -> Array:
    values, _ = table.numbers(column)
    return values


def _compare_ends(table: Table, lines: Lines, nodes: Table | None) -> _Ends:
    """Compare where each line ends with where the nodes that its fields name stand."""
    stored = np.column_stack([_numbers(table, "from_node"), _numbers(table, "to_node")])[lines.feature]
    first_xy = shapely.get_coordinates(shapely.get_point(lines.shapes, 0))
    last_xy = shapely.get_coordinates(shapely.get_point(lines.shapes, -1))
    end_xy = np.stack([first_xy, last_xy], axis=1)  # [line, first or last, x or y]
    node_xy = _node_positions(nodes, stored, end_xy).reindex(stored.ravel()).to_numpy().reshape(-1, 2, 2)

    off_own_node = np.abs(end_xy - node_xy).max(axis=2)
    off_other_node = np.abs(end_xy - node_xy[:, ::-1]).max(axis=2)
    known = np.select(
        [off_own_node <= _SAME_SPOT_DEGREES, off_other_node <= _SAME_SPOT_DEGREES],
        [stored, stored[:, ::-1]],
        default=UNKNOWN,
    )
    return _Ends(known.astype(np.int64), is_reversed=off_other_node.sum(axis=1) < off_own_node.sum(axis=1))


def _node_positions(nodes: Table | None, stored: Array, end_xy: Array) -> pd.DataFrame:
    """x and y by saved node. Without the layer of nodes, each stands at the first end that names it."""
    if nodes is None or nodes.geometry is None:
        return pd.DataFrame(end_xy.reshape(-1, 2)).groupby(stored.ravel()).first()
    spots = shapely.centroid(to_degrees(nodes.geometry, nodes.crs))
    positions = pd.DataFrame({"x": shapely.get_x(spots), "y": shapely.get_y(spots)})
    return positions.groupby(_numbers(nodes, "node")).first()


def _flagged(nodes: Table | None, field: str, ends: _Ends, joined: Joined) -> frozenset[int]:
    """The new numbers of the saved nodes for which this field is true."""
    if nodes is None:
        return frozenset()
    flagged = _numbers(nodes, "node")[read_flags(nodes, field, default=False)]
    return frozenset(joined.end_nodes[np.isin(ends.known, flagged)].tolist())


def _frame(table: Table) -> gpd.GeoDataFrame:
    """One of the optional layers, without the features that have lost their geometry."""
    assert table.geometry is not None
    house_numbers = {name: _numbers(table, name) for name in ("first", "last") if name in table.columns}
    cells = table.cells.assign(**house_numbers)
    frame = gpd.GeoDataFrame(cells, geometry=to_degrees(table.geometry, table.crs), crs=WGS84)
    return frame[~frame.geometry.isna() & ~frame.is_empty].reset_index(drop=True)
