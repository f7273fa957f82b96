"""Start the planner's server on loopback, and open its page."""

import secrets
import socket
import webbrowser
from collections.abc import Callable
from pathlib import Path
from threading import Thread

from arcgis_route.base.errors import InputError
from arcgis_route_planner.folder import Folder

_LOOPBACK = "127.0.0.1"
_LAST_REQUESTS_S = 2  # how long requests may go on once the server is told to stop


def serve(path: Path, port: int, opens_browser: bool, announce: Callable[[str], None]) -> None:
    """Serve the plans in a folder until Ctrl-C.

    Args:
        path: The folder of inputs and plans. It is made if need be.
        port: 0 is any free one.
        opens_browser: Whether to show the page in the user's browser.
        announce: Is given the page's address, as soon as that can be asked for.
    """
    folder = Folder(path)
    token = secrets.token_urlsafe(24)
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        origin = f"http://{_LOOPBACK}:{port}"
        announce(f"{origin}/?token={token}")

        # These take seconds to import. A request that comes meanwhile waits in the socket's queue.
        import uvicorn

        from arcgis_route_planner.app import create_app

        app = create_app(folder, token, port)
        if opens_browser:
            # A browser that runs in the terminal would otherwise hold up the server that it waits for.
            Thread(target=webbrowser.open, args=[f"{origin}/?ticket={app.ticket}"], daemon=True).start()
        settings = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,  # it would show the token
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_graceful_shutdown=_LAST_REQUESTS_S,
        )
        uvicorn.Server(settings).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError) as error:
        raise InputError(
            f"--port {port} cannot be used: it is taken, or not allowed. Give another, or 0 for any free one."
        ) from error
