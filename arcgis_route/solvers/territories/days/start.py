"""The days from which the search sets out: today's, made whole."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.territories.days.layout import NOWHERE, Layout

DISTRICT = 0.25  # of a route's work: a part of a day that is this large is no stray, though it lies apart


def spread(labels: Array, links: sparse.csr_array, xy: Array) -> Array:
    """Give each item that is NOWHERE the label of the nearest that has one: along the links, or else as crows fly."""
    known = np.flatnonzero(labels != NOWHERE)
    pairs = links.tocoo()
    lengths = sparse.csr_array((np.hypot(*(xy[pairs.row] - xy[pairs.col]).T) + 1, (pairs.row, pairs.col)), pairs.shape)
    _, _, nearest = sparse.csgraph.dijkstra(lengths, indices=known, return_predecessors=True, min_only=True)
    is_cut_off = nearest < 0
    nearest[is_cut_off] = known[KDTree(xy[known]).query(xy[is_cut_off])[1]]
    return labels[nearest]


def as_today(layout: Layout) -> Array:
    """Each unit's day today. New streets, and those of a day that is dropped, go with their neighbours."""
    return spread(layout.home, layout.links, layout.xy)


def strays(layout: Layout, days: Array, times: Array, least_time: float) -> Array:
    """Mark the units of each part of a day that is not its largest, and has less than `least_time`."""
    parts = layout.parts(days)
    part_times = np.bincount(parts, times)[parts]
    largest = np.zeros(layout.day_count)
    np.maximum.at(largest, days, part_times)
    return part_times < np.minimum(largest[days], least_time)


def joined_up(layout: Layout, days: Array, times: Array, least_time: float) -> Array:
    """Give the strays to the days around them."""
    parts = layout.parts(days)
    is_settled = ~strays(layout, days, times, least_time)
    days = days.copy()
    pairs = layout.links.tocoo()
    # The other part of a unit's own block comes before any other neighbour.
    pulls = pairs.data + len(days) * (layout.blocks[pairs.row] == layout.blocks[pairs.col])
    while len(frontier := np.flatnonzero(~is_settled[pairs.row] & is_settled[pairs.col])):
        next_parts = parts[pairs.row[frontier]]
        stray_pulls = np.zeros((parts.max() + 1, layout.day_count))
        np.add.at(stray_pulls, (next_parts, days[pairs.col[frontier]]), pulls[frontier])
        is_taken = np.isin(parts, next_parts)
        days[is_taken] = stray_pulls.argmax(axis=1)[parts[is_taken]]
        is_settled |= is_taken
    return days


def with_new_days(layout: Layout, days: Array, times: Array, random: np.random.Generator) -> Array:
    """Plant each day that has no unit yet on a border of the others, from where it can take from several."""
    days = days.copy()
    pairs = layout.links.tocoo()
    is_whole_block = np.bincount(layout.blocks)[layout.blocks] == 1
    for day in np.setdiff1d(np.arange(layout.day_count), days).tolist():
        is_spare = np.bincount(days)[days] > 1
        is_on_border = np.isin(np.arange(len(days)), pairs.row[days[pairs.row] != days[pairs.col]])
        chances = np.bincount(days, times)[days] ** 2 * is_spare * (is_on_border & is_whole_block)
        if not chances.any():
            chances = is_spare.astype(float)
        days[random.choice(len(days), p=chances / chances.sum())] = day
        days = joined_up(layout, days, times, times.sum() / layout.day_count / 2)
    return days
