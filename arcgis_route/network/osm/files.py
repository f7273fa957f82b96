"""Read .osm.pbf and .osm files, plain or compressed."""

import mmap
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium
import shapely
from osmium import osm

from arcgis_route.base.errors import InputError
from arcgis_route.formats import windows
from arcgis_route.network.osm import in_window
from arcgis_route.network.osm.extract import (
    BARRIER_KEYS,
    NODE_KEYS,
    WAY,
    WAY_KEYS,
    Extract,
    Member,
    Relation,
    Tags,
    Way,
    is_restriction,
    is_site,
    is_turning_place,
)
from arcgis_route.network.window import Window

_LARGE_FILE = 100_000_000  # bytes
_TRAVEL_KEYS = frozenset({*BARRIER_KEYS, "noexit"})
_NO_LOCATION = 2**31 - 1  # osmium's x for a node that it has not seen
_COMPRESSED_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}  # by the file's first two bytes

_DELETED_ELEMENT = re.compile(rb"<(?P<kind>node|way|relation)(?P<attributes>\s[^>]*action=['\"]delete['\"][^>]*)")
_ID_ATTRIBUTE = re.compile(rb"\sid=['\"](-?\d+)")


def read_osm_file(path: Path, window: Window | None = None) -> Extract:
    """Read the streets, barriers, turn restrictions, addresses and buildings of a file.

    Args:
        path: The file. Its format is told from its content.
        window: If given, only the ways that reach into it are kept.
    """
    try:
        extract = _Reader(path, window).read()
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


class _Reader:
    """Reads one kind of object at a time, so that their order in the file does not matter."""

    def __init__(self, path: Path, window: Window | None) -> None:
        self._file = _open(path)
        self._window = window
        self._extract = Extract()
        # Even for a window, the positions of all nodes are needed. For a large file osmium keeps them on disk.
        is_large = window is not None and path.stat().st_size > _LARGE_FILE
        index = osmium.index.create_map("sparse_file_array" if is_large else "flex_mem")
        self._locations = osmium.NodeLocationsForWays(index)
        self._locations.ignore_errors()

    def read(self) -> Extract:
        extract = self._extract
        self._read_coverage()
        self._read_relations()
        self._read_nodes()
        self._read_ways()
        self._read_outlines()
        if self._window:
            extract.relations = {
                number: relation
                for number, relation in extract.relations.items()
                if in_window.matters(relation, extract)
            }
        self._read_negative_nodes()
        return extract

    def _objects(self, kind: osm.osm_entity_bits, *filters: osmium.BaseHandler) -> Iterator[Any]:
        """One pass over the file. The objects' class depends on `kind`, and each is valid only until the next."""
        processor = osmium.FileProcessor(self._file, kind)
        for each in filters:
            processor = processor.with_filter(each)
        objects: Iterator[Any] = iter(processor)
        return (item for item in objects if not item.deleted)

    def _read_coverage(self) -> None:
        with osmium.io.Reader(self._file, osm.NOTHING) as reader:
            box = reader.header().box()
        if box.valid() and box.size() > 0:
            corners = (box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)
            self._extract.coverage.append(shapely.box(*corners))
        if self._window:
            self._extract.coverage.append(shapely.box(*self._window))

    def _read_relations(self) -> None:
        for relation in self._objects(osm.RELATION):
            tags = _tags(relation)
            if "boundary" in tags and "driving_side" in tags:
                self._extract.boundary_sides.add(tags["driving_side"])
            if is_restriction(tags) or is_site(tags):
                members = [Member(member.type, member.ref, member.role) for member in relation.members]
                self._extract.relations[relation.id] = Relation(members, tags)

    def _read_nodes(self) -> None:
        """Keep the nodes with tags that matter. The index of locations sees every node on this pass."""
        for node in self._objects(osm.NODE, self._locations, osmium.filter.KeyFilter(*NODE_KEYS)):
            location = node.location
            if not location.valid():
                continue
            is_inside = self._window is None or in_window.holds(self._window, location)
            # What bears on travel is kept wherever it is: a way that reaches into the window may lead to it.
            tags = _tags(node)
            if (is_inside and is_site(tags)) or _bears_on_travel(tags):
                self._extract.vertices[node.id] = (location.x, location.y)
                self._extract.node_tags[node.id] = tags

    def _read_ways(self) -> None:
        for way in self._objects(osm.WAY, osmium.filter.KeyFilter(*WAY_KEYS), self._locations):
            self._add_way(way)

    def _read_outlines(self) -> None:
        """The ways that outline a building relation usually have no tags of their own."""
        members = set()
        for relation in self._extract.relations.values():
            if is_site(relation.tags):
                members.update([member.ref for member in relation.members if member.kind == WAY])
        outlines = members - self._extract.ways.keys()
        if not outlines:
            return
        # osmium's filter by id takes no negative ids.
        by_id = [osmium.filter.IdFilter(outlines)] if min(outlines) > 0 else []
        for way in self._objects(osm.WAY, *by_id, self._locations):
            if way.id in outlines:
                self._add_way(way)

    def _add_way(self, way: osm.Way) -> None:
        if self._window and not in_window.reaches_into(self._window, way):
            return
        vertices = self._extract.vertices
        nodes = []
        for node in way.nodes:
            nodes.append(node.ref)
            location = node.location
            if location.x != _NO_LOCATION and location.valid():
                vertices[node.ref] = (location.x, location.y)
        self._extract.ways[way.id] = Way(nodes, _tags(way))

    def _read_negative_nodes(self) -> None:
        """Editors give new nodes negative ids, which osmium's index of locations drops without a word."""
        if not any(min(way.nodes, default=0) < 0 for way in self._extract.ways.values()):
            return
        for node in self._objects(osm.NODE):
            if node.id < 0 and node.location.valid():
                self._extract.vertices[node.id] = (node.location.x, node.location.y)


def _open(path: Path) -> osmium.io.File | osmium.io.FileBuffer:
    """Take the format from the first bytes: browsers unpack and rename downloads."""
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise RuntimeError("the file is empty")
    file_format = "pbf" if b"OSMHeader" in start else _COMPRESSED_FORMATS.get(start[:2], "osm")
    # An absolute path, since osmium takes a name that starts with "http:" or "-" for a stream.
    name = str(path.resolve())
    if windows.IS_WINDOWS and not name.isascii():
        # osmium hands the name's UTF-8 to a function that reads it in the local code page.
        return osmium.io.FileBuffer(path.read_bytes(), file_format)
    return osmium.io.File(name, file_format)


def _bears_on_travel(tags: Tags) -> bool:
    return is_turning_place(tags) or not _TRAVEL_KEYS.isdisjoint(tags)


def _tags(item: osm.Node | osm.Way | osm.Relation) -> Tags:
    # Counting the items spares pyosmium a slow C++ exception at the end of each list.
    return dict(tag for _, tag in zip(range(len(item.tags)), item.tags, strict=False))


def _drop_deleted(path: Path, extract: Extract) -> None:
    """JOSM keeps what a user deleted in the file, under an attribute that osmium ignores."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        is_plain_xml = b"<osm" in content[:1000]
        if not is_plain_xml:
            return
        for element in _DELETED_ELEMENT.finditer(content):
            found = _ID_ATTRIBUTE.search(element["attributes"])
            if found is None:
                continue
            number = int(found[1])
            if element["kind"] == b"node":
                extract.node_tags.pop(number, None)
            elif element["kind"] == b"way":
                extract.ways.pop(number, None)
            else:
                extract.relations.pop(number, None)
