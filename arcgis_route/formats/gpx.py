"""GPX 1.1. Routes are tracks: a device would plan its own way between the points of a `rte`."""

from pathlib import Path

from arcgis_route.base.arrays import Array
from arcgis_route.formats.xml_text import tag

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="arcgis-route" xmlns="http://www.topografix.com/GPX/1/1">"""


def write_gpx(
    path: Path, name: str, credit: str, waypoints: list[tuple[str, tuple[float, ...]]], tracks: list[tuple[str, Array]]
) -> None:
    """Positions are longitude, latitude."""
    lines = [_HEAD, f"<metadata>{tag('name', name)}{tag('desc', credit)}</metadata>"]
    lines += [f'<wpt lat="{y:.7f}" lon="{x:.7f}">{tag("name", label)}</wpt>' for label, (x, y) in waypoints]
    for number, (label, xy) in enumerate(tracks, 1):
        lines.append(f"<trk>{tag('name', label)}{tag('src', credit)}{tag('number', number)}<trkseg>")
        lines += [f'<trkpt lat="{y:.7f}" lon="{x:.7f}"/>' for x, y in xy.tolist()]
        lines.append("</trkseg></trk>")
    path.write_text("\n".join([*lines, "</gpx>\n"]), encoding="utf-8", newline="\n")
