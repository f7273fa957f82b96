"""New plans, each solved on a thread of the server, so that the page may come and go."""

import time
from threading import Lock, Thread

from arcgis_route.api.editing import Control
from arcgis_route.api.planning import carry_out, command_order
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Progress
from arcgis_route_planner.drafts import Draft
from arcgis_route_planner.failures import FieldError, message_of
from arcgis_route_planner.folder import Folder, MissingError

_MOST_AT_ONCE = 4


class _CancelledError(BaseException):
    """Raised through the library, which must not take it for a fault of its own."""


class Run:
    """One job on its way to a plan.

    Attributes:
        status: solving, done, failed or cancelled.
    """

    def __init__(self, folder: Folder, draft: Draft) -> None:
        self.draft = draft
        self.status = "solving"
        self.control = Control()
        self._folder = folder
        try:
            out = folder.new_plan_path(draft.name)
        except InputError as error:
            raise FieldError("name", str(error)) from error
        self._order = command_order(draft.job_form.command, draft.options(folder) | {"out": out})
        self._steps: list[str] = []
        self._search: Progress | None = None
        self._is_stopping = False
        self._error: dict[str, object] | None = None
        self._began = time.monotonic()
        self._thread = Thread(target=self._solve, name=f"Solving {draft.name}")
        self._thread.start()

    def describe(self) -> dict[str, object]:
        search = self._search
        return {
            "name": self.draft.name,
            "title": self.draft.job_form.title,
            "status": self.status,
            "steps": list(self._steps),
            "fraction": search and search.fraction,
            "has_routes": self._has_routes,
            "is_stopping": self._is_stopping,
            "elapsed_s": time.monotonic() - self._began,
            "error": self._error,
            "draft": self.draft.model_dump(),
        }

    def stop(self) -> None:
        """End the search with its best plan. If it has not begun, the run is given up."""
        self._is_stopping = True
        self.control.stop()

    def wait(self) -> None:
        self._thread.join()

    @property
    def _has_routes(self) -> bool:
        return self._search is not None and self._search.routes is not None

    def _solve(self) -> None:
        try:
            carry_out(self._order, self._hear, self.control)
            self.status = "done"
        except _CancelledError:
            self.status = "cancelled"
        except Exception as error:
            message = message_of(error, self._folder)
            self._error = {"message": message, "fields": self.draft.beside_fields(error, message)}
            self.status = "failed"

    def _hear(self, progress: Progress) -> None:
        if progress.fraction is not None:
            self._search = progress
        elif self._is_stopping and self._search is None:
            raise _CancelledError
        else:
            self._steps.append(self._folder.shortened(progress.message))


class Runs:
    """The runs since the server started, by their plans' names."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._runs: dict[str, Run] = {}
        self._lock = Lock()

    def start(self, draft: Draft) -> Run:
        with self._lock:
            if draft.name.casefold() in {run.draft.name.casefold() for run in self.solving()}:
                raise FieldError("name", f"A plan named {draft.name} is being solved. Choose another name.")
            if len(self.solving()) >= _MOST_AT_ONCE:
                raise InputError(f"{_MOST_AT_ONCE} plans are being solved already. Wait for one, or stop it.")
            run = self._runs[draft.name] = Run(self._folder, draft)
        return run

    def named(self, name: str) -> Run:
        if name not in self._runs:
            raise MissingError(f"No plan named {name} is being solved.")
        return self._runs[name]

    def solving(self) -> list[Run]:
        return [run for run in list(self._runs.values()) if run.status == "solving"]

    def close(self) -> None:
        """Each search saves the best plan that it has."""
        runs = self.solving()
        for run in runs:
            run.stop()
        for run in runs:
            run.wait()
