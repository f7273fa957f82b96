"""Fields are found by their names and values, and published schemas by their tables."""

import pytest

import arcgis_route as ar
from tests.layers import layer, square
from tests.network.test_layers import directions, islands
from tests.town import collect, meters

ABCD = list("ABCD")


def read(streets, column, **options):
    return ar.load_network(streets, **options).segments[column].tolist()


@pytest.mark.parametrize(
    ("fields", "highways", "ways"),
    [
        (
            {
                "NOM_1_G": ABCD,
                "NATURE": ["Route à 1 chaussée", "Route à 2 chaussées", "Rond-point", "Escalier"],
                "IMPORTANCE": [5, 3, 5, 6],
                "SENS": ["Sens inverse", "Double sens", "Sens direct", "Sans objet"],
            },
            "residential secondary residential",
            "backward both forward",
        ),
        (
            {
                "STT_NAAM": ABCD,
                "RIJRICHTNG": list("HTOB"),
                "BST_CODE": ["HR", "HR", "ERF", "FP"],
                "WEGBEHSRT": list("RGGG"),
            },
            "motorway residential living_street",
            "forward backward both",
        ),
        (
            {
                "LINEAR_NAME_FULL": ABCD,
                "ONEWAY_DIR_CODE": [-1, 0, 1, 0],
                "FEATURE_CODE_DESC": ["Laneway", "Major Arterial Ramp", "Collector", "Major Railway"],
            },
            "service primary_link tertiary",
            "backward both forward",
        ),
        (
            {
                "name_1": ABCD,
                "road_function": ["Motorway", "B Road", "Secondary Access Road", "Local Road"],
                "form_of_way": ["Slip Road", "Single Carriageway", "Single Carriageway", "Guided Busway"],
            },
            "motorway_link secondary service",
            "both both both",
        ),
        (
            {"TLID": range(4), "FULLNAME": ABCD, "MTFCC": ["S1400", "S1640", "S1500", "H3010"]},
            "residential service track",
            "both both both",
        ),
        (
            {
                "osm_id": range(4),
                "name": ABCD,
                "fclass": ["unknown", "track_grade2", "primary", "busway"],
                "oneway": list("FTFF"),
            },
            "road track primary",
            "forward backward forward",
        ),
    ],
    ids=["bd-topo", "nwb", "toronto", "os", "tiger", "geofabrik"],
)
def test_published_schemas(fields, highways, ways):
    network = ar.load_network(square(**fields))
    assert network.segments["name"].tolist() == list("ABC")
    assert network.segments["highway"].tolist() == highways.split()
    assert directions(network) == ways.split()


@pytest.mark.parametrize(
    ("fields", "names"),
    [
        (
            {
                "St_PreDir": ["North", "", "", ""],
                "St_PreTyp": ["", "", "Avenue", ""],
                "St_PreSep": ["", "", "of the", ""],
                "St_Name": ["Oak", "Saint James", "Pines", "Oak"],
                "St_PosTyp": ["Street", "Street", "", "Court"],
                "St_PosDir": ["", "", "", "West"],
            },
            ["North Oak Street", "Saint James Street", "Avenue of the Pines", "Oak Court West"],
        ),
        ({"NAME": ["Oak"] * 4, "RD_NAME": ["Oak Dr", "Oak Ct"] * 2}, ["Oak Dr", "Oak Ct"] * 2),
        ({"NAME": ["Oak"] * 4, "ROAD_TYPE": ["Trail", "St"] * 2}, ["Oak Trail", "Oak St"] * 2),
        ({"FULLNAME": ["N Oak St"] * 4, "PREDIR": ["North"] * 4, "ST_TYPE": ["Street"] * 4}, ["N Oak St"] * 4),
        ({"STREET": [11, 12, 13, 14], "NOME": ["Augusta"] * 4, "TIPO_LOGRADOURO": ["Rua"] * 4}, ["Rua Augusta"] * 4),
    ],
)
def test_names_are_put_together(fields, names):
    assert read(square(**fields), "name") == names


def test_a_class_and_a_direction_are_found_by_their_values():
    streets = square(CLASS=[1, 2, 3, 4], FC_DESC=["Local", "Freeway", "Stairs", "Local"], CAR_FLOW=["FT", "B"] * 2)
    network = ar.load_network(streets)
    assert network.segments["highway"].tolist() == ["residential", "motorway", "residential"]
    assert directions(network) == ["forward", "both", "both"]


def test_a_missing_field_gets_a_warning_that_names_the_likely_ones():
    streets = square(FUNC_CODE=[7, 7, 7, 1], FLOW_CD=list("xxxy"))
    notes = " ".join(ar.load_network(streets).notes)
    assert "served as a street. It may be FUNC_CODE (7, 1)" in notes
    assert "two-way. It may be FLOW_CD (x, y)" in notes
    for options in ({"travel": "walk"}, {"fields": {"class": "none", "oneway": "none"}}):
        assert not any("field was found" in note for note in ar.load_network(streets, **options).notes)


def test_a_denied_word_is_no_class():
    streets = square(CLASS=["Non-Freeway", "NonArterial Street", "Not Ramp", "Secondary Access Road"])
    assert read(streets, "highway") == ["residential"] * 3 + ["service"]
    assert read(streets, "role") == ["street"] * 4


def test_a_hint_cannot_be_pasted_as_it_stands():
    streets = square(ONEWAY=list("XBBB"))
    with pytest.raises(ar.InputError, match="--oneway-values X=MEANING"):
        ar.load_network(streets)
    with pytest.raises(ar.InputError, match="a value means forward"):
        ar.load_network(streets, oneway_values="X=MEANING")


@pytest.mark.parametrize("fields", [{"JURISDICTION": ["City", "PVT", "Non-Private", ""]}, {"PRIVATE": list("NYNN")}])
def test_private_streets_are_closed_unless_asked_for(fields):
    streets = square(CLASS=["Collector"] * 4, **fields)
    assert [bool(reason) for reason in read(streets, "closed")] == [False, True, False, False]
    assert not any(read(streets, "closed", private_roads=True))


def test_streets_that_are_not_built_are_left_out():
    assert read(square(name=ABCD, STATUS=["Open", "Proposed", "Open", "Not built"]), "name") == ["A", "C"]


def test_speeds_are_in_the_unit_of_the_country():
    in_brazil = square(SpeedLimit=[25] * 4)
    in_kansas = in_brazil.set_geometry(in_brazil.translate(-47, 39))
    assert read(in_brazil, "speed_kmh") == [25] * 4
    assert read(in_kansas, "speed_kmh") == pytest.approx([40.2] * 4, abs=0.1)
    assert read(in_kansas, "speed_kmh", fields={"speed": "SpeedLimit"}) == [25] * 4


def test_customers_are_a_count_and_not_a_weight():
    network = ar.load_network(square(HOUSEHOLDS=[30, 0, 10, 0]))
    totals = collect(network, demand=None, kg_per_point=10, seconds_per_point=100, capacity=250).summary["totals"]
    assert totals["load"] == pytest.approx(400, abs=0.1)
    assert 4000 < totals["duration_s"] < 5000

    both = square(CUSTOMERS=[3] * 4, KG=[100] * 4)
    assert collect(ar.load_network(both), demand=None).summary["totals"]["load"] == pytest.approx(400, abs=0.1)
    plan = meters(ar.load_network(both, travel="walk"), demand=None, seconds_per_point=10)
    assert plan.summary["totals"]["duration_s"] == pytest.approx(320 + 120, abs=1)


def test_kilograms_are_not_taken_for_meters_to_read():
    network = ar.load_network(square(KG=[100] * 4), travel="walk")
    assert network.segments["demand"].isna().all()
    assert any("KG is a weight" in note for note in network.notes)
    named = ar.load_network(square(KG=[100] * 4), travel="walk", fields={"demand": "KG"})
    assert named.segments["demand"].tolist() == [100] * 4


WHOLE = [((0, 0), (100, 0), (200, 0))]
HALVES = [((0, 0), (100, 0)), ((100, 0), (200, 0))]
ACROSS = [((100, -90), (100, 0), (100, 90))]
ACROSS_IN_HALVES = [((100, -90), (100, 0)), ((100, 0), (100, 90))]


@pytest.mark.parametrize("motorway", [WHOLE, HALVES])
@pytest.mark.parametrize(
    ("others", "road_class", "parts"),
    [
        (ACROSS, "Local", 2),
        (ACROSS_IN_HALVES, "Local", 2),
        (ACROSS_IN_HALVES, "Ramp", 2),
        (ACROSS_IN_HALVES, "Freeway", 2),
        ([((100, 0), (100, 90))], "Local", 2),
        ([((100, 0), (180, 20))], "Ramp", 1),
        ([((200, -90), (200, 90))], "Local", 1),
    ],
)
def test_a_motorway_meets_only_ramps_and_the_street_that_it_ends_on(motorway, others, road_class, parts):
    streets = layer(*motorway, *others, CLASS=["Freeway"] * len(motorway) + [road_class] * len(others))
    assert islands(ar.load_network(streets)) == parts
    assert islands(ar.load_network(streets, class_values={"Freeway": "trunk", "Ramp": "trunk"})) == 1
