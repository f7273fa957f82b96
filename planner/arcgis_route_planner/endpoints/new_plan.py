"""The form of a new plan, the previews of its files, and its run."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from arcgis_route.api import previews
from arcgis_route.api.saved import PALETTE
from arcgis_route.base.errors import InputError
from arcgis_route.request.points import PointOptions
from arcgis_route_planner import street_cache
from arcgis_route_planner.desk import TheDesk
from arcgis_route_planner.drafts import Draft, draft_of
from arcgis_route_planner.failures import FieldError, FormError, message_of
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.forms import FORMS
from arcgis_route_planner.layers import streets_layer

router = APIRouter(prefix="/api")

_MOST_SEGMENTS_WITH_PATHS = 60_000
_POINT_KEYWORDS = ("points", "columns", "points_layer", "points_crs", "encoding")


@router.get("/forms")
def forms() -> dict[str, object]:
    return {
        "forms": [form.describe() for form in FORMS.values()],
        "street_keywords": street_cache.KEYWORDS,
        "point_keywords": _POINT_KEYWORDS,
        "fleet_headings": previews.fleet_headings(),
    }


@router.get("/draft")
def draft_from_file(job_file: str, desk: TheDesk) -> Draft:
    return draft_of(desk.folder, job_file)


@router.post("/preview/streets")
def preview_streets(draft: Draft, desk: TheDesk) -> JSONResponse:
    with _beside_fields(draft, desk.folder, "area"):
        network, messages = desk.streets.read(draft.options(desk.folder))
    segments = network.segments
    if len(segments) > _MOST_SEGMENTS_WITH_PATHS:
        segments = segments[segments["role"] != "minor"]
    return JSONResponse(
        {
            "streets": streets_layer(segments),
            "length_m": network.segments["length_m"].sum(),
            "addresses": len(network.addresses),
            "credit": network.credit,
            "messages": [message for message in messages if not message.startswith("Reading ")],
            "notes": network.notes,
        }
    )


@router.post("/preview/area")
def preview_area(draft: Draft, desk: TheDesk) -> dict[str, object]:
    with _beside_fields(draft, desk.folder, "within"):
        return previews.preview_area(_file(draft, desk.folder, "within")).__geo_interface__


@router.post("/preview/points")
def preview_points(draft: Draft, desk: TheDesk) -> JSONResponse:
    with _beside_fields(draft, desk.folder, "points"):
        options = draft.options(desk.folder)
        network = None
        with suppress(InputError):  # which is shown beside the streets' own field
            network = desk.streets.read(options).network
        chosen = PointOptions(**{keyword: options.get(keyword) for keyword in _POINT_KEYWORDS})
        table, positions = previews.preview_points(chosen, network)
    return JSONResponse(_described(table, desk.folder) | {"positions": positions})


@router.post("/preview/fleet")
def preview_fleet(draft: Draft, desk: TheDesk) -> dict[str, object]:
    with _beside_fields(draft, desk.folder, "fleet"):
        return _described(previews.preview_fleet(_file(draft, desk.folder, "fleet"), _encoding(draft)), desk.folder)


@router.post("/preview/sites")
def preview_sites(draft: Draft, desk: TheDesk) -> dict[str, object]:
    with _beside_fields(draft, desk.folder, "sites"):
        read = previews.preview_sites(_file(draft, desk.folder, "sites"), _encoding(draft))
    kinds = {"depot": read.depots, "dump": read.dumps}
    sites = [site._asdict() | {"kind": kind} for kind, own in kinds.items() for site in own]
    return {"sites": sites, "notes": read.notes}


@router.post("/runs")
def start_run(draft: Draft, desk: TheDesk) -> dict[str, object]:
    with _beside_fields(draft, desk.folder):
        return desk.runs.start(draft).describe()


@router.get("/run")
def describe_run(plan: str, desk: TheDesk) -> dict[str, object]:
    return desk.runs.named(plan).describe()


@router.get("/run/sketch")
def sketch_run(plan: str, desk: TheDesk, known: int = -1) -> JSONResponse:
    """The routes so far, or null if there are none or the page has them already."""
    sketch = desk.runs.named(plan).control.sketch()
    if sketch is None or sketch.number == known:
        return JSONResponse(None)
    return JSONResponse(sketch.model_dump(mode="json") | {"palette": PALETTE})


@router.post("/run/stop")
def stop_run(plan: str, desk: TheDesk) -> None:
    desk.runs.named(plan).stop()


@contextmanager
def _beside_fields(draft: Draft, folder: Folder, usual: str | None = None) -> Iterator[None]:
    """Say which fields an error is about: the `usual` one if there is one, or else those that its message names."""
    try:
        yield
    except InputError as error:
        message = message_of(error, folder)
        if usual and not isinstance(error, FieldError):
            raise FieldError(usual, message) from error
        raise FormError(message, draft.beside_fields(error, message)) from error


def _file(draft: Draft, folder: Folder, keyword: str) -> Path:
    path = draft.options(folder).get(keyword)
    if not isinstance(path, Path):
        raise InputError("Choose a file.")
    return path


def _encoding(draft: Draft) -> str | None:
    return str(draft.values.get("encoding", "")) or None


def _described(table: previews.TablePreview, folder: Folder) -> dict[str, object]:
    return table._asdict() | {"error": table.error and folder.shortened(table.error)}
