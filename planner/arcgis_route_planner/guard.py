"""Let in only the planner's own page, and tell the browser to load nothing else into it.

The token is never a cookie: a browser sends a host's cookies to all its ports, and so to other local programs.
"""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ASSETS = "/assets"  # then comes the token, so that scripts can import each other by relative addresses
UPLOADS = "/api/uploads/file"  # which has a limit of its own
_LARGEST_BODY = 8_000_000

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """ASGI middleware, through which every request passes.

    Attributes:
        ticket: Leads to the page once. The browser is started with it, as other users can read a command line.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.ticket = secrets.token_urlsafe(24)
        self._app = app
        self._token = token.encode()
        suffix = "" if port == 80 else f":{port}"
        self._hosts = {f"127.0.0.1{suffix}", f"localhost{suffix}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._own_answer(Request(scope)) or self._app
        await answer(scope, receive, send_with_headers)

    def _own_answer(self, request: Request) -> Response | None:
        """None lets the request through."""
        host = request.headers.get("host", "").lower()
        if host not in self._hosts:
            return _refuse(403, "The planner answers only at the address that it printed.")
        own_origin = f"http://{host}"
        if request.headers.get("origin", own_origin) != own_origin:
            return _refuse(403, "The planner does not answer other web pages.")
        if secrets.compare_digest(
            request.query_params.get("ticket", "").encode(errors="replace"), self.ticket.encode()
        ):
            self.ticket = secrets.token_urlsafe(24)
            return RedirectResponse(f"/?token={self._token.decode()}", 303)
        if not secrets.compare_digest(_token_of(request).encode(errors="replace"), self._token):
            return _refuse(401, "Open the planner by the whole address that it printed when it was last started.")
        if request.scope["path"] != UPLOADS and not _has_small_body(request):
            return _refuse(413, "The request is too large, or does not state its size.")
        return None


def _token_of(request: Request) -> str:
    path = request.scope["path"]
    if path.startswith(f"{ASSETS}/"):
        return path.split("/")[2]
    return request.query_params.get("token") or request.headers.get("authorization", "").removeprefix("Bearer ")


def _has_small_body(request: Request) -> bool:
    length = request.headers.get("content-length", "0")
    return "transfer-encoding" not in request.headers and length.isdecimal() and int(length) <= _LARGEST_BODY


def _refuse(status: int, message: str) -> Response:
    return JSONResponse({"message": message}, status)
