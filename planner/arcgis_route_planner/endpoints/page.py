"""The page and its scripts, all from installed packages."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, Response
from xstatic.pkg import leaflet

from arcgis_route_planner.folder import MissingError
from arcgis_route_planner.guard import ASSETS

router = APIRouter()

_OWN = Path(__file__).parent.parent / "assets"
# Python's own table of types comes from the registry on Windows, where it is often wrong for scripts.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@router.get("/")
def index(request: Request) -> HTMLResponse:
    text = (_OWN / "index.html").read_text(encoding="utf-8")
    return HTMLResponse(text.replace("ASSETS/", f"{ASSETS}/{request.app.state.token}/"))


@router.get(ASSETS + "/{token}/{name:path}")
def asset(name: str) -> Response:
    if name not in _assets():
        raise MissingError("The planner has no such file.")
    path = _assets()[name]
    return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])


@cache
def _assets() -> dict[str, Path]:
    own = {path.relative_to(_OWN).as_posix(): path for path in _OWN.rglob("*") if path.suffix in _MEDIA_TYPES}
    return own | {name: Path(leaflet.BASE_DIR) / name for name in ("leaflet.js", "leaflet.css")}
