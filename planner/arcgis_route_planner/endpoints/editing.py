"""Changes to an open plan. Each quotes the revision that the page shows, and is refused if that is not the latest."""

from fastapi import APIRouter

from arcgis_route.api.editing import Preview
from arcgis_route_planner.desk import TheDesk, ThePlan
from arcgis_route_planner.gestures import Gesture, Selection

router = APIRouter(prefix="/api/plan")


@router.post("/preview")
def preview(selection: Selection, plan: ThePlan, to: str | None = None) -> Preview:
    return plan.preview(selection, to)


@router.post("/edit")
def edit(gesture: Gesture, revision: str, plan: ThePlan) -> dict[str, object]:
    done = plan.edit(revision, gesture)
    return {"label": done.label, "notes": done.notes, "routes": done.routes}


@router.post("/stop")
def stop(plan: ThePlan) -> None:
    plan.stop()


@router.post("/save")
def save(revision: str, plan: ThePlan) -> None:
    plan.save(revision)


@router.post("/copy")
def save_copy(name: str, revision: str, plan: ThePlan, desk: TheDesk) -> None:
    plan.save_copy(revision, desk.folder.new_plan_path(name))


@router.post("/discard")
def discard(revision: str, plan: ThePlan) -> None:
    plan.discard(revision)


@router.post("/locate")
def locate(keyword: str, file: str, revision: str, plan: ThePlan, desk: TheDesk) -> None:
    plan.locate(revision, keyword, desk.folder.path(file))
