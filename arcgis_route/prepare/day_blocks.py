"""Divide the work into the blocks that change day as a whole."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import STREET
from arcgis_route.prepare.today_days import NO_DAY
from arcgis_route.prepare.workload import Workload

_LARGEST_BLOCK = 0.2  # of a route's time; a longer street with no junction goes by its pieces


class DayBlocks(NamedTuple):
    """Labels for each row of the work."""

    block: Array  # both kerbs of a street between two junctions
    unit: Array  # the part of a block that has one day today; nearly always all of it


def day_blocks(workload: Workload, households: Array) -> DayBlocks:
    """`households` counts the points by row of the work and by today's day."""
    work = workload.work
    blocks = _between_junctions(workload)[work.segment]
    route_time = min(workload.route_time, work.time.sum() / workload.spec.crews.fleet_days)
    is_too_large = np.bincount(blocks, work.time)[blocks] > _LARGEST_BLOCK * route_time
    blocks = pd.factorize(np.where(is_too_large, -1 - work.segment, blocks))[0]

    # A row whose points are all new goes with most of its block.
    of_blocks = np.zeros((blocks.max() + 1, households.shape[1]), np.int64)
    np.add.at(of_blocks, blocks, households)
    votes = np.where(households.any(axis=1, keepdims=True), households, of_blocks[blocks])
    days = np.where(votes.any(axis=1), votes.argmax(axis=1), NO_DAY)
    return DayBlocks(blocks, pd.MultiIndex.from_arrays([blocks, days]).factorize()[0])


def links_within_units(units: Array) -> sparse.csr_array:
    """Join each task to the next of its unit. Where a street's houses alternate between days, they do not touch."""
    order = np.argsort(units, kind="stable")
    is_joined = np.diff(units[order]) == 0
    pairs = (order[:-1][is_joined], order[1:][is_joined])
    links = sparse.csr_array((np.ones(is_joined.sum(), np.int64), pairs), (len(units), len(units)))
    return sparse.csr_array(links + links.T)


def _between_junctions(workload: Workload) -> Array:
    """A label for each segment. Driveways and paths make no junction, unless they have work."""
    network = workload.network
    counts = (network.column("role") == STREET) & network.is_open
    counts[workload.work.segment] = True
    segments = np.repeat(np.flatnonzero(counts), 2)
    nodes = network.arc_tail.reshape(-1, 2)[counts].ravel()
    is_passed = np.bincount(nodes)[nodes] == 2
    pairs = segments[is_passed][np.argsort(nodes[is_passed], kind="stable")].reshape(-1, 2)
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(counts), len(counts)))
    return sparse.csgraph.connected_components(links, directed=False)[1]
