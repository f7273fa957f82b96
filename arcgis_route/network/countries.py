"""The country at a position, found offline by way of its time zone."""

from importlib.resources import files
from typing import NamedTuple

# The ISO 3166 codes of the countries and territories where traffic keeps left.
_LEFT_HAND_BY_REGION = {
    "Africa": "BW KE LS MU MW MZ NA SC SH SZ TZ UG ZA ZM ZW",
    "Americas": "AG AI BB BM BS DM FK GD GS GY JM KN KY LC MS SR TC TT VC VG VI",
    "Asia": "BD BN BT HK ID IN JP LK MO MV MY NP PK SG TH TL",
    "Europe": "CY GB GG IE IM JE MT",
    "Oceania": "AU CC CK CX FJ KI NF NR NU NZ PG PN SB TK TO TV WS",
}
LEFT_HAND_COUNTRIES = frozenset(code for codes in _LEFT_HAND_BY_REGION.values() for code in codes.split())


class Country(NamedTuple):
    """A country or a territory."""

    code: str
    name: str


def country_at(longitude: float, latitude: float) -> Country | None:
    """None on the high seas."""
    import tzfpy  # it loads the outlines of all zones, and most areas show their side without it

    zone = tzfpy.get_tz(longitude, latitude)
    code = next((row[0] for row in _rows("zone.tab") if row[2] == zone), None)
    if code is None:
        return None
    if code == "TH" and _is_beyond_laos(longitude, latitude):
        code = "VN"
    return Country(code, next(row[1] for row in _rows("iso3166.tab") if row[0] == code))


def _is_beyond_laos(longitude: float, latitude: float) -> bool:
    """The north of Vietnam is in Bangkok's zone. Laos lies between the two, so a rough line parts them."""
    return (latitude > 18.6 and longitude > 102) or (latitude > 16.2 and longitude > 105.1)


def _rows(table: str) -> list[list[str]]:
    """The rows of one of the time zone database's tables."""
    text = (files("tzdata") / "zoneinfo" / table).read_text(encoding="utf-8")
    return [line.split("\t") for line in text.splitlines() if line and not line.startswith("#")]
