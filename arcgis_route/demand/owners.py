"""Cut streets where one present route hands over to another, so that each piece of work has one owner."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment
from arcgis_route.demand.heavy import LEAST_GAP_M, spread
from arcgis_route.demand.work import Work
from arcgis_route.network.cut import Cuts
from arcgis_route.network.street_network import StreetNetwork


def owner_cuts(network: StreetNetwork, points: Attachment, current: Array, by_kerb: Array) -> tuple[Cuts, Attachment]:
    """Return the cuts, and the points with those of different routes on one spot moved apart."""
    table = pd.DataFrame({"segment": points.segment, "position": points.position, "owner": current})
    table["kerb"] = points.side * by_kerb[points.segment]
    table = table[(points.segment != NO_SEGMENT) & (current != "")]
    shared = table[table.groupby(["segment", "kerb"])["owner"].transform("nunique") > 1]
    cuts: Cuts = {}
    position = points.position.copy()
    for (segment, _), own in shared.sort_values(["position", "owner"], kind="stable").groupby(["segment", "kerb"]):
        is_handover = own["owner"].to_numpy()[1:] != own["owner"].to_numpy()[:-1]
        groups = np.append(0, np.cumsum(is_handover))
        gap = min(LEAST_GAP_M / network.lines_m[segment].length, 1 / (groups[-1] + 2))
        position[own.index] = moved = spread(own["position"].to_numpy(), groups, gap)
        cuts.setdefault(int(segment), []).extend(((moved[1:] + moved[:-1]) / 2)[is_handover].tolist())
    return cuts, replace(points, position=position)


def work_owners(work: Work, current: Array) -> Array:
    """For each row of the work, the present route of most of its points; "" if all are new."""
    is_owned = (work.row_of_point >= 0) & (current != "")
    votes = pd.DataFrame({"row": work.row_of_point[is_owned], "owner": current[is_owned]}).value_counts(sort=False)
    winners = votes.sort_values(ascending=False, kind="stable").reset_index().drop_duplicates("row")
    owners = np.full(len(work), "", object)
    owners[winners["row"].to_numpy(np.int64)] = winners["owner"].to_numpy()
    return owners
