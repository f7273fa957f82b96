"""A Folium map with its scripts, styles and data inside the page."""

import json
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
import numpy as np
import shapely
from branca.element import Element
from xstatic.pkg import leaflet

from arcgis_route.base.arrays import Array, offsets

# Each page's styles and scripts.
_PARTS = {
    "overview": (["panel", "calendar"], ["lines", "backdrop", "panel", "overview_layers", "calendar", "overview"]),
    "network": (["panel"], ["lines", "panel", "network"]),
    "crew": (["crew"], ["lines", "backdrop", "crew_signs", "crew_position", "crew"]),
}


class _Verbatim(Element):
    """Folium renders every string as a Jinja template, some of them twice. This one it leaves alone."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **_: Any) -> str:
        return self._text


class _Application(Element):
    """Starts the page's script once the map exists."""

    def __init__(self, call: str) -> None:
        super().__init__()
        self._call = call

    def render(self, **_: Any) -> str:
        root: Any = self.get_root()
        root.script.add_child(_Verbatim(self._call), name="application")
        return ""


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


@cache
def _leaflet(name: str) -> str:
    text = (Path(leaflet.BASE_DIR) / name).read_text(encoding="utf-8")
    return text.partition("//# sourceMappingURL")[0]


def packed(lines: Array) -> list[list[int]]:
    """Each line as latitude, longitude steps in millionths of a degree: a third of GeoJSON's size."""
    xy = np.round(shapely.get_coordinates(lines)[:, ::-1] * 1e6).astype(np.int64)
    bounds = offsets(shapely.get_num_coordinates(lines))
    steps = np.diff(xy, axis=0, prepend=0)
    steps[bounds[:-1]] = xy[bounds[:-1]]
    flat, ends = steps.ravel().tolist(), (2 * bounds).tolist()
    return [flat[ends[i] : ends[i + 1]] for i in range(len(lines))]


def packed_xy(xy: Array) -> list[int]:
    """As `packed`, for one line's coordinates."""
    steps: Array = np.diff(np.round(xy[:, ::-1] * 1e6).astype(np.int64), axis=0, prepend=0)
    return steps.ravel().tolist()


def build_page(name: str, data: dict[str, Any], **slots: str) -> folium.Map:
    """The page made of assets/`name`.html and the files that it needs.

    Users' text reaches it only through `data`, or as escaped HTML in `slots`, each of which replaces <!--its name-->.
    """
    page = folium.Map(tiles=None, prefer_canvas=True, max_zoom=20, zoom_snap=0.25)
    page.default_js, page.default_css = [], []
    styles, scripts = (("page", *names) for names in _PARTS[name])
    root: Any = page.get_root()
    root.title = "arcgis-route"
    root.header.add_child(
        _Verbatim(f"<style>{_leaflet('leaflet.css')}{''.join(_asset(f'{n}.css') for n in styles)}</style>")
    )
    root.header.add_child(_Verbatim('<link rel="icon" href="data:,">'))
    # With "<" escaped, no text can close the script element.
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    root.html.add_child(_Verbatim(re.sub(r"<!--(\w+)-->", lambda slot: slots[slot[1]], _asset(f"{name}.html"))))
    root.html.add_child(_Verbatim(f'<script type="application/json" id="data">{text}</script>'))
    root.html.add_child(_Verbatim(f"<script>{_leaflet('leaflet.js')}</script>"))
    root.html.add_child(_Verbatim(f"<script>{''.join(_asset(f'{n}.js') for n in scripts)}</script>"))
    page.add_child(_Application(f"start({page.get_name()});"))
    return page


def write_page(path: Path, page: folium.Map) -> None:
    path.write_text(page.get_root().render(), encoding="utf-8", newline="\n")
