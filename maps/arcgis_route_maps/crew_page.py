"""crews/ROUTE.html: one file to send to a phone. The named tuples reach the page's script as arrays."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import shapely

from arcgis_route.base.clock import time_text
from arcgis_route.base.wording import clock
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew
from arcgis_route.plan.directions.cues import Cue
from arcgis_route_maps.backdrop import Backdrop
from arcgis_route_maps.crew_words import cab_words
from arcgis_route_maps.page import build_page, packed_xy, write_page
from arcgis_route_maps.spots import point_labels

_MOST_VERTICES = 50_000  # about 0.5 MB
_MOST_POINTS = 6000
_MOST_LANES = 4
_LONGEST_LABEL = 12
_KEY_DIGITS = 16


class _Look(NamedTuple):
    serves: int  # 1 or 0
    lane: int  # each pass along a street in one direction is drawn in a lane of its own


class _Stretch(NamedTuple):
    """A run of steps with one look."""

    serves: int
    lane: int
    line: list[int]  # packed


class _DrawnCue(NamedTuple):
    turn: str
    exit_number: str  # of a roundabout, or empty
    stretches: list[_Stretch]
    is_turn_around: int  # 1 or 0
    street: str
    duration_s: int


class _Points(NamedTuple):
    line: list[int]  # through them all, packed
    labels: list[str]


def write_crew_pages(plan: Contents, crews: list[Crew], folder: Path) -> None:
    backdrop = Backdrop(plan.streets)
    point_rows = plan.points.groupby("route").indices
    for crew in crews:
        voice = crew.voice
        data = {
            "key": _progress_key(crew),
            "fileName": crew.file_name,
            "hasClock": _has_clock(crew),
            "lang": voice.lang,
            "words": _words(plan, crew),
            "credit": plan.summary["credit"],
            "imperial": voice.long.name != "km",
            "hand": -1 if plan.summary["settings"]["driving_side"] == "left" else 1,
            "streets": backdrop.around(crew.steps.geometry.to_numpy(), _MOST_VERTICES),
            "cues": list(_drawn_cues(crew)),
            "stops": [[name, point.y, point.x] for name, point in crew.named_stops()],
            "points": _points(plan.points.iloc[point_rows.get(crew.name, [])]),
        }
        write_page(folder / f"{crew.file_name}.html", build_page("crew", data, **_slots(plan, crew)))


def _has_clock(crew: Crew) -> bool:
    return crew.cues[0].clock_s is not None


def _progress_key(crew: Crew) -> str:
    """The browser keeps the crew's progress under this key, so that a new plan for the same route starts afresh."""
    identity = f"{crew.name}{len(crew.cues)}".encode() + crew.line().tobytes()
    return hashlib.sha256(identity).hexdigest()[:_KEY_DIGITS]


def _words(plan: Contents, crew: Crew) -> dict[str, str]:
    """Those of the page itself, whose keys have a capital."""
    collects = plan.summary["settings"].get("job", plan.summary["job"]) == "collect"
    own = {key: text for key, text in crew.voice.words.items() if key[0].isupper()}
    return own | cab_words(crew.voice.lang, collects)


def _slots(plan: Contents, crew: Crew) -> dict[str, str]:
    """The HTML for the gaps in crew.html."""
    words = _words(plan, crew)
    return {
        **{key: escape(text) for key, text in words.items()},
        "time_heading": escape(words["Clock" if _has_clock(crew) else "Time"]),
        "title": escape(f"{words['Route']} {crew.name}"),
        "figures": escape(_figures(plan, crew)),
        "rows": "".join(_rows(crew)),
        "credit": escape(plan.summary["credit"]),
    }


def _figures(plan: Contents, crew: Crew) -> str:
    """The line under the title."""
    route = crew.figures
    voice = crew.voice
    parts = []
    if plan.summary.get("days"):
        parts.append(plan.summary["days"][route["day"] - 1])
    if plan.summary["fleet"]:
        parts.append(route["vehicle"])
    parts.append(voice.distance(route["length_m"]))
    parts.append(f"{clock(route['duration_s'])} h")
    start_s = crew.cues[0].clock_s
    if start_s is not None:
        parts.append(f"{time_text(start_s)}\N{EN DASH}{time_text(start_s + route['duration_s'])}")
    if route["load"]:
        parts.append(voice.load(route["load"]))
    if route["points"]:
        parts.append(f"{voice.words['Points']}:\N{NO-BREAK SPACE}{route['points']}")
    return " · ".join(parts)


def _rows(crew: Crew) -> Iterator[str]:
    """The directions are in the page as plain HTML, for printing and for previews that run no scripts."""
    for number, cue in enumerate(crew.cues, 1):
        texts = [
            number,
            crew.voice.say(cue),
            cue.points or "",
            crew.voice.distance(cue.at_m + cue.length_m),
            clock(cue.at_s + cue.duration_s) if cue.clock_s is None else time_text(cue.clock_s),
        ]
        cells = "".join(f"<td>{escape(str(text))}" for text in texts)
        yield f'<tr class="{_row_class(cue)}">{cells}'


def _row_class(cue: Cue) -> str:
    if cue.is_stop:
        return "stop"
    return "serve" if cue.side else "pass"


def _drawn_cues(crew: Crew) -> Iterator[_DrawnCue]:
    looks = _looks(crew)
    for cue in crew.cues:
        stretches = []
        for look, run in groupby(range(cue.first, cue.end), key=lambda step: looks[step]):
            steps = list(run)
            stretches.append(_Stretch(look.serves, look.lane, packed_xy(crew.line(steps[0], steps[-1] + 1))))
        if cue.is_stop:
            stretches.append(_Stretch(serves=0, lane=0, line=packed_xy(crew.line(cue.first, cue.first))))
        exit_number = cue.detail if cue.manoeuvre == "roundabout" else ""
        yield _DrawnCue(
            turn=cue.manoeuvre,
            exit_number=exit_number,
            stretches=stretches,
            is_turn_around=int(bool(cue.turn_around)),
            street=cue.street or crew.voice.words.get(cue.kind, ""),
            duration_s=round(cue.duration_s),
        )


def _looks(crew: Crew) -> list[_Look]:
    """How each step is drawn."""
    passes: Counter[tuple[str, str]] = Counter()
    looks = []
    for segment, direction, action in crew.steps[["segment", "direction", "action"]].to_numpy():
        looks.append(_Look(serves=int(action == "service"), lane=passes[segment, direction] % _MOST_LANES))
        passes[segment, direction] += 1
    return looks


def _points(points: gpd.GeoDataFrame) -> _Points:
    """The route's points in their order, with one for each spot."""
    points = points[~points.geometry.duplicated()].sort_values("order")[:_MOST_POINTS]
    labels = [label[:_LONGEST_LABEL] for label in point_labels(points, ("housenumber", "number"))]
    return _Points(packed_xy(shapely.get_coordinates(points.geometry.to_numpy())), labels)
