"""Read the arc-routing formats that descend from Valencia's.

They are gdb, val, egl, Hefei, Beijing, the Danish networks, mval, Lpr and the mixed postman graphs, and
differ in language and in the numbers after a link. In their words, which this module keeps, a link is an
*edge* if it has two directions and an *arc* if it has one.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from arcgis_route.instances.lines import END_OF_FILE, line_error, read_lines

_FORBIDDEN = 99_999_999  # a cost from here up closes its direction
_LARGEST_NUMBER = 10**12
_DECORATION = "-= \t" + END_OF_FILE  # a line of only these says nothing


class _Kind(NamedTuple):
    """A kind of link. Each has its own count in the header, and its own list."""

    is_required: bool
    is_arc: bool

    @property
    def plural(self) -> str:
        adjective = "required" if self.is_required else "other"
        noun = "arcs" if self.is_arc else "edges"
        return f"{adjective} {noun}"


_REQUIRED_EDGE = _Kind(is_required=True, is_arc=False)
_OTHER_EDGE = _Kind(is_required=False, is_arc=False)
_REQUIRED_ARC = _Kind(is_required=True, is_arc=True)
_OTHER_ARC = _Kind(is_required=False, is_arc=True)

# The keys of the lines that say how many links of a kind there are.
_COUNTS = {
    **dict.fromkeys(("ARISTAS_REQ", "EDGES_REQ", "REQ_EDGES"), _REQUIRED_EDGE),
    **dict.fromkeys(("ARISTAS_NOREQ", "EDGES_NOREQ", "NOREQ_EDGES"), _OTHER_EDGE),
    "REQ_ARCS": _REQUIRED_ARC,
    "NOREQ_ARCS": _OTHER_ARC,
}
# The keys of the lines that begin a list of links.
_LISTS = {
    **dict.fromkeys(("LISTA_ARISTAS_REQ", "EDGE_REQ_LIST", "LIST_REQ_EDGES"), _REQUIRED_EDGE),
    **dict.fromkeys(("LISTA_ARISTAS_NOREQ", "EDGE_NOREQ_LIST", "LIST_NOREQ_EDGES"), _OTHER_EDGE),
    "LIST_REQ_ARCS": _REQUIRED_ARC,
    "LIST_NOREQ_ARCS": _OTHER_ARC,
}
# The other keys that matter, and our name for each.
_SETTINGS = {
    **dict.fromkeys(("VERTICES", "NODES"), "nodes"),
    **dict.fromkeys(("CAPACIDAD", "CAPACITY"), "capacity"),
    **dict.fromkeys(("DEPOSITO", "DEPOT"), "depot"),
    "DUMPING_COST": "route_cost",
}
_LINK = re.compile(
    r"""
    \( \s* (?P<tail>\d+) \s* , \s* (?P<head>\d+) \s* \) \s*
    (?: serv_cost \s+ (?P<service>\d+) \s+ )?
    (?: trav_cost | coste? ) \s+ (?P<forward>\d+)
    (?: \s+ (?P<backward>\d+) )?
    (?: \s+ demanda? \s+ (?P<demand>\d+) )?
    """,
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)


class Link(NamedTuple):
    """An edge or an arc, in the file's own node numbers and units."""

    tail: int
    head: int
    forward: int | None  # the cost of passing from tail to head; None if that is forbidden
    backward: int | None  # the same from head to tail
    service: int | None  # the cost of serving it; None if that is the cost of passing
    demand: int | None
    required: bool  # whether it must be served
    line: int  # where it stands in the file


@dataclass(frozen=True)
class ArcFile:
    """An arc-routing instance, read and checked."""

    path: Path
    links: list[Link]  # in the file's order
    capacity: int | None  # None if the file asks for one postman tour
    depot: int | None  # a node; a postman file may have none
    route_cost: int  # what each route costs besides its links


class _Stated(NamedTuple):
    """A number in the header, and the line that states it."""

    value: int
    line: int


class _Contents(NamedTuple):
    """What a file says, before its parts are checked against each other."""

    settings: dict[str, _Stated]
    counts: dict[_Kind, _Stated]
    links: dict[_Kind, list[Link]]
    last_line: int


def read_arc_file(path: Path) -> ArcFile:
    """Read an instance. A fault in it raises an InputError that names the line."""
    contents = _read_contents(path)
    _check_counts(path, contents)
    links = [link for of_kind in contents.links.values() for link in of_kind]
    links.sort(key=lambda link: link.line)
    _check_demands(path, contents, links)
    _check_nodes(path, contents, links)
    values = {name: stated.value for name, stated in contents.settings.items()}
    return ArcFile(path, links, values.get("capacity"), values.get("depot"), values.get("route_cost", 0))


def _read_contents(path: Path) -> _Contents:
    lines = read_lines(path)
    contents = _Contents(settings={}, counts={}, links={}, last_line=len(lines))
    listing: _Kind | None = None  # the kind whose list began last
    for line, text in enumerate(lines, 1):
        key, colon, value = text.partition(":")
        key = key.strip().upper()
        if key.startswith("COORDENADAS"):  # the nodes' coordinates end the file, and are not needed
            break
        if not text.strip(_DECORATION):
            continue
        if key in _LISTS:
            listing = _LISTS[key]
        elif key in _COUNTS:
            contents.counts[_COUNTS[key]] = _Stated(_whole(path, line, value.strip()), line)
        elif key in _SETTINGS:
            contents.settings[_SETTINGS[key]] = _Stated(_whole(path, line, value.strip()), line)
        elif colon and not text.startswith("("):
            continue  # a header line that does not matter, such as the name or a comment
        elif listing is not None:
            contents.links.setdefault(listing, []).append(_link(path, line, text, listing))
        else:
            cause = (
                f"{text[:40]!r} is no header line, and no list of links has begun. `solve` reads research "
                "instances such as gdb, egl, Lpr and Golden's; for streets use `meters` or `collect`."
            )
            raise line_error(path, line, cause)
    return contents


def _whole(path: Path, line: int, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text):
        raise line_error(path, line, f"{text[:40]!r} must be a whole number from 0 up to {_LARGEST_NUMBER:,}.")
    return int(text)


def _link(path: Path, line: int, text: str, kind: _Kind) -> Link:
    found = _LINK.fullmatch(text)
    if not found:
        cause = f"{text[:60]!r} is not a link. Write it as '( 1, 2) cost 13 demand 1', in whole numbers."
        raise line_error(path, line, cause)
    numbers = {name: _whole(path, line, value) for name, value in found.groupdict().items() if value}
    forward = numbers["forward"]
    backward = _FORBIDDEN if kind.is_arc else numbers.get("backward", forward)
    return Link(
        tail=numbers["tail"],
        head=numbers["head"],
        forward=forward if forward < _FORBIDDEN else None,
        backward=backward if backward < _FORBIDDEN else None,
        service=numbers.get("service"),
        demand=numbers.get("demand"),
        required=kind.is_required,
        line=line,
    )


def _check_counts(path: Path, contents: _Contents) -> None:
    """Each list must be as long as the header promises."""
    if not contents.counts:
        cause = "the file ends without saying how many links it has. Is it empty or cut short?"
        raise line_error(path, contents.last_line, cause)
    for kind in (_REQUIRED_ARC, _REQUIRED_EDGE, _OTHER_ARC, _OTHER_EDGE):
        promised = contents.counts.get(kind, _Stated(value=0, line=1))
        links = contents.links.get(kind, [])
        if len(links) != promised.value:
            cause = (
                f"the list ends after {len(links)} {kind.plural}, but line {promised.line} promises {promised.value}. "
                "The file is cut short, or the count needs correcting."
            )
            raise line_error(path, links[-1].line if links else contents.last_line, cause)


def _check_demands(path: Path, contents: _Contents, links: list[Link]) -> None:
    """There must be work. A file with a capacity or any demand needs a capacity, a depot and every demand."""
    settings = contents.settings
    required = [link for link in links if link.required]
    if not required:
        raise line_error(path, contents.last_line, "no link is required, so there is nothing to plan.")
    is_postman = "capacity" not in settings and all(link.demand is None for link in required)
    if is_postman:
        return
    for name in ("capacity", "depot"):
        if name not in settings:
            cause = f"the file ends with no {name.upper()} line. Add one, or copy it again."
            raise line_error(path, contents.last_line, cause)
    if settings["capacity"].value == 0:
        raise line_error(path, settings["capacity"].line, "the capacity must be above 0.")
    for link in required:
        if link.demand is None:
            raise line_error(path, link.line, "a required link needs a demand.")


def _check_nodes(path: Path, contents: _Contents, links: list[Link]) -> None:
    """The links must keep to the header's number of nodes, and one of them must touch the depot."""
    nodes = contents.settings.get("nodes")
    if nodes is not None:
        for link in links:
            highest = max(link.tail, link.head)
            if highest > nodes.value:
                raise line_error(path, link.line, f"node {highest} is beyond the header's {nodes.value} nodes.")
    depot = contents.settings.get("depot")
    if depot is not None and not any(depot.value in (link.tail, link.head) for link in links):
        raise line_error(path, depot.line, f"the depot, node {depot.value}, is on no link.")
