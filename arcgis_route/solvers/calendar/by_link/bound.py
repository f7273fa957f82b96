"""A lower bound that forgets the days: how often each move is made, and what lateness so few visits must cause."""

from typing import Any

import numpy as np
from scipy import sparse

from arcgis_route.solvers.calendar.by_link.links import REST, Links
from arcgis_route.solvers.kit import highs
from arcgis_route.solvers.kit.membership import membership
from arcgis_route.solvers.running.budget import Budget

_MOST_NODES = 2000


def counting_bound(links: Links, budget: Budget) -> int:
    """Columns: the count of each move, each link's late days, and half of the traversals at each node."""
    calendar, nodes, count = links.calendar, len(links.nodes), len(links.calendar.every)
    moves = np.flatnonzero(links.links != REST)
    leaving, arriving, along = (
        membership(labels[moves], size)
        for labels, size in ((links.tails, nodes), (links.heads, nodes), (links.links, count))
    )
    # n visits leave a link at least horizon - n * every days late. The second row is the chord at the last visit.
    enough = -(-calendar.horizon // calendar.every)
    last = calendar.horizon - (enough - 1) * calendar.every
    each = sparse.eye_array(count)
    blocks: list[tuple[Any, ...]] = [
        ([leaving - arriving, None, None], 0, 0),
        ([leaving + arriving, None, -2 * sparse.eye_array(nodes)], 0, 0),
        ([along * calendar.every[:, None], each, None], calendar.horizon, np.inf),
        ([along * last[:, None], each, None], last * enough, np.inf),
        ([sparse.csr_array(np.ones((1, len(moves)))), None, None], 0, calendar.crews * len(calendar.working)),
    ]
    least, most = (np.concatenate([np.broadcast_to(b[i], b[0][0].shape[0]) for b in blocks]) * 1.0 for i in (1, 2))
    rows = highs.Rows(sparse.block_array([block[0] for block in blocks], format="csr"), least, most)
    costs = np.concatenate([links.costs[moves], calendar.penalties, np.zeros(nodes)])
    lower, upper = np.zeros(len(costs)), np.full(len(costs), np.inf)
    lower[len(moves) :][:count], upper[len(moves) :][:count][links.is_once] = calendar.least_late(), 0
    model = highs.new_model(costs, lower, upper, rows)
    model.setOptionValue("mip_max_nodes", _MOST_NODES)
    highs.run_in_integers(model, np.ones(len(costs), bool), budget)
    return max(highs.rounded_up(model.getInfo().mip_dual_bound), 0)
