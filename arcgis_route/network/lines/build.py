"""Build a StreetNetwork from a layer of centrelines."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.base.wording import counted
from arcgis_route.inputs.table import Table
from arcgis_route.network.closures import Closure, closure_table
from arcgis_route.network.edges import find_edge_nodes
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.lines import overture
from arcgis_route.network.lines.attributes import Attributes
from arcgis_route.network.lines.drawing import EXACT_M
from arcgis_route.network.lines.join import Joined, join_lines
from arcgis_route.network.lines.own_fields import OUR_COLUMNS, all_values
from arcgis_route.network.lines.shapes import Lines, layer_crs, plain_lines, segment_table
from arcgis_route.network.lines.sizes import read_for_sizes
from arcgis_route.network.lines.speeds import Whereabouts
from arcgis_route.network.repairs import OSM_REPAIRS, line_repairs, repair_notes
from arcgis_route.network.street_network import ArcPath, StreetNetwork
from arcgis_route.network.window import METRES_PER_DEGREE, Window, empty_window_error
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

# Of a street's several drawings, the most demanding value of these columns holds.
_STRICTEST = {"demand": "max", "customers": "max", "every": "min", "penalty": "max"}


def build_from_lines(
    table: Table, options: LayerOptions, travel: Travel, window: Window | None, listener: Listener
) -> StreetNetwork:
    """Read a layer's fields, find where its lines meet, and cut them into segments.

    Args:
        table: The layer.
        options: What the user says of its fields, codes and coordinate system.
        travel: The traveller, and the rules that decide which streets are open.
        window: If given, only the lines that reach into it are kept.
        listener: Hears how the fields are understood.
    """
    network = _build(table, options, travel, window=window, listener=listener)
    if not overture.is_overture(table):  # no other layer has limits on size
        return network
    read = partial(_build, table, options, window=window, listener=silent)
    return replace(network, read_again=partial(read_for_sizes, read))


def _build(
    table: Table, options: LayerOptions, travel: Travel, *, window: Window | None, listener: Listener
) -> StreetNetwork:
    crs = layer_crs(table, options.crs)
    linked = overture.link_roads(table, crs, travel) if overture.is_overture(table) else None
    if linked:
        table = linked.table
    every_line = plain_lines(table, table.crs if linked else crs)
    no_line = every_line.count_missing(table)
    is_near = _is_in_window(every_line, window, table.source)
    lines = every_line.where(is_near)

    middle = np.median(shapely.get_coordinates(lines.shapes), axis=0)
    attributes = Attributes(table, options, travel, Whereabouts(crs, *middle.tolist()), linked.tags if linked else None)
    streets = attributes.streets()
    for message in attributes.messages:
        listener(Progress(message))
    address_ranges = _address_ranges(attributes, lines)
    closed_ways = _closed_ways(attributes, lines)
    tunnels = [feature for feature, closure in attributes.closures().items() if closure.has_mouths]
    is_cropped = ~is_near & np.isin(every_line.feature, streets.index)
    unseen = every_line.shapes[is_cropped | np.isin(every_line.feature, tunnels)]

    lines = lines.where(np.isin(lines.feature, streets.index))
    streets = streets.loc[lines.feature]
    if not streets[["forward", "backward"]].any(axis=None):
        raise InputError(f"{table.source} has no {travel.what_it_needs}. Check its class and one-way fields.")
    levels = attributes.levels().take(lines.feature)
    if linked and linked.known is not None:
        joined = join_lines(lines.shapes, options.join_tolerance, levels, known=linked.known[lines.feature])
    else:
        joined = join_lines(lines.shapes, options.join_tolerance, levels, kinds=attributes.kinds()[lines.feature])
    if not len(joined.lines):
        raise InputError(f"{table.source}: every line is shorter than --join-tolerance. Lower it, or check --crs.")
    segments = _merge_repeats(segment_table(joined, streets))
    banned = _banned_paths(linked.banned, joined, lines, segments) if linked else ()

    counts = {
        "turn_restrictions": len(banned),
        "barriers": 0,
        **joined.counts,
        "no_line": no_line,
        "repeated_parts": len(joined.lines) - len(segments),
    }
    notes = [*table.notes, *attributes.notes, *repair_notes(line_repairs(options.join_tolerance), counts)]
    if counts["overpasses"]:
        notes.append(
            f"{counted(counts['overpasses'], 'place')} where a road meets a motorway with no ramp: taken as bridges. "
            "If that class of road has junctions at ground level, give it as --class-values VALUE=trunk."
        )
    if linked and linked.known is not None:
        notes += repair_notes(OSM_REPAIRS, {"broken_restrictions": linked.broken})
    elif travel.drives:
        notes.append(
            "A street layer holds no turn restrictions, so none are obeyed. Draw them as no-turn in --corrections."
        )
    network = StreetNetwork(
        segments,
        travel,
        address_ranges=address_ranges,
        closed_ways=closed_ways,
        source=table.source,
        source_crs=crs,
        banned=banned,
        credit=overture.CREDIT if linked else f"Streets: {table.source}",
        counts=counts,
        notes=tuple(notes),
    )
    goes_on = _is_touched(network.node_xy, unseen, options.join_tolerance)
    return replace(network, edge_nodes=find_edge_nodes(network, goes_on))


def _is_in_window(lines: Lines, window: Window | None, source: str) -> Array:
    if window is None:
        return np.ones(len(lines.shapes), bool)
    is_near = shapely.intersects(shapely.box(*window), shapely.envelope(lines.shapes))
    if not is_near.any():
        raise empty_window_error(source)
    return is_near


def _is_touched(xy: Array, lines: Array, tolerance_m: float) -> Array:
    """Whether any of the lines meets each position. Degrees will do for so short a distance."""
    tolerance = max(tolerance_m, EXACT_M) / METRES_PER_DEGREE
    touched, _ = shapely.STRtree(lines).query(shapely.points(xy), "dwithin", tolerance)
    return np.isin(np.arange(len(xy)), touched)


def _closed_ways(attributes: Attributes, lines: Lines) -> gpd.GeoDataFrame:
    """Make `StreetNetwork.closed_ways`."""
    of_feature = attributes.closures()
    closures = []
    for line, feature in zip(lines.shapes, lines.feature.tolist(), strict=True):
        if closure := of_feature.get(feature):
            closures.append(Closure(attributes.names[feature], closure.closed, closure.tag, line))
    return closure_table(closures)


def _banned_paths(
    paths: list[ArcPath], joined: Joined, lines: Lines, segments: gpd.GeoDataFrame
) -> tuple[ArcPath, ...]:
    """Turn paths over the table's features into paths over the segments. Those over streets that are gone are moot."""
    arc_by_shape = {}
    for segment, (line, tail, head) in enumerate(segments[["geometry", "from_node", "to_node"]].to_numpy()):
        arc_by_shape[line.reverse().wkb, head, tail] = 2 * segment + 1
        arc_by_shape[line.wkb, tail, head] = 2 * segment
    arcs_of: dict[int, list[int]] = defaultdict(list)  # by the feature's arc, in the order of travel
    features = lines.feature[joined.parent].tolist()
    for feature, line, (tail, head) in zip(features, joined.lines, joined.nodes.tolist(), strict=True):
        if (arc := arc_by_shape.get((line.wkb, tail, head))) is not None:
            arcs_of[2 * feature].append(arc)
            arcs_of[2 * feature + 1].insert(0, arc ^ 1)

    is_open = segments[["forward", "backward"]].to_numpy().ravel()
    banned = set()
    for path in paths:
        if all(arc in arcs_of for arc in path):
            first, *middle, last = (arcs_of[arc] for arc in path)
            banned.add((first[-1], *(arc for arcs in middle for arc in arcs), last[0]))
    return tuple(sorted(path for path in banned if is_open[list(path)].all()))


def _merge_repeats(segments: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A street drawn once for each direction, or for each of its names, is one segment."""
    lines = segments.geometry.to_numpy()
    # The same for a line and its reverse.
    shape_key = shapely.to_wkb(shapely.normalize(lines))
    low_node, high_node = np.sort(segments[["from_node", "to_node"]].to_numpy(), axis=1).T
    group = segments.groupby([shape_key, low_node, high_node], sort=False).ngroup().to_numpy()
    _, first_of_group = np.unique(group, return_index=True)
    merged = segments.iloc[first_of_group].reset_index(drop=True)

    # A direction is open if any of the drawings opens it.
    is_turned = ~shapely.equals_exact(lines, lines[first_of_group[group]])
    opens_forward = np.where(is_turned, segments["backward"], segments["forward"])
    opens_backward = np.where(is_turned, segments["forward"], segments["backward"])
    merged["forward"] = np.isin(merged.index, group[opens_forward])
    merged["backward"] = np.isin(merged.index, group[opens_backward])
    merged["closed"] = merged["closed"].mask(merged["forward"] | merged["backward"], "")

    for name, strictest in _STRICTEST.items():
        if name in segments.columns:
            merged[name] = segments[name].groupby(group).agg(strictest)
    is_repeated = np.bincount(group)[group] > 1
    for name in segments.columns.difference(list(OUR_COLUMNS)) if is_repeated.any() else ():
        values = segments.loc[is_repeated, name].groupby(group[is_repeated]).agg(all_values)
        merged.loc[values.index, name] = values
    return merged


def _address_ranges(attributes: Attributes, lines: Lines) -> gpd.GeoDataFrame:
    """Make `StreetNetwork.address_ranges`. A feature with several lines has its numbers along the longest."""
    longest_first = np.argsort(-shapely.length(lines.shapes), kind="stable")
    features, first_seen = np.unique(lines.feature[longest_first], return_index=True)
    longest = lines.shapes[longest_first[first_seen]]
    sides = []
    for side in ("left", "right"):
        first = attributes.numbers(f"{side}_from")[features]
        last = attributes.numbers(f"{side}_to")[features]
        columns = {
            "street": attributes.names[features],
            "first": np.where(first > 0, first, last),
            "last": np.where(last > 0, last, first),
            "side": side,
            "postcode": attributes.text(f"{side}_postcode")[features],
        }
        sides.append(gpd.GeoDataFrame(columns, geometry=longest, crs=WGS84))
    ranges = pd.concat(sides)
    return ranges[(ranges["first"] > 0) & (ranges["street"] != "")].reset_index(drop=True)
