"""The book's pages."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from arcgis_route.base.wording import clock, listing
from arcgis_route.formats.pdf import BLACK, Document, Type
from arcgis_route.plan.colours import route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew
from arcgis_route.plan.export.book.cue_list import CueList
from arcgis_route.plan.export.book.ground import Box, Ground
from arcgis_route.plan.export.book.lettering import draw_badge
from arcgis_route.plan.export.book.route_map import (
    SERVICE_MM,
    TRAVEL_DASH_MM,
    TRAVEL_MM,
    TURN_AROUND,
    RouteMap,
    pale,
)
from arcgis_route.plan.export.book.sheets import MOST_LINES, Entry, cut_into_sheets
from arcgis_route.plan.export.book.words import WORDS

_MARGIN_MM = 12
_HEAD_MM = 14  # the title and the line under it
_KEY_MM = 7  # the legend under the map
_FOOT_MM = 5
_CONTENTS_ROW_MM = 6
_TITLE = Type(15, is_bold=True)
_BODY = Type(9)
_SMALL = Type(7)


class _Chapter(NamedTuple):
    crew: Crew
    route_map: RouteMap
    cue_list: CueList
    sheets: list[list[Entry]]


def write_book(plan: Contents, crews: list[Crew], paper: str, path: Path) -> list[str]:
    """Write the book, and return a note if this computer has no font for some of its names."""
    document = Document(paper, plan.summary["source"], plan.summary["credit"])
    _Book(document, plan, crews).write()
    document.save(path)
    if not document.missing:
        return []
    return [
        f"{path.name}: this computer has no font for {listing(sorted(document.missing), 8)}, so each is a ?. "
        "Install a font for that script, such as its Noto Sans, and export again."
    ]


class _Book:
    def __init__(self, document: Document, plan: Contents, crews: list[Crew]) -> None:
        self._document = document
        self._plan = plan
        self._words = crews[0].voice.words | WORDS[crews[0].voice.lang]
        self._colours = route_colours(plan.steps[plan.steps["action"] == "service"])
        top = _MARGIN_MM + _HEAD_MM
        self._body = Box(
            _MARGIN_MM, top, document.width - 2 * _MARGIN_MM, document.height - top - _MARGIN_MM - _FOOT_MM
        )
        self._page_count = 0
        ground = Ground(plan)
        self._chapters = [self._chapter(ground, crew) for crew in crews]

    def write(self) -> None:
        if len(self._chapters) > 1:
            self._write_contents()
        for chapter in self._chapters:
            self._write_overview(chapter)
            for number, sheet in enumerate(chapter.sheets, 1):
                self._write_sheet(chapter, number, sheet)

    def _chapter(self, ground: Ground, crew: Crew) -> _Chapter:
        route_map = RouteMap(self._document, self._plan, ground, crew, self._colours.get(crew.name, BLACK))
        cue_list = CueList(self._document, crew, self._body.left, self._body.width)
        smallest_map = self._map_above(CueList.height_of(MOST_LINES))
        sheets = cut_into_sheets(crew.cues, cue_list.line_counts, route_map.steps_m, smallest_map)
        return _Chapter(crew, route_map, cue_list, sheets)

    def _map_above(self, list_mm: float) -> Box:
        """A direction with an absurdly long name runs off the page before the map gives up a third of it."""
        return self._body._replace(height=max(self._body.height - _KEY_MM - list_mm, self._body.height / 3))

    def _write_contents(self) -> None:
        """Which pages to print for each crew."""
        document = self._document
        body = self._body
        rows_on_page = int(body.height // _CONTENTS_ROW_MM)
        first_page = -(-len(self._chapters) // rows_on_page) + 1
        for row, (crew, _, _, sheets) in enumerate(self._chapters):
            if row % rows_on_page == 0:
                self._begin_page(self._words["Routes"], self._plan.summary["source"], self._words["Pages"])
            y = body.top + (row % rows_on_page + 0.5) * _CONTENTS_ROW_MM
            document.lines([np.array([(body.left + 1, y), (body.left + 7, y)])], self._colours.get(crew.name, BLACK), 2)
            self._one_line(body.left + 11, y, f"{crew.name}    {self._figures(crew)}", _BODY, body.width - 35)
            document.text(body.right, y, f"{first_page}\N{EN DASH}{first_page + len(sheets)}", _BODY, align=1)
            first_page += len(sheets) + 1

    def _write_overview(self, chapter: _Chapter) -> None:
        title = f"{self._words['Route']} {chapter.crew.name}"
        self._begin_page(title, self._figures(chapter.crew), self._words["Whole"], bookmark=title)
        box = self._map_above(0)
        chapter.route_map.draw_whole(box, chapter.sheets)
        x, y = self._draw_key(box, chapter.crew)
        draw_badge(self._document, x + 3, y, 1, is_filled=False)
        self._document.text(x + 7, y, self._words["sheet_begins"], _SMALL)

    def _write_sheet(self, chapter: _Chapter, number: int, sheet: list[Entry]) -> None:
        document = self._document
        crew = chapter.crew
        place = self._words["sheet"].format(number=number, count=len(chapter.sheets))
        self._begin_page(f"{self._words['Route']} {crew.name}", self._figures(crew), place)
        box = self._map_above(CueList.height_of(sum(chapter.cue_list.line_counts[entry.number - 1] for entry in sheet)))
        chapter.route_map.draw_sheet(box, sheet)
        x, y = self._draw_key(box, crew)
        x = self._key_item(x, y, "elsewhere", pale(self._colours.get(crew.name, BLACK)), 1.3)
        if any(entry.cue.turn_around for entry in sheet):
            document.disc(x + 2, y, 1, TURN_AROUND, outline=BLACK)
            document.text(x + 5, y, self._words["turn_around"], _SMALL)
        chapter.cue_list.draw(sheet, box.bottom + _KEY_MM)

    def _begin_page(self, title: str, subtitle: str, corner: str, bookmark: str = "") -> None:
        document = self._document
        body = self._body
        document.new_page(bookmark)
        self._page_count += 1
        self._one_line(body.left, _MARGIN_MM + 3, title, _TITLE, 0.7 * body.width)
        document.text(body.right, _MARGIN_MM + 3, corner, Type(12, is_bold=True), align=1)
        self._one_line(body.left, _MARGIN_MM + 10, subtitle, _BODY, body.width)
        foot = body.bottom + _FOOT_MM - 1
        self._one_line(body.left, foot, self._plan.summary["credit"], _SMALL, body.width - 12)
        document.text(body.right, foot, str(self._page_count), _SMALL, align=1)

    def _one_line(self, x: float, y: float, text: str, setting: Type, width: float) -> None:
        """Text that is too wide is set smaller."""
        shrink = min(1, width / max(self._document.width_of(text, setting), 1))
        self._document.text(x, y, text, setting._replace(points=setting.points * shrink))

    def _draw_key(self, box: Box, crew: Crew) -> tuple[float, float]:
        """Draw what every map's legend has, and return where it may go on."""
        y = box.bottom + _KEY_MM / 2
        x = self._key_item(box.left, y, "Service", self._colours.get(crew.name, BLACK), SERVICE_MM)
        return self._key_item(x, y, "Travel", BLACK, TRAVEL_MM, TRAVEL_DASH_MM), y

    def _key_item(self, x: float, y: float, word: str, colour: str, width: float, dash: float = 0) -> float:
        self._document.lines([np.array([(x + 0.5, y), (x + 7, y)])], colour, width, dash)
        self._document.text(x + 9, y, self._words[word], _SMALL)
        return x + 15 + self._document.width_of(self._words[word], _SMALL)

    def _figures(self, crew: Crew) -> str:
        route = crew.figures
        voice = crew.voice
        summary = self._plan.summary
        parts = [
            summary["days"][route["day"] - 1] if summary.get("days") and route["day"] else route["date"],
            route["vehicle"] if summary["fleet"] else None,
            route.get("depot") if self._plan.routes["depot"].nunique() > 1 else None,
            voice.distance(route["length_m"]),
            f"{clock(route['duration_s'])} h",
            voice.load(route["load"]) if route["load"] else None,
            f"{self._words['Points']}: {route['points']}" if route["points"] else None,
        ]
        return " · ".join(filter(None, parts))
