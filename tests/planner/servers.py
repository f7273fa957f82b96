"""The planner's server on loopback, and what its page would ask of it."""

import socket
import time
from threading import Thread

import httpx
import uvicorn

from arcgis_route_planner.app import create_app
from arcgis_route_planner.folder import Folder

TOKEN = "a-token-for-tests"


class Client(httpx.Client):
    """Speaks to a server as the page does."""

    def __init__(self, address):
        self.address = address
        base, _, token = address.partition("/?token=")
        super().__init__(base_url=base, headers={"Authorization": f"Bearer {token}"}, timeout=300, trust_env=False)

    def ask(self, path, **query):
        return _checked(self.get(f"/api/{path}", params=query))

    def tell(self, path, body=None, **query):
        return _checked(self.post(f"/api/{path}", params=query, json=body))

    def wait_for(self, path, is_ready, **query):
        deadline = time.monotonic() + 300  # the first search compiles its kernels
        while not is_ready(answer := self.ask(path, **query)):
            assert time.monotonic() < deadline, answer
            time.sleep(0.1)
        return answer

    def opened(self, plan):
        return self.wait_for("plan", lambda state: state["editing"] != "opening", plan=plan)

    def change(self, plan, endpoint, body=None, revision=None, **query):
        """Returns the response, which may be a refusal."""
        revision = revision or self.opened(plan)["revision"]
        return self.post(f"/api/plan/{endpoint}", params={"plan": plan, "revision": revision, **query}, json=body)

    def edit(self, plan, **gesture):
        return _checked(self.change(plan, "edit", gesture))

    def served_by(self, plan, route):
        steps = self.tell("plan/routes", [route], plan=plan)[0]["steps"]
        return [
            segment for segment, action in zip(steps["segment"], steps["action"], strict=True) if action == "service"
        ]

    def solved(self, form, name="new", **values):
        self.tell("runs", {"form": form, "name": name, "values": {"iterations": "500", "workers": "1", **values}})
        return self.wait_for("run", lambda run: run["status"] != "solving", plan=name)


class Server:
    """In this process, which spares each test the imports."""

    def __init__(self, folder):
        self._socket = socket.create_server(("127.0.0.1", 0))
        port = self._socket.getsockname()[1]
        self.app = create_app(Folder(folder), TOKEN, port)
        self._server = uvicorn.Server(uvicorn.Config(self.app, log_config=None, ws="none"))
        self._thread = Thread(target=self._server.run, args=[[self._socket]])
        self._thread.start()
        self.client = Client(f"http://127.0.0.1:{port}/?token={TOKEN}")

    def stop(self):
        self.client.close()
        self._server.should_exit = True
        self._thread.join()
        self._socket.close()


def _checked(response):
    assert response.status_code == 200, response.text
    return response.json()
