import math

import pytest

from arcgis_route.plan.directions.phrases import PHRASES
from tests.town import Town, collect, latlon, meters


def said(plan, **style):
    return plan.directions(**style)["instruction"].tolist()


@pytest.fixture(scope="module")
def block():
    """A one-way ring, with side streets so that each corner is a choice."""
    town = Town()
    town.way((0, 0), (120, 0), (240, 0), name="Ash", oneway="yes")
    town.way((240, 0), (240, 100), name="Birch", oneway="yes")
    town.way((240, 100), (0, 100), (0, 0), oneway="yes")
    for corner, end in (((120, 0), (120, -50)), ((240, 0), (300, 0)), ((240, 100), (240, 150))):
        town.way(corner, end, highway="service")
    for x in (10, 110, 130, 230):
        town.house((x, -10), "Ash", x)
    return collect(town.load(), demand="addresses", sides="each", dump=latlon(240, 100), unload_time=10)


def test_segments_are_merged_and_the_figures_run_on(block):
    assert said(block) == [
        "Head east on Ash, collect the right side for 240 m",
        "Turn left onto Birch, drive 100 m",
        "Unload at the dump: 60 kg",
        "Head west on an unnamed street, drive 340 m",
        "End of the route",
    ]
    cues = block.directions()
    assert cues["at_m"].round().tolist() == [0, 240, 340, 340, 680]
    assert cues["at_s"][3] - cues["at_s"][2] == pytest.approx(600)
    assert cues["at_s"].iloc[-1] == block.summary["totals"]["duration_s"] and cues["points"].tolist() == [4, 0, 0, 0, 0]


def test_languages_and_units(block):
    assert said(block, lang="pt")[1] == "Vire à esquerda em Birch, percorra 100 m"
    assert said(block, lang="es")[0] == "Diríjase al este por Ash, recoja el lado derecho durante 240 m"
    assert said(block, units="us")[1:4] == [
        "Turn left onto Birch, drive 330 ft",
        "Unload at the dump: 132 lb",
        "Head west on an unnamed street, drive 0.21 mi",
    ]


def test_translations_have_the_same_blanks():
    def blanks(lang):
        return {key: sorted(part.split("}")[0] for part in text.split("{")[1:]) for key, text in PHRASES[lang].items()}

    assert blanks("en") == blanks("pt") == blanks("es")


@pytest.mark.parametrize(("side", "there", "back"), [("right", 3, 1), ("left", 1, 3)])
def test_roundabout_exits_are_counted(side, there, back):
    """A one-way road that only leads in, and a driveway, are no exits."""
    town = Town()
    ring = [(round(20 * math.cos(k * math.pi / 4)), round(20 * math.sin(k * math.pi / 4))) for k in range(9)]
    town.way(*(ring if side == "right" else ring[::-1]), junction="roundabout")
    for name, (x, y) in {"East": (1, 0), "North": (0, 1), "West": (-1, 0), "South": (0, -1)}.items():
        town.way((20 * x, 20 * y), (220 * x, 220 * y), name=name)
    town.way((100, 100), ring[1], oneway="yes")
    town.way(ring[7], (50, -50), highway="service", service="driveway")
    town.house((-120, 10), "West")
    lines = said(collect(town.load(driving_side=side), depot=(0, -220), demand="addresses"))
    assert lines[1].startswith(f"At the roundabout take exit {there} onto West")
    assert lines[-2] == f"At the roundabout take exit {back} onto South, drive {[230, 290][back > 1]} m"


def test_forks_and_dead_ends():
    town = Town()
    town.way((0, 0), (0, 100), name="Stem")
    town.way((0, 100), (-25, 200), name="Left")
    town.way((0, 100), (25, 200), name="Right")
    town.house((20, 150), "Right")
    assert [line.split(",")[0] for line in said(collect(town.load(), demand="addresses"))] == [
        "Head north on Stem",
        "Keep right onto Right",
        "Turn around at the end of Right",
        "Go straight onto Stem",
        "End of the route",
    ]


def test_a_corner_of_one_street_is_a_turn_only_where_there_is_a_choice():
    town = Town()
    town.way((0, 0), (0, 100), (100, 100), (100, 200), name="Crook")
    town.way((100, 100), (200, 100), highway="footway")
    assert said(meters(town.load(travel="walk"), start=latlon(0, 0))) == [
        "Head north on Crook, read both sides for 200 m",
        "Turn left to stay on Crook, read both sides for 100 m",
        "End of the route",
    ]


def test_cues_cover_real_routes_and_hide_no_change_of_street(helsinki_plan):
    cues, steps = helsinki_plan.directions(), helsinki_plan.steps
    assert len(cues) < 0.7 * len(steps)
    for name in ("length_m", "duration_s", "load", "points"):
        assert cues.groupby("route")[name].sum().tolist() == pytest.approx(helsinki_plan.routes[name].tolist(), abs=0.5)
    moving = cues[cues["turn"] != "end"].rename(columns={"name": "said", "side": "told"})
    joined = steps.merge(moving[["route", "seq", "said", "told", "turn"]].fillna(""), how="left").ffill()
    joined = joined[joined["turn"] != "roundabout"]
    assert (joined["name"] == joined["said"]).all()
    assert (joined["told"] == joined["side"])[joined["action"] == "service"].all()


def test_a_ramp_names_its_destination_and_a_street_that_turns_is_stayed_on():
    town = Town()
    town.way((0, 0), (100, 0), (100, 100), name="Bent")
    town.way((100, 0), (400, 0), name="Other")
    town.way((100, 100), (200, 200), highway="primary_link")
    town.way((200, 200), (500, 200), name="Goal")
    town.house((400, 209), "Goal")
    said = "\n".join(collect(town.load(), demand="addresses").directions()["instruction"])
    assert "Turn left to stay on Bent" in said and "onto the ramp to Goal" in said


def test_a_side_street_marks_where_the_service_begins_and_ends():
    town = Town()
    town.way((0, 0), (300, 0), (500, 0), (900, 0), name="Long Road")
    town.way((300, 0), (300, 90), name="Ash Close")
    town.way((500, 90), (500, 0), name="Elm Close", oneway="yes")
    town.house((400, -8), "Long Road")
    plan = collect(town.load(), demand="addresses", sides="each", end=latlon(900, 0))
    assert said(plan)[:3] == [
        "Head east on Long Road, drive 300 m, as far as Ash Close",
        "Continue on Long Road, collect the right side for 200 m, as far as Elm Close",
        "Continue on Long Road, drive 400 m",
    ]
