"""Plans on random mixed graphs with restrictions, judged from the drawing alone."""

import heapq
import math
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import arcgis_route as ar
from tests.town import Town, collect, latlon, meters, metres, walks

DEPOT = (0, 0)


class Drawing:
    def __init__(self, links, rules):
        self.town, self.links, self.arcs, self.banned = Town(), list(links), set(), set()
        ids = {}
        for (a, b), oneway in links.items():
            ids[a, b] = ids[b, a] = self.town.way(a, b, oneway=oneway, name=f"{a}{b}", maxspeed=10)
            self.arcs |= {"yes": {(a, b)}, "-1": {(b, a)}, "no": {(a, b), (b, a)}}[oneway]
        for kind, path in rules:
            ways = [ids[pair] for pair in pairwise(path)]
            self.town.restrict(kind, ways[0], ways[1:-1] or path[1], ways[-1])
            if kind.startswith("no_"):
                self.banned.add(path)
            else:
                for end in range(2, len(path)):
                    self.banned |= {(*path[:end], b) for a, b in self.arcs if a == path[end - 1] and b != path[end]}

    def allows(self, walk):
        """Whether the last step is legal after those before it."""
        return walk[-2:] in self.arcs and walk[-3:] not in self.banned and walk[-4:] not in self.banned

    def shortest_tour_m(self, required):
        """Dijkstra over the last three vertices and the streets covered so far."""
        queue, seen = [(0, (DEPOT,), frozenset())], set()
        while queue:
            length, walk, covered = heapq.heappop(queue)
            if walk[-1] == DEPOT and covered == required:
                return length
            if (walk, covered) not in seen:
                seen.add((walk, covered))
                for a, b in self.arcs:
                    if a == walk[-1] and self.allows((*walk, b)):
                        more = covered | ({frozenset((a, b))} & required)
                        heapq.heappush(queue, (length + math.dist(a, b), (*walk, b)[-3:], more))
        return math.inf


@st.composite
def drawings(draw, columns, rows):
    xs, ys = [0, 100, 250, 320][:columns], [0, 130, 200][:rows]
    pairs = [((a, y), (b, y)) for y in ys for a, b in pairwise(xs)]
    pairs += [((x, a), (x, b)) for x in xs for a, b in pairwise(ys)]
    kinds = st.sampled_from(["no", "no", "no", "yes", "-1", None])
    links = {pair: kind for pair in pairs if (kind := "no" if pair == pairs[0] else draw(kinds))}
    steps = [*links, *(pair[::-1] for pair in links)]
    rules = []
    for _ in range(draw(st.integers(0, 4))):
        path = draw(st.sampled_from(steps))
        for _ in range(draw(st.integers(1, 2))):
            path += (draw(st.sampled_from([b for a, b in steps if a == path[-1]])),)
        if len(path) == 3 or len(set(path)) == 4:
            rules.append((draw(st.sampled_from(["no_left_turn", "no_u_turn", "only_straight_on"])), path))
    return Drawing(links, rules)


def plan_if_any(job, *arguments, **options):
    try:
        return job(*arguments, **options)
    except ar.NoPlanError as error:
        assert "both entered and left" in str(error) or "kerb" in str(error)
        assume(False)


def streets(table):
    return [frozenset(metres(*xy) for xy in line.coords) for line in table.geometry]


@settings(max_examples=25)
@given(drawings(4, 3), st.sampled_from(["avoid", "dead-ends", "allow"]), st.booleans())
def test_plans_are_legal_and_account_for_every_street(drawing, u_turns, is_closed):
    network = drawing.town.load(u_turns=u_turns)
    plan = plan_if_any(collect, network, capacity=300) if is_closed else plan_if_any(meters, network, crews=1)
    nodes = drawing.town.nodes
    for walk in walks(plan):
        walk = tuple(vertex for vertex in walk if vertex in nodes)
        assert all(drawing.allows(walk[:end]) for end in range(2, len(walk) + 1))
        assert walk[0] == walk[-1] or not is_closed
    lengths = Counter()
    for table in (plan.steps.query("action == 'service'"), plan.unserved):
        lengths.update(table.groupby("name")["length_m"].sum().to_dict())
    assert lengths == pytest.approx({f"{a}{b}": math.dist(a, b) for a, b in drawing.links}, abs=0.1)
    assert plan.routes["load"].max() <= 300


@settings(max_examples=25)
@given(drawings(3, 2))
def test_tiny_tours_match_brute_force(drawing):
    plan = plan_if_any(collect, drawing.town.load(u_turns="allow", turn_delays=False))
    assume(walks(plan)[0][0] == DEPOT)
    served = frozenset(streets(plan.steps.query("action == 'service'")))
    assert plan.summary["totals"]["length_m"] == pytest.approx(drawing.shortest_tour_m(served), abs=1)
    if not drawing.banned:  # then a street is out of reach only if no tour at all can take it in
        assert all(drawing.shortest_tour_m(frozenset([street])) == math.inf for street in streets(plan.unserved))


@settings(max_examples=25)
@given(
    drawings(4, 3),
    st.sampled_from(["avoid", "dead-ends", "allow"]),
    st.sampled_from(["right", "left"]),
    st.sampled_from([0, 110, 400]),
    st.booleans(),
    st.lists(st.tuples(st.integers(0, 320), st.integers(0, 200)), max_size=12),
)
def test_no_option_for_drivers_loses_work(drawing, u_turns, side, pull_out, one_arm, houses):
    for x, y in houses:
        drawing.town.house((x + 0.5, y + 0.5))
    network = drawing.town.load(u_turns=u_turns, driving_side=side)
    options = {"demand": "addresses" if houses else "length", "one_arm": one_arm, "iterations": 200}
    plan = plan_if_any(collect, network, pull_out=pull_out, **options)  # which has passed its check
    assume(plan)
    assert plan.summary["totals"]["load"] >= plan.pull_outs["load"][plan.pull_outs["route"].notna()].sum() - 0.01
    if houses:
        assert plan.summary["totals"]["load"] == 15 * plan.points["route"].notna().sum()
    else:
        accounted = [plan.steps[plan.steps["action"] == "service"], plan.unserved, plan.pull_outs]
        assert {name for table in accounted for name in table["name"]} == set(network.segments["name"])
    reversals = sum(
        a == c and b != DEPOT for walk in walks(plan) for a, b, c in zip(walk, walk[1:], walk[2:], strict=False)
    )
    assert len(plan.turn_arounds) == reversals or plan.summary["start"] != list(latlon(*DEPOT))
