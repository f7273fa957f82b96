"""A Folium map with its scripts, styles and data inside the page."""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, cast

import folium
import numpy as np
import shapely
from branca.element import Element, Figure
from xstatic.pkg import leaflet

from arcgis_route.base.arrays import Array, offsets

_UNITS_PER_DEGREE = 1e6  # in a packed line


class _Assets(NamedTuple):
    """The files in assets/ that a page needs, in order and without their suffixes."""

    styles: list[str]
    scripts: list[str]


def _parts(page: str, suffix: str) -> list[str]:
    """The files that are named after a page, such as crew_map.js. Their order must not matter."""
    names = sorted(file.name for file in (files(__package__) / "assets").iterdir())
    return [name.removesuffix(suffix) for name in names if name.startswith(f"{page}_") and name.endswith(suffix)]


_ASSETS = {
    "overview": _Assets(
        styles=["page", "panel", "calendar", "overview_marks", "today"],
        scripts=[
            "page",
            "lines",
            "backdrop",
            "panel",
            "overview_layers",
            "overview_marks",
            "calendar",
            "today",
            "overview",
        ],
    ),
    "network": _Assets(
        styles=["page", "panel"],
        scripts=["page", "lines", "panel", "network"],
    ),
    "driven": _Assets(
        styles=["page", "panel", "driven"],
        scripts=["page", "backdrop", "panel", "driven_lists", "driven"],
    ),
    "crew": _Assets(
        styles=["page", "crew", *_parts("crew", ".css")],
        scripts=["page", "lines", "backdrop", *_parts("crew", ".js"), "crew"],
    ),
}


class _Verbatim(Element):
    """Folium renders every string as a Jinja template, some of them twice. This one it leaves alone."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **_: object) -> str:
        return self._text


class _Application(Element):
    """Starts the page's script once the map exists."""

    def __init__(self, call: str) -> None:
        super().__init__()
        self._call = call

    def render(self, **_: object) -> str:
        _figure(self).script.add_child(_Verbatim(self._call), name="application")
        return ""


def build_page(name: str, data: Mapping[str, object], **slots: str) -> folium.Map:
    """Build a page that needs no other file. Users' text reaches it only through `data`, or escaped in `slots`.

    Args:
        name: Which page: its body is assets/`name`.html.
        data: What the page's script gets, as JSON.
        **slots: HTML, each of which replaces the comment <!--its name--> in the body.
    """
    page = folium.Map(tiles=None, prefer_canvas=True, max_zoom=20, zoom_snap=0.25)
    page.default_js = []
    page.default_css = []
    styles = "".join(_asset(f"{style}.css") for style in _ASSETS[name].styles)
    scripts = "".join(_asset(f"{script}.js") for script in _ASSETS[name].scripts)
    body = re.sub(r"<!--(\w+)-->", lambda slot: slots[slot[1]], _asset(f"{name}.html"))

    figure = _figure(page)
    figure.title = "arcgis-route"
    figure.header.add_child(_Verbatim(f"<style>{_leaflet('leaflet.css')}{styles}</style>"))
    figure.header.add_child(_Verbatim('<link rel="icon" href="data:,">'))
    figure.html.add_child(_Verbatim(body))
    figure.html.add_child(_Verbatim(f'<script type="application/json" id="data">{_as_json(data)}</script>'))
    figure.html.add_child(_Verbatim(f"<script>{_leaflet('leaflet.js')}</script>"))
    figure.html.add_child(_Verbatim(f"<script>{scripts}</script>"))
    page.add_child(_Application(f"start({page.get_name()});"))
    return page


def write_page(path: Path, page: folium.Map) -> None:
    path.write_text(page.get_root().render(), encoding="utf-8", newline="\n")


def packed(lines: Array) -> list[list[int]]:
    """Each line as a flat list of latitudes and longitudes, in a third of GeoJSON's size.

    The numbers are millionths of a degree. The first vertex is given whole, and each other as the change from the last.
    """
    vertices = _in_units(shapely.get_coordinates(lines))
    bounds = offsets(shapely.get_num_coordinates(lines))
    firsts = bounds[:-1]
    changes = np.diff(vertices, axis=0, prepend=0)
    changes[firsts] = vertices[firsts]
    flat = changes.ravel().tolist()
    return [flat[2 * first : 2 * end] for first, end in pairwise(bounds.tolist())]


def packed_xy(xy: Array) -> list[int]:
    """As `packed`, for one line's longitudes and latitudes."""
    changes: Array = np.diff(_in_units(xy), axis=0, prepend=0)
    return changes.ravel().tolist()


def _in_units(xy: Array) -> Array:
    """Whole numbers, with the latitude first."""
    return np.round(xy[:, ::-1] * _UNITS_PER_DEGREE).astype(np.int64)


def _figure(element: Element) -> Figure:
    """The whole document that an element is in."""
    return cast(Figure, element.get_root())


def _as_json(data: Mapping[str, object]) -> str:
    """With "<" escaped, no text can close the script element."""
    return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


@cache
def _leaflet(name: str) -> str:
    """One of Leaflet's files, without the link to its source map, which a browser would try to fetch."""
    text = (Path(leaflet.BASE_DIR) / name).read_text(encoding="utf-8")
    return text.partition("//# sourceMappingURL")[0]
