"""The crews' files: a page, a cue sheet and tracks for each route."""

from collections.abc import Iterator
from pathlib import Path

from arcgis_route.base.arrays import Array
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.gpx import write_gpx
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew, crews_of
from arcgis_route.plan.pages import pages
from arcgis_route.request.style import Style


def write_crew_files(plan: Contents, style: Style, folder: Path) -> None:
    crews, credit = crews_of(plan, style), plan.summary["credit"]
    write_tracks(crews, credit, style.track_points, folder)
    for crew in crews:
        source = crew.voice.words["Source"]
        rows = [row | {source: "" if number else credit} for number, row in enumerate(crew.cue_sheet())]
        # Where the decimal mark is a comma, Excel takes semicolons to part the columns.
        write_csv(folder / f"{crew.file_name}.csv", list(rows[0]), rows, decimal_comma=style.lang != "en")
    pages().write_crew_pages(plan, crews, folder)


def write_tracks(crews: list[Crew], credit: str, most_points: int, folder: Path) -> None:
    """The legs have a file of their own, so that a device does not count the route twice."""
    (folder / "legs").mkdir(parents=True)
    for crew in crews:
        stops = [(f"{crew.name} {crew.stop_name(stop)}", stop.geometry.coords[0]) for stop in crew.stops.itertuples()]
        parts = list(_capped(crew.line(), most_points))
        tracks = [(f"{crew.name} {n}/{len(parts)}" if parts[1:] else crew.name, xy) for n, xy in enumerate(parts, 1)]
        write_gpx(folder / f"{crew.file_name}.gpx", crew.name, credit, stops, tracks)
        legs = [part for first, end in _legs(crew) for part in _capped(crew.line(first, end), most_points)]
        label = f"{crew.name} {crew.voice.words['Leg']}"
        tracks = [(f"{label} {number:0{len(str(len(legs)))}}", xy) for number, xy in enumerate(legs, 1)]
        starts = [(name, tuple(xy[0])) for name, xy in tracks]
        write_gpx(folder / "legs" / f"{crew.file_name}.gpx", crew.name, credit, stops + starts, tracks)


def _legs(crew: Crew) -> Iterator[tuple[int, int]]:
    """Stretches that never repeat a street, so that an app cannot jump to the wrong pass. A dump ends one too."""
    seen: set[str] = set()
    first, unloads = 0, set(crew.stops["seq"][crew.stops["kind"] == "dump"])
    for step, segment in enumerate(crew.steps["segment"]):
        if segment in seen or step in unloads:
            yield first, step
            first, seen = step, set()
        seen.add(segment)
    yield first, len(crew.steps)


def _capped(xy: Array, most: int) -> Iterator[Array]:
    """Each part begins where the one before ends."""
    return (xy[first : first + most] for first in range(0, len(xy) - 1, most - 1))
