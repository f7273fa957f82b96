"""The directions under a sheet's map."""

import numpy as np

from arcgis_route.base.clock import time_text
from arcgis_route.base.wording import clock
from arcgis_route.formats.pdf import Document, Type
from arcgis_route.plan.directions.crew import Crew
from arcgis_route.plan.directions.cues import Cue
from arcgis_route.plan.export.book.lettering import BADGE_MM, draw_badge
from arcgis_route.plan.export.book.sheets import Entry
from arcgis_route.plan.export.book.words import WORDS

_LINE_MM = 5
_NUMBER_MM = 7  # the width of the first column
_FIGURE_MM = 15  # and of each of the last three
_RULE = "#dfe2e4"
_HEADING = Type(7, colour="#5f6b75")
_FIGURE = Type(8)


class CueList:
    """A route's directions, broken into lines.

    Attributes:
        line_counts: How many lines each cue takes.
    """

    def __init__(self, document: Document, crew: Crew, left: float, width: float) -> None:
        self._document = document
        self._crew = crew
        self._left = left
        self._right = left + width
        self._words = crew.voice.words | WORDS[crew.voice.lang]
        text_mm = width - _NUMBER_MM - 2.7 * _FIGURE_MM
        self._lines = [document.wrapped(crew.voice.say(cue), _setting(cue), text_mm) for cue in crew.cues]
        self.line_counts = [len(lines) for lines in self._lines]

    @staticmethod
    def height_of(line_count: int) -> float:
        """With the row of headings."""
        return (line_count + 1) * _LINE_MM

    def draw(self, sheet: list[Entry], top: float) -> None:
        document = self._document
        voice = self._crew.voice
        y = top + _LINE_MM / 2
        points = self._words["Points"] if self._crew.figures["points"] else ""
        time = self._words["time" if sheet[0].cue.clock_s is None else "Clock"]
        self._draw_figures(y, [points, self._words["distance"], time], _HEADING)
        for entry in sheet:
            cue = entry.cue
            y += _LINE_MM
            document.lines([np.array([(self._left, y), (self._right, y)]) - (0, _LINE_MM / 2)], _RULE, 0.2)
            draw_badge(document, self._left + BADGE_MM, y, entry.number, is_filled=bool(cue.side))
            if entry.is_continued:
                document.text(self._right, y, self._words["continued"], _FIGURE, align=1)
            else:
                figures = [str(cue.points or ""), voice.distance(cue.at_m + cue.length_m), _time(cue)]
                self._draw_figures(y, figures, _FIGURE)
            for row, line in enumerate(self._lines[entry.number - 1]):
                document.text(self._left + _NUMBER_MM, y + row * _LINE_MM, line, _setting(cue))
            y += (self.line_counts[entry.number - 1] - 1) * _LINE_MM

    def _draw_figures(self, y: float, texts: list[str], setting: Type) -> None:
        for column, text in enumerate(reversed(texts)):
            if text:
                self._document.text(self._right - column * _FIGURE_MM, y, text, setting, align=1)


def _time(cue: Cue) -> str:
    """The time of day at which it begins; with no clock, the time from the route's start to its end."""
    return clock(cue.at_s + cue.duration_s) if cue.clock_s is None else time_text(cue.clock_s)


def _setting(cue: Cue) -> Type:
    return Type(9, is_bold=cue.is_stop)
