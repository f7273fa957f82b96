"""The plans in the folder, and the layers of one that is open."""

import json
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import JSONResponse, Response

from arcgis_route.api.saved import MANIFEST
from arcgis_route_planner.desk import TheDesk, ThePlan
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.journal import Journal

router = APIRouter(prefix="/api")


@router.get("/plans")
def list_plans(desk: TheDesk) -> dict[str, object]:
    """The latest first."""
    solving = [run.describe() for run in desk.runs.solving()]
    unfinished = {run["name"] for run in solving}
    plans = [_entry(desk.folder, path) for path in desk.folder.plans() if desk.folder.name_of(path) not in unfinished]
    plans.sort(key=lambda entry: float(str(entry.get("saved_at", 0))), reverse=True)
    return {"folder": str(desk.folder.root), "plans": plans, "solving": solving}


@router.post("/plan/remove")
def remove_plan(plan: str, desk: TheDesk) -> dict[str, str]:
    return {"kept_in": desk.folder.name_of(desk.remove(plan))}


@router.get("/plan")
def describe_plan(plan: ThePlan) -> JSONResponse:
    return JSONResponse(plan.describe())


@router.get("/plan/pulse")
def pulse(plan: ThePlan) -> JSONResponse:
    return JSONResponse(plan.pulse())


@router.get("/plan/streets")
def streets(plan: ThePlan) -> Response:
    return _json(plan.scene.streets())


@router.post("/plan/routes")
def routes(names: list[str], plan: ThePlan) -> Response:
    return _json(f"[{','.join(plan.scene.route(name) for name in names)}]")


@router.get("/plan/stops")
def stops(route: str, plan: ThePlan) -> Response:
    return _json(plan.scene.stops(route))


@router.get("/plan/marks")
def marks(plan: ThePlan) -> Response:
    return _json(plan.scene.marks())


@router.get("/plan/today")
def today(plan: ThePlan) -> JSONResponse:
    return JSONResponse(plan.scene.today())


def _json(text: str) -> Response:
    return Response(text, media_type="application/json")


def _entry(folder: Folder, path: Path) -> dict[str, object]:
    """A damaged plan is listed by its name alone. Opening it tells what is wrong."""
    name = folder.name_of(path)
    try:
        summary = json.loads((path / MANIFEST).read_bytes())
        return {
            "name": name,
            "job": str(summary["job"]),
            "source": str(summary["source"]),
            "units": str(summary["settings"]["units"]),
            **{key: float(summary["totals"][key]) for key in ("routes", "duration_s", "length_m")},
            "saved_at": (path / MANIFEST).stat().st_mtime,
            "has_unsaved": Journal(folder, path).has_edits(),
        }
    except (OSError, ValueError, KeyError, TypeError):
        return {"name": name}
