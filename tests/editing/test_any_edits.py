"""What holds after any sequence of edits, on plans of each kind."""

import random
from contextlib import suppress

import pytest

import arcgis_route as ar
from tests.editing.plans import served, walk, walks

CORRECTIONS = ("close", "reverse", "ban_turn")
KINDS = ("move",) * 5 + ("new", "dissolve", "lock", "lock", "unlock", "resequence", "improve", "undo", "redo")


def make_an_edit(session, kind, draw):
    route = draw.choice(session.view().routes).name
    streets = session.streets()
    if kind in ("move", "new"):
        own = served(session.steps(draw.choice(session.view().routes).name))
        first = draw.randrange(len(own))
        segments = own[first : first + draw.randint(1, 5)]
        return session.move(segments, to=route if kind == "move" else None)
    if kind == "close":
        return session.close(draw.choice(served(session.steps(route))))
    if kind == "reverse":
        return session.reverse(draw.choice([*streets["segment"][streets["forward"] != streets["backward"]], "none"]))
    if kind == "ban_turn":
        segments = session.steps(route)["segment"].tolist()
        at = draw.randrange(len(segments))
        return session.ban_turn(segments[at - 1], segments[at])
    if kind == "improve":
        return session.improve(iterations=300)
    if kind == "resequence":
        return session.resequence(route, iterations=300)
    return getattr(session, kind)(*([] if kind in ("undo", "redo") else [route]))


class Seen:
    def __init__(self, session):
        self.view = session.view()
        steps = {route.name: session.steps(route.name) for route in self.view.routes}
        self.walks = {name: walk(own, name) for name, own in steps.items()}
        self.locked = [route.name for route in self.view.routes if route.is_locked]
        self.placed = {(name, each) for name, own in steps.items() for each in own["segment"][own["placed"]]}
        # A side is that of the direction of travel, and a kerb that of the street as it is drawn.
        self.kerbs = [
            (step.segment, step.side == "both" or (step.side == "left") == (step.direction == "forward"))
            for own in steps.values()
            for step in own[own["action"] == "service"].itertuples()
        ]


def check_work_is_served_once_or_listed(session, seen, passes):
    streets = session.streets()
    listed = set(session.unserved()["segment"])
    assert len(set(seen.kerbs)) == len(seen.kerbs)
    for segment in streets["segment"][streets["has_work"]]:
        assert segment in listed or sum(kerb[0] == segment for kerb in seen.kerbs) == passes


def edit_at_random(plans, name, seed, count):
    draw = random.Random(seed)
    opened = plans.get(name)
    session = plans.open(name)
    first = before = Seen(session)
    journal = []
    for kind in draw.sample([CORRECTIONS[seed % 3], *draw.choices(KINDS, k=count - 1)], count):
        try:
            journal.append(make_an_edit(session, kind, draw).model_dump_json())
        except ar.InputError:
            assert session.view() == before.view
            continue
        after = Seen(session)
        check_work_is_served_once_or_listed(
            session, after, passes=2 if opened.summary["settings"]["sides"] == "each" else 1
        )
        if kind not in (*CORRECTIONS, "undo", "redo"):
            assert all(after.walks[route] == before.walks[route] for route in before.locked)
        if kind in ("improve", "resequence"):
            assert after.placed == before.placed
        before = after

    if before.view.faults:
        with pytest.raises(ar.CheckError):
            session.plan()
    else:
        plan = session.plan()
        assert walks(plan) == before.walks
        for figure in ("duration_s", "length_m", "load", "cost", "turn_arounds", "unserved_m"):
            assert plan.summary["totals"][figure] == pytest.approx(getattr(before.view.totals, figure), abs=0.05)
        reopened = Seen(ar.open_session(plan))
        assert (reopened.walks, reopened.locked, reopened.placed) == (before.walks, before.locked, before.placed)
        assert reopened.view.revision == before.view.revision

    other = plans.open(name)
    other.replay(journal)
    assert other.view() == before.view

    with suppress(ar.InputError):
        while True:
            session.undo()
    assert Seen(session).walks == first.walks == walks(opened)
    assert session.plan().summary == opened.summary


@pytest.mark.parametrize(("name", "seed"), [("readers", 0), ("trips", 1), ("sectors", 2)])
def test_work_is_kept_locks_hold_and_undoing_gives_the_first_plan(plans, name, seed):
    edit_at_random(plans, name, seed, count=10)
