"""A plan that pages have open: its editing session, its journal, and the revision that each change must quote."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock, RLock, Thread
from typing import Any, NamedTuple

from arcgis_route import InputError, Plan, Progress, load_plan
from arcgis_route.api.driven import Driven
from arcgis_route.api.editing import Control, Edit, EditSession, MissingInputError, Preview, open_session
from arcgis_route_planner.failures import ConflictError, message_of
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.gestures import Gesture, Selection
from arcgis_route_planner.journal import Journal, stamp_of
from arcgis_route_planner.scene import Scene


@dataclass
class _Activity:
    """Something slow, during which the plan takes no other change."""

    label: str
    control: Control | None = None  # if it can be stopped
    fraction: float | None = None

    def hear(self, progress: Progress) -> None:
        self.fraction = progress.fraction


@dataclass
class _Editing:
    """How far the plan has come towards being edited."""

    status: str = "opening"  # then ready, or off
    session: EditSession | None = None
    saved_revision: str = ""  # the session's, when it was as the folder is
    why_off: str = ""
    missing: dict[str, str] = field(default_factory=dict)  # the inputs that are gone, by keyword
    warning: str = ""


class Review(NamedTuple):
    """What GPS tracks showed of a plan."""

    found: Driven
    folder: Path  # where that was written
    revision: str  # of the contents that they were held against


class OpenPlan:
    # `_load` sets these, and sets them again whenever the folder must be read anew.
    scene: Scene
    _stamp: str  # of the saved plan that the session and the journal follow from
    _editing: _Editing
    _revision: str

    def __init__(self, folder: Folder, path: Path) -> None:
        self.name = folder.name_of(path)
        self.review: Review | None = None
        self._folder = folder
        self._path = path
        self._lock = RLock()
        self._status_lock = Lock()  # a page must not see the new status with the revision from before it
        self._journal = Journal(folder, path)
        self._inputs: dict[str, Path] = {}  # in place of those that have moved
        self._activity: _Activity | None = None
        self._load()

    @property
    def is_busy(self) -> bool:
        return self._activity is not None or self._editing.status == "opening"

    def pulse(self) -> dict[str, Any]:
        """The little that a page asks for again and again."""
        self._follow_the_folder()
        activity = self._activity
        return {
            "revision": self._revision,
            "activity": activity
            and {"label": activity.label, "fraction": activity.fraction, "can_stop": activity.control is not None},
        }

    def describe(self) -> dict[str, Any]:
        pulse = self.pulse()
        editing = self._editing
        with self._status_lock:
            status = editing.status
            revision = self._revision
        return {
            **self.scene.describe(),
            **pulse,
            "revision": revision,
            "contents_revision": self.scene.revision,
            "saved_revision": self._stamp,
            "name": self.name,
            "path": str(self._path),
            "editing": status,
            "why_off": editing.why_off,
            "missing": editing.missing,
            "warning": editing.warning,
            "has_unsaved": self._has_unsaved,
        }

    def preview(self, selection: Selection, to: str | None) -> Preview:
        self._refuse_if_busy()
        with self._lock:
            return selection.preview(self._session(), to)

    def edit(self, revision: str, gesture: Gesture) -> Edit:
        """Returns only once the edit is on the disk."""
        control = Control()
        activity = _Activity(gesture.activity or "", control)
        with self._changing(revision, activity if gesture.activity else None):
            session = self._session()
            edit = gesture.apply(session, control, activity.hear)
            try:
                self._journal.append(self._stamp, edit.model_dump_json())
            except (OSError, ConflictError):
                self._load()  # the session is now ahead of the journal
                raise
            self.scene.follow(session)
            return edit

    def stop(self) -> None:
        activity = self._activity
        if activity and activity.control:
            activity.control.stop()

    def save(self, revision: str) -> None:
        with self._changing(revision, _Activity("Saving")):
            session = self._session()
            if stamp_of(self._path) not in (self._stamp, None):
                raise ConflictError(
                    "Another program has saved over this plan since you opened it. "
                    "Save your version as a copy, or discard your edits to see theirs."
                )
            plan = session.plan()
            plan.save(self._path)
            self._stamp = stamp_of(self._path) or ""
            self._journal.clear()
            self.scene.saved = plan
            self._editing.saved_revision = self.scene.revision

    def save_copy(self, revision: str, destination: Path) -> None:
        with self._changing(revision, _Activity("Saving a copy")):
            self.plan().save(destination)

    def discard(self, revision: str) -> None:
        with self._changing(revision):
            self._journal.set_aside()
            self._load()

    def locate(self, revision: str, keyword: str, path: Path) -> None:
        """Open the session again, with another file for an input that is gone."""
        with self._changing(revision):
            if keyword not in self._editing.missing:
                raise InputError(f"This plan is not missing its {keyword}.")
            self._inputs[keyword] = path
            self._load()

    def plan(self) -> Plan:
        """The plan as the page shows it, with any edits that are not saved."""
        with self._lock:
            session = self._editing.session
            if self._editing.status == "opening" and self._has_unsaved:
                raise ConflictError(f"The unsaved edits of {self.name} are still being restored. Wait a moment.")
            return session.plan() if session else self.scene.saved

    @property
    def _has_unsaved(self) -> bool:
        if self._editing.session is None:
            return self._journal.has_edits()
        return self.scene.revision != self._editing.saved_revision

    @contextmanager
    def _changing(self, revision: str, activity: _Activity | None = None) -> Iterator[None]:
        self._refuse_if_busy()
        with self._lock:
            if revision != self._revision:
                raise ConflictError("This plan was changed in another tab, so nothing was done. It is shown anew.")
            self._activity = activity
            try:
                yield
                self._new_revision()
            finally:
                self._activity = None

    def _refuse_if_busy(self) -> None:
        if activity := self._activity:
            raise ConflictError(f"The plan is busy: {activity.label}. Wait for that to end.")

    def _session(self) -> EditSession:
        if self._editing.session is None:
            raise ConflictError(self._editing.why_off or "The plan is still being opened for editing. Wait a moment.")
        return self._editing.session

    def _new_revision(self) -> None:
        """It never repeats, not even after an undo or a restart."""
        self._revision = secrets.token_hex(8)

    def _follow_the_folder(self) -> None:
        """Show what another program has saved, unless that would hide edits."""
        if self._lock.acquire(blocking=False):
            try:
                if stamp_of(self._path) not in (self._stamp, None) and not self._has_unsaved:
                    self._journal.clear()
                    self._load()
            finally:
                self._lock.release()

    def _load(self) -> None:
        """Show the saved plan at once. Reading its inputs again, for editing, can take a minute."""
        stamp = stamp_of(self._path) or ""
        self.scene = Scene(load_plan(self._path), stamp, self._lock)
        self._stamp = stamp
        self._editing = _Editing()
        self._new_revision()
        Thread(target=self._open_session, args=[self._editing], daemon=True).start()

    def _open_session(self, editing: _Editing) -> None:
        try:
            self.scene.prepare()  # first, or the page would share the interpreter with the opening
            session = open_session(self._path, **self._inputs)  # type: ignore[arg-type]
            with self._lock:
                if editing is self._editing:
                    self._resume(editing, session)
        except Exception as error:
            if isinstance(error, MissingInputError):
                editing.missing = {keyword: Path(path).name for keyword, path in error.missing.items()}
            editing.why_off = message_of(error, self._folder)
            self._finish_opening(editing, "off")

    def _resume(self, editing: _Editing, session: EditSession) -> None:
        """Make the journal's edits again."""
        editing.saved_revision = session.view().revision
        try:
            session.replay(self._journal.read(self._stamp))
        except InputError:
            self._journal.set_aside()
            editing.warning = (
                "This plan or its inputs have changed since it was last edited here, "
                "so the edits that were not saved no longer fit it. It is shown as saved."
            )
            session = open_session(self._path, **self._inputs)  # type: ignore[arg-type]
        self.scene.follow(session)
        editing.session = session
        self._finish_opening(editing, "ready")

    def _finish_opening(self, editing: _Editing, status: str) -> None:
        with self._status_lock:
            editing.status = status
            self._new_revision()
