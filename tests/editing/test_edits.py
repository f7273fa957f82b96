"""What each edit does."""

import json
import threading

import pytest
import shapely

import arcgis_route as ar
from arcgis_route.api.editing import Control
from tests.editing.plans import passes, segment_between, served, shown_walks, walks
from tests.town import Town, follows, lonlat, meters


def route(session, name):
    return next(each for each in session.view().routes if each.name == name)


@pytest.fixture
def line(tmp_path):
    """Six blocks of 100 m in a row, which take 80 s each on foot: three for each of two readers."""
    town = Town()
    for x in range(0, 600, 100):
        town.way((x, 0), (x + 100, 0), name=f"Block {x}")
    session = ar.open_session(meters(ar.load_network(town.save(tmp_path / "line.osm"), travel="walk"), crews=2))
    west, east = sorted(session.view().routes, key=lambda each: session.steps(each.name).total_bounds[0])
    return session, west.name, east.name


def test_a_preview_tells_the_hours_that_the_move_then_gives(line):
    session, west, east = line
    block = segment_between(session, (200, 0), (300, 0))
    before = session.view()
    preview = session.preview(block)
    assert session.view() == before
    foretold = [(each.route, round(each.duration_s / 80, 1)) for each in preview.sources + preview.offers]
    assert foretold == [(west, 2), (east, 4), (None, 1)]

    edit = session.move(block, to=east)
    assert (edit.label, sorted(edit.routes)) == (f"Move 1 segment to {east}", ["R1", "R2"])
    assert route(session, east).duration_s == preview.offers[0].duration_s
    assert route(session, east).placed_m == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize("is_released", [False, True])
def test_placed_work_stays_through_a_search_until_it_is_released(line, is_released):
    session, west, east = line
    far_end = segment_between(session, (0, 0), (100, 0))
    session.move([far_end, segment_between(session, (500, 0), (600, 0))], to=east)
    if is_released:
        session.release([far_end])
    session.improve(iterations=2000)
    assert (far_end in served(session.steps(west))) == is_released


def test_routes_come_and_go(line):
    session, west, east = line
    session.move(served(session.steps(west))[:1])
    assert [each.name for each in session.view().routes] == ["R1", "R2", "R3"]
    session.move(served(session.steps(west)), name=" Maria ")
    session.rename("R3", "Zé")
    session.lock(east)
    before = shown_walks(session)[east]
    session.dissolve("Zé")
    plan = session.plan()
    assert plan.routes["route"].tolist() == [east, "Maria"]
    assert walks(plan)[east] == before and len(served(plan.steps, "Maria")) == 3


def test_a_point_takes_its_street_along(plans):
    session = plans.open("houses")
    points = session.points()
    row = points.index[points["route"] == "R1"][0]
    session.move(points=[row], to="R2")
    after = session.plan().points
    is_on_that_street = points["segment"] == points["segment"][row]
    assert is_on_that_street.sum() == 2 and set(after["route"][is_on_that_street]) == {"R2"}
    assert after["route"][~is_on_that_street].equals(points["route"][~is_on_that_street])


def test_one_kerb_can_move_alone(plans):
    session = plans.open("trips")
    street = segment_between(session, (0, 0), (100, 0))
    name = session.move(street, side="left").routes[-1]
    assert served(session.steps(name)) == [street] and passes(session)[street] == 2
    assert session.plan().summary["edits"]["placed"] == {name: [[street, "left"]]}


def test_an_overloaded_truck_is_shown_and_never_saved(plans):
    session = plans.open("trucks")
    work = served(session.steps("R2"))[:-1]
    assert session.preview(work, to="R1").offers[0].broken == ("capacity",)
    session.move(work, to="R1")
    assert route(session, "R1").broken == ("capacity",)
    with pytest.raises(ar.CheckError, match=r"R1 carries .* and its truck holds 800 kg"):
        session.plan()
    session.release()
    session.improve(iterations=3000)
    assert session.plan().routes["load"].max() <= 800


def test_a_truck_that_can_unload_makes_more_trips(plans):
    session = plans.open("trips")
    before = route(session, "R1")
    session.move(served(session.steps("R2")), to="R1")
    after = route(session, "R1")
    assert after.trips > before.trips and after.fullest_trip <= 300 and not after.broken
    assert (session.stops("R1")["kind"] == "dump").sum() == after.trips


def test_no_more_trucks_go_out_than_there_are(plans):
    session = plans.open("fleet")
    for _ in range(2):
        session.move(served(session.steps("R1"))[:1])
    for each in session.view().routes:
        session.set_vehicle(each.name, "large")
    with pytest.raises(ar.CheckError, match="routes need a Large, and the fleet has 2"):
        session.plan()


def test_polygons_and_days_follow_the_work(plans):
    session = plans.open("sectors")
    giver = next(each for each in session.view().routes if each.day == "mon").name
    taker = next(each for each in session.view().routes if each.day == "tue").name
    street = served(session.steps(giver))[0]
    session.move(street, to=taker)
    session.set_day(giver, "Tue")
    plan = session.plan()
    step = plan.steps[(plan.steps["segment"] == street) & (plan.steps["action"] == "service")].iloc[0]
    for sectors in (plan.sectors, session.sectors()):
        holder = sectors[sectors.contains(step.geometry.centroid)]
        assert holder[["sector", "day_name"]].to_numpy().tolist() == [[taker, "tue"]]
    assert step["day"] == 2 and plan.sectors.set_index("sector")["day_name"][giver] == "tue"


def test_corrections_are_obeyed_even_by_a_locked_route(plans):
    session = plans.open("trucks")
    one_way = segment_between(session, (300, 200), (400, 200))
    closed = segment_between(session, (0, 300), (0, 400))
    for each in session.view().routes:
        session.lock(each.name)
    assert session.reverse(one_way).notes[0].startswith("Locked, but altered to obey the corrections")
    assert "100 m more of street cannot be served." in session.close(closed, "Roadworks").notes
    session.ban_turn(segment_between(session, (0, 0), (100, 0)), segment_between(session, (100, 0), (100, 100)))

    plan = session.plan()
    assert follows(plan, (400, 200), (300, 200)) and not follows(plan, (300, 200), (400, 200))
    assert not follows(plan, (0, 0), (100, 0), (100, 100)) and closed not in set(plan.steps["segment"])
    assert plan.unserved.set_index("segment")["reason"][closed].endswith("(drawn by hand, row 2): Roadworks")
    assert plan.corrections["rule"].tolist() == ["one-way", "closed", "no-turn"]

    session.reverse(one_way)
    session.remove_correction(2)
    plan = session.plan()
    assert follows(plan, (300, 200), (400, 200)) and closed in served(plan.steps)


def test_a_correction_alters_only_the_routes_that_it_must(plans):
    session = plans.open("readers")
    before = shown_walks(session)
    users = {name: set(session.steps(name)["segment"]) for name in before}
    street = min(users["R1"] - users["R2"] - users["R3"])
    line = session.streets().set_index("segment").geometry[street]
    assert session.correct("Closed", json.loads(shapely.to_geojson(line))).routes == ["R1"]
    assert [name for name, walk in shown_walks(session).items() if walk != before[name]] == ["R1"]


def test_another_thread_can_stop_a_search_and_see_its_routes(plans):
    session = plans.open("readers")
    session.lock("R2")
    control = Control()
    search = threading.Thread(target=session.improve, kwargs={"time_limit": 600, "control": control}, daemon=True)
    control.stop()
    search.start()
    search.join(60)
    assert not search.is_alive() and session.view().undo == "Improve"

    control = Control()
    session.improve(time_limit=2, control=control, progress=lambda _: control.sketch() and control.stop())
    sketch = control.sketch()
    assert sorted(each.name for each in sketch.routes) == ["R1", "R2", "R3"]
    assert sum(len(each.lines) for each in sketch.routes) == passes(session).total()


def test_a_journal_is_replayed_whole_or_not_at_all(plans):
    session = plans.open("readers")
    journal = [session.lock("R1"), session.dissolve("R2"), session.undo()]
    other = plans.open("readers")
    for damaged in ([journal[0], journal[2]], [journal[0], journal[1].model_dump_json()[:-9]]):
        with pytest.raises(ar.InputError):
            other.replay(damaged)
        assert not other.view().is_edited
    other.replay(edit.model_dump(mode="json") for edit in journal)
    assert other.redo().after == journal[1].after

    saved_after_the_dissolve = ar.open_session(other.plan())
    saved_after_the_dissolve.replay(journal[2:])
    assert shown_walks(saved_after_the_dissolve) == shown_walks(session)


def test_a_faulty_edit_is_refused_with_its_cause(plans):
    session = plans.open("trucks")
    session.lock("R1")
    locked, free = (served(session.steps(name))[0] for name in ("R1", "R2"))
    island = segment_between(session, (700, 0), (800, 0))
    corner = segment_between(session, (0, 0), (100, 0))
    far_off = shapely.Point(lonlat(5000, 5000))
    before = session.view()
    for edit, cause in [
        (lambda: session.move("w0", to="R2"), "no segment w0"),
        (lambda: session.move(free, to="R9"), "no route R9. The routes are R1, R2"),
        (lambda: session.move(free, to="R1"), "R1 is locked"),
        (lambda: session.move(locked, to="R2"), "R1 is locked, and serves some of that"),
        (lambda: session.preview(locked), "R1 is locked"),
        (lambda: session.move(island, to="R2"), "None of that has work within reach"),
        (lambda: session.move(points=[-1], to="R2"), "no point -1"),
        (lambda: session.move(free, side="north"), "no side"),
        (lambda: session.move(free, name="r2"), "already a route r2"),
        (lambda: session.rename("R2", "a\nb"), "on one line"),
        (lambda: session.dissolve("R1"), "R1 is locked"),
        (lambda: session.resequence("R1"), "R1 is locked"),
        (lambda: session.improve(time_limit=-1), "time-limit"),
        (lambda: session.set_day("R2", "mon"), "no service days"),
        (lambda: session.set_vehicle("R2", "Large"), "no trucks to choose from"),
        (lambda: session.correct("clsed", far_off), "Did you mean closed"),
        (lambda: session.correct("closed", far_off), "matches nothing: no street is within 20 m"),
        (lambda: session.correct("closed", {"type": "Line"}), "shape cannot be read"),
        (lambda: session.correct("one-way", far_off), "cannot be a point"),
        (lambda: session.reverse(corner), "is two-way"),
        (lambda: session.ban_turn(corner, island), "do not meet"),
        (lambda: session.remove_correction(1), "no row 1"),
        (session.redo, "no edit to redo"),
    ]:
        with pytest.raises(ar.InputError, match=cause):
            edit()
    assert session.view() == before
