"""The states that a session has been through, for undo and redo."""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.editing.records import Edit, Recorded, read_record, record_of, replayed
from arcgis_route.editing.state import State

_UNDO = "undo"
_REDO = "redo"


class _Step(NamedTuple):
    label: str  # of the edit between this state and the next one toward the present
    state: State


class History:
    def __init__(self, state: State) -> None:
        self.state = state
        self._past: tuple[_Step, ...] = ()
        self._future: tuple[_Step, ...] = ()

    @property
    def edit_count(self) -> int:
        """How many edits have led to the present state."""
        return len(self._past)

    @property
    def to_undo(self) -> str | None:
        return self._past[-1].label if self._past else None

    @property
    def to_redo(self) -> str | None:
        return self._future[-1].label if self._future else None

    def add(self, kind: str, label: str, state: State, notes: Iterable[str] = ()) -> Edit:
        edit = record_of(kind, label, list(notes), self.state, state)
        self._go_on(label, state)
        return edit

    def undo(self) -> Edit:
        if not self._past:
            raise InputError("There is no edit to undo.")
        label, state = self._past[-1]
        edit = record_of(_UNDO, f"Undo: {label}", [], self.state, state)
        self._past = self._past[:-1]
        self._future += (_Step(label, self.state),)
        self.state = state
        return edit

    def redo(self) -> Edit:
        if not self._future:
            raise InputError("There is no edit to redo.")
        label, state = self._future[-1]
        edit = record_of(_REDO, f"Redo: {label}", [], self.state, state)
        self._future = self._future[:-1]
        self._past += (_Step(label, self.state),)
        self.state = state
        return edit

    def replayed(self, records: Iterable[Recorded]) -> "History":
        """A copy that has been through these edits too."""
        other = copy(self)
        for edit in map(read_record, records):
            other._replay(edit)
        return other

    def _replay(self, edit: Edit) -> None:
        """An undo may reach back to before the journal began. It then counts as an edit like any other."""

        def leads_to(steps: tuple[_Step, ...]) -> bool:
            return bool(steps) and (self.state.revision, steps[-1].state.revision) == (edit.before, edit.after)

        if edit.kind == _UNDO and leads_to(self._past):
            self.undo()
        elif edit.kind == _REDO and leads_to(self._future):
            self.redo()
        else:
            self._go_on(edit.label, replayed(self.state, edit))

    def _go_on(self, label: str, state: State) -> None:
        self._past += (_Step(label, self.state),)
        self._future = ()
        self.state = state
