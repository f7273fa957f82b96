"""Straight borders between territories.

Two routes' outlines are apart exactly if a straight line runs between them. The *fence* of two neighbouring routes is
the line that comes nearest to that, and a task *trespasses* by its distance on the wrong side. A fence follows the
routes, so it asks for no particular size or shape, only that they keep out of each other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array

_ANGLES = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_NEIGHBOURS = 7  # routes
_MOST_REMEMBERED = 20_000  # fences


class _Territory(NamedTuple):
    tasks: Array  # sorted
    key: int  # stands for that set of tasks
    centre: Array
    radius: float


class _Fence(NamedTuple):
    """The line of the points whose product with `direction` is `offset`. The first territory is on the low side."""

    direction: Array
    offset: float
    charge: float  # for the trespass of both territories as they are


class Fences:
    """What tasks pay for trespass. Each method takes the tasks of each route."""

    def __init__(self, xy: Array, weights: Array, least_radius: float) -> None:
        """Set the rates.

        Args:
            xy: Each task's position.
            weights: What each task pays for lying as far beyond a fence as the territory there is in radius.
            least_radius: A smaller territory counts as this large.
        """
        self._xy = xy
        self._weights = weights
        self._least_radius = least_radius
        self._keys = np.random.default_rng(0).integers(1 << 40, size=len(xy))
        self._known: dict[tuple[int, int], _Fence] = {}  # a round of a large search changes few routes

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_known": {}}

    def scaled(self, factor: float) -> "Fences":
        return Fences(self._xy, self._weights * factor, self._least_radius)

    def only(self, tasks: Array) -> "Fences":
        """For a problem that has only these tasks."""
        return Fences(self._xy[tasks], self._weights[tasks], self._least_radius)

    def total(self, routes: list[Array]) -> float:
        """What all the routes pay."""
        territories = [self._territory(tasks) for tasks in routes]
        return sum(self._fence(territories[first], territories[second]).charge for first, second in _pairs(territories))

    def charges(self, routes: list[Array], tasks: Array) -> Array:
        """[task, route]: what each of `tasks` would pay in each route, if the fences stayed where they are."""
        territories = [self._territory(own) for own in routes]
        xy = self._xy[tasks]
        depths = np.zeros((len(routes), len(tasks)))
        for first, second in _pairs(territories):
            fence = self._fence(territories[first], territories[second])
            beyond = _along(fence.direction, xy) - fence.offset
            depths[first] += beyond.clip(0) / territories[second].radius
            depths[second] += (-beyond).clip(0) / territories[first].radius
        return (depths * self._weights[tasks]).T

    def _territory(self, tasks: Array) -> _Territory:
        tasks = np.sort(tasks)
        xy = self._xy[tasks]
        centre = xy.mean(axis=0)
        radius = np.sqrt(((xy - centre) ** 2).sum() / len(tasks))
        return _Territory(tasks, int(self._keys[tasks].sum()), centre, max(radius, self._least_radius))

    def _fence(self, first: _Territory, second: _Territory) -> _Fence:
        fence = self._known.get((first.key, second.key))
        if fence is None:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            fence = self._best_fence(first, second)
            self._known[first.key, second.key] = fence
        return fence

    def _best_fence(self, first: _Territory, second: _Territory) -> _Fence:
        """The line with the least distance on its wrong sides; or if several have none, with most room beside it."""
        count = len(first.tasks)
        tasks = np.concatenate([first.tasks, second.tasks])
        directions = _DIRECTIONS[_along(second.centre - first.centre, _DIRECTIONS) >= 0]
        along = _along(directions.T[:, :, None], self._xy[tasks])  # [direction, task]

        # In each direction, the best line has as many tasks on its low side as the first territory has.
        ordered = np.partition(along, count, axis=1)
        low = ordered[:, :count].max(axis=1)
        high = ordered[:, count]
        offsets = (low + high) / 2
        wrong = along - offsets[:, None]
        wrong[:, count:] *= -1
        wrong = wrong.clip(0)
        best = np.lexsort((low - high, wrong.sum(axis=1)))[0]

        paid = wrong[best] * self._weights[tasks]
        charge = paid[:count].sum() / second.radius + paid[count:].sum() / first.radius
        return _Fence(directions[best], float(offsets[best]), float(charge))


def _along(direction: Array, xy: Array) -> Array:
    """Spelt out, because a matrix product would wake the threads of the linear algebra library."""
    return direction[0] * xy[:, 0] + direction[1] * xy[:, 1]


def _pairs(territories: list[_Territory]) -> Iterator[tuple[int, int]]:
    """The numbers of each territory and of those with the nearest centres, once each and the lower key first."""
    if len(territories) < 2:
        return
    centres = np.array([territory.centre for territory in territories])
    _, nearest = KDTree(centres).query(centres, min(_NEIGHBOURS + 1, len(centres)))
    pairs = {(min(own, other), max(own, other)) for own, row in enumerate(nearest.tolist()) for other in row}
    for first, second in sorted(pairs):
        if first != second:
            yield (first, second) if territories[first].key < territories[second].key else (second, first)
