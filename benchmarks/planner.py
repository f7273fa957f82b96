"""The planner in Chromium: how smoothly a city's plan pans, and how long a user waits for each answer."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import arcgis_route as ar
from benchmarks.cases import Rows, data_folder
from benchmarks.gaps import COMMAND

if TYPE_CHECKING:
    from playwright.sync_api import Page

_CASES: dict[str, dict[str, Any]] = {
    "Owings-Mills": {"area": "owings_mills_md.osm.pbf", "depot": (39.42, -76.78), "dump": (39.44, -76.80)},
    "Porto-Alegre": {"area": "porto_alegre.osm.pbf", "depot": (-30.05, -51.2), "demand": "length"},
}
_USUAL_SEARCH_S = 10
_WINDOW = {"width": 1440, "height": 860}
_ZOOMS = 4
_LASSO_PX = 30
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

_RECORD_FRAMES = """() => {
  window.frameTimes = [];
  const note = (now) => (frameTimes.push(now), window.frameRequest = requestAnimationFrame(note));
  cancelAnimationFrame(window.frameRequest);
  requestAnimationFrame(note);
}"""
_TWO_FRAMES = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def run_planner(only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """`seconds` is for the search that makes each plan."""
    for name, options in _CASES.items():
        if only and name not in only:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            job = options | {"area": data_folder() / "osm" / options["area"], "capacity": 10_000}
            effort = {"time_limit": seconds or _USUAL_SEARCH_S, "workers": workers, "seed": seed}
            plan = ar.run("collect", out=Path(scratch) / "plan", **job, **effort)
            yield {"case": name, "segments": len(plan.streets), "routes": len(plan.routes), **measure(Path(scratch))}


def measure(folder: Path) -> dict[str, float]:
    """The folder holds a plan named plan."""
    from playwright.sync_api import sync_playwright  # which the other benchmarks do without

    command = [*COMMAND, "planner", str(folder), "--no-browser"]
    chromium = os.environ.get("ARCGIS_ROUTE_CHROMIUM") or shutil.which("chromium")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            address = server.stdout.readline().strip()
            page = playwright.chromium.launch(executable_path=chromium, args=_QUIET).new_page(viewport=_WINDOW)
            page.set_default_timeout(600_000)
            page.goto(address)
            link = page.get_by_role("link", name="plan", exact=True)
            link.wait_for()
            shown_s = _seconds(link.click, page.locator(".totals").wait_for)
            editable_s = shown_s + _seconds(page.locator(".status", has_text="Saved").wait_for)
            return {"shown_s": shown_s, "editable_s": round(editable_s, 2), **_editing(page), **_panning(page)}
        finally:
            server.kill()


def _editing(page: "Page") -> dict[str, float]:
    """A lasso in the middle of each of the first routes, and its move to the best offer."""
    previews = []
    moves = []
    x, y = _middle(page)
    for _ in range(5):
        page.keyboard.press("n")
        page.keyboard.press("l")
        page.mouse.move(x - 4 * _LASSO_PX, y - 4 * _LASSO_PX)
        page.mouse.down()
        for east, south in ((0, -4), (4, -4), (4, 4), (-4, 4)):
            page.mouse.move(x + east * _LASSO_PX, y + south * _LASSO_PX)
        page.evaluate(_TWO_FRAMES)
        offer = page.locator("button.offer").first
        page.mouse.up()
        if page.locator(".move-card").is_hidden():  # the route has no work there
            continue
        previews.append(_seconds(offer.wait_for))
        moves.append(_seconds(offer.click, lambda: page.locator(".move-card").wait_for(state="hidden")))
    page.keyboard.press("Escape")
    return {"preview_s": statistics.median(previews), "move_s": statistics.median(moves)}


def _panning(page: "Page") -> dict[str, float]:
    """Drag to and fro with the whole city in view, and then at each closer zoom."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_ms() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    x, y = _middle(page)
    gaps = []
    frame_work = []
    zoom_work = []
    page.keyboard.press("f")
    for _ in range(_ZOOMS):
        page.wait_for_timeout(1000)
        page.mouse.move(x, y)
        page.mouse.down()
        page.evaluate(_RECORD_FRAMES)
        began_ms = busy_ms()
        for east in (300, -300, 0):
            page.mouse.move(x + east, y, steps=20)
        times = page.evaluate("frameTimes")
        frame_work.append((busy_ms() - began_ms) / len(times))
        gaps += [later - earlier for earlier, later in pairwise(times)]
        page.wait_for_timeout(200)  # or the map would glide on
        page.mouse.up()
        page.evaluate("cancelAnimationFrame(frameRequest)")
        began_ms = busy_ms()
        page.get_by_role("button", name="Zoom in").click()
        page.wait_for_timeout(1000)
        page.evaluate(_TWO_FRAMES)
        zoom_work.append(busy_ms() - began_ms)
    return {
        "frame_ms": round(statistics.median(gaps), 1),
        "slow_frame_ms": round(statistics.quantiles(gaps, n=20)[-1], 1),
        "frame_cpu_ms": round(statistics.median(frame_work), 1),
        "zoom_cpu_ms": round(statistics.median(zoom_work)),
    }


def _middle(page: "Page") -> tuple[float, float]:
    box = page.locator(".map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def _seconds(*actions: Callable[[], object]) -> float:
    began = time.perf_counter()
    for action in actions:
        action()
    return round(time.perf_counter() - began, 2)
