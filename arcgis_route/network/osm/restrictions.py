"""Read turn restriction relations, and find the paths of arcs that they forbid."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from arcgis_route.network.osm.conditions import Situation, own_keys, traveller_keys
from arcgis_route.network.osm.extract import NODE, WAY, Extract, Relation, Tags, is_restriction
from arcgis_route.network.osm.hours import Period
from arcgis_route.network.osm.in_force import CONDITIONAL, Course, deciding, stated, timeline
from arcgis_route.network.osm.old_hours import with_conditions
from arcgis_route.network.osm.segments import DistinctNodes, Part
from arcgis_route.network.osm.tag_values import conditionals, listed
from arcgis_route.network.street_network import ArcPath
from arcgis_route.request.travel import Travel

_BANS = ("no_", "only_")  # how the values of `restriction` begin that forbid something
_HARMLESS_KINDS = {"none", "give_way", "stop"}  # values of `restriction` that forbid nothing


class Manoeuvre(NamedTuple):
    """Coming from node `before`, along the `via` nodes, on to any node in `after`."""

    before: int
    via: list[int]
    after: list[int]
    is_only: bool  # it is the only one allowed from `before`; otherwise it is forbidden
    lifted: timedelta = timedelta()  # for how much of the period the rule does not hold


class Restrictions(NamedTuple):
    """An extract's turn restrictions, as far as they bind the traveller."""

    manoeuvres: list[Manoeuvre]
    obeyed: int  # the number of relations that the manoeuvres come from
    broken: int  # the number that state no rule, or whose members are missing or do not join
    part_time: list[Relation]  # those that bind for only a part of the period
    off_hours: list[Relation]  # those that bind only at other hours of its days


class _Arc(NamedTuple):
    number: int
    nodes: list[int]  # in the order of travel


def read_restrictions(extract: Extract, distinct: DistinctNodes, travel: Travel, period: Period) -> Restrictions:
    """Turn each restriction relation that binds at some time in the period into manoeuvres. They bind only drivers."""
    manoeuvres = []
    obeyed = 0
    broken = 0
    part_time = []
    off_hours = []
    for _, mapped in sorted(extract.relations.items()):
        if not travel.drives or not is_restriction(mapped.tags):
            continue
        relation = mapped._replace(tags=with_conditions(mapped.tags))
        kinds = _binding_kinds(relation.tags, travel, period)
        if kinds is None:
            broken += 1
        elif kinds:
            found = [
                manoeuvre._replace(lifted=lifted)
                for kind, lifted in sorted(kinds.items())
                for manoeuvre in _manoeuvres(relation, kind.startswith("only_"), distinct)
            ]
            if found:
                obeyed += 1
                manoeuvres += found
            else:
                broken += 1
            if any(manoeuvre.lifted for manoeuvre in found):
                part_time.append(relation)
        elif _binds_at_other_hours(relation.tags, travel, period):
            off_hours.append(relation)
    return Restrictions(manoeuvres, obeyed, broken, part_time, off_hours)


def _binding_kinds(tags: Tags, travel: Travel, period: Period) -> dict[str, timedelta] | None:
    """How long each rule that binds this vehicle, such as no_left_turn, is lifted; None if no rule is stated."""
    if not any(key.startswith("restriction") for key in tags):
        return None
    if _is_exempt(tags, travel):
        return {}
    held = timeline(tags, travel, period, partial(_kinds_in_force, tags)).held
    kinds = {kind for in_force in held for kind in in_force}
    binding = [kind for kind in kinds if kind.startswith(_BANS)]
    is_garbled = any(key.endswith(CONDITIONAL) and not conditionals(text) for key, text in tags.items())
    if not binding and (is_garbled or not kinds <= _HARMLESS_KINDS):
        return None
    return {
        kind: sum((length for in_force, length in held.items() if kind not in in_force), timedelta())
        for kind in binding
        if _forbids(kind)
    }


def _binds_at_other_hours(tags: Tags, travel: Travel, period: Period) -> bool:
    other = timeline(tags, travel, period, partial(_kinds_in_force, tags)).other
    kinds = {kind for in_force in other for kind in in_force}
    return any(map(_forbids, kinds)) and not _is_exempt(tags, travel)


def _forbids(kind: str) -> bool:
    return kind.startswith(_BANS) and not kind.endswith("_on_red")


def _kinds_in_force(tags: Tags, situation: Situation) -> frozenset[str]:
    stems = [f"restriction:{vehicle}" for vehicle in traveller_keys(situation.travel)]
    found = deciding(stated(tags, [*stems, "restriction"], situation, Course()))
    return frozenset(kind for each in found for kind in listed(each.value))


def _is_exempt(tags: Tags, travel: Travel) -> bool:
    """Whether the relation excepts this vehicle, or is meant for another kind, as with type=restriction:bus."""
    excepted = set(listed(tags.get("except", "").replace(",", ";")))
    _, _, meant_for = tags["type"].partition(":")
    is_for_others = meant_for not in ("", "conditional", *traveller_keys(travel))
    return is_for_others or not excepted.isdisjoint(own_keys(travel))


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

    Arcs are matched by their nodes, so a rule also binds a second way drawn over the first. A rule that holds for
    a part of the period is kept throughout, the longest first, unless that would leave no way on at any hour.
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

    def is_trapped(path: ArcPath, banned: set[ArcPath]) -> bool:
        """Whether turning round is all that is left at the end of a path."""
        segment, is_backward = divmod(path[-1], 2)
        end = parts[segment].nodes[0 if is_backward else -1]
        return all((*path, arc.number) in banned for arc in leaving[end] if arc.number // 2 != segment)

    paths: set[ArcPath] = set()
    for manoeuvre in sorted(manoeuvres, key=lambda manoeuvre: manoeuvre.lifted):
        for first_arc in arriving[manoeuvre.before, manoeuvre.via[0]]:
            added = set(forbidden(manoeuvre, (first_arc,), manoeuvre.via)) - paths
            paths |= added
            if manoeuvre.lifted and any(is_trapped(path[:-1], paths) for path in added):
                paths -= added
    return tuple(sorted(paths))


def _open_arcs_at(nodes: set[int], parts: list[Part]) -> Iterator[_Arc]:
    """The open arcs that start or end at one of these nodes."""
    for segment, part in enumerate(parts):
        if part.nodes[0] in nodes or part.nodes[-1] in nodes:
            if part.passage.forward:
                yield _Arc(2 * segment, part.nodes)
            if part.passage.backward:
                yield _Arc(2 * segment + 1, part.nodes[::-1])
