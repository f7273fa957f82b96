"""KML 2.2."""

import html
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import quoteattr

import shapely

from arcgis_route.formats.xml_text import tag

MOST_FEATURES = 2000  # in a layer of Google My Maps


class Placemark(NamedTuple):
    name: str
    geometry: Any
    colour: str  # as #rrggbb
    width: int
    figures: dict[str, Any]


def write_kml(path: Path, name: str, credit: str, folders: dict[str, list[Placemark]]) -> None:
    looks = sorted({(mark.colour, mark.width) for marks in folders.values() for mark in marks})
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>']
    lines += [tag("name", name), tag("description", html.escape(credit))]  # viewers read this and the data as HTML
    for colour, width in looks:
        bgr = colour[5:7] + colour[3:5] + colour[1:3]
        line = f"<LineStyle><color>ff{bgr}</color><width>{width}</width></LineStyle>"
        lines.append(f'<Style id="s{colour[1:]}-{width}">{line}<PolyStyle><color>40{bgr}</color></PolyStyle></Style>')
    for folder, marks in folders.items():
        if marks:
            lines += [f"<Folder>{tag('name', folder)}", *map(_placemark, marks), "</Folder>"]
    path.write_text("\n".join([*lines, "</Document></kml>\n"]), encoding="utf-8", newline="\n")


def _placemark(mark: Placemark) -> str:
    data = "".join(
        f"<Data name={quoteattr(key)}>{tag('value', html.escape(str(value), quote=False))}</Data>"
        for key, value in mark.figures.items()
        if value is not None
    )
    style = f"<styleUrl>#s{mark.colour[1:]}-{mark.width}</styleUrl>"
    content = f"{tag('name', mark.name)}{style}<ExtendedData>{data}</ExtendedData>{_geometry(mark.geometry)}"
    return f"<Placemark>{content}</Placemark>"


def _coordinates(shape: Any) -> str:
    return tag("coordinates", " ".join(f"{x:.7f},{y:.7f}" for x, y in shapely.get_coordinates(shape).tolist()))


def _geometry(shape: Any) -> str:
    if shape.geom_type == "Point":
        return f"<Point>{_coordinates(shape)}</Point>"
    if shape.geom_type == "LineString":
        return f"<LineString><tessellate>1</tessellate>{_coordinates(shape)}</LineString>"
    if shape.geom_type == "Polygon":
        rings = [("outerBoundaryIs", shape.exterior), *(("innerBoundaryIs", ring) for ring in shape.interiors)]
        inner = "".join(f"<{kind}><LinearRing>{_coordinates(ring)}</LinearRing></{kind}>" for kind, ring in rings)
        return f"<Polygon>{inner}</Polygon>"
    return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
