import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcgis_route.network.osm.rules import read_way
from arcgis_route.network.osm.tag_values import conditionals, kmh, metres, tonnes
from arcgis_route.network.osm.use import node_use
from arcgis_route.request.travel import Travel

SIGNS = "no yes none delivery private -1 @ @ ( ) ; , | - : + / [ ] ' \" . > <= AND weight length wet 24/7 off"
TIMES = "Mo Fr Su PH Jan Feb Dec week easter sunset days 0 1 29 31 53 999 2026 9999 00:00 07:30 24:00 48:00"
ODD = "t lbs ft m 2026-02-30 1,000 \u0663 \u00b2 \x00"
WORDS = [*SIGNS.split(), *TIMES.split(), *ODD.split(), *[" "] * 10]
TEXTS = st.lists(st.sampled_from(WORDS), max_size=12).map("".join) | st.text(max_size=20)
KEYS = st.tuples(
    st.sampled_from(["access", "hgv", "foot", "oneway", "maxweight", "maxheight", "width", "locked", "barrier"]),
    st.sampled_from(["", ":lanes", ":forward", ":hgv"]),
    st.sampled_from(["", ":conditional"]),
).map("".join)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7,5", 7.5),
        ("7.500 t", 7.5),
        ("3.500 kg", 3.5),
        ("3500", 3.5),
        ("10,000 lbs", 4.536),
        ("5 Tons", 4.536),
        ("12 tonnes; 7.5", 7.5),
        ("heavy", None),
    ],
)
def test_weights(text, expected):
    assert tonnes(text) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10 feet", 3.048),
        ("10 ft 6 in", 3.2),
        ("10'-6\"", 3.2),
        ("10\u2032 6\u2033", 3.2),
        ("126 in", 3.2),
        ("3,2 Metres", 3.2),
        ("3m20", 3.2),
        ("320", 3.2),
        ("3 t", None),
    ],
)
def test_sizes(text, expected):
    assert metres(text) == pytest.approx(expected, abs=0.001)


def test_a_semicolon_inside_a_condition_does_not_end_it():
    expected = [("no", "Mo 08:00-09:00; Sa"), ("yes", "weight<5 AND Su")]
    assert conditionals("No @ (Mo 08:00-09:00; Sa); yes @ (weight<5) AND (Su)") == expected
    assert conditionals("no@Mo 08:00-09:00; Sa;yes@weight<5 AND Su") == expected


@given(TEXTS)
def test_any_text_is_a_measure_or_none(text):
    assert all(measure is None or 0 <= measure < 1e50 for measure in (tonnes(text), metres(text), kmh(text)))


@settings(max_examples=200)
@given(st.dictionaries(KEYS, TEXTS | TEXTS.map("no @ {}".format), max_size=3), st.sampled_from(["drive", "walk"]))
def test_any_tags_give_a_street_that_is_open_or_has_a_reason(tags, travel):
    passage = read_way({"highway": "residential", **tags}, Travel(travel=travel)).passage
    assert bool(passage.closed) != (passage.forward or passage.backward)
    node_use(tags, Travel(travel=travel))


@pytest.mark.parametrize("piece", ["1", " ", "1 ", "(", ";", "a", "1'", "Mo,", "Mo;"])
def test_a_very_long_value_is_read_in_one_pass(piece):
    """A parser that backtracks would not come back from this."""
    text = piece * 10_000 + "!"
    tags = {"highway": "residential", "maxheight": text, "maxweight": text, "hgv:conditional": f"no @ {text}"}
    assert read_way(tags, Travel()).unclear
