"""Give each row of the work one owner: the route that serves its points today."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment, sides_to_serve
from arcgis_route.demand.heavy import LEAST_GAP_M, spread
from arcgis_route.demand.work import NO_ROW, Work
from arcgis_route.network.cut import Cuts
from arcgis_route.network.street_network import StreetNetwork


def owner_cuts(network: StreetNetwork, points: Attachment, current: Array, by_kerb: Array) -> tuple[Cuts, Attachment]:
    """Cut the streets where one present route hands over to another.

    Args:
        network: The streets.
        points: Where the points lie along them.
        current: The name of each point's present route, or "".
        by_kerb: Marks the segments on which each side needs a pass of its own, and so may have its own owner.

    Returns:
        The cuts, and the points with those of different routes on one spot moved apart.
    """
    cuts: Cuts = {}
    # The markers of dead ends that are served on foot follow the real points, and belong to no route.
    current = np.append(current, [""] * (len(points.segment) - len(current)))
    position = points.position.copy()
    for (segment, _), street in _on_shared_streets(points, current, by_kerb).groupby(["segment", "side"]):
        owners = street["owner"].to_numpy()
        is_handover = owners[1:] != owners[:-1]
        groups = np.append(0, np.cumsum(is_handover))
        group_count = groups[-1] + 1
        gap = min(LEAST_GAP_M / network.lines_m[segment].length, 1 / (group_count + 1))
        moved = spread(street["position"].to_numpy(), groups, gap)
        position[street.index] = moved
        between_points = (moved[1:] + moved[:-1]) / 2
        cuts.setdefault(int(segment), []).extend(between_points[is_handover].tolist())
    return cuts, replace(points, position=position)


def _on_shared_streets(points: Attachment, current: Array, by_kerb: Array) -> pd.DataFrame:
    """The owned points whose segment, or side of one, has several owners. They are in order of position."""
    table = pd.DataFrame(
        {
            "segment": points.segment,
            "side": sides_to_serve(points, by_kerb),
            "position": points.position,
            "owner": current,
        }
    )
    owned = table[(points.segment != NO_SEGMENT) & (current != "")]
    owner_count = owned.groupby(["segment", "side"])["owner"].transform("nunique")
    return owned[owner_count > 1].sort_values(["position", "owner"], kind="stable")


def work_owners(work: Work, current: Array) -> Array:
    """For each row of the work, the present route of most of its points, or "" if all of them are new."""
    is_owned = (work.row_of_point != NO_ROW) & (current != "")
    votes = pd.DataFrame({"row": work.row_of_point[is_owned], "owner": current[is_owned]})
    tally = votes.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    winners = tally.reset_index().drop_duplicates("row")
    owners = np.full(len(work), "", object)
    owners[winners["row"].to_numpy(np.int64)] = winners["owner"].to_numpy()
    return owners
