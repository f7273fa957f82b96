"""An edit as plain data. It holds what came of the edit, so replaying it needs no search and gives the same routes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from arcgis_route.base.errors import InputError
from arcgis_route.editing.corrections import HandCorrection
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.paths import NO_REST, Path
from arcgis_route.editing.state import NamedRoute, State

_SAME_LINE_DEGREES = 1e-6
_OTHER_PLAN = "It was made on another plan or with other inputs, or an edit before it is missing."


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class _Steps(_Record):
    """In the numbers of the ground that the edit ends on."""

    arcs: list[int] = Field(min_length=1)
    rows: list[int]
    stops: list[tuple[int, int, int]]  # each step at whose end the truck unloads or rests, with those two of its path
    vehicle: int = Field(ge=0)


class _RouteRecord(_Record):
    name: str
    day: int | None
    is_locked: bool
    placed: list[int]
    steps: _Steps | None  # None if they are those that the route of this name had


class _Outcome(_Record):
    names: list[str]  # of all routes, in order
    changed: list[_RouteRecord]
    corrections: tuple[HandCorrection, ...] | None  # all that are drawn by hand, or None if they are as they were


class Edit(_Record):
    """One edit. `model_dump_json` gives a line for a journal, which `EditSession.replay` reads.

    Attributes:
        kind: The method that made it, such as "move" or "undo".
        label: What it did, in a few words for the user.
        routes: The names of the routes that it altered, added or took away.
        notes: Warnings about it.
        before: The revision of the state that it began from.
        after: That of the state that it led to.
    """

    kind: str
    label: str
    routes: list[str]
    notes: list[str]
    before: str
    after: str
    outcome: _Outcome = Field(repr=False)


Recorded: TypeAlias = Edit | str | bytes | Mapping[str, object]


def record_of(kind: str, label: str, notes: list[str], before: State, after: State) -> Edit:
    old = {route.name: route for route in before.routes}
    changed = [route for route in after.routes if route.name not in old or route.revision != old[route.name].revision]
    outcome = _Outcome(
        names=after.names,
        changed=[_route_record(route, old.get(route.name)) for route in changed],
        corrections=None if after.ground is before.ground else after.ground.corrections,
    )
    altered = [route.name for route in changed if not _is_as_it_was(route, old.get(route.name))]
    routes = altered + [name for name in old if name not in after.names]
    return Edit(
        kind=kind,
        label=label,
        routes=routes,
        notes=notes,
        before=before.revision,
        after=after.revision,
        outcome=outcome,
    )


def read_record(recorded: Recorded) -> Edit:
    try:
        return (
            Edit.model_validate_json(recorded) if isinstance(recorded, str | bytes) else Edit.model_validate(recorded)
        )
    except ValidationError as error:
        cause = error.errors()[0]["msg"]
        raise InputError(
            f"That is not the record of an edit ({cause}). Give what Edit.model_dump_json wrote."
        ) from None


def replayed(state: State, edit: Edit) -> State:
    """The state that the edit led to."""
    outcome = edit.outcome
    misfit = InputError(f'The edit "{edit.label}" does not follow from these routes. {_OTHER_PLAN}')
    if edit.before != state.revision:
        raise misfit
    ground = state.ground if outcome.corrections is None else state.ground.with_corrections(outcome.corrections)
    routes: dict[str, NamedRoute | None] = {
        route.name: replace(route, itinerary=replace(route.itinerary, ground=ground)) for route in state.routes
    }
    for record in outcome.changed:
        routes[record.name] = _route_from(ground, record, routes.get(record.name))
    after = State(ground, tuple(route for name in outcome.names if (route := routes.get(name))))
    if after.revision != edit.after:
        raise misfit
    return after


def _is_as_it_was(route: NamedRoute, old: NamedRoute | None) -> bool:
    """On new ground every route has a new revision, although most run as they did."""
    if old is None or old.itinerary.ground is route.itinerary.ground:
        return False
    has_same_line = old.itinerary.line.equals_exact(route.itinerary.line, _SAME_LINE_DEGREES)
    return has_same_line and len(old.tasks) == len(route.tasks)


def _route_record(route: NamedRoute, old: NamedRoute | None) -> _RouteRecord:
    steps = None
    if old is None or old.itinerary.revision != route.itinerary.revision:
        path = route.itinerary.path
        at = np.flatnonzero((path.unloads > 0) | (path.rests != NO_REST))
        stops = np.column_stack([at, path.unloads[at], path.rests[at]]).tolist()
        steps = _Steps(arcs=path.arcs.tolist(), rows=path.rows.tolist(), stops=stops, vehicle=route.route.vehicle)
    placed = sorted(route.placed)
    return _RouteRecord(name=route.name, day=route.day, is_locked=route.is_locked, placed=placed, steps=steps)


def _route_from(ground: Ground, record: _RouteRecord, old: NamedRoute | None) -> NamedRoute | None:
    """None if the ground does not allow it."""
    itinerary = old.itinerary if old else None
    if steps := record.steps:
        if len(steps.arcs) != len(steps.rows) or steps.vehicle >= len(ground.problem.fleet.vehicles):
            return None
        stops = {step: (unloads, rests) for step, unloads, rests in steps.stops}
        unloads, rests = np.array([stops.get(step, (0, NO_REST)) for step in range(len(steps.arcs))]).T
        path = Path(np.array(steps.arcs), np.array(steps.rows), unloads, rests)
        itinerary = Itinerary.along(ground, path, steps.vehicle)
    if itinerary is None:
        return None
    return NamedRoute(record.name, itinerary, record.day, record.is_locked, frozenset(record.placed))
