"""The layer `corrections`: what was drawn, and what it matched."""

from dataclasses import replace

import numpy as np

from arcgis_route.network.street_network import Correction, StreetNetwork, is_backward
from arcgis_route.plan.correction_layer import arcs_as_text, correction_layer
from arcgis_route.plan.plan import Plan


def with_corrections(plan: Plan, network: StreetNetwork) -> Plan:
    """Add the layer and the summary's `corrections`, if the network that the plan was made on has any."""
    corrections = network.corrections
    if not corrections:
        return plan
    in_plan = set(plan.streets["segment"])
    rows = [_row(network, correction, in_plan) for correction in corrections]
    plan.summary["corrections"] = {"features": len(rows), "applied": sum(each.is_applied for each in corrections)}
    return replace(plan, corrections=correction_layer(rows, [correction.shape for correction in corrections]))


def _row(network: StreetNetwork, correction: Correction, in_plan: set[str]) -> dict[str, object]:
    arrivals = np.flatnonzero(np.isin(network.arc_head, correction.nodes)).tolist() if correction.nodes else []
    arcs = [*correction.arcs, *correction.turn, *arrivals]
    ids = network.column("segment")
    names = network.column("name")
    named_arcs = [(ids[arc // 2], "backward" if is_backward(arc) else "forward") for arc in arcs]
    kept = [arc for arc in named_arcs if arc[0] in in_plan]
    if correction.turn and len(kept) < len(arcs):  # a part of a banned path is not banned
        kept = []
    return {
        "source": correction.source,
        "row": correction.row,
        "rule": correction.rule,
        "note": correction.note or None,
        "applied": correction.is_applied,
        "reason": correction.reason or None,
        "streets": ", ".join(dict.fromkeys(names[arc // 2] for arc in arcs if names[arc // 2])) or None,
        "length_m": round(float(network.column("length_m")[correction.segments].sum()), 2),
        "segments": arcs_as_text(kept),
        "hours": correction.hours or None,
        "except": ", ".join(correction.exempt) or None,
        "speed": correction.speed_kmh or None,
    }
