"""What every map has besides its route: the streets with their names, a border, a scale and a north arrow."""

import math
from collections.abc import Collection
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from arcgis_route.base.arrays import Array
from arcgis_route.formats.pdf import BLACK, WHITE, Document, Type
from arcgis_route.plan.directions.voice import Voice
from arcgis_route.plan.export.book.ground import Box, Frame, Ground
from arcgis_route.plan.export.book.lettering import Lettering

_STREET = "#bfc4c8"
_MINOR = "#dfe2e4"
_DETAIL_MM = 0.1
_SMALLEST_WITH_PATHS = 0.08  # mm of page for a metre
_NEEDED_NAME = Type(7.5)
_OTHER_NAME = Type(6.5, colour="#5f6b75")
_MOST_NAMES = 120
_NAME_EVERY_MM = 110
_LONGEST_BAR_MM = 40


def vertices(lines_mm: Array) -> list[Array]:
    return [shapely.get_coordinates(line) for line in shapely.simplify(lines_mm, _DETAIL_MM)]


def draw_streets(document: Document, ground: Ground, frame: Frame) -> None:
    shown = ground.streets_in(frame)
    is_close_up = frame.mm_per_m >= _SMALLEST_WITH_PATHS
    is_minor = ground.is_minor[shown]
    if is_close_up:
        document.lines(vertices(_merged(frame, ground.lines_m[shown[is_minor]])), _MINOR, 0.2)
    document.lines(vertices(_merged(frame, ground.lines_m[shown[~is_minor]])), _STREET, 0.5 if is_close_up else 0.25)


def draw_street_names(lettering: Lettering, ground: Ground, frame: Frame, followed: Collection[str] = ()) -> None:
    """The streets of the `followed` segments are named first, along those. Then come the longest of the others."""
    shown = ground.streets_in(frame)
    is_followed = np.isin(ground.segments[shown], list(followed))
    written: dict[str, list[shapely.Point]] = {}
    for rows, setting in ((shown[is_followed], _NEEDED_NAME), (shown[~is_followed], _OTHER_NAME)):
        names = ground.names[rows]
        streets = {name: _merged(frame, ground.lines_m[rows[names == name]]) for name in dict.fromkeys(names) if name}
        for name in sorted(streets, key=lambda name: -shapely.length(streets[name]).sum())[:_MOST_NAMES]:
            spots = written.setdefault(name, [])
            for part in _stretches(streets[name]):
                is_named_nearby = any(part.centroid.distance(spot) < _NAME_EVERY_MM / 2 for spot in spots)
                is_needed = setting is _NEEDED_NAME and not spots
                if not is_named_nearby and lettering.street_name(part, name, setting, is_needed):
                    spots.append(part.centroid)


def draw_border(document: Document, lettering: Lettering, frame: Frame, voice: Voice) -> None:
    """With the scale and the north arrow in its lower left corner."""
    box = frame.box
    metres, words = _scale_bar(_LONGEST_BAR_MM / frame.mm_per_m, voice)
    length = metres * frame.mm_per_m
    panel = Box(box.left, box.bottom - 8, length + 14, 8)
    lettering.reserve(panel.shape)
    document.polygon(shapely.get_coordinates(panel.shape), WHITE)
    left = box.left + 10
    base = box.bottom - 2
    document.lines(
        [np.array([(left, base - 1), (left, base), (left + length, base), (left + length, base - 1)])], BLACK, 0.3
    )
    document.text(left + length / 2, base - 2.4, words, Type(7), align=0.5)
    document.polygon(np.array([(0, -4.5), (1.4, 0), (0, -1), (-1.4, 0)]) + np.array([box.left + 3, base]), BLACK)
    document.text(box.left + 5, base - 1.3, "N", Type(7, is_bold=True))
    document.lines([shapely.get_coordinates(box.shape)], BLACK, 0.3)


def _scale_bar(longest_m: float, voice: Voice) -> tuple[float, str]:
    """The longest round distance, in metres and in words."""
    unit = voice.long if longest_m >= voice.long.size else voice.short
    power = 10 ** math.floor(math.log10(longest_m / unit.size))
    amount = max(factor * power for factor in (1, 2, 5) if factor == 1 or factor * power * unit.size <= longest_m)
    return amount * unit.size, f"{amount:g} {unit.name}"


def _merged(frame: Frame, lines_m: Array) -> Array:
    """The lines on the page, as far as they are in view, with those that continue each other as one."""
    if not len(lines_m):
        return lines_m
    merged = frame.on_page(shapely.line_merge(shapely.multilinestrings(lines_m)))
    box = frame.box
    return shapely.get_parts(shapely.clip_by_rect(merged, box.left, box.top, box.right, box.bottom))


def _stretches(lines_mm: Array) -> list[shapely.LineString]:
    """The parts of a street that may each bear its name, the longest first."""
    parts = []
    for line in lines_mm:
        cuts = np.linspace(0, line.length, math.ceil(line.length / _NAME_EVERY_MM) + 1)
        parts += [substring(line, start, end) for start, end in pairwise(cuts)]
    return sorted(parts, key=lambda part: -part.length)
