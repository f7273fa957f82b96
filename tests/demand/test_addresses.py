import random

import pandas as pd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.demand.points.address_book import AddressBook
from arcgis_route.demand.points.row_addresses import RowAddress
from tests.layers import layer
from tests.town import Town, latlon, lonlat, meters, metres

NAMES = [
    "Elm Street",
    "Elm Street Extension",
    "Oak Circle",
    "Ash Terrace",
    "Ash Trail",
    "Fir Bl",
    "West 34th Street",
    "Acorn Park Drive",
    "Lewis and Clark Road",
    "Rua São João",
    "Calle 5",
    "9 de Julio",
    "Broadway",
]


@pytest.fixture(scope="module")
def network():
    """Parallel streets with a house at 60. Cross Avenue joins them, and Bow Lane meets Elm Street twice."""
    town = Town()
    for row, name in enumerate(NAMES):
        town.way((0, row * 100), (200, row * 100), (400, row * 100), name=name)
        town.house((60, row * 100 + 5), name, 60)
    town.way(*[(0, row * 100) for row in range(len(NAMES))], name="Cross Avenue")
    town.way((200, 0), (300, -80), (400, 0), name="Bow Lane")
    for x, city, postcode in ((1000, "Millbrook", "52000"), (2000, "Oak Park", "52999")):
        town.node((x, 5), addr__housenumber=1, addr__street="High Street", addr__city=city, addr__postcode=postcode)
    return town.load(travel="walk")


@pytest.fixture(scope="module")
def book(network):
    return AddressBook(network, None)


def whole(text):
    return RowAddress("", "", "", text, "", "", "")


def place(network, match):
    spot = network.plane.to_degrees(shapely.points([match.xy]))[0]
    return metres(spot.x, spot.y)


@pytest.mark.parametrize(
    ("street", "texts"),
    [
        (
            "Elm Street",
            "60 Elm St Millbrook|60 ELM ST MILLBROOK IA 52000|60 Elm St Hartford CT|60 Elm St North Andover",
        ),
        ("Elm Street", "60 Elm St 2B|60 Elm St Lot 7|60 Elm St Rear|60 Elm St#4|60 Elm St C|60 Elm St (side door)"),
        ("Elm Street", "Flat 2, 60 Elm St|Apt 2B 60 Elm St|2/60 Elm St|60/2 Elm St|Unit 99/60 Elm St|#2 60 Elm St"),
        ("Elm Street", "60 Apt 2 Elm St|60 B Elm St|60 #2 Elm St|60 1/2 Elm St|Rose Cottage, 60 Elm St|60, Elm St"),
        ("Elm Street", "60 Elm St & Cross Ave|60 Elm St\nMillbrook|60 Elm St Oak Park|60 Elm St 2nd Floor"),
        ("Elm Street", "2-60 Elm St|12b-60 Elm St|60-2 Elm St|60-62 Elm St|Elm St 60-104"),
        ("Elm Street Extension", "60 Elm St Ext|60 Elm St Ext Millbrook"),
        ("Oak Circle", "60 Oak Cr|60 OAK CI|60 Oak|60 Oak Cr Millbrook"),
        ("Fir Bl", "60 Fir Boulevard|60 Fir Bl"),
        ("West 34th Street", "60 W 34 St|60 34th St W|60 W 34th St 12"),
        ("Lewis and Clark Road", "60 Lewis and Clark Rd|60 Lewis & Clark Rd"),
        ("Rua São João", "R. Sao Joao, 60|Rua São João 60 apto 3|Rua São João 60 - Centro|Rua São João nº 60, 90010"),
        ("Calle 5", "Calle 5 60|Calle 5 #60"),
        ("9 de Julio", "9 de Julio 60"),
        ("Broadway", "60 Broadway Newtown|60 Broadway Springfield MA 01101|60 Broadway 2B"),
    ],
)
def test_ways_of_writing_one_address(book, street, texts):
    for text in texts.split("|"):
        match = book.find(whole(text))
        assert (match.street, match.how) == (street, "address"), text


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("60 Elm Ave Millbrook", "not found by that name"),
        ("60 Elm St N", "not found by that name"),
        ("60 Elm St St", "not found by that name"),
        ("60 Elm Street Station Road", "not found by that name"),
        ("60 Oak Hill", "not found by that name"),
        ("60 Oak Ct", "not found by that name"),
        ("60 Acorn Dr", "not found by that name"),
        ("60 Broadway Terrace", "not found by that name"),
        ("60 Rua Sao Joao Batista", "not found by that name"),
        ("60 Ash Tr", "several places"),
        ("Elm St Lot 60", "no street with a house number"),
        ("Rua Sao Joao 200 apto 60", "house number is not"),
        ("60 Bow Lane", "has its street, but no house numbers"),
        ("Elm St & Oak Cir", "do not meet"),
        ("Elm St & Bow Ln", "meet in several places"),
        ("Elm St & Nowhere Rd", "one of the streets of its corner"),
    ],
)
def test_no_false_match_and_a_true_reason(book, text, reason):
    match = book.find(whole(text))
    assert match.xy is None and reason in match.reason


@pytest.mark.parametrize(
    ("text", "spot"),
    [
        ("1 High St Oak Park", (2000, 5)),
        ("1 High St, Millbrook", (1000, 5)),
        ("High Street 1, 52999", (2000, 5)),
        ("Oak Cir & Cross Ave", (0, 200)),
        ("Cross/Oak", (0, 200)),
        ("NE corner of Cross Ave and Lewis and Clark Rd", (0, 800)),
        ("W 34 St at Cross Ave Millbrook", (0, 600)),
        ("Calle 5 y Cross Ave, Millbrook", (0, 1000)),
    ],
)
def test_towns_and_corners(network, book, text, spot):
    assert place(network, book.find(whole(text))) == spot


def test_a_corner_needs_no_house_numbers():
    streets = layer(((0, 0), (100, 0)), ((100, 0), (100, 100)), NAME=["Elm St", "Oak Ave"])
    bins = pd.DataFrame({"street": ["Oak Ave", "Elm St"], "cross street": ["Elm St", "Oak Ave"]})
    plan = meters(ar.load_network(streets, travel="walk"), points=bins, demand=None)
    plan.check()
    assert plan.points["located_by"].tolist() == ["corner", "corner"]
    assert plan.points["segment"].str[:2].tolist() == ["f2", "f1"]
    assert plan.points.geometry[0].coords[0] == pytest.approx(lonlat(100, 0))


def test_a_row_with_a_position_goes_to_its_street_despite_a_town(network):
    lat, lon = latlon(5, 220)
    points = pd.DataFrame({"lat": [lat], "lon": [lon], "address": "2 Oak Cir Millbrook"})
    assert meters(network, points=points, demand=None).points["distance_m"][0] == pytest.approx(20, abs=0.2)


def test_any_text_gives_a_place_or_a_reason(book):
    numbers = ["60", "0", "2B", "1/2", "1.250", "9" * 40]
    pieces = [*NAMES, *numbers, "apt", "lot", "nº", "de", "St", "Cr", "and", *"#&/,.-(N²½٣ßİ\0\n\t"]
    draw = random.Random(15)

    def text():
        return draw.choice(["", " ", ", "]).join(draw.choices(pieces, k=draw.randrange(8)))

    for _ in range(1500):
        for row in (whole(text()), RowAddress(*(draw.choice(["", text()]) for _ in RowAddress._fields))):
            match = book.find(row)
            assert (match.xy is None) == bool(match.reason), row


@pytest.mark.parametrize("piece", ["1", "1 ", "a ", "a & ", "1,", " ", "apt ", "1 de ", "Yew St "])
def test_a_huge_cell_is_read_only_at_its_start(book, piece):
    """Were the work to grow with the square of the length, this would never end."""
    text = piece * 50_000
    assert len(whole(text).readings()) < 400
    assert book.find(whole(text)).reason
    assert book.find(RowAddress(text, "60", "", "", "", "", "")).reason
