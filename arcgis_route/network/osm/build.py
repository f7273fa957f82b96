"""Extract -> StreetNetwork."""

from collections import Counter
from itertools import groupby

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.network.geometry import WGS84, lengths_m
from arcgis_route.network.osm.access import read_barrier
from arcgis_route.network.osm.extract import BARRIER_KEYS, Extract, is_restriction
from arcgis_route.network.osm.restrictions import Manoeuvre, banned_paths, manoeuvres, restriction_kinds
from arcgis_route.network.osm.rules import BUSY_CLASSES, Passage, read_way
from arcgis_route.network.osm.segments import Part, coincident_nodes, drop_repeats, merge_parts, split_ways
from arcgis_route.network.osm.sites import read_sites
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.travel import Travel

CREDIT = "© OpenStreetMap contributors (ODbL)"
_COUNTS = ("turn_restrictions", "broken_restrictions", "barriers", "cut_ways", "unclear_ways", "repeated_parts")


def build_network(extract: Extract, travel: Travel, source: str) -> StreetNetwork:
    counts = Counter(dict.fromkeys(_COUNTS, 0))
    passages = {}
    for way_id, way in sorted(extract.ways.items()):
        passage, unclear = read_way(way.tags, travel)
        counts["unclear_ways"] += unclear
        if passage:
            passages[way_id] = passage
            counts["cut_ways"] += not all(node in extract.vertices for node in way.nodes)
    alias = coincident_nodes(extract, list(passages))

    def nodes_of(way_id: int) -> list[int]:
        nodes = extract.ways[way_id].nodes if way_id in extract.ways else []
        return [node for node, _ in groupby(alias.get(node, node) for node in nodes)]

    barriers: dict[str, set[int]] = {"open": set(), "gate": set(), "closed": set()}
    for node, tags in extract.node_tags.items():
        if ("barrier" in tags and travel.travel != "rail") or (
            travel.drives and not tags.keys().isdisjoint(BARRIER_KEYS)
        ):
            barriers[read_barrier(tags, travel)].add(alias.get(node, node))
    closed, gates = barriers["closed"], barriers["gate"]

    rules: list[Manoeuvre] = []
    for _, relation in sorted(extract.relations.items()):
        if travel.drives and is_restriction(relation.tags):
            kinds = restriction_kinds(relation.tags, travel)
            senses = sorted({kind.startswith("only_") for kind in kinds or ()})
            found = [rule for is_only in senses for rule in manoeuvres(relation, is_only, nodes_of, alias)]
            counts["turn_restrictions"] += bool(found)
            counts["broken_restrictions"] += kinds != [] and not found
            rules += found

    ways = {way_id: (nodes_of(way_id), passage) for way_id, passage in passages.items()}
    kept_nodes = closed | gates | {rule.via[end] for rule in rules for end in (0, -1)}
    drawn = split_ways(ways, extract.vertices, kept_nodes)
    distinct = drop_repeats(drawn)
    counts["repeated_parts"] = len(drawn) - len(distinct)
    parts = merge_parts(distinct, kept_nodes)
    if not any(not part.passage.closed for part in parts):
        raise InputError(
            f"{source} has no {travel.ways}. Check that it covers the right area "
            f"and holds ways with a {travel.way_key} tag, together with their nodes."
        )
    segments, numbers = _segment_table(parts, extract, closed)
    counts["barriers"] = len({node for part in parts for node in (part.nodes[0], part.nodes[-1])} & closed)
    addresses, buildings = read_sites(extract)
    return StreetNetwork(
        segments=segments,
        travel=travel,
        addresses=addresses,
        buildings=buildings,
        banned=banned_paths(rules, parts, closed),
        gates=frozenset(numbers[node] for node in gates if node in numbers),
        source=source,
        credit=CREDIT,
        counts=dict(counts),
        notes=_notes(counts),
    )


def _segment_table(parts: list[Part], extract: Extract, closed: set[int]) -> tuple[gpd.GeoDataFrame, dict[object, int]]:
    """Number the nodes from 0. A closed barrier becomes a separate dead end on each of its sides."""
    numbers: dict[object, int] = {}
    ends = [
        numbers.setdefault((index, end) if part.nodes[end] in closed else part.nodes[end], len(numbers))
        for index, part in enumerate(parts)
        for end in (0, -1)
    ]
    xy = np.array([extract.vertices[node] for part in parts for node in part.nodes]) / 1e7
    lines = shapely.linestrings(xy, indices=np.repeat(np.arange(len(parts)), [len(p.nodes) for p in parts]))
    table = pd.DataFrame([part.passage for part in parts], columns=list(Passage._fields))
    table.insert(0, "segment", [part.segment for part in parts])
    table = table.astype({"speed_kmh": float}).assign(busy=table["highway"].isin(BUSY_CLASSES), demand=np.nan)
    table = table.assign(from_node=ends[::2], to_node=ends[1::2], length_m=lengths_m(lines).round(2))
    return gpd.GeoDataFrame(table, geometry=lines, crs=WGS84), numbers


def _notes(counts: Counter[str]) -> tuple[str, ...]:
    texts = {
        "cut_ways": ("way", "with nodes missing from the data: cut at the gap. A wider extract avoids this."),
        "unclear_ways": ("way", "with an unclear one-way, access or size tag: the safe reading is used."),
        "repeated_parts": ("piece", "of street drawn twice: counted once."),
        "broken_restrictions": ("turn restriction", "skipped: members are missing or do not join."),
    }
    return tuple(f"{counted(counts[key], noun)} {rest}" for key, (noun, rest) in texts.items() if counts[key])
