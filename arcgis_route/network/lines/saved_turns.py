"""The layer `banned_turns` of network.gpkg. Its field `path` lists [segment, direction] pairs as JSON."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

import geopandas as gpd
import numpy as np
import shapely
from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.table import Table
from arcgis_route.network.street_network import ArcPath, StreetNetwork

_PATH = TypeAdapter(list[tuple[str, Literal["forward", "backward"]]])


def turn_layer(network: StreetNetwork) -> gpd.GeoDataFrame:
    lines, names = network.column("geometry"), network.column("segment")
    shapes, paths = [], []
    for path in network.banned:
        parts = [shapely.get_coordinates(lines[arc // 2])[:: -1 if arc % 2 else 1] for arc in path]
        shapes.append(shapely.LineString(np.vstack([parts[0][-2:], *(part[1:] for part in parts[1:-1]), parts[-1][1]])))
        paths.append(json.dumps([[names[arc // 2], "backward" if arc % 2 else "forward"] for arc in path]))
    return gpd.GeoDataFrame({"path": np.array(paths, object)}, geometry=shapes, crs=network.segments.crs)


def read_turns(
    table: Table, segments: gpd.GeoDataFrame, names: Array, is_reversed: Array
) -> tuple[tuple[ArcPath, ...], int]:
    """The banned paths, and how many no longer exist. `names` are the segments' ids as saved, before any split."""
    ends = segments[["from_node", "to_node"]].to_numpy()
    tails, heads = ends.ravel(), ends[:, ::-1].ravel()
    is_open = segments[["forward", "backward"]].to_numpy().ravel()
    arcs_of = defaultdict(list)
    for row, (name, turned) in enumerate(zip(names, is_reversed.tolist(), strict=True)):
        arcs_of[name, "forward"].append(2 * row + turned)
        arcs_of[name, "backward"].append(2 * row + 1 - turned)

    def follow(path: ArcPath, steps: list[list[int]], at: int) -> Iterator[ArcPath]:
        """Extend a path that has come as far as step `at`. A street in the middle may now be in pieces."""
        if at + 1 == len(steps):
            yield path
            return
        for step in (at + 1, at) if at else (1,):
            for arc in steps[step]:
                if tails[arc] == heads[path[-1]] and (step > at or arc not in path):
                    yield from follow((*path, arc), steps, step)

    banned, lost = [], 0
    for number, text in zip(table.rows, table.text("path" if "path" in table.columns else None), strict=True):
        try:
            steps = [arcs_of[step] for step in _PATH.validate_json(text)]
        except ValidationError:
            steps = []
        if len(steps) < 2:
            raise InputError(
                f"{table.source}, feature {number}: its path must list two or more streets, as in "
                '[["w1-1", "forward"], ["w2-1", "backward"]]. Correct it, or delete the feature.'
            )
        found = [path for arc in steps[0] for path in follow((arc,), steps, 0)]
        lost += not found
        banned += [path for path in found if is_open[list(path)].all()]
    return tuple(banned), lost
