"""All that the server keeps between requests."""

import time
from pathlib import Path
from threading import Lock
from typing import Annotated

from fastapi import Depends, Request

from arcgis_route_planner.failures import ConflictError
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.journal import Journal
from arcgis_route_planner.open_plan import OpenPlan
from arcgis_route_planner.runs import Runs
from arcgis_route_planner.street_cache import StreetCache

_MOST_OPEN = 6  # a city's session takes a gigabyte, and its journal brings a closed one back


class Desk:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.runs = Runs(folder)
        self.streets = StreetCache(folder)
        self._open: dict[Path, OpenPlan] = {}  # the one that was used last comes last
        self._lock = Lock()

    def plan(self, name: str) -> OpenPlan:
        path = self.folder.path(name)
        with self._lock:
            plan = self._open.pop(path, None) or OpenPlan(self.folder, self.folder.plan_path(name))
            idle = [other for other in self._open if not self._open[other].is_busy]
            if len(self._open) >= _MOST_OPEN and idle:
                del self._open[idle[0]]
            self._open[path] = plan
        return plan

    def remove(self, name: str) -> Path:
        """Move a plan out of the list, into the planner's own folder. Returns where it is now."""
        path = self.folder.plan_path(name)
        kept = self.folder.own / "removed" / f"{time.strftime('%Y-%m-%d %H.%M.%S')} {path.name}"
        with self._lock:
            plan = self._open.get(path)
            if (plan and plan.pulse()["activity"]) or name in [run.draft.name for run in self.runs.solving()]:
                raise ConflictError(f"{name} is being worked on. Wait for that to end.")
            kept.parent.mkdir(parents=True, exist_ok=True)
            path.rename(kept)
            Journal(self.folder, path).set_aside()
            self._open.pop(path, None)
        return kept

    def close(self) -> None:
        for plan in list(self._open.values()):
            plan.stop()
        self.runs.close()


def _desk_of(request: Request) -> Desk:
    return request.app.state.desk


def _named_plan(plan: str, request: Request) -> OpenPlan:
    return _desk_of(request).plan(plan)


# The parameters by which an endpoint gets the desk, and the plan that its query names.
TheDesk = Annotated[Desk, Depends(_desk_of)]
ThePlan = Annotated[OpenPlan, Depends(_named_plan)]
