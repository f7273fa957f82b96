"""Read tags for each size of truck and each hour of a real day.

The network holds all that some truck may use at some time in the shift. Its limits say who may not, and when.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from arcgis_route.base.clock import ALWAYS, Hours
from arcgis_route.network.osm.extract import Extract, Tags
from arcgis_route.network.osm.hours import Period, hours_on
from arcgis_route.network.osm.in_force import CONDITIONAL
from arcgis_route.network.osm.old_hours import with_conditions
from arcgis_route.network.osm.restrictions import Manoeuvre, Restrictions, banned_paths, read_restrictions
from arcgis_route.network.osm.rules import WayReading, read_way
from arcgis_route.network.osm.segments import DistinctNodes, Part
from arcgis_route.network.osm.tag_values import conditionals
from arcgis_route.network.osm.use import Use, node_use
from arcgis_route.network.outing import ONE_WAY_REASON, TURN_REASON, Limit, LimitKind, LimitLog, Outing
from arcgis_route.network.street_network import ArcPath
from arcgis_route.request.travel import Travel

_AND = re.compile(" and ", re.IGNORECASE)


class _Case(NamedTuple):
    """One type of truck, at a time when no rule changes."""

    truck: str
    travel: Travel
    period: Period
    hours: Hours
    is_in_shift: bool


class _Ban(NamedTuple):
    truck: str
    hours: Hours
    reason: str


class OutingRules:
    """Reads ways, nodes and turn restrictions for an outing, and remembers what binds only in some cases."""

    def __init__(self, outing: Outing) -> None:
        self.has_clock = outing.has_clock
        self._outing = outing
        self._cases_of = cache(self._find_cases)
        self._way_bans: dict[int, tuple[list[_Ban], list[_Ban]]] = {}  # as drawn, and against that
        self._node_bans: dict[int, list[_Ban]] = {}
        self._turn_bans: dict[tuple[_Ban, ...], list[Manoeuvre]] = defaultdict(list)

    def way(self, way_id: int, tags: Tags) -> WayReading:
        readings = [(case, read_way(tags, case.travel, case.period)) for case in self._cases(tags)]
        in_shift = [reading for case, reading in readings if case.is_in_shift]
        passages = [reading.passage for reading in in_shift if reading.passage and not reading.passage.closed]
        if not passages:
            return in_shift[0]
        passage = passages[0]._replace(
            forward=any(each.forward for each in passages),
            backward=any(each.backward for each in passages),
            local_only=any(each.local_only for each in passages),
        )
        along = list(_way_bans(readings, "forward")) if passage.forward else []
        against = list(_way_bans(readings, "backward")) if passage.backward else []
        if along or against:
            self._way_bans[way_id] = (along, against)
        return WayReading(passage, any(reading.unclear for reading in in_shift))

    def node(self, node: int, tags: Tags) -> Use:
        uses = [(case, node_use(tags, case.travel, case.period)) for case in self._cases(tags)]
        in_shift = [use for case, use in uses if case.is_in_shift]
        open_uses = [use for use in in_shift if not use.closed]
        if not open_uses:
            return in_shift[0]
        if bans := [_Ban(case.truck, case.hours, use.closed) for case, use in uses if use.closed]:
            self._node_bans[node] = bans
        return open_uses[0]._replace(local=any(use.local for use in open_uses))

    def restrictions(self, extract: Extract, distinct: DistinctNodes) -> Restrictions:
        """The turn restrictions that bind every truck all through the shift.

        So do those via ways, if they bind any truck at any time in it: a limit holds only a single turn.
        """
        lasting = []
        obeyed = 0
        broken = 0
        part_time = []
        off_hours = []
        for number, relation in sorted(extract.relations.items()):
            alone = Extract(relations={number: relation})
            cases = self._cases(with_conditions(relation.tags))
            found = [read_restrictions(alone, distinct, case.travel, case.period) for case in cases]
            obeyed += max(each.obeyed for each in found)
            broken += max(each.broken for each in found)
            part_time += [own for each in found for own in each.part_time][:1]
            off_hours += [own for each in found for own in each.off_hours][:1]
            manoeuvres = [manoeuvre for each in found for manoeuvre in each.manoeuvres]
            for manoeuvre in [each for at, each in enumerate(manoeuvres) if each not in manoeuvres[:at]]:
                bound = [case for case, each in zip(cases, found, strict=True) if manoeuvre in each.manoeuvres]
                in_shift = [case in bound for case in cases if case.is_in_shift]
                if all(in_shift) or (any(in_shift) and len(manoeuvre.via) > 1):
                    lasting.append(manoeuvre)
                elif len(manoeuvre.via) == 1:
                    self._turn_bans[tuple(_Ban(case.truck, case.hours, TURN_REASON) for case in bound)].append(
                        manoeuvre
                    )
        return Restrictions(lasting, obeyed, broken, part_time, off_hours)

    def limit_nodes(self, distinct: DistinctNodes) -> set[int]:
        """The nodes at which a segment must end, so that each limit holds on whole arcs."""
        ways = [distinct.of_way(way_id) for way_id in self._way_bans]
        way_ends = {node for nodes in ways for node in nodes[:1] + nodes[-1:]}
        junctions = {manoeuvre.via[0] for manoeuvres in self._turn_bans.values() for manoeuvre in manoeuvres}
        return way_ends | junctions | set(map(distinct.node, self._node_bans))

    def limits(self, parts: list[Part], distinct: DistinctNodes, closed_nodes: set[int]) -> tuple[Limit, ...]:
        """The limits of all that has been read, where part i is segment i."""
        log = LimitLog(self._outing)
        for path, bans in [*self._on_ways(parts), *self._at_nodes(parts, distinct), *self._turns(parts, closed_nodes)]:
            for ban in bans:
                log.add(Limit(LimitKind.CLOSED, path, ban.reason), ban.truck, ban.hours)
        return log.limits()

    def _on_ways(self, parts: list[Part]) -> Iterator[tuple[ArcPath, list[_Ban]]]:
        for segment, part in enumerate(parts):
            way_id = int(part.segment.removeprefix("w").rpartition("-")[0])
            for arc, bans in enumerate(self._way_bans.get(way_id, ()), 2 * segment):
                yield (arc,), bans

    def _at_nodes(self, parts: list[Part], distinct: DistinctNodes) -> Iterator[tuple[ArcPath, list[_Ban]]]:
        bans_at = {distinct.node(node): bans for node, bans in self._node_bans.items()}
        leaving = defaultdict(list)
        for segment, part in enumerate(parts):
            for arc, node in enumerate((part.nodes[0], part.nodes[-1]), 2 * segment):
                if node in bans_at:
                    leaving[node].append(arc)
        for node, arcs in leaving.items():
            yield from (((behind ^ 1, ahead), bans_at[node]) for behind in arcs for ahead in arcs if behind != ahead)

    def _turns(self, parts: list[Part], closed_nodes: set[int]) -> Iterator[tuple[ArcPath, list[_Ban]]]:
        for bans, manoeuvres in self._turn_bans.items():
            yield from ((path, list(bans)) for path in banned_paths(manoeuvres, parts, closed_nodes))

    def _cases(self, tags: Tags) -> list[_Case]:
        return self._cases_of(tuple(text for key, text in tags.items() if key.endswith(CONDITIONAL)))

    def _find_cases(self, conditional_tags: tuple[str, ...]) -> list[_Case]:
        outing = self._outing
        if not outing.has_clock or not conditional_tags:
            period = Period.of(outing.days, outing.shift)
            return [_Case(name, travel, period, ALWAYS, is_in_shift=True) for name, travel in outing.travellers]
        clauses = [clause for text in conditional_tags for clause in conditionals(text)]
        conditions = [part for clause in clauses for part in _AND.split(clause.condition)]
        cases = []
        for day in outing.days:
            changes = [time for condition in conditions for span in hours_on(condition, day) for time in span]
            for stint in outing.stints(day, changes):
                period = Period.of((day,), stint.span)
                cases += [_Case(*each, period, (stint.span,), stint.is_in_shift) for each in outing.travellers]
        return cases


def _way_bans(readings: list[tuple[_Case, WayReading]], direction: str) -> Iterator[_Ban]:
    for case, reading in readings:
        passage = reading.passage or reading.left_out
        assert passage  # whether a way is a road at all depends on neither the truck nor the hour
        if passage.closed or not getattr(passage, direction):
            yield _Ban(case.truck, case.hours, passage.closed or ONE_WAY_REASON)
