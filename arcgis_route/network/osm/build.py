"""Build a StreetNetwork from OpenStreetMap's objects."""

import pickle
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.network.edges import find_edge_nodes
from arcgis_route.network.geometry import WGS84, lengths_m
from arcgis_route.network.osm.closures import barrier_table, closed_way_table
from arcgis_route.network.osm.ends import beside_gaps, is_beyond_the_data, stated_dead_ends, turning_nodes
from arcgis_route.network.osm.extract import BARRIER_KEYS, UNITS_PER_DEGREE, Extract, Tags, is_restriction
from arcgis_route.network.osm.hours import Period, working_hours
from arcgis_route.network.osm.outing_rules import OutingRules
from arcgis_route.network.osm.restrictions import banned_paths, read_restrictions
from arcgis_route.network.osm.rules import BUSY_CLASSES, Passage, WayReading, has_mouths, read_way
from arcgis_route.network.osm.segments import DistinctNodes, Part, StreetWay, drop_repeats, merge_parts, split_ways
from arcgis_route.network.osm.sites import read_sites
from arcgis_route.network.osm.timed import has_dated_rules, timed_notes
from arcgis_route.network.osm.use import Use, node_use
from arcgis_route.network.outing import Outing
from arcgis_route.network.repairs import OSM_REPAIRS, repair_notes
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.travel import Travel

CREDIT = "© OpenStreetMap contributors (ODbL)"

_BARRIER_KEYS = frozenset(BARRIER_KEYS)
# The fields of a network that depend on the day, the hour or the size of the truck.
_READ_FOR_AN_OUTING = (
    "segments",
    "barriers",
    "closed_ways",
    "banned",
    "limits",
    "gates",
    "turning_places",
    "edge_nodes",
    "counts",
)


class _Barriers(NamedTuple):
    """Nodes by their OpenStreetMap ids."""

    closed: dict[int, Tags]
    gates: set[int]
    read: dict[int, Use]  # every node that might have stopped the traveller


class _Ways(NamedTuple):
    """Passages by the OpenStreetMap id of their way."""

    kept: dict[int, Passage]  # those of the network
    closed: dict[int, Passage]  # whether they are kept or not
    unclear: int  # the number of ways with an unclear tag


class _Numbering(NamedTuple):
    """The network's own node numbers, from 0."""

    ends: list[int]  # of the first and the last node of each part in turn
    of_node: dict[int, int]  # by OpenStreetMap id; a closed barrier has several, and is not here

    def of_nodes(self, nodes: set[int]) -> frozenset[int]:
        """The numbers of those of these nodes at which a segment ends."""
        return frozenset(self.of_node[node] for node in nodes if node in self.of_node)


def build_network(extract: Extract, travel: Travel, source: str, period: Period | None = None) -> StreetNetwork:
    """Apply the travel rules to an extract, and cut its ways into segments.

    Args:
        extract: The objects, from a file, a download or a graph.
        travel: The traveller, and the rules that decide which streets are open.
        source: The name of the file or the place, for messages.
        period: When crews are out, for the tags that depend on the time. By default it is working hours on weekdays.
    """
    if travel.rules_date is None and has_dated_rules(extract):
        travel = Travel(rules_date=date.today()).over(travel)  # the plan records it, and so can be made again
    network = _build(extract, travel, source, period or working_hours(travel))
    # Pickled, the streets take a tenth of the memory.
    streets = pickle.dumps(_streets_alone(extract, travel.way_key))
    return replace(network, read_again=partial(_read_again, streets, network.notes))


def _streets_alone(extract: Extract, way_key: str) -> Extract:
    ways = {way_id: way for way_id, way in extract.ways.items() if way_key in way.tags}
    nodes = {node for way in ways.values() for node in way.nodes}
    return replace(
        extract,
        vertices={node: extract.vertices[node] for node in nodes & extract.vertices.keys()},
        node_tags={node: tags for node, tags in extract.node_tags.items() if node in nodes},
        ways=ways,
        relations={number: relation for number, relation in extract.relations.items() if is_restriction(relation.tags)},
    )


def _read_again(streets: bytes, first_notes: tuple[str, ...], network: StreetNetwork, outing: Outing) -> StreetNetwork:
    """`network` is the first reading, with whatever has been added to it since, but with no corrections."""
    period = Period.of(outing.days, outing.shift)
    sizes = {traveller.travel for traveller in outing.travellers}
    rules = OutingRules(outing) if outing.has_clock or len(sizes) > 1 else None
    lightest = min((traveller.travel for traveller in outing.travellers), key=lambda travel: travel.truck_tonnes)
    fresh = _build(pickle.loads(streets), lightest, network.source, period, rules)
    return replace(
        network,
        **{name: getattr(fresh, name) for name in _READ_FOR_AN_OUTING},
        notes=(*fresh.notes, *(note for note in network.notes if note not in first_notes)),
    )


def _build(
    extract: Extract, travel: Travel, source: str, period: Period, rules: OutingRules | None = None
) -> StreetNetwork:
    """With `rules`, it is they that decide what is open."""
    read = _read_ways(extract, rules.way if rules else lambda _, tags: read_way(tags, travel, period))
    passages = read.kept
    distinct = DistinctNodes(extract, list(passages))
    read_node = rules.node if rules else lambda _, tags: node_use(tags, travel, period)
    barriers = _read_barriers(extract, distinct, travel, read_node)
    closed_nodes = set(barriers.closed)
    if rules:
        restrictions = rules.restrictions(extract, distinct)
    else:
        restrictions = read_restrictions(extract, distinct, travel, period)
    turning_places = set(map(distinct.node, turning_nodes(extract))) if travel.drives else set()

    # A segment must end wherever a rule applies.
    kept_nodes = closed_nodes | barriers.gates | turning_places
    if rules:
        kept_nodes |= rules.limit_nodes(distinct)
    for manoeuvre in restrictions.manoeuvres:
        kept_nodes.update((manoeuvre.via[0], manoeuvre.via[-1]))
    ways = [StreetWay(way_id, distinct.of_way(way_id), passage) for way_id, passage in passages.items()]
    drawn_parts = split_ways(ways, extract.vertices, kept_nodes)
    single_parts = drop_repeats(drawn_parts)
    parts = merge_parts(single_parts, kept_nodes)
    if all(part.passage.closed for part in parts):
        raise InputError(
            f"{source} has no {travel.what_it_needs}. Check that it covers the right area "
            f"and holds ways with a {travel.way_key} tag, together with their nodes."
        )

    end_nodes = [node for part in parts for node in (part.nodes[0], part.nodes[-1])]
    numbering = _number_nodes(end_nodes, closed_nodes)
    counts = {
        "turn_restrictions": restrictions.obeyed,
        "broken_restrictions": restrictions.broken,
        "barriers": len(closed_nodes.intersection(end_nodes)),
        "cut_ways": sum(1 for way_id in passages if _lacks_nodes(extract, way_id)),
        "unclear_ways": read.unclear,
        "repeated_parts": len(drawn_parts) - len(single_parts),
    }
    keeps_hours = rules is not None and rules.has_clock
    timed = [] if keeps_hours else timed_notes(extract, passages, barriers.read, restrictions, travel, period)
    sites = read_sites(extract)
    network = StreetNetwork(
        segments=_segment_table(parts, extract, numbering),
        travel=travel,
        addresses=sites.addresses,
        buildings=sites.buildings,
        barriers=barrier_table(extract, barriers.closed, parts, travel, period),
        closed_ways=closed_way_table(extract, read.closed, travel, period),
        banned=banned_paths(restrictions.manoeuvres, parts, closed_nodes),
        limits=rules.limits(parts, distinct, closed_nodes) if rules else (),
        gates=numbering.of_nodes(barriers.gates),
        turning_places=numbering.of_nodes(turning_places),
        stated_side=extract.stated_side(),
        source=source,
        credit=CREDIT,
        counts=counts,
        notes=(*repair_notes(OSM_REPAIRS, counts), *timed),
    )
    return replace(network, edge_nodes=_edge_nodes(network, extract, read, distinct, numbering))


def _edge_nodes(
    network: StreetNetwork, extract: Extract, read: _Ways, distinct: DistinctNodes, numbering: _Numbering
) -> frozenset[int]:
    """A street that ends at a barrier really ends there, wherever that is."""
    ways = [extract.ways[way_id] for way_id in read.kept]
    seen_to_go_on = {*beside_gaps(extract, ways), *extract.cut_nodes, *_tunnel_mouths(extract, read)}
    goes_on = is_beyond_the_data(extract, network.travel.way_key, network.node_xy)
    goes_on[list(numbering.of_nodes(set(map(distinct.node, seen_to_go_on))))] = True

    dead_ends = numbering.of_nodes(set(map(distinct.node, stated_dead_ends(extract, ways))))
    unbarred = frozenset(numbering.of_node.values())
    return (find_edge_nodes(network, goes_on) & unbarred) - dead_ends


def _tunnel_mouths(extract: Extract, read: _Ways) -> Iterator[int]:
    """The ends of closed tunnels and slip roads."""
    for way_id, passage in read.closed.items():
        way = extract.ways[way_id]
        if has_mouths(way.tags, passage):
            yield from way.nodes[:1] + way.nodes[-1:]


def _read_ways(extract: Extract, read: Callable[[int, Tags], WayReading]) -> _Ways:
    passages = {}
    closed = {}
    unclear_ways = 0
    for way_id, way in sorted(extract.ways.items()):
        passage, is_unclear, left_out = read(way_id, way.tags)
        if passage:
            passages[way_id] = passage
        if (either := passage or left_out) and either.closed:
            closed[way_id] = either
        if is_unclear:
            unclear_ways += 1
    return _Ways(passages, closed, unclear_ways)


def _lacks_nodes(extract: Extract, way_id: int) -> bool:
    return not all(node in extract.vertices for node in extract.ways[way_id].nodes)


def _read_barriers(
    extract: Extract, distinct: DistinctNodes, travel: Travel, read: Callable[[int, Tags], Use]
) -> _Barriers:
    barriers = _Barriers(closed={}, gates=set(), read={})
    for node, tags in extract.node_tags.items():
        if not _may_bar(tags, travel):
            continue
        use = read(node, tags)
        barriers.read[node] = use
        if use.closed:
            barriers.closed[distinct.node(node)] = tags
        elif use.local and travel.drives:
            barriers.gates.add(distinct.node(node))
    return barriers


def _may_bar(tags: Tags, travel: Travel) -> bool:
    """A mere sign can stop a truck, only a barrier a walker, and nothing a train."""
    if travel.drives:
        return not _BARRIER_KEYS.isdisjoint(tags)
    return travel.travel == "walk" and "barrier" in tags


def _number_nodes(end_nodes: list[int], closed: set[int]) -> _Numbering:
    """A closed barrier gets a new number each time, so that it is a separate dead end on each of its sides."""
    numbering = _Numbering(ends=[], of_node={})
    next_number = 0
    for node in end_nodes:
        if node in numbering.of_node:
            numbering.ends.append(numbering.of_node[node])
            continue
        numbering.ends.append(next_number)
        if node not in closed:
            numbering.of_node[node] = next_number
        next_number += 1
    return numbering


def _segment_table(parts: list[Part], extract: Extract, numbering: _Numbering) -> gpd.GeoDataFrame:
    xy = np.array([extract.vertices[node] for part in parts for node in part.nodes]) / UNITS_PER_DEGREE
    owner = np.repeat(np.arange(len(parts)), [len(part.nodes) for part in parts])
    lines = shapely.linestrings(xy, indices=owner)

    table = pd.DataFrame([part.passage for part in parts], columns=list(Passage._fields))
    table.insert(0, "segment", [part.segment for part in parts])
    table = table.astype({"speed_kmh": float}).assign(
        busy=table["highway"].isin(BUSY_CLASSES),
        demand=np.nan,
        from_node=numbering.ends[::2],
        to_node=numbering.ends[1::2],
        length_m=lengths_m(lines).round(2),
    )
    return gpd.GeoDataFrame(table, geometry=lines, crs=WGS84)
