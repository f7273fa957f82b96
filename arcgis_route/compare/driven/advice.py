"""The rates that were measured, as sentences for whoever makes the next plan."""

from collections.abc import Iterator
from typing import Any

from arcgis_route.base.options import flag
from arcgis_route.base.wording import counted

_WORTH_CHANGING = 0.1


def advice(rates: dict[str, Any], speed_corrections: int) -> Iterator[str]:
    options = {keyword: rate for keyword, rate in rates.items() if keyword != "travel_time"}
    if changes := [_change(keyword, rate) for keyword, rate in options.items() if _differs(rate)]:
        yield f"For truer hours, make the next plan with {', '.join(changes)}."
    elif options:
        yield "The crews worked at the plan's rates, to within a tenth."
    if (travel := rates.get("travel_time")) and _differs(travel):
        more_or_less = "more" if travel["real"] > 1 else "less"
        yield f"Travel between the work took {abs(travel['real'] - 1):.0%} {more_or_less} time than planned."
    if speed_corrections:
        yield (
            f"speeds.geojson has the measured speed of {counted(speed_corrections, 'segment')} on which travel was "
            "clearly faster or slower than planned. Give it to the next plan as --corrections."
        )


def _differs(rate: dict[str, float]) -> bool:
    return abs(rate["real"] - rate["planned"]) > _WORTH_CHANGING * rate["planned"]


def _change(keyword: str, rate: dict[str, float]) -> str:
    if keyword == "unload_time":
        return f"{flag(keyword)} {rate['real'] / 60:.0f}min (it had {rate['planned'] / 60:g})"
    return f"{flag(keyword)} {rate['real']:g} (it had {rate['planned']:g})"
