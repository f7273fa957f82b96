"""Read turn restriction relations, and find the paths of arcs that they forbid."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from arcgis_route.network.osm.access import traveller_keys
from arcgis_route.network.osm.extract import NODE, WAY, Extract, Relation, Tags, is_restriction
from arcgis_route.network.osm.segments import DistinctNodes, Part
from arcgis_route.network.osm.tag_values import listed, possible_values
from arcgis_route.network.street_network import ArcPath
from arcgis_route.request.travel import Travel

_HARMLESS_KINDS = {"none", "give_way", "stop"}  # values of `restriction` that forbid nothing


class Manoeuvre(NamedTuple):
    """Coming from node `before`, along the `via` nodes, on to any node in `after`."""

    before: int
    via: list[int]
    after: list[int]
    is_only: bool  # it is the only one allowed from `before`; otherwise it is forbidden


class Restrictions(NamedTuple):
    """An extract's turn restrictions, as far as they bind the traveller."""

    manoeuvres: list[Manoeuvre]
    obeyed: int  # the number of relations that the manoeuvres come from
    broken: int  # the number that state no rule, or whose members are missing or do not join


class _Arc(NamedTuple):
    number: int
    nodes: list[int]  # in the order of travel


def read_restrictions(extract: Extract, distinct: DistinctNodes, travel: Travel) -> Restrictions:
    """Turn each restriction relation into manoeuvres. They bind only drivers."""
    manoeuvres = []
    obeyed = 0
    broken = 0
    for _, relation in sorted(extract.relations.items()):
        if not travel.drives or not is_restriction(relation.tags):
            continue
        kinds = _binding_kinds(relation.tags, travel)
        if kinds is None:
            broken += 1
        elif kinds:
            found: list[Manoeuvre] = []
            for is_only in sorted({kind.startswith("only_") for kind in kinds}):
                found += _manoeuvres(relation, is_only, distinct)
            if found:
                obeyed += 1
                manoeuvres += found
            else:
                broken += 1
    return Restrictions(manoeuvres, obeyed, broken)


def _binding_kinds(tags: Tags, travel: Travel) -> list[str] | None:
    """The rules that bind this vehicle, such as no_left_turn; None if the relation states no rule."""
    if not any(key.startswith("restriction") for key in tags):
        return None
    if _is_exempt(tags, travel):
        return []
    kinds = possible_values(tags, "restriction")
    for vehicle in traveller_keys(travel):
        kinds += possible_values(tags, f"restriction:{vehicle}")
    binding = [kind for kind in kinds if kind.startswith(("no_", "only_"))]
    if not binding and not set(kinds) <= _HARMLESS_KINDS:
        return None
    return [kind for kind in binding if not kind.endswith("_on_red")]


def _is_exempt(tags: Tags, travel: Travel) -> bool:
    """Whether the relation excepts this vehicle, or is meant for another kind, as with type=restriction:bus."""
    vehicles = traveller_keys(travel)
    excepted = set(listed(tags.get("except", "").replace(",", ";")))
    if travel.is_heavy:
        # "Except motorcar" frees cars alone, while a ban on motorcars is meant for trucks too.
        excepted.discard("motorcar")
    _, _, meant_for = tags["type"].partition(":")
    is_for_others = meant_for not in ("", *vehicles)
    return is_for_others or not excepted.isdisjoint(vehicles)


def _manoeuvres(relation: Relation, is_only: bool, distinct: DistinctNodes) -> list[Manoeuvre]:
    """Follow the members from end to end; nothing comes back if they are missing or do not join."""
    ways: dict[str, list[list[int]]] = defaultdict(list)  # by role, each as its nodes
    via_nodes = []
    for member in relation.members:
        if member.kind == NODE and member.role == "via":
            via_nodes.append(distinct.node(member.ref))
        elif member.kind == WAY:
            nodes = distinct.of_way(member.ref)
            if nodes:
                ways[member.role].append(nodes)
            elif member.role == "via":
                return []

    found = []
    for source in ways["from"]:
        for backwards in _from_each_end(source):
            junction, before = backwards[:2]
            via = _chain(junction, ways["via"])
            if via is None or (not ways["via"] and via != via_nodes):
                continue
            after = [onward[1] for target in ways["to"] for onward in _leaving(target, via[-1])]
            if after:
                found.append(Manoeuvre(before, via, after, is_only))
    return found


def _from_each_end(nodes: list[int]) -> list[list[int]]:
    """A way's nodes in both orders. A way of one node leads nowhere."""
    return [nodes, nodes[::-1]] if len(nodes) > 1 else []


def _leaving(nodes: list[int], start: int) -> list[list[int]]:
    """A way's nodes in each order that begins at `start`."""
    return [walk for walk in _from_each_end(nodes) if walk[0] == start]


def _chain(start: int, ways: list[list[int]]) -> list[int] | None:
    """The nodes of all these ways laid end to end from `start`, or None if they do not join."""
    path = [start]
    unused = list(ways)
    while unused:
        way = next((way for way in unused if _leaving(way, path[-1])), None)
        if way is None:
            return None
        unused.remove(way)
        walk = _leaving(way, path[-1])[0]
        path += walk[1:]
    return path


def banned_paths(manoeuvres: list[Manoeuvre], parts: list[Part], closed_nodes: set[int]) -> tuple[ArcPath, ...]:
    """The paths that the manoeuvres forbid, where part i is segment i.

    Arcs are matched by their nodes, so a rule also binds a second way drawn over the first.
    """
    via_nodes = {node for manoeuvre in manoeuvres for node in manoeuvre.via} - closed_nodes
    leaving: dict[int, list[_Arc]] = defaultdict(list)  # by the first node
    arriving: dict[tuple[int, int], list[int]] = defaultdict(list)  # by the last two nodes
    for arc in _open_arcs_at(via_nodes, parts):
        if arc.nodes[0] in via_nodes:
            leaving[arc.nodes[0]].append(arc)
        arriving[arc.nodes[-2], arc.nodes[-1]].append(arc.number)

    def forbidden(manoeuvre: Manoeuvre, path: ArcPath, ahead: list[int]) -> Iterator[ArcPath]:
        """The forbidden continuations of a path that has come to the first of the via nodes `ahead`."""
        for arc in leaving[ahead[0]]:
            longer = (*path, arc.number)
            if len(ahead) == 1:
                completes = arc.nodes[1] in manoeuvre.after
                is_forbidden = not completes if manoeuvre.is_only else completes
                if is_forbidden:
                    yield longer
            elif arc.nodes == ahead[: len(arc.nodes)]:
                yield from forbidden(manoeuvre, longer, ahead[len(arc.nodes) - 1 :])
            elif manoeuvre.is_only:
                yield longer

    paths: set[ArcPath] = set()
    for manoeuvre in manoeuvres:
        for first_arc in arriving[manoeuvre.before, manoeuvre.via[0]]:
            paths.update(forbidden(manoeuvre, (first_arc,), manoeuvre.via))
    return tuple(sorted(paths))


def _open_arcs_at(nodes: set[int], parts: list[Part]) -> Iterator[_Arc]:
    """The open arcs that start or end at one of these nodes."""
    for segment, part in enumerate(parts):
        if part.nodes[0] in nodes or part.nodes[-1] in nodes:
            if part.passage.forward:
                yield _Arc(2 * segment, part.nodes)
            if part.passage.backward:
                yield _Arc(2 * segment + 1, part.nodes[::-1])
