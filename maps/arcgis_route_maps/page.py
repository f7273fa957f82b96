"""A Folium map with its scripts, styles and data inside the page."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
import numpy as np
import shapely
from branca.element import Element
from xstatic.pkg import leaflet

from arcgis_route.arrays import Array, offsets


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


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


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


def write_page(path: Path, name: str, data: dict[str, Any]) -> None:
    """Write the page made of assets/`name`.html and .js. Users' text reaches it only through `data`."""
    page = folium.Map(tiles=None, prefer_canvas=True, control_scale=True, max_zoom=20, zoom_snap=0.25)
    page.default_js, page.default_css = [], []
    root: Any = page.get_root()
    root.title = "arcgis-route"
    root.header.add_child(_Verbatim(f"<style>{_leaflet('leaflet.css')}{_asset('page.css')}</style>"))
    root.header.add_child(_Verbatim('<link rel="icon" href="data:,">'))
    # With "<" escaped, no text can close the script element.
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    root.html.add_child(_Verbatim(_asset(f"{name}.html")))
    root.html.add_child(_Verbatim(f'<script type="application/json" id="data">{text}</script>'))
    root.html.add_child(_Verbatim(f"<script>{_leaflet('leaflet.js')}</script>"))
    root.html.add_child(_Verbatim(f"<script>{_asset('page.js')}{_asset(f'{name}.js')}</script>"))
    page.add_child(_Application(f"start({page.get_name()});"))
    path.write_text(root.render(), encoding="utf-8", newline="\n")
