"""Do the routes obey the corrections?

The streets' own fields are not trusted here. Each correction is held against the steps, by the segments that it lists,
and that list is held against its shape.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.hours import Scope
from arcgis_route.plan.check.path import SAME_PLACE_DEGREES
from arcgis_route.plan.check.plane import in_metres
from arcgis_route.plan.check.steps import step_faults, street_label
from arcgis_route.plan.check.turns import classify_turns
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.correction_layer import NamedArc

_ARCS = TypeAdapter(list[NamedArc])
_REVERSE = {"forward": "backward", "backward": "forward"}
_SQUARELY_M = 0.5  # a street that keeps this near to a line lies squarely under it
_SURE_LENGTH_M = 25  # and one this long is no slip of the hand
_BESIDE_M = 20
_TIME_ROUNDING_S = 0.01

# For each rule that forbids something along streets, those that may overrule it there.
_RIVALS = {"closed": ("open",), "one-way": ("two-way",), "skip": ("serve",), "each-side": ()}
# Where one of these has hours or excepts some trucks, both corrections may list a street, and each holds in its turn.
_PART_TIME_RIVALS = {"closed": ("open",), "one-way": ("two-way", "one-way"), "speed": ("speed",)}
_ON_TRAVEL = ("closed", "one-way")  # the others bind only the steps that serve


class _Correction(NamedTuple):
    label: str
    rule: str
    shape: shapely.Geometry
    arcs: list[NamedArc]
    has_length: bool  # it holds along its arcs, and not at the nodes where they end
    has_reason: bool  # the layer says why it holds nowhere, or only in part
    scope: Scope
    speed_kmh: float

    @property
    def segments(self) -> set[str]:
        return {segment for segment, _ in self.arcs}


class _Routes:
    """The steps, indexed by their arcs."""

    def __init__(self, plan: Contents, steps: pd.DataFrame) -> None:
        self.plan = plan
        self.steps = steps
        self.streets = plan.streets.set_index("segment")
        self.arcs = list(zip(steps["segment"], steps["direction"], strict=True))
        self.goes_on = np.append(steps["follows"].to_numpy()[1:], False)
        self.corrections: list[_Correction] = []
        self._rows = steps.groupby(["segment", "direction"]).indices

    @cached_property
    def reverses_after(self) -> Array:
        """Which steps end where the truck goes back, takes a hairpin, or makes either turn over a median."""
        turns = classify_turns(self.plan, self.steps)
        reverses_onto = turns.is_back | turns.is_hairpin | turns.ends_median | np.roll(turns.ends_median, -1)
        return np.roll(reverses_onto, -1)

    def along(self, arcs: list[NamedArc]) -> list[int]:
        return sorted({row for arc in arcs for row in self._rows.get(arc, ())})

    def on(self, segments: set[str]) -> list[int]:
        return self.along([(segment, direction) for segment in segments for direction in _REVERSE])

    def serving(self, segments: set[str]) -> list[int]:
        return [row for row in self.on(segments) if self.steps["is_service"].iat[row]]

    def turns_back_after(self, row: int) -> bool:
        segment, direction = self.arcs[row]
        return bool(self.goes_on[row]) and self.arcs[row + 1] == (segment, _REVERSE[direction])

    def bound(self, rows: list[int], correction: _Correction, is_at_turn: bool = False) -> list[int]:
        """Those of the steps that a correction binds: at their time, for their truck, unless another overrules it."""
        rivals = [
            other
            for other in self.corrections
            if other.scope.is_partial
            and other.rule in _PART_TIME_RIVALS.get(correction.rule, ())
            and other != correction
        ]

        def is_bound(row: int) -> bool:
            step = self.steps.iloc[row + 1 if is_at_turn and self.goes_on[row] else row]
            during = (step["route"], step["clock_s"], step["clock_s"] + (0 if is_at_turn else step["duration_s"]))
            is_overruled = any(self.arcs[row][0] in each.segments and each.scope.may_hold(*during) for each in rivals)
            return correction.scope.holds(*during) and not is_overruled

        return list(filter(is_bound, rows)) if rivals or correction.scope.is_partial else rows

    def faults(self, rows: list[int], fault: str) -> Iterator[str]:
        return step_faults(self.steps.iloc[rows], np.ones(len(rows), bool), fault) if rows else iter(())


def correction_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    table = plan.corrections
    counts = {"features": len(table), "applied": int(table["applied"].sum())}
    if counts != (plan.summary.get("corrections") or {"features": 0, "applied": 0}):
        yield "plan.json and corrections.geojson do not count the same corrections"
    if table.empty:
        return

    routes = _Routes(plan, steps)
    corrections = routes.corrections
    for row, exempt in zip(table.itertuples(), table["except"], strict=True):
        label = f"the correction in {row.source}, row {row.row}"
        arcs = _read_arcs(row.segments, routes)
        if arcs is None or row.rule not in _CHECK_OF_RULE:
            yield f"{label}: its rule or its segments are not as they were saved"
            continue
        scope = Scope(plan, row.hours, exempt)
        corrections.append(
            _Correction(label, row.rule, row.geometry, arcs, row.length_m > 0, bool(row.reason), scope, row.speed)
        )
    for correction in corrections:
        yield from _CHECK_OF_RULE[correction.rule](routes, correction)
    yield from _match_faults(routes, corrections)


def _read_arcs(text: str, routes: _Routes) -> list[NamedArc] | None:
    try:
        arcs = _ARCS.validate_json(text)
    except ValidationError:
        return None
    is_known = all(segment in routes.streets.index and direction in _REVERSE for segment, direction in arcs)
    return arcs if is_known else None


def _closed(routes: _Routes, correction: _Correction) -> Iterator[str]:
    if correction.has_length:
        return routes.faults(
            routes.bound(routes.on(correction.segments), correction),
            f"goes along a street that is closed by {correction.label}",
        )
    passing = [row for row in routes.along(correction.arcs) if routes.goes_on[row] and not routes.turns_back_after(row)]
    return routes.faults(
        routes.bound(passing, correction, is_at_turn=True),
        f"goes on over a junction that is closed by {correction.label}",
    )


def _one_way(routes: _Routes, correction: _Correction) -> Iterator[str]:
    against = {(segment, _REVERSE[direction]) for segment, direction in correction.arcs} - set(correction.arcs)
    return routes.faults(
        routes.bound(routes.along(list(against)), correction), f"goes the wrong way, against {correction.label}"
    )


def _no_turn(routes: _Routes, correction: _Correction) -> Iterator[str]:
    size = len(correction.arcs)
    turning = [
        row
        for row in routes.along(correction.arcs[:1])
        if routes.arcs[row : row + size] == correction.arcs and routes.goes_on[row : row + size - 1].all()
    ]
    return routes.faults(
        routes.bound(turning, correction, is_at_turn=True), f"the turn after it is forbidden by {correction.label}"
    )


def _no_turn_round(routes: _Routes, correction: _Correction) -> Iterator[str]:
    turning = [row for row in routes.along(correction.arcs) if routes.reverses_after[row]]
    return routes.faults(
        routes.bound(turning, correction, is_at_turn=True), f"turning round after it is forbidden by {correction.label}"
    )


def _each_side(routes: _Routes, correction: _Correction) -> Iterator[str]:
    in_one_pass = [row for row in routes.serving(correction.segments) if routes.steps["side"].iat[row] == "both"]
    return routes.faults(
        routes.bound(in_one_pass, correction), f"serves both kerbs in one pass, against {correction.label}"
    )


def _skip(routes: _Routes, correction: _Correction) -> Iterator[str]:
    serving = routes.bound(routes.serving(correction.segments), correction)
    return routes.faults(serving, f"serves a street that is skipped by {correction.label}")


def _speed(routes: _Routes, correction: _Correction) -> Iterator[str]:
    steps = routes.steps
    is_too_fast = ~(steps["duration_s"] >= steps["length_m"] / correction.speed_kmh * 3.6 - _TIME_ROUNDING_S)
    rows = [row for row in routes.on(correction.segments) if is_too_fast.iat[row]]
    return routes.faults(routes.bound(rows, correction), f"is faster than {correction.label} allows")


def _serve(routes: _Routes, correction: _Correction) -> Iterator[str]:
    served = {routes.arcs[row][0] for row in routes.serving(correction.segments)}
    for segment in sorted(correction.segments - served - set(routes.plan.unserved["segment"])):
        if _is_served_on_foot(routes.plan, routes.streets.geometry[segment]):
            continue
        street = street_label(routes.streets["name"][segment], segment)
        yield f"{street} is neither served nor listed as unserved, against {correction.label}"


def _is_served_on_foot(plan: Contents, line: shapely.LineString) -> bool:
    middle = line.interpolate(0.5, normalized=True)
    return bool(shapely.dwithin(plan.pull_outs.geometry.to_numpy(), middle, SAME_PLACE_DEGREES).any())


def _permission(routes: _Routes, correction: _Correction) -> Iterator[str]:
    """No route can break a rule that only allows something."""
    return iter(())


_CHECK_OF_RULE: dict[str, Callable[[_Routes, _Correction], Iterator[str]]] = {
    "closed": _closed,
    "open": _permission,
    "one-way": _one_way,
    "two-way": _permission,
    "no-turn": _no_turn,
    "no-turn-round": _no_turn_round,
    "turn-round": _permission,
    "each-side": _each_side,
    "skip": _skip,
    "serve": _serve,
    "speed": _speed,
}


def _match_faults(routes: _Routes, corrections: list[_Correction]) -> Iterator[str]:
    """Matching takes judgement, so only what is beyond doubt is tested."""
    ids = routes.streets.index
    projected = in_metres(np.array([*routes.streets.geometry, *(correction.shape for correction in corrections)]))
    lines = projected[: len(ids)]
    tree = shapely.STRtree(lines)
    listed: dict[str, set[str]] = {rule: set() for rule in _CHECK_OF_RULE}
    for correction in corrections:
        listed[correction.rule] |= correction.segments

    for correction, shape in zip(corrections, projected[len(ids) :], strict=True):
        if correction.has_reason or correction.rule not in _RIVALS:
            continue
        own_lines = lines[ids.get_indexer(list(correction.segments))]
        unlisted = set(ids[_squarely_under(shape, tree, own_lines)])
        unlisted.difference_update(*(listed[rule] for rule in (correction.rule, *_RIVALS[correction.rule])))
        rows = routes.on(unlisted) if correction.rule in _ON_TRAVEL else routes.serving(unlisted)
        yield from routes.faults(rows, f"lies under {correction.label}, but is not among its segments")


def _squarely_under(shape: shapely.Geometry, tree: shapely.STRtree, own_lines: Array) -> Array:
    """The streets that a shape surely means. A line does not also mean those beside the ones that it lists."""
    is_polygon = isinstance(shape, shapely.Polygon)
    covered = tree.query(shape.buffer(-_SQUARELY_M if is_polygon else _SQUARELY_M), "contains")
    under = covered[shapely.length(tree.geometries[covered]) >= _SURE_LENGTH_M]
    if is_polygon:
        return under
    middles = shapely.line_interpolate_point(tree.geometries[under], 0.5, normalized=True)
    beside_own_line, _ = shapely.STRtree(own_lines).query(middles, "dwithin", _BESIDE_M)
    return np.delete(under, beside_own_line)
