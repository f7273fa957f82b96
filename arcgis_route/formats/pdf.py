"""Pages of lines and of text in any script. Positions are in millimetres from the top left corner."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import NamedTuple

from fpdf import FPDF
from fpdf.enums import StrokeCapStyle, StrokeJoinStyle

from arcgis_route.base.arrays import Array
from arcgis_route.formats import fonts
from arcgis_route.formats.bidi import visual_runs

WHITE = "#ffffff"
BLACK = "#1b2126"
MM_PER_POINT = 25.4 / 72

_PAPER_MM = {"a4": (210, 297), "a3": (297, 420), "letter": (215.9, 279.4), "tabloid": (279.4, 431.8)}
_FAMILY = "usual"
_FIRST_JOINING = 0x0590  # Hebrew. Before it, each letter has one form, and they run from left to right
_PLAIN_PUNCTUATION = range(0x2010, 0x2028)
_MIDDLE_TO_BASELINE = 0.3  # of the size, as fpdf2 sets a cell's text


class Type(NamedTuple):
    """How text is set."""

    points: float
    is_bold: bool = False
    colour: str = BLACK


class Document:
    """A PDF in the making.

    Attributes:
        missing: The characters for which this computer has no font. Each was written as a question mark.
    """

    def __init__(self, paper: str, title: str, credit: str) -> None:
        self.width, self.height = _PAPER_MM[paper]
        self.missing: set[str] = set()
        self._pdf = pdf = FPDF(format=(self.width, self.height))
        pdf.set_auto_page_break(False)
        pdf.alias_nb_pages("")  # or a street named {nb} would become the number of pages
        pdf.c_margin = 0
        pdf.set_title(_one_line(title))
        pdf.set_subject(_one_line(credit))
        pdf.set_creator("arcgis-route")
        pdf.add_font(_FAMILY, "", fonts.usual_font())
        pdf.add_font(_FAMILY, "B", fonts.usual_font(is_bold=True))
        self._has_font = set(fonts.characters_of(fonts.usual_font()) & fonts.characters_of(fonts.usual_font(True)))
        self._in_usual_font = frozenset(self._has_font)
        self._fallbacks: list[str] = []

    def new_page(self, bookmark: str = "") -> None:
        self._pdf.add_page()
        if bookmark:
            self._pdf.start_section(_one_line(bookmark))

    def save(self, path: Path) -> None:
        path.write_bytes(self._pdf.output())

    def clipped(self, left: float, top: float, width: float, height: float) -> AbstractContextManager[None]:
        return self._pdf.rect_clip(left, top, width, height)

    def lines(self, lines: Iterable[Array], colour: str, width: float, dash: float = 0) -> None:
        """Each line has rows of x and y."""
        with self._pdf.local_context(
            draw_color=colour,
            line_width=width,
            stroke_cap_style=StrokeCapStyle.BUTT if dash else StrokeCapStyle.ROUND,
            stroke_join_style=StrokeJoinStyle.ROUND,
            dash_pattern={"dash": dash, "gap": 0.6 * dash},
        ):
            for xy in lines:
                self._pdf.polyline(xy.tolist())

    def polygon(self, xy: Array, colour: str, opacity: float = 1) -> None:
        self._pdf.set_fill_color(colour)
        with self._pdf.local_context(fill_opacity=opacity) if opacity < 1 else nullcontext():
            self._pdf.polygon(xy.tolist(), style="F")

    def disc(self, x: float, y: float, radius: float, colour: str, outline: str | None = None) -> None:
        self._pdf.set_fill_color(colour)
        self._pdf.set_draw_color(outline or colour)
        self._pdf.set_line_width(0.25)
        self._pdf.circle(x, y, radius, style="DF" if outline else "F")

    def text(self, x: float, y: float, text: str, setting: Type, align: float = 0, angle: float = 0) -> None:
        """Write one line, with `y` through the middle of its letters.

        Args:
            x: Where the text begins, has its middle or ends, if `align` is 0, 0.5 or 1.
            y: The height.
            text: Any text.
            setting: Its size and colour.
            align: The share of its width that lies left of `x`.
            angle: Degrees anticlockwise, about (x, y).
        """
        pdf = self._pdf
        left = x - align * self.width_of(text, setting) if align else x
        text = self._set(text, setting)
        pdf.set_text_color(setting.colour)
        size = setting.points * MM_PER_POINT
        with pdf.rotation(angle, x, y) if angle else nullcontext():
            if self._is_plain(text):
                pdf.text(left, y + _MIDDLE_TO_BASELINE * size, text)
            else:
                pdf.set_xy(left, y - size / 2)
                for run in visual_runs(text):
                    pdf.set_text_shaping(True, direction="rtl" if run.is_right_to_left else "ltr")
                    pdf.cell(h=size, text=run.text)

    def width_of(self, text: str, setting: Type) -> float:
        return self._pdf.get_string_width(self._set(text, setting))

    def wrapped(self, text: str, setting: Type, width: float) -> list[str]:
        if self.width_of(text, setting) <= width:
            return [text]
        lines = [""]
        for piece in self._pieces(text, setting, width):
            if lines[-1] and self.width_of((lines[-1] + piece).rstrip(), setting) > width:
                lines.append("")
            lines[-1] += piece
        return [line.rstrip() for line in lines]

    def _pieces(self, text: str, setting: Type, width: float) -> Iterator[str]:
        """Words with the space after each; but the letters of one that is wider than a line."""
        for word in re.findall(r"\S+\s*", text):
            yield from word if self.width_of(word, setting) > width else [word]

    def _set(self, text: str, setting: Type) -> str:
        """Make ready to write the text, and return it as it can be written."""
        text = "".join(character if self._find_font(character) else "?" for character in _one_line(text))
        self._pdf.set_font(_FAMILY, "B" if setting.is_bold else "", setting.points)
        self._pdf.set_text_shaping(not self._is_plain(text))  # it is slow
        return text

    def _is_plain(self, text: str) -> bool:
        """Whether it can be set letter by letter, in the usual font."""
        return text.isascii() or all(
            code in self._in_usual_font and (code < _FIRST_JOINING or code in _PLAIN_PUNCTUATION)
            for code in map(ord, text)
        )

    def _find_font(self, character: str) -> bool:
        if ord(character) in self._has_font:
            return True
        if character in self.missing:
            return False
        usual = fonts.usual_font()
        font = usual if ord(character) in fonts.characters_of(usual) else fonts.font_with(character)
        if font is None:
            self.missing.add(character)
            return False
        family = f"other{len(self._fallbacks)}"
        self._pdf.add_font(family, "", font)
        self._fallbacks.append(family)
        self._pdf.set_fallback_fonts(self._fallbacks, exact_match=False)
        self._has_font |= fonts.characters_of(font)
        return True


def _one_line(text: str) -> str:
    """With a space for each line break or other control character."""
    if text.isascii() and text.isprintable():
        return text
    letters = unicodedata.normalize("NFC", text)
    return "".join(" " if unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp") else each for each in letters)
