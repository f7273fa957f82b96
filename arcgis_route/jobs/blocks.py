"""Rows of work that are served in one go, and in which directions."""

from collections.abc import Iterator

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, RIGHT
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.model.dijkstra import NONE
from arcgis_route.network.osm.build import CREDIT
from arcgis_route.network.street_network import STREET

# Driveways and paths cut a block into many segments. They are served as one task, up to this share
# of a route, where there are enough of them for that to speed the search.
_BLOCK_SHARE = 0.05
_FEWEST_TO_JOIN = 200

Visit = tuple[int, int]  # a row of the work, and the arc along which it is served


def allowed_directions(layout: Layout) -> list[list[bool]]:
    """For each row of the work: may it be served along the segment, and against it?"""
    network, work = layout.moves.network, layout.work
    allowed = layout.moves.arcs_in(layout.component).reshape(-1, 2)[work.segment]
    if network.travel.drives:
        # On a two-way street a truck serves the kerb beside it; on a one-way street, either kerb.
        near_side = RIGHT if network.travel.driving_side == "right" else LEFT
        is_bound = (network.column("forward") & network.column("backward"))[work.segment] & (work.side != BOTH)
        allowed &= ~is_bound[:, None] | np.column_stack([work.side == near_side, work.side != near_side])
    return allowed.tolist()


def find_blocks(layout: Layout, job: Job, allowed: list[list[bool]], owners: Array | None) -> Iterator[list[Visit]]:
    """Runs of work between street junctions, each directed so that a single kerb is on its right."""
    work, onward = layout.work, _onward_arcs(layout, job)
    most = np.inf if job.by_link else _BLOCK_SHARE
    firsts = (2 * work.segment + (work.side == LEFT)).tolist()
    row_on = {arc: row for row, arc in enumerate(firsts)}
    row_on |= {firsts[row] + 1: row for row in np.flatnonzero(work.side == BOTH).tolist()}
    shares = np.maximum(work.time / layout.route_time, work.load / job.piece_capacity).tolist()
    is_left = [any(directions) for directions in allowed]
    for row, arc in enumerate(firsts):
        if not is_left[row]:
            continue
        is_left[row] = False
        block, share = [(row, arc)], shares[row]
        for backward in (0, 1):
            at = arc
            while (at := onward.get(at ^ backward, NONE)) != NONE:
                at ^= backward
                other = row_on.get(at)
                if other is None or not is_left[other] or share + shares[other] > most:
                    break
                if owners is not None and owners[other] != owners[row]:
                    break
                if allowed[other] != (allowed[row] if at % 2 == arc % 2 else allowed[row][::-1]):
                    break
                is_left[other], share = False, share + shares[other]
                block.insert(0 if backward else len(block), (other, at))
        yield block


def _onward_arcs(layout: Layout, job: Job) -> dict[int, int]:
    """The arc that follows each arc, where no third street and no third piece of work meets them."""
    network, work = layout.moves.network, layout.work
    # A bound on tours that serve each block in one go would not be a bound on all tours.
    if job.name == "cover" or (network.credit != CREDIT if job.by_link else len(work) < _FEWEST_TO_JOIN):
        return {}
    counts = (network.column("role") == STREET) & network.is_open
    counts[work.segment] = True
    arcs = np.flatnonzero(np.repeat(counts, 2))
    arcs = arcs[np.bincount(network.arc_tail[arcs])[network.arc_tail[arcs]] == 2]
    pairs = arcs[np.argsort(network.arc_tail[arcs], kind="stable")].reshape(-1, 2)
    return dict(zip((pairs ^ 1).ravel().tolist(), pairs[:, ::-1].ravel().tolist(), strict=True))
