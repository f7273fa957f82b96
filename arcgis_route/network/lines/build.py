"""A layer of centrelines -> StreetNetwork."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.inputs.table import Table
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.lines.attributes import Attributes
from arcgis_route.network.lines.join import join_lines
from arcgis_route.network.lines.shapes import layer_crs, plain_lines, repair_notes, segment_table
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.window import Window, outside
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel


def build_from_lines(
    table: Table, options: LayerOptions, travel: Travel, window: Window | None, listener: Listener
) -> StreetNetwork:
    crs = layer_crs(table, options.crs)
    lines, rows = plain_lines(table, crs)
    missing = len(table.rows) - len(set(rows))
    if window:
        if not (is_near := shapely.intersects(shapely.box(*window), shapely.envelope(lines))).any():
            raise outside(table.source)
        lines, rows = lines[is_near], rows[is_near]
    attributes = Attributes(table, options, travel, crs)
    streets = attributes.streets()
    for message in attributes.messages:
        listener(Progress(message))
    ranges = _address_ranges(table, attributes, lines, rows)
    is_kept = np.isin(rows, streets.index)
    lines, rows = lines[is_kept], rows[is_kept]
    if not streets.loc[rows, ["forward", "backward"]].any(axis=None):
        raise InputError(f"{table.source} has no {travel.ways}. Check its class and one-way fields.")
    levels, end_levels = attributes.levels()
    joined = join_lines(lines, options.join_tolerance, levels[rows], end_levels[rows])
    if not len(joined.lines):
        raise InputError(f"{table.source}: every line is shorter than --join-tolerance. Lower it, or check --crs.")
    segments = _merge_repeats(segment_table(joined, streets.loc[rows]))
    counts = joined.counts
    counts.update(no_line=missing, repeated_parts=len(joined.lines) - len(segments))
    notes = [*table.notes, *attributes.notes, *repair_notes(counts, options.join_tolerance)]
    if travel.drives:
        notes.append("A street layer holds no turn restrictions, so none are obeyed.")
    return StreetNetwork(
        segments,
        travel,
        address_ranges=ranges,
        source=table.source,
        source_crs=crs,
        credit=f"Streets: {table.source}",
        counts={"turn_restrictions": 0, "barriers": 0, **counts},
        notes=tuple(notes),
    )


def _merge_repeats(segments: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A street drawn once for each direction, or for each of its names, is one segment."""
    lines = segments.geometry.to_numpy()
    usual = shapely.normalize(lines)
    ends = np.sort(segments[["from_node", "to_node"]].to_numpy(), axis=1)
    same = segments.groupby([shapely.to_wkb(usual), ends[:, 0], ends[:, 1]], sort=False).ngroup().to_numpy()
    first = np.unique(same, return_index=True)[1]
    is_turned = ~shapely.equals_exact(lines, lines[first[same]])
    merged = segments.iloc[first].reset_index(drop=True)
    for own, other in (("forward", "backward"), ("backward", "forward")):
        merged[own] = np.bincount(same, np.where(is_turned, segments[other], segments[own])) > 0
    merged["closed"] = merged["closed"].where(~(merged["forward"] | merged["backward"]), "")
    for name in {"every", "penalty"} & set(segments.columns):
        merged[name] = segments[name].groupby(same).agg("min" if name == "every" else "max")
    merged["demand"] = segments["demand"].groupby(same).max()
    return merged


def _address_ranges(table: Table, attributes: Attributes, lines: Array, rows: Array) -> gpd.GeoDataFrame:
    """A feature in several parts has its numbers along the longest."""
    by_length = np.argsort(-shapely.length(lines), kind="stable")
    rows, longest = np.unique(rows[by_length], return_index=True)
    sides = []
    for side in ("left", "right"):
        first, last = (table.numbers(attributes.fields.get(f"{side}_{end}"))[0][rows] for end in ("from", "to"))
        columns = {
            "street": attributes.names[rows],
            "first": np.where(first > 0, first, last),
            "last": np.where(last > 0, last, first),
            "side": side,
            "postcode": attributes.text(f"{side}_postcode")[rows],
        }
        sides.append(gpd.GeoDataFrame(columns, geometry=lines[by_length[longest]], crs=WGS84))
    ranges = pd.concat(sides)
    return ranges[(ranges["first"] > 0) & (ranges["street"] != "")].reset_index(drop=True)
