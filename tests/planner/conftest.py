import shutil

import pytest
from playwright.sync_api import expect

import arcgis_route as ar
from tests.maps.conftest import browser  # noqa: F401
from tests.planner.servers import Server
from tests.town import HOSTILE, QUICK, grid_town, latlon

PATIENCE_MS = 60_000


@pytest.fixture(scope="session")
def town_folder(tmp_path_factory):
    """A town of six by six junctions, 100 m apart, and the plan `trucks` with three routes."""
    folder = tmp_path_factory.mktemp("town")
    town = grid_town(6, 6)
    for _, tags in town.ways.values():
        if tags["name"] == "Row 500":
            tags["name"] = HOSTILE
        if tags["name"] == "Column 200":
            tags["oneway"] = "yes"
    area = town.save(folder / "town.osm")
    options = {"depot": latlon(0, 0), "capacity": 1500, "crews": 3, "demand": "length"}
    ar.run("collect", area=area, out=folder / "trucks", **options, **QUICK)
    return folder


@pytest.fixture
def folder(town_folder, tmp_path):
    return shutil.copytree(town_folder, tmp_path / "folder")


@pytest.fixture
def start():
    """Starts a server on a folder, and returns its client."""
    servers = []

    def start_server(path):
        servers.append(Server(path))
        return servers[-1].client

    yield start_server
    for server in servers:
        server.stop()


@pytest.fixture
def client(start, folder):
    return start(folder)


@pytest.fixture
def open_tab(browser):  # noqa: F811
    """Any error, alert, breach of the security policy, or request to anywhere but the server fails the test."""
    pages = []
    troubles = []
    expect.set_options(timeout=PATIENCE_MS)

    def show(client, screen=""):
        own = (str(client.base_url), "blob:")
        page = browser.new_page(viewport={"width": 1280, "height": 760}, reduced_motion="reduce")
        pages.append(page)
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        page.on("console", lambda message: "Content Security Policy" in message.text and troubles.append(message.text))
        page.on("request", lambda request: request.url.startswith(own) or troubles.append(request.url))
        page.goto(f"{client.address}#/{screen}")
        return page

    yield show
    for page in pages:
        page.close()
    expect.set_options(timeout=None)
    assert troubles == []
