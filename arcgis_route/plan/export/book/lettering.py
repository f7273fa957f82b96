"""Put numbers and names on a map, each where there is still room."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.formats.pdf import BLACK, MM_PER_POINT, WHITE, Document, Type
from arcgis_route.plan.export.book.ground import Box

BADGE_MM = 2.25  # the radius of the disc around a number

_BADGE_ALONG_MM = (4, 8, 2, 13, 19)  # from the start of its line, the best first
_BADGE_AWAY_MM = (3.5, -3.5, 6.5, -6.5, 10, -10, 14, -14)
_NAME_ALONG = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)
_NAME_AWAY_MM = (2.2, -2.2, 3.4, -3.4, 4.8, -4.8)
_FAR_NAME_AWAY_MM = (3.4, -3.4, 5.5, -5.5, 8.5, -8.5)
_MOST_BEND_MM = 2.5  # between a name and the street under its middle
_LONGEST_NAME = 45
_STOP = Type(8.5, is_bold=True)


def draw_badge(document: Document, x: float, y: float, number: int, is_filled: bool) -> None:
    document.disc(x, y, BADGE_MM, BLACK if is_filled else WHITE, outline=BLACK)
    points = 7.5 if number < 100 else 16 / len(str(number))
    document.text(x, y + 0.15, str(number), Type(points, True, WHITE if is_filled else BLACK), align=0.5)


class Lettering:
    """The text on one map. What is placed first gets the best place.

    Args:
        document: On whose last page the map is.
        box: The map.
        route: The lines that text should keep off, in millimetres.
    """

    def __init__(self, document: Document, box: Box, route: list[shapely.LineString]) -> None:
        self._document = document
        self._inside = box.shape.buffer(-0.5)
        self._route = shapely.STRtree(route)
        self._taken: list[shapely.Geometry] = []

    def reserve(self, shape: shapely.Geometry) -> None:
        self._taken.append(shape)

    def badge(self, line: shapely.LineString, number: int, is_filled: bool, hand: int) -> None:
        """A number near the start of its line, and tied to it. It is drawn even if there is no room."""
        places = list(_beside(line, hand))
        discs = shapely.buffer(shapely.points([spot for _, spot in places]), BADGE_MM + 0.3, quad_segs=3)
        chosen = self._best(discs, may_cover_route=True) or 0
        anchor, spot = places[chosen]
        self._taken += [discs[chosen], shapely.LineString([anchor, spot])]
        self._document.lines([np.array([anchor, spot])], BLACK, 0.25)
        self._document.disc(anchor[0], anchor[1], 0.4, BLACK)
        draw_badge(self._document, spot[0], spot[1], number, is_filled)

    def stop_name(self, xy: Array, name: str) -> None:
        half = np.array([self._document.width_of(name, _STOP) / 2, _STOP.points * MM_PER_POINT / 2])
        directions = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])
        middles = np.vstack([xy + directions * (half + gap_mm) for gap_mm in (2.6, 5)])
        boxes = shapely.box(*(middles - half).T, *(middles + half).T)
        chosen = self._best(boxes, may_cover_route=True) or 0
        self._write(name, _STOP, middles[chosen], np.array([1, 0]), boxes[chosen])

    def street_name(self, line: shapely.LineString, name: str, setting: Type, is_needed: bool) -> bool:
        """Write a name along its street, and say whether there was room. One that `is_needed` may lie farther off."""
        if len(name) > _LONGEST_NAME:
            name = name[: _LONGEST_NAME - 1] + "…"
        width = self._document.width_of(name, setting)
        if line.length < 0.6 * width and not is_needed:
            return False
        places = list(_along(line, width))
        if is_needed:
            places += _beyond(line, width)
        if not places:
            return False
        baselines = shapely.linestrings(
            [(spot - along * width / 2, spot + along * width / 2) for spot, along in places]
        )
        boxes = shapely.buffer(baselines, setting.points * MM_PER_POINT / 2, cap_style="flat")
        chosen = self._best(boxes, may_cover_route=False)
        if chosen is not None:
            self._write(name, setting, *places[chosen], boxes[chosen])
        return chosen is not None

    def _best(self, shapes: Array, may_cover_route: bool) -> int | None:
        """The first of these places that is free."""
        is_free = shapely.contains(self._inside, shapes)
        is_free[shapely.STRtree(self._taken).query(shapes, "intersects")[0]] = False
        is_clear = is_free.copy()
        is_clear[self._route.query(shapes, "dwithin", 0.4)[0]] = False
        if is_clear.any():
            return int(is_clear.argmax())
        return int(is_free.argmax()) if may_cover_route and is_free.any() else None

    def _write(self, text: str, setting: Type, middle: Array, along: Array, box: shapely.Polygon) -> None:
        self._taken.append(box.buffer(0.4, quad_segs=1))
        self._document.polygon(shapely.get_coordinates(box), WHITE, opacity=0.75)
        angle = -math.degrees(math.atan2(along[1], along[0]))
        self._document.text(middle[0], middle[1], text, setting, align=0.5, angle=angle)


def chord(line: shapely.LineString, at_mm: float, length_mm: float) -> tuple[Array, Array]:
    """The middle and the direction of the straight line across a part of a line."""
    distances = np.clip([at_mm - length_mm / 2, at_mm + length_mm / 2], 0, line.length)
    tail, head = shapely.get_coordinates(shapely.line_interpolate_point(line, distances))
    span = float(np.hypot(*(head - tail)))
    return (tail + head) / 2, (head - tail) / span if span else np.array([1.0, 0.0])


def _beside(line: shapely.LineString, hand: int) -> Iterator[tuple[Array, Array]]:
    """Spots on a line, each with a place for a number beside it."""
    anchors = [chord(line, min(along_mm, 0.6 * line.length), 0.5) for along_mm in _BADGE_ALONG_MM]
    for away_mm in _BADGE_AWAY_MM:
        for anchor, along in anchors:
            yield anchor, anchor + hand * away_mm * along[::-1] * (-1, 1)


def _along(line: shapely.LineString, width: float) -> Iterator[tuple[Array, Array]]:
    """Places for a name of this width beside a line: its middle, and the direction in which it reads."""
    straight = []
    for share in _NAME_ALONG:
        middle, along = chord(line, share * line.length, width)
        if line.distance(shapely.Point(middle)) <= _MOST_BEND_MM or line.length < width:
            straight.append((middle, along if along[0] >= 0 else -along))
    for away_mm in _NAME_AWAY_MM:
        for middle, along in straight:
            yield middle + away_mm * along[::-1] * (1, -1), along


def _beyond(line: shapely.LineString, width: float) -> Iterator[tuple[Array, Array]]:
    """Places for the name of a short or crowded street: past its numbers, or in line with it beyond an end."""
    middle, along = chord(line, line.length / 2, line.length)
    along = along if along[0] >= 0 else -along
    for away_mm in _FAR_NAME_AWAY_MM:
        for shift in (0, 0.25, -0.25, 0.5, -0.5):
            yield middle + shift * width * along + away_mm * along[::-1] * (1, -1), along
    for end in (1, -1):
        yield middle + end * (line.length / 2 + width / 2 + 2) * along, along
