"""The layer `banned_turns` of network.gpkg. Its field `path` lists [segment, direction] pairs as JSON."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import shapely
from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.table import Table
from arcgis_route.network.street_network import ArcPath, StreetNetwork, is_backward

_Leg = tuple[str, Literal["forward", "backward"]]  # a segment's id and a direction, as the JSON has them
_PATH = TypeAdapter(list[_Leg])


class SavedTurns(NamedTuple):
    """What is left of the banned turns after a user's edits."""

    banned: tuple[ArcPath, ...]
    lost: int  # how many name streets that are gone, or no longer meet


def turn_layer(network: StreetNetwork) -> gpd.GeoDataFrame:
    """A feature for each banned path."""
    ids = network.column("segment")
    lines = network.column("geometry")
    texts = []
    for path in network.banned:
        legs = [[ids[arc // 2], "backward" if is_backward(arc) else "forward"] for arc in path]
        texts.append(json.dumps(legs))
    shapes = [_path_line(path, lines) for path in network.banned]
    return gpd.GeoDataFrame({"path": np.array(texts, object)}, geometry=shapes, crs=network.segments.crs)


def _path_line(path: ArcPath, lines: Array) -> shapely.LineString:
    """The line runs from the last vertex before the turn to the first one after it."""
    first, *middle, last = (_arc_vertices(arc, lines) for arc in path)
    via = [xy[1:] for xy in middle]
    return shapely.LineString(np.vstack([first[-2:], *via, last[1]]))


def _arc_vertices(arc: int, lines: Array) -> Array:
    xy = shapely.get_coordinates(lines[arc // 2])
    return xy[::-1] if is_backward(arc) else xy


def read_turns(table: Table, segments: gpd.GeoDataFrame, saved_ids: Array, is_reversed: Array) -> SavedTurns:
    """Find the saved paths on the segments as they are now.

    Args:
        table: The layer.
        segments: The network's segments.
        saved_ids: Each segment's id in the file. Those that come from one split line share it.
        is_reversed: Whether each segment now runs against the direction in which it was saved.
    """
    ends = segments[["from_node", "to_node"]].to_numpy()
    tails = ends.ravel()
    heads = ends[:, ::-1].ravel()
    is_open = segments[["forward", "backward"]].to_numpy().ravel()
    arcs_of = _arcs_by_leg(saved_ids, is_reversed)

    def follow(path: ArcPath, legs: list[_Leg], reached: int) -> Iterator[ArcPath]:
        """Complete a path that has come as far as the leg with the index `reached`."""
        if reached == len(legs) - 1:
            yield path
            return
        node = heads[path[-1]]
        for arc in arcs_of[legs[reached + 1]]:
            if tails[arc] == node:
                yield from follow((*path, arc), legs, reached + 1)
        if reached > 0:  # a street in the middle may now be several segments
            for arc in arcs_of[legs[reached]]:
                if tails[arc] == node and arc not in path:
                    yield from follow((*path, arc), legs, reached)

    banned = []
    lost = 0
    for legs in _read_paths(table):
        found = [path for arc in arcs_of[legs[0]] for path in follow((arc,), legs, 0)]
        if not found:
            lost += 1
        banned += [path for path in found if is_open[list(path)].all()]
    return SavedTurns(tuple(banned), lost)


def _arcs_by_leg(saved_ids: Array, is_reversed: Array) -> dict[_Leg, list[int]]:
    arcs_of: dict[_Leg, list[int]] = defaultdict(list)
    for segment, saved_id in enumerate(saved_ids):
        forward = 2 * segment
        backward = 2 * segment + 1
        if is_reversed[segment]:
            forward, backward = backward, forward
        arcs_of[saved_id, "forward"].append(forward)
        arcs_of[saved_id, "backward"].append(backward)
    return arcs_of


def _read_paths(table: Table) -> Iterator[list[_Leg]]:
    texts = table.text("path" if "path" in table.columns else None)
    for number, text in zip(table.rows, texts, strict=True):
        try:
            legs = _PATH.validate_json(text)
        except ValidationError:
            legs = []
        if len(legs) < 2:
            raise InputError(
                f"{table.source}, feature {number}: its path must list two or more streets, as in "
                '[["w1-1", "forward"], ["w2-1", "backward"]]. Correct it, or delete the feature.'
            )
        yield legs
