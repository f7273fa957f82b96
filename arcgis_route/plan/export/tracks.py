"""The routes as GPX tracks, for a navigation device or app."""

from collections.abc import Iterator
from pathlib import Path

from arcgis_route.base.arrays import Array
from arcgis_route.formats.gpx import Track, Waypoint, write_gpx
from arcgis_route.plan.directions.crew import Crew


def write_tracks(crews: list[Crew], credit: str, most_points: int, folder: Path) -> None:
    """Write each route whole, and again in legs. The legs have their own file, so that no device counts them twice.

    Args:
        crews: The routes.
        credit: That of the source data.
        most_points: The most in one track. A longer one is split.
        folder: It is made here.
    """
    (folder / "legs").mkdir(parents=True)
    for crew in crews:
        file = f"{crew.file_name}.gpx"
        stops = [Waypoint(f"{crew.name} {name}", point.x, point.y) for name, point in crew.named_stops()]
        write_gpx(folder / file, crew.name, credit, stops, _whole_tracks(crew, most_points))
        legs = _leg_tracks(crew, most_points)
        starts = [Waypoint(leg.name, *leg.xy[0]) for leg in legs]
        write_gpx(folder / "legs" / file, crew.name, credit, stops + starts, legs)


def _whole_tracks(crew: Crew, most_points: int) -> list[Track]:
    parts = _split(crew.line(), most_points)
    if len(parts) == 1:
        return [Track(crew.name, parts[0])]
    return [Track(f"{crew.name} {number}/{len(parts)}", xy) for number, xy in enumerate(parts, 1)]


def _leg_tracks(crew: Crew, most_points: int) -> list[Track]:
    parts = []
    for steps in _legs(crew):
        parts += _split(crew.line(steps.start, steps.stop), most_points)
    label = f"{crew.name} {crew.voice.words['Leg']}"
    digits = len(str(len(parts)))
    return [Track(f"{label} {number:0{digits}}", xy) for number, xy in enumerate(parts, 1)]


def _legs(crew: Crew) -> Iterator[range]:
    """Runs of steps that never repeat a street, so that an app cannot jump to the wrong pass. A dump ends one too."""
    unloads = set(crew.stops["seq"][crew.stops["kind"] == "dump"])
    first = 0
    seen: set[str] = set()
    for step, segment in enumerate(crew.steps["segment"]):
        if segment in seen or step in unloads:
            yield range(first, step)
            first = step
            seen = set()
        seen.add(segment)
    yield range(first, len(crew.steps))


def _split(xy: Array, most_points: int) -> list[Array]:
    """Each part begins where the one before ends."""
    return [xy[first : first + most_points] for first in range(0, len(xy) - 1, most_points - 1)]
