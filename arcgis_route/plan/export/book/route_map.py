"""The maps of one route."""

import math

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.formats.pdf import BLACK, WHITE, Document
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew
from arcgis_route.plan.export.book.backdrop import draw_border, draw_street_names, draw_streets, vertices
from arcgis_route.plan.export.book.ground import Box, Frame, Ground
from arcgis_route.plan.export.book.lanes import lane_lines
from arcgis_route.plan.export.book.lettering import Lettering, chord
from arcgis_route.plan.export.book.sheets import Entry

SERVICE_MM = 0.9
TRAVEL_MM = 0.45
TRAVEL_DASH_MM = 1.5
TURN_AROUND = "#ffd43b"

_ARROW_EVERY_MM = 28
_SHORTEST_WITH_ARROW_MM = 3
_ARROWHEAD = np.array([(1.7, 0), (-1.3, 1.3), (-0.7, 0), (-1.3, -1.3)])  # pointing along x


def pale(colour: str) -> str:
    """For the work that is on other sheets."""
    return "#" + bytes(round(255 - 0.25 * (255 - value)) for value in bytes.fromhex(colour[1:])).hex()


class RouteMap:
    """Draws a route on the last page of a document, whole or a sheet at a time."""

    def __init__(self, document: Document, plan: Contents, ground: Ground, crew: Crew, colour: str) -> None:
        self._document = document
        self._ground = ground
        self._crew = crew
        self._colour = colour
        self._hand = -1 if plan.summary["settings"]["driving_side"] == "left" else 1
        self._points = plan.points[plan.points["route"] == crew.name]
        self._pull_outs = plan.pull_outs[plan.pull_outs["route"] == crew.name]
        self._serves = (crew.steps["action"] == "service").to_numpy()
        self.steps_m = ground.in_metres(crew.steps.geometry.to_numpy())

    def draw_whole(self, box: Box, sheets: list[list[Entry]]) -> None:
        document = self._document
        frame = Frame.around(self.steps_m, box)
        lines = frame.on_page(self.steps_m)
        with document.clipped(*box):
            draw_streets(document, self._ground, frame)
            # Dashes that are drawn over each other would fill the gaps.
            is_first_pass = ~self._crew.steps["segment"].duplicated().to_numpy()
            document.lines(vertices(lines[~self._serves & is_first_pass]), BLACK, TRAVEL_MM, TRAVEL_DASH_MM)
            document.lines(vertices(lines[self._serves]), self._colour, SERVICE_MM)
        lettering = Lettering(document, box, list(lines))
        draw_border(document, lettering, frame, self._crew.voice)
        self._draw_stops(frame, lettering, range(len(lines) + 1))
        for number, sheet in enumerate(sheets, 1):
            lettering.badge(_joined(vertices(lines[sheet[0].first : sheet[-1].end])), number, False, self._hand)
        draw_street_names(lettering, self._ground, frame)

    def draw_sheet(self, box: Box, sheet: list[Entry]) -> None:
        document = self._document
        first = sheet[0].first
        end = sheet[-1].end
        steps = self._crew.steps.iloc[first:end]
        frame = Frame.around(self.steps_m[first:end], box)
        lanes = lane_lines(steps, frame.on_page(self.steps_m[first:end]), self._hand)
        moves = {
            entry: _joined(lanes[entry.first - first : entry.end - first]) for entry in sheet if entry.end > entry.first
        }
        with document.clipped(*box):
            draw_streets(document, self._ground, frame)
            is_elsewhere = self._serves & ~self._crew.steps["segment"].isin(steps["segment"]).to_numpy()
            elsewhere = self.steps_m[is_elsewhere & shapely.intersects(frame.view_m, self.steps_m)]
            document.lines(vertices(frame.on_page(elsewhere)), pale(self._colour), 1.3)
            self._draw_work(frame, first, end)
            for entry, line in moves.items():
                self._draw_move(line, is_service=bool(entry.cue.side))
            for entry, line in moves.items():
                if entry.cue.turn_around and not entry.is_continued:
                    (x, y), _ = chord(line, 0, 1.7)
                    document.disc(x, y, 1, TURN_AROUND, outline=BLACK)
        lettering = Lettering(document, box, list(moves.values()))
        draw_border(document, lettering, frame, self._crew.voice)
        self._draw_stops(frame, lettering, range(first, end + 1))
        for entry, line in moves.items():
            lettering.badge(line, entry.number, bool(entry.cue.side), self._hand)
        draw_street_names(lettering, self._ground, frame, followed=set(steps["segment"]))

    def _draw_work(self, frame: Frame, first: int, end: int) -> None:
        """The points that these steps serve, and the dead ends that are served on foot from them."""
        served = self._crew.steps["segment"].iloc[first:end][self._serves[first:end]]
        spots = self._points.geometry[self._points["segment"].isin(served)].to_numpy()
        for x, y in np.unique(shapely.get_coordinates(self._on_page(frame, spots)).round(1), axis=0).tolist():
            self._document.disc(x, y, 0.35, self._colour)
        on_foot = self._pull_outs.geometry[self._pull_outs["seq"].between(first + 1, end)].to_numpy()
        self._document.lines(vertices(self._on_page(frame, on_foot)), self._colour, 0.7, dash=0.7)

    def _draw_move(self, line: shapely.LineString, is_service: bool) -> None:
        document = self._document
        xy = [shapely.get_coordinates(line)]
        colour = self._colour if is_service else BLACK
        if is_service:
            document.lines(xy, colour, SERVICE_MM)
        else:
            document.lines(xy, colour, TRAVEL_MM, TRAVEL_DASH_MM)
        if line.length < _SHORTEST_WITH_ARROW_MM:
            return
        count = math.ceil(line.length / _ARROW_EVERY_MM)
        for number in range(count):
            middle, (along_x, along_y) = chord(line, (number + 0.7) / count * line.length, 2)
            document.polygon(middle + _ARROWHEAD @ np.array([(along_x, along_y), (-along_y, along_x)]), colour)

    def _draw_stops(self, frame: Frame, lettering: Lettering, after_steps: range) -> None:
        names_at: dict[shapely.Point, list[str]] = {}
        for seq, (name, point) in zip(self._crew.stops["seq"], self._crew.named_stops(), strict=True):
            if seq in after_steps:
                names_at.setdefault(point, []).append(name)
        spots = shapely.get_coordinates(self._on_page(frame, np.array(list(names_at), object)))
        for x, y in spots.tolist():
            self._document.disc(x, y, 1.9, WHITE, outline=BLACK)
            self._document.disc(x, y, 1.2, BLACK)
            lettering.reserve(shapely.Point(x, y).buffer(2))
        for xy, names in zip(spots, names_at.values(), strict=True):
            lettering.stop_name(xy, ", ".join(dict.fromkeys(names)))

    def _on_page(self, frame: Frame, shapes: Array) -> Array:
        return frame.on_page(self._ground.in_metres(shapes))


def _joined(lines: list[Array]) -> shapely.LineString:
    return shapely.LineString(np.vstack(lines))
