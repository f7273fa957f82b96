"""A plan held against the GPS tracks of the crews who drove it."""

from fastapi import APIRouter
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, Field

from arcgis_route.api.driven import driven
from arcgis_route.request.catalogue import options_of
from arcgis_route.request.driven import DrivenRequest
from arcgis_route_planner.desk import TheDesk, ThePlan
from arcgis_route_planner.downloads import file_download
from arcgis_route_planner.drafts import Value, typed_options
from arcgis_route_planner.folder import MissingError
from arcgis_route_planner.forms import describe_field
from arcgis_route_planner.layers import features
from arcgis_route_planner.open_plan import OpenPlan, Review

router = APIRouter(prefix="/api/plan/driven")

_OPTIONS = options_of(DrivenRequest)
_LABELS = {"columns": "Tracks' columns", "track_crs": "Tracks' coordinate system"}
_STREET_COLUMNS = ["name", "route", "side", "length_m", "status", "reason", "driven_by", "driven_at", "geometry"]


class Tracks(BaseModel):
    files: list[str] = Field(min_length=1)
    values: dict[str, Value] = {}


@router.get("")
def describe_review(plan: ThePlan, desk: TheDesk) -> JSONResponse:
    """The form, and the latest result if there is one."""
    fields = [describe_field(option, _LABELS.get(keyword)) for keyword, option in _OPTIONS.items()]
    if plan.review is None:
        return JSONResponse({"fields": fields, "result": None})
    found, folder, revision = plan.review
    result = {
        **{key: found.summary[key] for key in ("totals", "routes", "advice", "notes")},
        "folder": desk.folder.name_of(folder),
        "revision": revision,
        "streets": features(found.streets[_STREET_COLUMNS]),
        "tracks": features(found.tracks),
        "marks": features(found.marks),
    }
    return JSONResponse({"fields": fields, "result": result})


@router.post("")
def review_tracks(tracks: Tracks, plan: ThePlan, desk: TheDesk) -> None:
    """The result is also written beside the plan, for a GIS."""
    options = typed_options(_OPTIONS, tracks.values)
    paths = [desk.folder.path(name) for name in tracks.files]
    out = desk.folder.path(f"{plan.name} driven")
    revision = plan.scene.revision
    plan.review = Review(driven(plan.plan(), paths, out=out, **options), out, revision)


@router.post("/catch-up")
def catch_up(name: str, with_unsure: bool, plan: ThePlan, desk: TheDesk) -> None:
    _review(plan).found.catch_up(desk.folder.new_plan_path(name), with_unsure=with_unsure)


@router.get("/page")
def review_page(plan: ThePlan) -> Response:
    return file_download(_review(plan).folder / "map.html")


def _review(plan: OpenPlan) -> Review:
    if plan.review is None:
        raise MissingError("Give the tracks first.")
    return plan.review
