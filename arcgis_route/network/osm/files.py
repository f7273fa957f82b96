"""Read .osm.pbf and .osm files, plain or compressed."""

import math
import mmap
import re
from pathlib import Path
from typing import Any

import osmium

from arcgis_route.base.errors import InputError
from arcgis_route.network.osm.extract import (
    BARRIER_KEYS,
    NODE_KEYS,
    WAY_KEYS,
    Extract,
    Member,
    Relation,
    Way,
    is_restriction,
    is_site,
)
from arcgis_route.network.window import Window

SUFFIXES = (".pbf", ".osm", ".gz", ".bz2", ".xml")
_LARGE_FILE = 100_000_000
_NO_LOCATION = 2**31 - 1


def read_osm_file(path: Path, window: Window | None = None) -> Extract:
    """Read one kind of object at a time, so that their order in the file does not matter.

    With a window, only the ways that reach into it are kept. The positions of all nodes are still needed
    to tell which those are, so for a large file osmium keeps them in a temporary file.
    """
    try:
        source, extract = _open(path), Extract()
        _read_relations(source, extract)
        is_large = window and path.stat().st_size > _LARGE_FILE
        locations = osmium.NodeLocationsForWays(
            osmium.index.create_map("sparse_file_array" if is_large else "flex_mem")
        )
        locations.ignore_errors()
        _read_nodes(source, locations, extract, window)
        _read_ways(source, locations, extract, window)
        _read_negative_nodes(source, extract)
        _drop_deleted(path, extract)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the file's permissions.") from error
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if "encoding" in str(error):
            raise InputError(f"{path} is not in the text encoding that .osm files use. Save it as UTF-8.") from error
        raise InputError(
            f"{path} is damaged or is not OpenStreetMap data ({error}). Download or export it again."
        ) from error
    return extract


def _open(path: Path) -> osmium.io.File:
    """Take the format from the first bytes: browsers unpack and rename downloads."""
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise RuntimeError("the file is empty")
    formats = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}
    # An absolute path, since osmium takes a name that starts with "http:" or "-" for a stream.
    return osmium.io.File(str(path.resolve()), "pbf" if b"OSMHeader" in start else formats.get(start[:2], "osm"))


def _objects(source: osmium.io.File, kind: Any, *filters: Any) -> Any:
    processor: Any = osmium.FileProcessor(source, kind)
    for each in filters:
        processor = processor.with_filter(each)
    return (item for item in processor if not item.deleted)


def _tags(item: Any) -> dict[str, str]:
    # Counting the items spares pyosmium a slow C++ exception at the end of each list.
    return dict(tag for _, tag in zip(range(len(item.tags)), item.tags, strict=False))


def _read_relations(source: osmium.io.File, extract: Extract) -> None:
    for relation in _objects(source, osmium.osm.RELATION):
        tags = _tags(relation)
        if is_restriction(tags) or is_site(tags):
            members = [Member(m.type, m.ref, m.role) for m in relation.members]
            extract.relations[relation.id] = Relation(members, tags)


def _read_nodes(source: osmium.io.File, locations: Any, extract: Extract, window: Window | None) -> None:
    """A barrier is kept wherever it is: a way that reaches into the window may lead to it."""
    for node in _objects(source, osmium.osm.NODE, locations, osmium.filter.KeyFilter(*NODE_KEYS)):
        if (at := node.location).valid() and (
            not window or _holds(window, at) or any(key in node.tags for key in BARRIER_KEYS)
        ):
            extract.vertices[node.id] = node.location.x, node.location.y
            extract.node_tags[node.id] = _tags(node)


def _holds(window: Window, at: Any) -> bool:
    return window.west <= at.lon <= window.east and window.south <= at.lat <= window.north


def _reaches_into(window: Window, way: Any) -> bool:
    """Judged by its bounds. A way whose nodes have no position yet, being new in an editor, is kept."""
    nodes = way.nodes
    if len(nodes) and (first := nodes[0].location).valid():
        if (is_inside := _holds(window, first)) or not ("highway" in way.tags or "railway" in way.tags):
            return is_inside
        if not _holds(Window(window.west - 1, window.south - 1, window.east + 1, window.north + 1), first):
            return False
    spots = [(at.lon, at.lat) for i in range(len(nodes)) if (at := nodes[i].location).valid()]
    if len(spots) < len(nodes) and any(node.ref < 0 for node in nodes):
        return True
    x, y = zip(*spots, strict=True) if spots else ((math.inf,), (math.inf,))
    return min(x) <= window.east and max(x) >= window.west and min(y) <= window.north and max(y) >= window.south


def _read_ways(source: osmium.io.File, locations: Any, extract: Extract, window: Window | None) -> None:
    def keep(way: Any) -> None:
        if window and not _reaches_into(window, way):
            return
        refs = []
        for node in way.nodes:
            refs.append(node.ref)
            location = node.location
            if location.x != _NO_LOCATION and location.valid():
                extract.vertices[node.ref] = location.x, location.y
        extract.ways[way.id] = Way(refs, _tags(way))

    for way in _objects(source, osmium.osm.WAY, osmium.filter.KeyFilter(*WAY_KEYS), locations):
        keep(way)
    members = {m.ref for r in extract.relations.values() if is_site(r.tags) for m in r.members if m.kind == "w"}
    if outlines := members - extract.ways.keys():
        by_id = [osmium.filter.IdFilter(outlines)] if min(outlines) > 0 else []
        for way in _objects(source, osmium.osm.WAY, *by_id, locations):
            if way.id in outlines:
                keep(way)
    if window:
        extract.relations = {number: each for number, each in extract.relations.items() if _is_near(each, extract)}


def _is_near(relation: Relation, extract: Extract) -> bool:
    """A restriction matters if we have the ways that it starts and ends on, or if it forbids all other ways."""
    has = dict.fromkeys(("from", "to"), False) | {
        m.role: True for m in relation.members if m.kind == "w" and m.ref in extract.ways
    }
    is_only = any(value.startswith("only_") for value in relation.tags.values())
    return (has["from"] and (has["to"] or is_only)) if is_restriction(relation.tags) else any(has.values())


def _drop_deleted(path: Path, extract: Extract) -> None:
    """JOSM keeps what a user deleted in the file, under an attribute that osmium ignores."""
    tables: dict[bytes, Any] = {b"node": extract.node_tags, b"way": extract.ways, b"relation": extract.relations}
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if b"<osm" in content[:1000]:
            for found in re.finditer(rb"<(node|way|relation)(\s[^>]*action=['\"]delete['\"][^>]*)", content):
                if number := re.search(rb"\sid=['\"](-?\d+)", found[2]):
                    tables[found[1]].pop(int(number[1]), None)


def _read_negative_nodes(source: osmium.io.File, extract: Extract) -> None:
    """Editors give new nodes negative ids, which osmium's location index drops without a word."""
    if any(min(way.nodes, default=0) < 0 for way in extract.ways.values()):
        for node in _objects(source, osmium.osm.NODE):
            if node.id < 0 and node.location.valid():
                extract.vertices[node.id] = node.location.x, node.location.y
