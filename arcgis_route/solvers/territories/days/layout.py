"""Today's days as a graph of *units*: tasks that change day together."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem

NOWHERE = -1  # in place of a day

_FULL_LINK_QUANTILE = 0.75  # links that weigh this much are between tasks that meet
_FEWEST_TO_TRIANGULATE = 4


class Service(NamedTuple):
    """The service days that households have today. Days are numbered from 0, and those that are dropped come last."""

    households: Array  # [task, day]
    units: Array  # for each task, a label from 0
    blocks: Array  # likewise; a block has several units if its households have different days today
    day_count: int  # in the new plan
    limit: int | None  # the most households that may change day
    compactness: float = 1  # at 0 only the letters count, and not the days' shapes


@dataclass(frozen=True)
class Layout:
    """Each array has an entry for each unit."""

    problem: Problem
    service: Service

    @property
    def size(self) -> int:
        return int(self.service.units.max()) + 1

    @property
    def day_count(self) -> int:
        return self.service.day_count

    @cached_property
    def _tasks(self) -> sparse.csr_array:
        """Marks the tasks of each unit."""
        units = self.service.units
        return sparse.csr_array((np.ones(len(units)), (units, np.arange(len(units)))))

    def sums(self, of_tasks: Array) -> Array:
        return self._tasks @ of_tasks

    @cached_property
    def households(self) -> Array:
        """[unit, day], by today's day."""
        return self.sums(self.service.households)

    @cached_property
    def letters(self) -> Array:
        """[unit, day]: how many of its households would change day if it had that one."""
        return self.households.sum(axis=1, keepdims=True) - self.households[:, : self.day_count]

    def moved(self, days: Array) -> int:
        return int(self.letters[np.arange(self.size), days].sum())

    @cached_property
    def home(self) -> Array:
        """Today's day, or NOWHERE if it has none or that day is dropped."""
        days = self.households.argmax(axis=1)
        return np.where(self.households.any(axis=1) & (days < self.day_count), days, NOWHERE)

    @cached_property
    def xy(self) -> Array:
        assert self.problem.positions is not None
        return self.sums(self.problem.positions[: self.problem.size]) / self._tasks.sum(axis=1)[:, None]

    @cached_property
    def blocks(self) -> Array:
        blocks = np.zeros(self.size, np.int64)
        blocks[self.service.units] = self.service.blocks
        return blocks

    @cached_property
    def links(self) -> sparse.csr_array:
        """For each pair of neighbours, up to 1 for those that meet. All the parts of one block are neighbours."""
        borders = self.problem.borders
        assert borders is not None
        full = np.quantile(borders.data, _FULL_LINK_QUANTILE) if borders.nnz else 1
        in_block = sparse.csr_array((np.ones(self.size), (np.arange(self.size), self.blocks)))
        links = (self._tasks @ borders @ self._tasks.T / full + in_block @ in_block.T).minimum(1)
        upper = sparse.triu(links, 1)
        return sparse.csr_array(upper + upper.T)

    @cached_property
    def beside(self) -> sparse.csr_array:
        """1 for each pair of units that share a border over land, whether or not a street joins them."""
        if self.size < _FEWEST_TO_TRIANGULATE:
            return sparse.csr_array((self.size, self.size))
        first_link, others = Delaunay(self.xy, qhull_options="QJ").vertex_neighbor_vertices
        return sparse.csr_array((np.ones(len(others)), others, first_link), (self.size, self.size))

    def parts(self, days: Array) -> Array:
        """A label that each unit shares with those of its day that it hangs together with."""
        pairs = self.links.tocoo()
        is_inner = days[pairs.row] == days[pairs.col]
        inner = sparse.coo_array((pairs.data[is_inner], (pairs.row[is_inner], pairs.col[is_inner])), pairs.shape)
        return sparse.csgraph.connected_components(inner, directed=False)[1]
