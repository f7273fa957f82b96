import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")]
    path = os.environ.get("ARCGIS_ROUTE_CHROMIUM") or next(filter(None, found), None)
    if not path:
        pytest.skip("install Chromium, or set ARCGIS_ROUTE_CHROMIUM to it")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def open_map(browser):
    """Any error, dialog, or request for something but the page itself fails the test."""
    pages, troubles = [], []

    def show(path, width=1200, height=800, **options):
        address = (path / "map.html" if path.is_dir() else path).as_uri()
        pages.append(page := browser.new_page(offline=True, viewport={"width": width, "height": height}, **options))
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        page.on("request", lambda request: request.url.partition("#")[0] == address or troubles.append(request.url))
        page.goto(address)
        return page

    yield show
    for page in pages:
        page.close()
    assert troubles == []
