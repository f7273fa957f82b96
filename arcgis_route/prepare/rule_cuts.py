"""Cut streets so that the points of each piece ask for the same window, and suit the same trucks."""

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment, sides_to_serve
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.owners import owner_cuts
from arcgis_route.demand.work import TIME
from arcgis_route.network.cut import Cuts
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.cargo import Cargo
from arcgis_route.prepare.draft import Draft
from arcgis_route.prepare.point_rules import ANY_TRUCK, PointRules
from arcgis_route.prepare.spec import Scope

_WINDOW_SHARE = 0.25  # of its window, that the work on one piece may take


def rule_cuts(
    draft: Draft, demand: Demand, rules: PointRules | None, cargo: Cargo | None, scope: Scope
) -> tuple[Cuts, Attachment]:
    """The cuts, and the points with those on one spot moved apart where a cut must part them."""
    by_kerb = draft.by_kerb(scope)
    count = len(demand.points)  # any further points are the markers of pull-outs, which go with either piece
    rules = rules or PointRules(np.full(count, -np.inf), np.full(count, np.inf), np.full(count, ANY_TRUCK))
    carriers = cargo.carriers(cargo.of_points) if cargo else np.zeros(count, np.int64)
    labels = rules.labels * (carriers.max(initial=0) + 1) + carriers
    points = draft.points
    table = pd.DataFrame(
        {
            "segment": points.segment[:count],
            "side": sides_to_serve(points, by_kerb)[:count],
            "label": labels,
            "position": points.position[:count],
            "service_s": demand.amounts[:count, TIME] / TICKS_PER_S,
        }
    ).sort_values("position", kind="stable")
    done_s = table.groupby(["segment", "side", "label"])["service_s"].cumsum() - table["service_s"]
    elapsed_s = done_s.sort_index().to_numpy() + _travel_s(draft, scope)[:count]
    batches = elapsed_s // np.maximum(_WINDOW_SHARE * (rules.latest_s - rules.earliest_s), 1)

    names = np.full(len(points.segment), "", object)
    names[:count] = [f"{label} {batch}" for label, batch in zip(labels.tolist(), batches.tolist(), strict=True)]
    return owner_cuts(draft.network, points, names, by_kerb)


def _travel_s(draft: Draft, scope: Scope) -> Array:
    """For each point, the time to get there from the start of its segment."""
    segment = np.where(draft.points.segment == NO_SEGMENT, 0, draft.points.segment)
    speed_kmh = np.minimum(draft.network.column("speed_kmh")[segment], scope.rates.service_kmh)
    return np.nan_to_num(draft.points.position) * draft.network.column("length_m")[segment] / speed_kmh * 3.6
