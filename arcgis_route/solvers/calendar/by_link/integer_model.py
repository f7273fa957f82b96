"""The paper's integer model of a whole cycle (section II), as matrices that any solver can take.

The first columns are the moves of each vehicle on each working day, which are the paper's x and f. Then, for each
link that is due more than once, comes a lateness (pn) for each day of the horizon. Every column is 0 or 1.
"""

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.kit.highs import Rows
from arcgis_route.solvers.kit.membership import membership

NO_COVER = (
    "No calendar passes every link that is due once in the cycle. Add --crews, lengthen --horizon, "
    "or use the default method, which lists the links that it cannot reach."
)
_MOST_ENTRIES = 20_000_000


def column_count(links: Links) -> int:
    return _move_columns(links) + _late_columns(links)


def _move_columns(links: Links) -> int:
    return links.vehicles * links.days * len(links.tails)


def _late_columns(links: Links) -> int:
    return len(links.repeated) * links.calendar.horizon


def check_size(links: Links, method: str) -> None:
    """Refuse a model that is too large, before it is built."""
    in_windows = 2 * links.vehicles * links.days * int(links.calendar.every[links.repeated].sum())
    entries = in_windows + 4 * column_count(links)
    if entries > _MOST_ENTRIES:
        raise InputError(
            f"--method {method} takes models of up to {_MOST_ENTRIES:,} entries, and this has {entries:,}. "
            "Use the default method, or fewer links, days or crews."
        )


def objective(links: Links) -> Array:
    """Equation 1: the cost of the moves, and the penalties of the late days."""
    travel = np.tile(links.costs, links.vehicles * links.days)
    lateness = np.repeat(links.calendar.penalties[links.repeated], links.calendar.horizon)
    return np.append(travel, lateness)


def constraints(links: Links) -> Rows:
    flow = _flow(links)
    one_move = _one_move_a_day(links)
    visits = sparse.vstack([*_visits_in_windows(links), _visits_in_cycle(links)])
    by_any_vehicle = sparse.hstack([visits] * links.vehicles)
    or_else_late = sparse.eye_array(visits.shape[0], _late_columns(links))  # the last rows have no such excuse
    matrix = sparse.block_array([[flow, None], [one_move, None], [by_any_vehicle, or_else_late]], format="csr")
    matrix.eliminate_zeros()
    counts = [flow.shape[0], one_move.shape[0], visits.shape[0]]
    return Rows(matrix, least=np.repeat([0.0, 1, 1], counts), most=np.repeat([0, 1, np.inf], counts))


def _flow(links: Links) -> sparse.sparray:
    """Equation 2: a vehicle leaves tomorrow from the node at which it arrives today."""
    today = sparse.eye_array(links.days)
    tomorrow = np.roll(np.eye(links.days), 1, axis=1)
    arriving = membership(links.heads, len(links.nodes))
    leaving = membership(links.tails, len(links.nodes))
    one_vehicle = sparse.kron(today, arriving) - sparse.kron(tomorrow, leaving)
    return sparse.kron(sparse.eye_array(links.vehicles), one_vehicle)


def _one_move_a_day(links: Links) -> sparse.sparray:
    """Equation 3."""
    return sparse.kron(sparse.eye_array(links.vehicles * links.days), np.ones((1, len(links.tails))))


def _visits_in_windows(links: Links) -> list[sparse.sparray]:
    """Equation 4: for each repeated link, one vehicle's visits in each run of `every` days."""
    calendar = links.calendar
    along = _moves_along(links)
    days_ahead = (calendar.working - np.arange(calendar.horizon)[:, None]) % calendar.horizon
    return [sparse.kron(days_ahead < calendar.every[link], along[[link]], "csr") for link in links.repeated]


def _visits_in_cycle(links: Links) -> sparse.sparray:
    """Equation 6: one vehicle's visits to each link that is due once."""
    return sparse.kron(np.ones((1, links.days)), _moves_along(links)[links.is_once], "csr")


def _moves_along(links: Links) -> sparse.csr_array:
    """A row for each link, which marks its moves."""
    with_rests_first = membership(links.links + 1, len(links.calendar.every) + 1)
    return with_rests_first[1:]


def walks_of(links: Links, values: Array) -> Array:
    """The walks that a solution of the model describes."""
    return values[: _move_columns(links)].reshape(links.vehicles, links.days, -1).argmax(axis=2)
