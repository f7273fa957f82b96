"""Read the arc-routing formats that descend from Valencia's: gdb, val, egl, Hefei, Beijing, the Danish
networks, mval, Lpr and the mixed postman graphs. They differ in language and in the numbers after a link.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from arcgis_route.instances.lines import line_error, read_lines

_FORBIDDEN = 99_999_999
_LARGEST_NUMBER = 10**12

# A kind of link is (is required, is an arc).
_Kind = tuple[bool, bool]
_COUNTS: dict[str, _Kind] = {
    **dict.fromkeys(("ARISTAS_REQ", "EDGES_REQ", "REQ_EDGES"), (True, False)),
    **dict.fromkeys(("ARISTAS_NOREQ", "EDGES_NOREQ", "NOREQ_EDGES"), (False, False)),
    "REQ_ARCS": (True, True),
    "NOREQ_ARCS": (False, True),
}
_LISTS: dict[str, _Kind] = {
    **dict.fromkeys(("LISTA_ARISTAS_REQ", "EDGE_REQ_LIST", "LIST_REQ_EDGES"), (True, False)),
    **dict.fromkeys(("LISTA_ARISTAS_NOREQ", "EDGE_NOREQ_LIST", "LIST_NOREQ_EDGES"), (False, False)),
    "LIST_REQ_ARCS": (True, True),
    "LIST_NOREQ_ARCS": (False, True),
}
_SETTINGS = {
    **{"VERTICES": "nodes", "NODES": "nodes", "CAPACIDAD": "capacity", "CAPACITY": "capacity"},
    **{"DEPOSITO": "depot", "DEPOT": "depot", "DUMPING_COST": "route_cost"},
}
_LINK = re.compile(
    r"\(\s*(?P<tail>\d+)\s*,\s*(?P<head>\d+)\s*\)\s*(?:serv_cost\s+(?P<service>\d+)\s+)?"
    r"(?:trav_cost|coste?)\s+(?P<forward>\d+)(?:\s+(?P<backward>\d+))?(?:\s+demanda?\s+(?P<demand>\d+))?",
    re.ASCII | re.IGNORECASE,
)


class Link(NamedTuple):
    tail: int
    head: int
    forward: int | None  # the cost of passing; None where that direction is forbidden
    backward: int | None
    service: int | None  # None: serving costs the same as passing
    demand: int | None
    required: bool
    line: int


@dataclass(frozen=True)
class ArcFile:
    path: Path
    links: list[Link]
    capacity: int | None  # None: one postman tour
    depot: int | None
    route_cost: int


def read_arc_file(path: Path) -> ArcFile:
    lines = read_lines(path)
    settings: dict[str, tuple[int, int]] = {}  # the value and its line
    promised: dict[_Kind, tuple[int, int]] = {}
    links: dict[_Kind, list[Link]] = {}
    kind = None
    for number, line in enumerate(lines, 1):
        key, colon, value = (part.strip() for part in line.partition(":"))
        key = key.upper()
        if key.startswith("COORDENADAS"):
            break
        if not line.strip("-= \t\x1a"):
            continue
        if key in _LISTS:
            kind = _LISTS[key]
        elif key in _COUNTS:
            promised[_COUNTS[key]] = _whole(path, number, value), number
        elif key in _SETTINGS:
            settings[_SETTINGS[key]] = _whole(path, number, value), number
        elif kind and (line.startswith("(") or not colon):
            links.setdefault(kind, []).append(_link(path, number, line, kind))
        elif line.startswith("(") or not colon:
            raise line_error(
                path,
                number,
                f"{line[:40]!r} is no header line, and no list of links has begun. `solve` reads research "
                "instances such as gdb, egl, Lpr and Golden's; for streets use `meters` or `collect`.",
            )
    _check_counts(path, len(lines), promised, links)
    ordered = sorted((link for group in links.values() for link in group), key=lambda link: link.line)
    _check_settings(path, len(lines), settings, ordered)
    values = {name: value for name, (value, _) in settings.items()}
    return ArcFile(path, ordered, values.get("capacity"), values.get("depot"), values.get("route_cost", 0))


def _whole(path: Path, line: int, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text):
        raise line_error(path, line, f"{text[:40]!r} must be a whole number from 0 up to {_LARGEST_NUMBER:,}.")
    return int(text)


def _link(path: Path, line: int, text: str, kind: _Kind) -> Link:
    found = _LINK.fullmatch(text)
    if not found:
        raise line_error(
            path, line, f"{text[:60]!r} is not a link. Write it as '( 1, 2) cost 13 demand 1', in whole numbers."
        )
    numbers = {name: _whole(path, line, value) for name, value in found.groupdict().items() if value}
    required, is_arc = kind
    costs = numbers["forward"], _FORBIDDEN if is_arc else numbers.get("backward", numbers["forward"])
    forward, backward = (cost if cost < _FORBIDDEN else None for cost in costs)
    service, demand = numbers.get("service"), numbers.get("demand")
    return Link(numbers["tail"], numbers["head"], forward, backward, service, demand, required, line)


def _check_counts(path: Path, end: int, promised: dict[_Kind, tuple[int, int]], links: dict[_Kind, list[Link]]) -> None:
    if not promised:
        raise line_error(path, end, "the file ends without saying how many links it has. Is it empty or cut short?")
    for kind in sorted(promised.keys() | links.keys(), reverse=True):
        (count, line), found = promised.get(kind, (0, 1)), links.get(kind, [])
        if len(found) != count:
            what = f"{'required' if kind[0] else 'other'} {'arcs' if kind[1] else 'edges'}"
            raise line_error(
                path,
                found[-1].line if found else end,
                f"the list ends after {len(found)} {what}, but line {line} promises {count}. "
                "The file is cut short, or the count needs correcting.",
            )


def _check_settings(path: Path, end: int, settings: dict[str, tuple[int, int]], links: list[Link]) -> None:
    required = [link for link in links if link.required]
    if not required:
        raise line_error(path, end, "no link is required, so there is nothing to plan.")
    if "capacity" in settings or any(link.demand is not None for link in required):
        for name in ("capacity", "depot"):
            if name not in settings:
                raise line_error(path, end, f"the file ends with no {name.upper()} line. Add one, or copy it again.")
        if not settings["capacity"][0]:
            raise line_error(path, settings["capacity"][1], "the capacity must be above 0.")
        if bare := next((link for link in required if link.demand is None), None):
            raise line_error(path, bare.line, "a required link needs a demand.")
    if "nodes" in settings:
        count = settings["nodes"][0]
        if stray := next((link for link in links if max(link.tail, link.head) > count), None):
            raise line_error(path, stray.line, f"node {max(stray[:2])} is beyond the header's {count} nodes.")
    if "depot" in settings and not any(settings["depot"][0] in link[:2] for link in links):
        raise line_error(path, settings["depot"][1], f"the depot, node {settings['depot'][0]}, is on no link.")
