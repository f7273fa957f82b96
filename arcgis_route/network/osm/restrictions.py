"""Turn restriction relations -> forbidden sequences of arcs."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from arcgis_route.network.osm.access import mode_keys
from arcgis_route.network.osm.extract import Relation, Tags
from arcgis_route.network.osm.segments import Part
from arcgis_route.network.osm.tag_values import conditions, listed
from arcgis_route.network.street_network import ArcPath
from arcgis_route.request.travel import Travel


class Manoeuvre(NamedTuple):
    """Coming from node `before`, along the `via` nodes, on to any node in `after`."""

    before: int
    via: list[int]
    after: list[int]
    is_only: bool


def restriction_kinds(tags: Tags, travel: Travel) -> list[str] | None:
    """The rules that bind this vehicle, such as no_left_turn; None if the relation states no rule."""
    if not any(key.startswith("restriction") for key in tags):
        return None
    modes = mode_keys(travel)[:-1]
    exempt = set(listed(tags.get("except", "").replace(",", ";")))
    # "Except motorcar" frees cars alone, while a ban on motorcars is meant for trucks too.
    if exempt & (set(modes) - ({"motorcar"} if travel.is_heavy else set())):
        return []
    if tags["type"].partition(":")[2] not in ("", *modes) and tags["type"] != "restriction":
        return []
    kinds = []
    for key in ("restriction", *(f"restriction:{mode}" for mode in modes)):
        kinds += listed(tags.get(key, ""))
        kinds += [value for value, _ in conditions(tags.get(f"{key}:conditional", ""))]
    binding = [kind for kind in kinds if kind.startswith(("no_", "only_"))]
    if kinds and not binding and not set(kinds) <= {"none", "give_way", "stop"}:
        return None
    return [kind for kind in binding if not kind.endswith("_on_red")]


def manoeuvres(
    relation: Relation, is_only: bool, nodes_of: Callable[[int], list[int] | None], alias: dict[int, int]
) -> list[Manoeuvre]:
    """Follow the members from end to end; nothing comes back if they are missing or do not join."""
    ways = defaultdict(list)
    for member in relation.members:
        if member.kind == "w" and (nodes := nodes_of(member.ref)):
            ways[member.role].append(nodes)
        elif member.kind == "w" and member.role == "via":
            return []
    via_nodes = [alias.get(m.ref, m.ref) for m in relation.members if m.kind == "n" and m.role == "via"]
    found = []
    for source in ways["from"]:
        for approach in _leaving(source, None):
            via = _chain(approach[0], ways["via"])
            if via is None or not (ways["via"] or via == via_nodes):
                continue
            if after := [onward[1] for target in ways["to"] for onward in _leaving(target, via[-1])]:
                found.append(Manoeuvre(approach[1], via, after, is_only))
    return found


def _leaving(nodes: list[int], start: int | None) -> list[list[int]]:
    """The way as walked from each of its ends that is `start` (None: from both)."""
    return [walk for walk in (nodes, nodes[::-1]) if len(walk) > 1 and start in (None, walk[0])]


def _chain(start: int, ways: list[list[int]]) -> list[int] | None:
    path, left = [start], list(ways)
    while left:
        way = next((way for way in left if _leaving(way, path[-1])), None)
        if way is None:
            return None
        left.remove(way)
        path += _leaving(way, path[-1])[0][1:]
    return path


def banned_paths(rules: list[Manoeuvre], parts: list[Part], closed_nodes: set[int]) -> tuple[ArcPath, ...]:
    """Arcs are matched by their nodes, so a rule also binds a second way drawn over the first."""
    wanted = {node for rule in rules for node in rule.via} - closed_nodes
    leaving: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)
    arriving: dict[tuple[int, int], list[int]] = defaultdict(list)
    for index, part in enumerate(parts):
        if part.nodes[0] in wanted or part.nodes[-1] in wanted:
            for arc, walk in ((2 * index, part), (2 * index + 1, part.reversed())):
                if walk.passage.forward and walk.nodes[0] in wanted:
                    leaving[walk.nodes[0]].append((arc, walk.nodes))
                if walk.passage.forward:
                    arriving[walk.nodes[-2], walk.nodes[-1]].append(arc)

    def follow(rule: Manoeuvre, path: ArcPath, rest: list[int]) -> Iterator[ArcPath]:
        for arc, nodes in leaving[rest[0]]:
            if len(rest) == 1:
                if (nodes[1] in rule.after) != rule.is_only:
                    yield (*path, arc)
            elif nodes == rest[: len(nodes)]:
                yield from follow(rule, (*path, arc), rest[len(nodes) - 1 :])
            elif rule.is_only:
                yield (*path, arc)

    paths = {p for rule in rules for arc in arriving[rule.before, rule.via[0]] for p in follow(rule, (arc,), rule.via)}
    return tuple(sorted(paths))
