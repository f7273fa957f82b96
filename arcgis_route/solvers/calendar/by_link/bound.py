"""A lower bound that forgets the days: how often each move is made, and what lateness so few visits must cause."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.kit import highs
from arcgis_route.solvers.kit.membership import membership
from arcgis_route.solvers.running.budget import Budget

_MOST_BRANCHES = 2000


class _Block(NamedTuple):
    """Some rows of the programme: their limits, and their entries in each of its four groups of columns."""

    least: Array | float
    most: float
    passes: sparse.sparray  # how often each move along a link is made
    late_days: sparse.sparray | None = None  # of each link
    halves: sparse.sparray | None = None  # half of the passes that begin or end at each node
    vehicles: sparse.sparray | None = None  # in each part, if there are several


def counting_bound(links: Links, budget: Budget) -> int:
    """A cost below which there is no calendar that passes every link that is due once."""
    calendar = links.calendar
    moves = np.flatnonzero(links.links != REST)
    rows = _stack([*_closed_walks(links, moves), *_lateness(links, moves), *_days_available(links, moves)])

    late_days = slice(len(moves), len(moves) + len(calendar.every))
    costs = np.zeros(rows.matrix.shape[1])
    costs[: len(moves)] = links.costs[moves]
    costs[late_days] = calendar.penalties
    lower = np.zeros(len(costs))
    lower[late_days] = calendar.least_late()
    upper = np.full(len(costs), np.inf)
    upper[late_days] = np.where(links.is_once, 0, np.inf)

    model = highs.new_model(costs, lower, upper, rows)
    model.setOptionValue("mip_max_nodes", _MOST_BRANCHES)
    highs.run_in_integers(model, np.ones(len(costs), bool), budget)
    return max(highs.rounded_up(model.getInfo().mip_dual_bound), 0)


def _closed_walks(links: Links, moves: Array) -> list[_Block]:
    """A node is left as often as it is reached. Saying too that the sum is even helps the solver to find cuts."""
    nodes = len(links.nodes)
    leaving = membership(links.tails[moves], nodes)
    arriving = membership(links.heads[moves], nodes)
    return [
        _Block(0, 0, leaving - arriving),
        _Block(0, 0, leaving + arriving, halves=-2 * sparse.eye_array(nodes)),
    ]


def _lateness(links: Links, moves: Array) -> list[_Block]:
    """With n visits a link is at least `horizon - n * every` days late, and the last visit saves only the rest."""
    calendar = links.calendar
    along = membership(links.links[moves], len(calendar.every))
    each = sparse.eye_array(len(calendar.every))
    last = links.last_visit_saves
    return [
        _Block(calendar.horizon, np.inf, along * calendar.every[:, None], late_days=each),
        _Block(last * links.visits_needed, np.inf, along * last[:, None], late_days=each),
    ]


def _days_available(links: Links, moves: Array) -> list[_Block]:
    """Each pass takes a day of a vehicle, and all the days of a vehicle go to one part."""
    in_all = _Block(0, links.vehicles * links.days, sparse.csr_array(np.ones((1, len(moves)))))
    parts = len(links.parts)
    if parts < 2:
        return [in_all]
    part_of_move = np.full(len(links.links), parts)  # a move that is in no part goes to a row that is dropped
    for number, part in enumerate(links.parts):
        part_of_move[part.moves] = number
    in_part = membership(part_of_move[moves], parts + 1)[:parts]
    return [
        in_all,
        _Block(-np.inf, 0, in_part, vehicles=-links.days * sparse.eye_array(parts)),
        _Block(0, links.vehicles, sparse.csr_array((1, len(moves))), vehicles=sparse.csr_array(np.ones((1, parts)))),
    ]


def _stack(blocks: list[_Block]) -> highs.Rows:
    entries = [[block.passes, block.late_days, block.halves, block.vehicles] for block in blocks]
    least = np.concatenate([np.full(block.passes.shape[0], block.least, float) for block in blocks])
    most = np.concatenate([np.full(block.passes.shape[0], block.most, float) for block in blocks])
    return highs.Rows(sparse.block_array(entries, format="csr"), least, most)
