"""The edits that a user can make, in the user's terms."""

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.base.wording import counted
from arcgis_route.editing import edits
from arcgis_route.editing.corrections import HandCorrection, drawn
from arcgis_route.editing.drawing import Pointed
from arcgis_route.editing.moving import Transfer, moved, refuse_locked
from arcgis_route.editing.open_plan import OpenPlan
from arcgis_route.editing.preview import Preview, neighbours, preview_of
from arcgis_route.editing.records import Edit, Recorded
from arcgis_route.editing.selection import Points, Segments, selected_tasks
from arcgis_route.editing.state import NamedRoute
from arcgis_route.report.control import Control
from arcgis_route.request.effort import Effort

NEW_ROUTE = None


class _Takers(Enum):
    NEIGHBOURS = auto()


class EditSession(OpenPlan):
    """A plan that is being corrected by hand. `open_session` makes one; docs/editing.md shows its use.

    Each edit is one step of `undo`, and returns an `Edit` that says what it did. One that cannot be made raises
    `InputError`, and changes nothing. One thread at a time may use a session.
    """

    def move(
        self,
        segments: Segments = (),
        to: str | None = NEW_ROUTE,
        *,
        points: Points = (),
        side: str | None = None,
        only_from: str | None = None,
        name: str | None = None,
    ) -> Edit:
        """Give work to another route. It stays there through `improve`, until it is moved again or released.

        Args:
            segments: Ids from the steps' column `segment`. Those with no work are passed over.
            to: The name of the route. With none, the work begins a new one.
            points: Row numbers in the table of points, from 0. Each takes along all that is served in its pass.
            side: "left" or "right" of the streets as they are drawn, to move one kerb where each has its own pass.
            only_from: The name of a route, to move only what that one serves.
            name: A name for the new route.
        """
        state = self._state
        tasks = selected_tasks(state, segments, points, side, only_from)
        if to is not None:
            if name is not None:
                raise InputError("A name is for a new route. Leave out `to` or `name`.")
            name = state.named(to).name
        else:
            name = next(state.new_names()) if name is None else edits.free_name(state, name)
        count = len(set(state.ground.workload.work.segment[state.ground.row_of_task[tasks]]))
        return self._history.add("move", f"Move {counted(count, 'segment')} to {name}", moved(state, tasks, name))

    def preview(
        self,
        segments: Segments = (),
        to: str | _Takers | None = _Takers.NEIGHBOURS,
        *,
        points: Points = (),
        side: str | None = None,
        only_from: str | None = None,
    ) -> Preview:
        """Tell what `move` would do with the same arguments. With no `to`, try each neighbouring route and a new one.

        The move itself searches on from these routes, so it comes out the same or a little cheaper.
        """
        state = self._state
        transfer = Transfer(state, selected_tasks(state, segments, points, side, only_from))
        refuse_locked(transfer, state, to if isinstance(to, str) else None)
        if to is _Takers.NEIGHBOURS:
            return preview_of(state, transfer, [*neighbours(state, transfer.tasks), None])
        return preview_of(state, transfer, [None if to is None else state.named(to)])

    def release(self, segments: Segments | None = None) -> Edit:
        """Let `improve` move work that was placed by hand: that on these segments, or with none all of it."""
        tasks = None if segments is None else selected_tasks(self._state, segments)
        return self._history.add("release", "Release placed work", edits.released(self._state, tasks))

    def dissolve(self, route: str) -> Edit:
        """Share a route's work among its unlocked neighbours."""
        named = self._state.unlocked(route)
        return self._history.add("dissolve", f"Dissolve {named.name}", edits.dissolved(self._state, named))

    def lock(self, route: str) -> Edit:
        """Keep a route as it is, step for step. Only a correction that it would break alters it."""
        named = replace(self._state.named(route), is_locked=True)
        return self._history.add("lock", f"Lock {named.name}", self._state.with_routes({named.name: named}))

    def unlock(self, route: str) -> Edit:
        """Let a locked route be altered again."""
        named = replace(self._state.named(route), is_locked=False)
        return self._history.add("unlock", f"Unlock {named.name}", self._state.with_routes({named.name: named}))

    def rename(self, route: str, name: str) -> Edit:
        """Give a route another name."""
        named = self._state.named(route)
        name = edits.free_name(self._state, name, but_for=named)
        return self._history.add("rename", f"Rename {named.name} to {name}", edits.renamed(self._state, named, name))

    def set_day(self, route: str, day: str) -> Edit:
        """Serve a sector on another of the plan's service days."""
        named = self._state.unlocked(route)
        return self._history.add("set_day", f"Serve {named.name} on {day}", edits.on_day(self._state, named, day))

    def set_vehicle(self, route: str, vehicle: str) -> Edit:
        """Give a route another truck, or with no fleet a depot. Unless it is locked, `improve` may change that."""
        named = self._state.unlocked(route)
        state = edits.with_vehicle(self._state, named, vehicle)
        return self._history.add("set_vehicle", f"Give {named.name} the truck {vehicle}", state)

    def resequence(
        self,
        route: str,
        time_limit: float | None = None,
        *,
        iterations: int | None = None,
        control: Control | None = None,
        progress: Listener | None = None,
    ) -> Edit:
        """Look for a better order of one route's own work. The other arguments are those of `improve`."""
        named = self._state.unlocked(route)
        done = self._search([named], time_limit, iterations, control, progress)
        return self._history.add("resequence", f"Re-sequence {named.name}", *done)

    def improve(
        self,
        time_limit: float | None = None,
        *,
        iterations: int | None = None,
        control: Control | None = None,
        progress: Listener | None = None,
    ) -> Edit:
        """Search on among the unlocked routes. Placed work stays on its route, and no route is added.

        Args:
            time_limit: The seconds to search for. With no limit, the search suits the size of the plan.
            iterations: The steps to search on each worker, which gives the same routes every time.
            control: Lets another thread stop the search, keeping its best, and see the routes so far.
            progress: A function that is called with a `Progress` several times a second.
        """
        free = [route for route in self._state.routes if not route.is_locked]
        if not free:
            raise InputError("Every route is locked, so there is nothing to improve. Unlock some first.")
        return self._history.add("improve", "Improve", *self._search(free, time_limit, iterations, control, progress))

    def correct(
        self, rule: str, geometry: object, note: str = "", *, hours: str | None = None, speed: float | None = None
    ) -> Edit:
        """Add a correction, and alter the routes that break it. It overrules the job's own and any that came before.

        Args:
            rule: One of those in docs/corrections.md, such as "closed".
            geometry: A shapely geometry or a GeoJSON one, in longitude and latitude.
            note: Your own words, which the plan quotes where work cannot be served because of it.
            hours: When it holds, as in "07:00-10:00". With none it always does.
            speed: For the rule "speed", in km/h.
        """
        new = drawn(rule, geometry, note, hours, speed)
        return self._correct(f"Draw a correction: {new[0].rule}", new)

    def close(self, segments: Segments, note: str = "", *, hours: str | None = None) -> Edit:
        """Close streets to every route, and list their work as unserved; or with `hours`, only for that time."""
        streets = Pointed(self._state.ground, segments)
        return self._correct(f"Close {streets.name}", drawn("closed", streets.lines(), note, hours))

    def reverse(self, segments: Segments, note: str = "") -> Edit:
        """Turn one-way streets round."""
        streets = Pointed(self._state.ground, segments)
        return self._correct(f"Reverse {streets.name}", drawn("one-way", streets.lines_against_traffic(), note))

    def ban_turn(self, from_segment: str, to_segment: str, note: str = "", *, hours: str | None = None) -> Edit:
        """Forbid trucks to turn from one segment onto another that it meets: always, or at these `hours`."""
        source, target = (Pointed(self._state.ground, str(segment)) for segment in (from_segment, to_segment))
        label = f"Ban the turn from {source.name} onto {target.name}"
        return self._correct(label, drawn("no-turn", source.line_onto(target), note, hours))

    def remove_correction(self, row: int) -> Edit:
        """Take away a correction that was drawn by hand. `row` is as in `corrections()`."""
        own = self._state.ground.corrections
        if row not in range(1, len(own) + 1):
            raise InputError(f"There is no row {row} among the {counted(len(own), 'correction')} drawn by hand.")
        done = edits.corrected(self._state, tuple(each for at, each in enumerate(own, 1) if at != row))
        return self._history.add("remove_correction", "Remove a correction", *done)

    def undo(self) -> Edit:
        """Go back to the routes as they were before the last edit."""
        return self._history.undo()

    def redo(self) -> Edit:
        """Make the last edit that was undone again."""
        return self._history.redo()

    def replay(self, records: Iterable[Recorded]) -> None:
        """Make the edits of another session on the same plan again, exactly and with no search. It is all or none.

        Args:
            records: Each `Edit` that the other session returned, in order: as it is, as a dict or as JSON.
        """
        self._history = self._history.replayed(records)

    def _correct(self, label: str, new: list[HandCorrection]) -> Edit:
        return self._history.add(
            "correct", label, *edits.corrected(self._state, (*self._state.ground.corrections, *new))
        )

    def _search(
        self,
        routes: list[NamedRoute],
        time_limit: float | None,
        iterations: int | None,
        control: Control | None,
        progress: Listener | None,
    ) -> edits.Done:
        """A second search from the same routes would only repeat the first, so each has a seed of its own."""
        usual = self._state.ground.session.effort
        seed = (usual.seed + self._history.edit_count) % 2**63
        effort = Effort(time_limit=time_limit, iterations=iterations, seed=seed, workers=usual.workers)
        return edits.improved(self._state, routes, effort, progress or silent, control or Control())
