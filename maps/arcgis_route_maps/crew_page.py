"""crews/ROUTE.html: one file to send to a phone."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from arcgis_route.base.wording import clock
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew
from arcgis_route_maps.backdrop import Backdrop
from arcgis_route_maps.page import build_page, packed_xy, write_page
from arcgis_route_maps.spots import point_labels

_MOST_VERTICES = 50_000  # about 0.5 MB
_MOST_POINTS = 6000
_MOST_LANES = 4


def write_crew_pages(plan: Contents, crews: list[Crew], folder: Path) -> None:
    backdrop, summary, points = Backdrop(plan.streets), plan.summary, plan.points.groupby("route").indices
    for crew in crews:
        voice = crew.voice
        data = {
            # Progress is kept under this key, so that a new plan for the same route starts afresh.
            "key": hashlib.sha256(f"{crew.name}{len(crew.cues)}".encode() + crew.line().tobytes()).hexdigest()[:16],
            "lang": voice.lang,
            "words": {key: text for key, text in voice.words.items() if key[0].isupper()},
            "credit": summary["credit"],
            "imperial": voice.long[0] != "km",
            "hand": -1 if summary["settings"]["driving_side"] == "left" else 1,
            "streets": backdrop.around(crew.steps.geometry.to_numpy(), _MOST_VERTICES),
            "cues": list(_cues(crew)),
            "stops": [[crew.stop_name(stop), stop.geometry.y, stop.geometry.x] for stop in crew.stops.itertuples()],
            "points": _points(plan.points.iloc[points.get(crew.name, [])]),
        }
        slots = {key: escape(voice.words[key]) for key in voice.words}
        slots |= {"title": escape(f"{voice.words['Route']} {crew.name}"), "figures": escape(_figures(crew, summary))}
        slots |= {"rows": "".join(_rows(crew)), "credit": escape(summary["credit"])}
        write_page(folder / f"{crew.file_name}.html", build_page("crew", data, **slots))


def _figures(crew: Crew, summary: dict[str, Any]) -> str:
    row, voice = crew.figures, crew.voice
    parts = (
        summary.get("days") and summary["days"][row["day"] - 1],
        summary["fleet"] and row["vehicle"],
        voice.distance(row["length_m"]),
        f"{clock(row['duration_s'])} h",
        row["load"] and voice.load(row["load"]),
        row["points"] and f"{voice.words['Points']}:\u00a0{row['points']}",
    )
    return " · ".join(filter(None, parts))


def _rows(crew: Crew) -> Iterator[str]:
    """The directions are in the page as plain HTML, for printing and for previews that run no scripts."""
    for number, cue in enumerate(crew.cues, 1):
        kind = "stop" if cue.first == cue.end else "serve" if cue.side else "pass"
        figures = cue.points or "", crew.voice.distance(cue.at_m + cue.length_m), clock(cue.at_s + cue.duration_s)
        cells = "".join(f"<td>{escape(str(cell))}" for cell in (number, crew.voice.say(cue), *figures))
        yield f'<tr class="{kind}">{cells}'


def _cues(crew: Crew) -> Iterator[list[Any]]:
    """[turn, detail, pieces]. A piece is [serves, lane, line]; each pass in one direction has a lane of its own."""
    passes: Counter[tuple[str, str]] = Counter()
    lanes = []
    for arc in zip(crew.steps["segment"], crew.steps["direction"], strict=True):
        lanes.append(passes[arc] % _MOST_LANES)
        passes[arc] += 1
    looks = list(zip((crew.steps["action"] == "service").astype(int).tolist(), lanes, strict=True))
    for cue in crew.cues:
        runs = [(look, list(steps)) for look, steps in groupby(range(cue.first, cue.end), looks.__getitem__)]
        pieces = [[*look, packed_xy(crew.line(steps[0], steps[-1] + 1))] for look, steps in runs]
        turn = cue.turn.removesuffix("_onto")
        yield [
            turn,
            cue.detail * (turn == "roundabout"),
            pieces or [[0, 0, packed_xy(crew.line(cue.first, cue.first))]],
        ]


def _points(points: gpd.GeoDataFrame) -> list[Any]:
    """[line through them all, labels]."""
    points = points[~points.geometry.duplicated()].sort_values("order")[:_MOST_POINTS]
    labels = [label[:12] for label in point_labels(points, ("housenumber", "number"))]
    return [packed_xy(shapely.get_coordinates(points.geometry.to_numpy())), labels]
