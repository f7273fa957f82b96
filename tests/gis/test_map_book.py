"""The PDF, read back by pypdf."""

import numpy as np
import pandas as pd
import pypdf
import pytest
import shapely

from arcgis_route.formats import fonts
from arcgis_route.formats.bidi import visual_runs
from arcgis_route.formats.pdf import Document, Type
from arcgis_route.plan.directions.cues import Cue
from arcgis_route.plan.export.book.ground import Box
from arcgis_route.plan.export.book.lanes import lane_lines
from arcgis_route.plan.export.book.sheets import MOST_LINES, cut_into_sheets

MAP = Box(0, 0, 186, 140)


@pytest.fixture(scope="module")
def book(truck_plan, tmp_path_factory):
    notes = []
    (path,) = truck_plan.export(tmp_path_factory.mktemp("book"), "pdf", units="us", progress=notes.append)
    assert notes == []
    return pypdf.PdfReader(path)


def test_each_route_has_an_overview_and_then_all_its_directions_in_order(truck_plan, book):
    pages = [" ".join(page.extract_text().split()) for page in book.pages]
    firsts = [book.get_destination_page_number(mark) for mark in book.outline]
    assert [mark.title for mark in book.outline] == ["Route R1", "Route R2"]
    assert all("Streets: the street layer" in page for page in pages)
    by_route = truck_plan.directions(units="us").groupby("route")["instruction"]
    for (_, instructions), first, end in zip(by_route, firsts, [*firsts[1:], len(pages)], strict=True):
        assert "Whole route" in pages[first] and f"{first + 1}\N{EN DASH}{end}" in pages[0]
        rest = " ".join(pages[first + 1 : end])
        assert "06:30" in rest
        for instruction in instructions[~instructions.str.contains("شارع")]:  # pypdf gives that in another order
            _, found, rest = rest.partition(" ".join(instruction.split()))
            assert found, instruction


def test_us_units_are_on_letter_paper(book):
    assert book.pages[0].mediabox[2:] == [612, 792]


def test_arabic_is_written_in_its_joined_forms():
    document = Document("a4", "", "")
    letters = "سسسس"
    assert document.width_of(letters, Type(10)) < 0.9 * sum(document.width_of(each, Type(10)) for each in letters)


def test_the_number_that_ends_an_arabic_name_is_at_its_left():
    runs = visual_runs("onto شارع 12, drive 50 m")
    assert runs == [("onto ", False), ("12", False), ("شارع ", True), (", drive 50 m", False)]


def test_a_letter_that_no_font_has_is_reported(monkeypatch):
    monkeypatch.setattr(fonts, "font_with", lambda character: None)
    document = Document("a4", "", "")
    assert document.width_of("東 St", Type(10)) == document.width_of("? St", Type(10))
    assert document.missing == {"東"}


def steps_east(count, length_m):
    return shapely.linestrings([[(i * length_m, 0), ((i + 1) * length_m, 0)] for i in range(count)])


def spans(sheets):
    return [(sheet[0].first, sheet[-1].end) for sheet in sheets]


def test_long_work_goes_on_over_several_sheets_and_long_travel_takes_one():
    steps = steps_east(6, 500)  # the map holds 1,200 m at its smallest scale
    assert spans(cut_into_sheets([Cue("on", 0, 6, side="both")], [1], steps, MAP)) == [(0, 2), (2, 4), (4, 6)]
    assert spans(cut_into_sheets([Cue("on", 0, 5), Cue("on", 5, 6, side="both")], [1, 1], steps, MAP)) == [
        (0, 5),
        (5, 6),
    ]


def test_a_sheet_ends_when_its_list_is_full():
    cues = [Cue("on", step, step + 1) for step in range(MOST_LINES)]
    sheets = cut_into_sheets(cues, [2] * len(cues), steps_east(len(cues), 10), MAP)
    assert list(map(len, sheets)) == [MOST_LINES // 2] * 2


@pytest.mark.parametrize("hand", [1, -1])
def test_each_pass_has_a_lane_of_its_own_on_the_driving_side(hand):
    east = shapely.LineString([(0, 0), (50, 0)])
    steps = pd.DataFrame({"segment": "a", "direction": ["forward", "backward", "forward"], "side": None})
    there, back, again = lane_lines(steps, np.array([east, east.reverse(), east]), hand)
    assert hand * back[-1, 1] < 0 < hand * there[-1, 1] < hand * again[-1, 1]  # y runs down the page
    assert back[0].tolist() == there[-1].tolist()
