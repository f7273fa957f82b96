"""KML 2.2. Viewers read descriptions and data as HTML, so those are escaped twice."""

import html
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import shapely

from arcgis_route.formats.xml_text import tag

MOST_FEATURES = 2000  # in a layer of Google My Maps

_LINE_OPACITY = "ff"
_FILL_OPACITY = "40"


class Placemark(NamedTuple):
    name: str
    geometry: shapely.Geometry
    colour: str  # as #rrggbb
    width: int  # of its line, in pixels
    figures: Mapping[str, object]  # that a viewer shows on a click


def write_kml(path: Path, name: str, credit: str, folders: dict[str, list[Placemark]]) -> None:
    """Write placemarks in named folders. An empty folder is left out."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        tag("name", name),
        tag("description", html.escape(credit)),
    ]
    looks = {(mark.colour, mark.width) for marks in folders.values() for mark in marks}
    lines += [_style(colour, width) for colour, width in sorted(looks)]
    for folder, marks in folders.items():
        if marks:
            lines += [f"<Folder>{tag('name', folder)}", *map(_placemark, marks), "</Folder>"]
    lines.append("</Document></kml>\n")
    path.write_text("\n".join(lines), encoding="utf-8", newline="\n")


def _style_id(colour: str, width: int) -> str:
    return f"s{colour.removeprefix('#')}-{width}"


def _style(colour: str, width: int) -> str:
    blue_green_red = colour[5:7] + colour[3:5] + colour[1:3]
    line = f"<LineStyle><color>{_LINE_OPACITY}{blue_green_red}</color><width>{width}</width></LineStyle>"
    fill = f"<PolyStyle><color>{_FILL_OPACITY}{blue_green_red}</color></PolyStyle>"
    return f'<Style id="{_style_id(colour, width)}">{line}{fill}</Style>'


def _placemark(mark: Placemark) -> str:
    data = "".join(
        f"<Data name={quoteattr(key)}>{tag('value', html.escape(str(value), quote=False))}</Data>"
        for key, value in mark.figures.items()
        if value is not None
    )
    style = f"<styleUrl>#{_style_id(mark.colour, mark.width)}</styleUrl>"
    content = f"{tag('name', mark.name)}{style}<ExtendedData>{data}</ExtendedData>{_geometry(mark.geometry)}"
    return f"<Placemark>{content}</Placemark>"


def _geometry(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point>{_coordinates(shape)}</Point>"
    if isinstance(shape, shapely.LineString):
        return f"<LineString><tessellate>1</tessellate>{_coordinates(shape)}</LineString>"
    if isinstance(shape, shapely.Polygon):
        outline = _ring("outerBoundaryIs", shape.exterior)
        holes = "".join(_ring("innerBoundaryIs", ring) for ring in shape.interiors)
        return f"<Polygon>{outline}{holes}</Polygon>"
    return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"


def _ring(element: str, ring: shapely.LinearRing) -> str:
    return f"<{element}><LinearRing>{_coordinates(ring)}</LinearRing></{element}>"


def _coordinates(shape: shapely.Geometry) -> str:
    return tag("coordinates", " ".join(f"{x:.7f},{y:.7f}" for x, y in shapely.get_coordinates(shape).tolist()))
