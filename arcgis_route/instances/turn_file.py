"""Read one of Lee, Han and Kim's files: one truck on real streets, with dumps, turn costs, volume and weight."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.instances.lines import END_OF_FILE, line_error, read_lines, read_numbers

_NUMBERS_OF_LINK = 6  # before its shape
_LISTS = ("LIST_REQ_EDGES", "LIST_NOREQ_EDGES", "LIST_REQ_ARCS", "LIST_NOREQ_ARCS")

Point = tuple[float, float]


class Street(NamedTuple):
    tail: int
    head: int
    service_time: float
    travel_time: float
    loads: tuple[float, float]  # volume and weight
    shape: list[Point]  # from the tail to the head
    is_two_way: bool
    is_required: bool


@dataclass(frozen=True)
class TurnFile:
    capacities: list[float]  # volume and weight
    longest_day: float
    depot: int
    unload_times: dict[int, float]  # by the dump's node
    turn_times: list[float]  # straight on, right, left and back
    streets: list[Street]


def read_turn_file(path: Path) -> TurnFile:
    """Lines of a key and its values, and then lists of links, each under a heading."""
    head: dict[str, tuple[int, list[str]]] = {}
    streets = []
    counts = dict.fromkeys(_LISTS, 0)
    heading = None
    for line, text in enumerate(read_lines(path), 1):
        cells = text.strip(END_OF_FILE).split()
        if not cells:
            continue
        key = cells[0].upper().rstrip(":")
        if key in _LISTS:
            heading = key
        elif heading:
            streets.append(_street(path, line, cells, heading))
            counts[heading] += 1
        else:
            head[key] = (line, cells[1:])

    def values(key: str, count: int | None) -> list[float]:
        if key not in head or not head[key][1]:
            raise InputError(f"{path} has no {key}. Add that line above the links.")
        numbers = read_numbers(path, *head[key], count)
        if min(numbers) < 0:
            raise line_error(path, head[key][0], f"{key} is negative.")
        return numbers

    for heading, count in counts.items():
        key = heading.removeprefix("LIST_")
        if key in head and values(key, 1) != [count]:
            raise line_error(path, head[key][0], f"the file has {count:,} such links. Is it whole?")
    if not any(street.is_required for street in streets):
        raise InputError(f"{path} has no required links.")
    dumps = [int(node) for node in values("DUMPING_SITES", None)]
    return TurnFile(
        capacities=values("CAPACITY", 2),
        longest_day=values("MAX_DURATION", 1)[0],
        depot=int(values("DEPOT", 1)[0]),
        unload_times=dict(zip(dumps, values("DUMPING_COST", len(dumps)), strict=True)),
        turn_times=values("TURN_PENALTY", 4),
        streets=streets,
    )


def _street(path: Path, line: int, cells: list[str], heading: str) -> Street:
    tail, head, service, travel, volume, weight = read_numbers(path, line, cells, _NUMBERS_OF_LINK)
    if min(service, travel, volume, weight) < 0:
        raise line_error(path, line, "a time or a load is negative.")
    numbers = read_numbers(path, line, " ".join(cells[_NUMBERS_OF_LINK:]).replace(",", " ").split())
    if len(numbers) < 4 or len(numbers) % 2:
        raise line_error(path, line, "the link needs a shape of two points or more, as in '0 0,10 5'.")
    shape = list(zip(numbers[::2], numbers[1::2], strict=True))
    is_two_way = heading.endswith("EDGES")
    return Street(int(tail), int(head), service, travel, (volume, weight), shape, is_two_way, "NOREQ" not in heading)
