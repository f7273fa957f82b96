"""Cut ways at junctions and barriers, and merge the parts into segments."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from arcgis_route.network.osm.extract import Extract, Vertex
from arcgis_route.network.osm.rules import Passage


class StreetWay(NamedTuple):
    """A way that belongs to the network, or an unbroken run of its nodes."""

    way_id: int
    nodes: list[int]
    passage: Passage


class Part(NamedTuple):
    """A stretch of a way between two junctions. Once parts are merged, each is a segment."""

    segment: str  # its id, such as w123-2 for the second part of way 123
    nodes: list[int]
    passage: Passage

    def reversed(self) -> "Part":
        """The same part, drawn from its other end."""
        return Part(self.segment, self.nodes[::-1], self.passage.reversed())


class DistinctNodes:
    """Treats nodes that follow each other on the same spot as one, so that no segment is empty."""

    def __init__(self, extract: Extract, way_ids: list[int]) -> None:
        self._ways = extract.ways
        self._replaced_by: dict[int, int] = {}
        for way_id in way_ids:
            nodes = extract.ways[way_id].nodes
            for index, (here, there) in enumerate(pairwise(map(extract.vertices.get, nodes))):
                if here == there and here is not None:
                    self._merge(nodes[index], nodes[index + 1])

    def _merge(self, first: int, second: int) -> None:
        kept, dropped = sorted((self.node(first), self.node(second)))
        if kept != dropped:
            self._replaced_by[dropped] = kept

    def node(self, node: int) -> int:
        """The node that stands for this one, which is usually itself."""
        while node in self._replaced_by:
            node = self._replaced_by[node]
        return node

    def of_way(self, way_id: int) -> list[int]:
        """A way's nodes, with none twice in a row. A way that is missing from the extract has none."""
        if way_id not in self._ways:
            return []
        return [node for node, _ in groupby(map(self.node, self._ways[way_id].nodes))]


def split_ways(ways: list[StreetWay], vertices: dict[int, Vertex], kept_nodes: set[int]) -> list[Part]:
    """Cut ways at junctions, at `kept_nodes`, and where a node is missing from `vertices`."""
    runs = [run for way in ways for run in _unbroken_runs(way, vertices)]
    uses = Counter(node for run in runs for node in run.nodes)
    part_counts: Counter[int] = Counter()
    parts = []
    for way_id, nodes, passage in runs:
        end = len(nodes) - 1
        cuts = [index for index in range(1, end) if uses[nodes[index]] > 1 or nodes[index] in kept_nodes]
        for first, last in pairwise([0, *cuts, end]):
            part_counts[way_id] += 1
            parts.append(Part(f"w{way_id}-{part_counts[way_id]}", nodes[first : last + 1], passage))
    return parts


def _unbroken_runs(way: StreetWay, vertices: dict[int, Vertex]) -> Iterator[StreetWay]:
    for is_present, group in groupby(way.nodes, vertices.__contains__):
        nodes = list(group)
        if is_present and len(nodes) > 1:
            yield StreetWay(way.way_id, nodes, way.passage)


def drop_repeats(parts: list[Part]) -> list[Part]:
    """Of ways drawn over the same nodes, keep one part. Those that differ in how they may be used all stay."""
    kept: dict[tuple[tuple[int, ...], Passage], Part] = {}
    for part in parts:
        # Twins may be drawn in opposite directions, so both are compared in the lesser order of their nodes.
        ordered = part if part.nodes <= part.nodes[::-1] else part.reversed()
        use = ordered.passage._replace(name="", highway="", speed_kmh=0)
        kept.setdefault((tuple(ordered.nodes), use), part)
    return list(kept.values())


def merge_parts(parts: list[Part], kept_nodes: set[int]) -> list[Part]:
    """Join parts that are alike where only the two of them meet, except at `kept_nodes`. The first gives the id."""
    parts_at = defaultdict(list)
    for index, part in enumerate(parts):
        parts_at[part.nodes[0]].append(index)
        parts_at[part.nodes[-1]].append(index)
    is_taken = [False] * len(parts)

    def take_onward(part: Part) -> list[int]:
        """Take the parts that continue this one, and return their nodes."""
        nodes: list[int] = []
        end = part.nodes[-1]
        while len(parts_at[end]) == 2 and end not in kept_nodes:
            index = next((index for index in parts_at[end] if not is_taken[index]), None)
            if index is None:
                break
            following = parts[index] if parts[index].nodes[0] == end else parts[index].reversed()
            if following.passage != part.passage:
                break
            is_taken[index] = True
            nodes += following.nodes[1:]
            end = following.nodes[-1]
        return nodes

    merged = []
    for index, part in enumerate(parts):
        if not is_taken[index]:
            is_taken[index] = True
            after = take_onward(part)
            before = take_onward(part.reversed())
            merged.append(part._replace(nodes=before[::-1] + part.nodes + after))
    return merged
