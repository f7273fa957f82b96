"""Take out of a graph the nodes that are only passed through, by joining their neighbours directly."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array

# The columns of a table of arcs.
TAIL = 0
HEAD = 1
COST = 2
ENDS = slice(0, 2)  # the tail and the head
PLACES = slice(3, 5)  # where in the problem's graph the arc begins and ends
_COLUMNS = 5


class _Arc(NamedTuple):
    cost: int
    source: int  # place
    target: int


def bypassed(arcs: Array, terminals: set[int]) -> Array:
    """The table of arcs that is left when nodes other than the terminals are taken out, wherever that adds no arcs."""
    graph = _EditableGraph()
    for tail, head, cost, source, target in arcs.tolist():
        graph.offer(tail, head, _Arc(cost, source, target))
    pending = sorted(graph.nodes() - terminals)
    while pending:
        node = pending.pop()
        if graph.is_worth_bypassing(node):
            pending += sorted(graph.neighbours(node) - terminals)
            graph.bypass(node)
    return graph.table()


class _EditableGraph:
    """A directed graph with no loops, and at most one arc from any node to another."""

    def __init__(self) -> None:
        self._leaving: dict[int, dict[int, _Arc]] = defaultdict(dict)  # by tail, and then by head
        self._arriving: dict[int, dict[int, _Arc]] = defaultdict(dict)  # by head, and then by tail

    def nodes(self) -> set[int]:
        return self._leaving.keys() | self._arriving.keys()

    def neighbours(self, node: int) -> set[int]:
        return self._arriving[node].keys() | self._leaving[node].keys()

    def offer(self, tail: int, head: int, arc: _Arc) -> None:
        """Add the arc, unless there is one as cheap."""
        present = self._leaving[tail].get(head)
        if present is None or arc.cost < present.cost:
            self._leaving[tail][head] = arc
            self._arriving[head][tail] = arc

    def is_worth_bypassing(self, node: int) -> bool:
        arriving = self._arriving[node]
        leaving = self._leaving[node]
        loops = len(arriving.keys() & leaving.keys())
        return len(arriving) * len(leaving) - loops <= len(arriving) + len(leaving)

    def bypass(self, node: int) -> None:
        arriving = self._arriving.pop(node)
        leaving = self._leaving.pop(node)
        for tail, first in arriving.items():
            del self._leaving[tail][node]
            for head, second in leaving.items():
                if tail != head:
                    self.offer(tail, head, _Arc(first.cost + second.cost, first.source, second.target))
        for head in leaving:
            del self._arriving[head][node]

    def table(self) -> Array:
        rows = [(tail, head, *arc) for tail, arcs in self._leaving.items() for head, arc in arcs.items()]
        return np.array(rows, np.int64).reshape(-1, _COLUMNS)
