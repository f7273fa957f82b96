"""GPX 1.1. Routes are written as tracks, since a device would choose its own path between the points of a `rte`."""

from pathlib import Path
from typing import NamedTuple

from arcgis_route.base.arrays import Array
from arcgis_route.formats.xml_text import tag

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="arcgis-route" xmlns="http://www.topografix.com/GPX/1/1">"""


class Waypoint(NamedTuple):
    name: str
    longitude: float
    latitude: float


class Track(NamedTuple):
    name: str
    xy: Array  # rows of longitude and latitude


def write_gpx(path: Path, name: str, credit: str, waypoints: list[Waypoint], tracks: list[Track]) -> None:
    lines = [_HEAD, f"<metadata>{tag('name', name)}{tag('desc', credit)}</metadata>"]
    for point in waypoints:
        lines.append(f'<wpt lat="{point.latitude:.7f}" lon="{point.longitude:.7f}">{tag("name", point.name)}</wpt>')
    for number, track in enumerate(tracks, 1):
        lines.append(f"<trk>{tag('name', track.name)}{tag('src', credit)}{tag('number', number)}<trkseg>")
        lines += [f'<trkpt lat="{y:.7f}" lon="{x:.7f}"/>' for x, y in track.xy.tolist()]
        lines.append("</trkseg></trk>")
    lines.append("</gpx>\n")
    path.write_text("\n".join(lines), encoding="utf-8", newline="\n")
