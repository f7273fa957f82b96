"""A map as SVG, which stays sharp in print and shows where no script runs."""

from html import escape
from itertools import pairwise
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.compare.plans.matching import Sheet
from arcgis_route.compare.plans.table import Measures

WIDTH = 4000  # of a map, in the units of its SVG

_MARGIN = 0.05
_LEAST_SPAN_M = 200
_DETAIL = 1  # in units
_MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MOST_STREET_NAMES = 10
_LETTER_WIDTH = 0.6  # of the type size


class Frame(NamedTuple):
    """What a map shows."""

    sheet: Sheet
    west_m: float
    north_m: float
    units_per_m: float
    height: int  # in units

    @classmethod
    def around(cls, shapes: Array, sheet: Sheet, aspects: tuple[float, float]) -> "Frame":
        """`aspects` has the least and the most that the height may be, over the width."""
        west, south, east, north = shapely.total_bounds(sheet.to_metres(shapes))
        width_m = max(east - west, _LEAST_SPAN_M) * (1 + 2 * _MARGIN)
        height_m = max(north - south, _LEAST_SPAN_M) * (1 + 2 * _MARGIN)
        aspect = float(np.clip(height_m / width_m, *aspects))
        width_m = max(width_m, height_m / aspect)
        middle_x = (west + east) / 2
        middle_y = (south + north) / 2
        return cls(sheet, middle_x - width_m / 2, middle_y + aspect * width_m / 2, WIDTH / width_m, int(aspect * WIDTH))

    def placed(self, shapes: Array) -> Array:
        """Shapes in degrees, moved to the map's units."""
        scale = self.units_per_m * np.array([1, -1])
        return shapely.transform(self.sheet.to_metres(shapes), lambda xy: (xy - (self.west_m, self.north_m)) * scale)


class Drawing:
    """A map that is drawn from the bottom up. Users' text enters it only through `escape`."""

    def __init__(self, frame: Frame, type_size: int) -> None:
        """`type_size` is that of the labels, in units."""
        self._frame = frame
        self._type_size = type_size
        self._box = shapely.box(0, 0, WIDTH, frame.height)
        self._shapes: list[str] = []
        self._labels: list[str] = []
        self._taken: list[shapely.Geometry] = []

    def streets(self, streets: gpd.GeoDataFrame) -> None:
        is_main = streets["highway"].isin(_MAIN_HIGHWAYS)
        self.lines(streets.geometry[~is_main & (streets["role"] != "minor")].to_numpy(), "street")
        self.lines(streets.geometry[is_main].to_numpy(), "main")

    def lines(self, lines: Array, style: str, colour: str | None = None, title: str = "") -> None:
        """`style` is a class of the page's style sheet, and `title` shows when the pointer is on the lines."""
        placed = self._frame.placed(lines)
        placed = placed[shapely.intersects(placed, self._box)]
        if len(placed):
            joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(placed)))
            self._add_path(_path(joined), style, f' stroke="{colour}"' if colour else "", title)

    def area(self, shape: shapely.Geometry, colour: str) -> None:
        rings = shapely.get_rings(shapely.get_parts(self._frame.placed(np.array([shape]))))
        if len(rings):
            self._add_path(_path(rings), "land", f' fill="{colour}"', "")

    def label(self, spots: Array, text: str, colour: str, style: str = "tag") -> None:
        """Write the text at the first of these points where it hides no other, or else not at all."""
        half_width = self._type_size * (_LETTER_WIDTH * len(text) + 0.7) / 2
        half_height = 0.7 * self._type_size
        for x, y in shapely.get_coordinates(self._frame.placed(spots)).tolist():
            room = shapely.box(x - half_width, y - half_height, x + half_width, y + half_height)
            if self._claim(room):
                plate = (
                    f'<rect x="{-half_width:.0f}" y="{-half_height:.0f}" width="{2 * half_width:.0f}" '
                    f'height="{2 * half_height:.0f}" rx="{half_height / 2:.0f}" stroke="{colour}"/>'
                )
                self._add_label(f"translate({x:.0f} {y:.0f})", style, f"{plate}<text>{escape(text)}</text>")
                return

    def street_names(self, streets: gpd.GeoDataFrame) -> None:
        """Name the longest main roads, where there is room, so that a reader can tell the place."""
        named = streets[streets["name"].notna() & (streets["role"] != "minor")]
        weights = named["length_m"] * np.where(named["highway"].isin(_MAIN_HIGHWAYS), 3, 1)
        longest = weights.groupby(named["name"]).sum().nlargest(3 * _MOST_STREET_NAMES).index
        written = 0
        for name in longest:
            lines = self._frame.placed(named.geometry[named["name"] == name].to_numpy())
            written += self._write_along(lines, name)
            if written == _MOST_STREET_NAMES:
                break

    def svg(self, description: str, measures: Measures) -> str:
        return (
            f'<svg class="map" viewBox="0 0 {WIDTH} {self._frame.height}" font-size="{self._type_size}" role="img" '
            f'aria-label="{escape(description)}">{"".join(self._shapes)}{"".join(reversed(self._labels))}'
            f"{self._scale_bar(measures)}</svg>"
        )

    def _add_path(self, path: str, style: str, attributes: str, title: str) -> None:
        tip = f"<title>{escape(title)}</title>" if title else ""
        self._shapes.append(f'<path class="{style}"{attributes} d="{path}">{tip}</path>')

    def _add_label(self, transform: str, style: str, content: str) -> None:
        self._labels.append(f'<g transform="{transform}"><g class="label {style}">{content}</g></g>')

    def _claim(self, room: shapely.Geometry) -> bool:
        if not self._box.contains(room) or shapely.intersects(room, self._taken).any():
            return False
        self._taken.append(room)
        return True

    def _write_along(self, lines: Array, name: str) -> bool:
        needed = 0.8 * _LETTER_WIDTH * self._type_size * len(name)
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        xy, line = shapely.get_coordinates(shapely.simplify(joined, self._type_size / 2), return_index=True)
        runs = np.diff(xy, axis=0)
        lengths = np.where(np.diff(line) == 0, np.hypot(*runs.T), 0)
        for run in np.argsort(-lengths)[: np.count_nonzero(lengths > needed / 2)].tolist():
            ahead = runs[run] / lengths[run] * (1 if runs[run, 0] >= 0 else -1)
            middle = xy[run] + runs[run] / 2 + 0.6 * self._type_size * np.array([ahead[1], -ahead[0]])
            baseline = shapely.LineString([middle - ahead * needed / 2, middle + ahead * needed / 2])
            if self._claim(baseline.buffer(0.5 * self._type_size, quad_segs=1)):
                angle = np.degrees(np.arctan2(ahead[1], ahead[0]))
                transform = f"translate({middle[0]:.0f} {middle[1]:.0f}) rotate({angle:.0f})"
                self._add_label(transform, "road", f"<text>{escape(name)}</text>")
                return True
        return False

    def _scale_bar(self, measures: Measures) -> str:
        most = WIDTH / 4 / self._frame.units_per_m / measures.metres
        power = 10 ** np.floor(np.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
        width = length * measures.metres * self._frame.units_per_m
        size = self._type_size
        return (
            f'<g class="scale" transform="translate({size} {self._frame.height - size})">'
            f'<path d="M0 {-size / 3:.0f}V0H{width:.0f}V{-size / 3:.0f}"/>'
            f'<text x="{width / 2:.0f}" y="{-0.7 * size:.0f}">{length:g} {measures.long}</text></g>'
        )


def _path(lines: Array) -> str:
    """Each line as its first vertex, and then the change to each other one."""
    lines = shapely.simplify(lines, _DETAIL, preserve_topology=False)
    xy = shapely.get_coordinates(lines).round().astype(np.int64)
    changes = np.diff(xy, axis=0, prepend=0).ravel().tolist()
    parts = []
    for first, end in pairwise(offsets(shapely.get_num_coordinates(lines)).tolist()):
        if end > first + 1:
            parts.append(f"M{xy[first, 0]} {xy[first, 1]}l{' '.join(map(str, changes[2 * first + 2 : 2 * end]))}")
    return "".join(parts)
