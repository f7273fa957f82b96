"""Answers that the browser saves as files."""

from pathlib import Path

from fastapi.responses import FileResponse, Response
from starlette.background import BackgroundTask

_MEDIA_TYPE = "application/octet-stream"  # so that no browser shows one as a page of the planner's own


def file_download(path: Path, afterwards: BackgroundTask | None = None) -> FileResponse:
    return FileResponse(path, media_type=_MEDIA_TYPE, filename=path.name, background=afterwards)


def text_download(text: str, name: str) -> Response:
    return Response(text, media_type=_MEDIA_TYPE, headers={"Content-Disposition": f'attachment; filename="{name}"'})
