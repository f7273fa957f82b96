"""Cut ways at junctions and barriers, and merge the parts into segments."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from arcgis_route.network.osm.extract import Extract, Vertex
from arcgis_route.network.osm.rules import Passage


class Part(NamedTuple):
    segment: str
    nodes: list[int]
    passage: Passage

    def reversed(self) -> "Part":
        return Part(self.segment, self.nodes[::-1], self.passage.reversed())


def coincident_nodes(extract: Extract, way_ids: list[int]) -> dict[int, int]:
    """Map nodes that follow each other on the same spot to one of them, so that no segment is empty."""
    alias: dict[int, int] = {}

    def final(node: int) -> int:
        while node in alias:
            node = alias[node]
        return node

    for way_id in way_ids:
        nodes = extract.ways[way_id].nodes
        for i, (here, there) in enumerate(pairwise(map(extract.vertices.get, nodes))):
            if here == there and here is not None:
                kept, dropped = sorted((final(nodes[i]), final(nodes[i + 1])))
                if kept != dropped:
                    alias[dropped] = kept
    return {node: final(node) for node in alias}


def split_ways(
    ways: dict[int, tuple[list[int], Passage]], vertices: dict[int, Vertex], barriers: set[int]
) -> list[Part]:
    """Cut at junctions, at barriers, and where a node is missing."""
    runs = [
        (way_id, run, passage)
        for way_id, (nodes, passage) in ways.items()
        for present, group in groupby(nodes, vertices.__contains__)
        if present and len(run := list(group)) > 1
    ]
    uses = Counter(node for _, run, _ in runs for node in run)
    numbers: Counter[int] = Counter()
    parts = []
    for way_id, run, passage in runs:
        inner = (i for i in range(1, len(run) - 1) if uses[run[i]] > 1 or run[i] in barriers)
        for first, last in pairwise([0, *inner, len(run) - 1]):
            numbers[way_id] += 1
            parts.append(Part(f"w{way_id}-{numbers[way_id]}", run[first : last + 1], passage))
    return parts


def drop_repeats(parts: list[Part]) -> list[Part]:
    """Of ways drawn over the same nodes, keep one part. Those that differ in how they may be used all stay."""
    kept: dict[tuple[tuple[int, ...], Passage], Part] = {}
    for part in parts:
        walk = part if part.nodes <= part.nodes[::-1] else part.reversed()
        kept.setdefault((tuple(walk.nodes), walk.passage._replace(name="", highway="", speed_kmh=0)), part)
    return list(kept.values())


def merge_parts(parts: list[Part], kept_nodes: set[int]) -> list[Part]:
    """Join parts that are alike where only the two of them meet. The first part gives the id."""
    ends = defaultdict(list)
    for index, part in enumerate(parts):
        ends[part.nodes[0]].append(index)
        ends[part.nodes[-1]].append(index)
    taken = [False] * len(parts)

    def onward(part: Part) -> Iterator[int]:
        node = part.nodes[-1]
        while len(ends[node]) == 2 and node not in kept_nodes:
            index = next((i for i in ends[node] if not taken[i]), None)
            if index is None:
                return
            following = parts[index] if parts[index].nodes[0] == node else parts[index].reversed()
            if following.passage != part.passage:
                return
            taken[index] = True
            yield from following.nodes[1:]
            node = following.nodes[-1]

    merged = []
    for index, part in enumerate(parts):
        if not taken[index]:
            taken[index] = True
            after, before = list(onward(part)), list(onward(part.reversed()))
            merged.append(part._replace(nodes=before[::-1] + part.nodes + after))
    return merged
