"""Cues and figures in a crew's language and units."""

from typing import Any, NamedTuple

from arcgis_route.base.clock import time_text
from arcgis_route.plan.directions.cues import Cue
from arcgis_route.plan.directions.phrases import PHRASES
from arcgis_route.request.style import Style

_EXACT_BELOW = 20  # metres or feet; anything longer is rounded to ten
_SHORT_BELOW = 995  # metres or feet; anything longer would round to 1000
_NEARLY_A_MINUTE_S = 59.9  # a crew that goes on at the minute that it is told is never early
_TWO_DECIMALS_BELOW = 0.995  # kilometres or miles


class Unit(NamedTuple):
    name: str
    size: float  # in metres or kilograms


class _UnitSystem(NamedTuple):
    short: Unit
    long: Unit
    weight: Unit


_UNIT_SYSTEMS = {
    "metric": _UnitSystem(Unit("m", 1.0), Unit("km", 1000.0), Unit("kg", 1.0)),
    "us": _UnitSystem(Unit("ft", 0.3048), Unit("mi", 1609.344), Unit("lb", 0.45359237)),
}


class Voice:
    """Puts one plan's cues and figures into words."""

    def __init__(self, summary: dict[str, Any], style: Style) -> None:
        self.lang = style.lang
        self.words = PHRASES[style.lang]
        self.short, self.long, self.weight = _UNIT_SYSTEMS[style.units]
        work = summary["settings"].get("job", summary["job"])  # sectors are for either meters or collect
        self._verb = self.words[f"verb_{work}"]
        self._travel = self.words[summary["travel"]]

    def number(self, value: float, digits: int = 0) -> str:
        text = f"{value:.{digits}f}"
        return text if self.lang == "en" else text.replace(".", ",")

    def length(self, metres: float) -> str:
        """A cue's length, in the unit and to the precision that suit it."""
        short = metres / self.short.size
        if short < _EXACT_BELOW:
            return f"{max(round(short), 1)} {self.short.name}"
        if short < _SHORT_BELOW:
            return f"{round(short / 10) * 10} {self.short.name}"
        digits = 2 if metres < _TWO_DECIMALS_BELOW * self.long.size else 1
        return self.distance(metres, digits)

    def distance(self, metres: float, digits: int = 1) -> str:
        """In kilometres or miles."""
        return f"{self.number(metres / self.long.size, digits)} {self.long.name}"

    def load(self, kilograms: float) -> str:
        return f"{self.number(kilograms / self.weight.size)} {self.weight.name}"

    def say(self, cue: Cue) -> str:
        """The cue as a sentence."""
        if cue.is_stop:
            return self._stop(cue)
        turn = self._phrase(cue).format(street=self._street(cue), detail=self.words.get(cue.detail, cue.detail))
        sentence = f"{turn}, {self._action(cue)}"
        if cue.as_far_as:
            sentence = f"{sentence}, {self.words['as_far_as'].format(street=cue.as_far_as)}"
        if not cue.on_foot:
            return sentence
        dead_ends = ", ".join(name or self.words["street"] for name in cue.on_foot)
        return f"{sentence}; {self.words['on_foot'].format(streets=dead_ends)}"

    def _phrase(self, cue: Cue) -> str:
        if cue.turn_around:
            return self.words[f"u_turn_{cue.turn_around}"]
        if cue.stays_on_street and cue.manoeuvre in ("left", "right"):
            return self.words[f"stay_{cue.manoeuvre}"]
        return self.words[cue.manoeuvre]

    def _street(self, cue: Cue) -> str:
        if cue.toward:
            return self.words["ramp_toward"].format(street=cue.toward)
        return cue.street or self.words[cue.kind]

    def _stop(self, cue: Cue) -> str:
        detail = f" ({cue.detail})" if cue.detail else ""
        minutes = round(cue.duration_s / 60)
        if cue.turn == "wait":
            until = time_text((cue.clock_s or 0) + cue.duration_s + _NEARLY_A_MINUTE_S)
            wait = self.words["wait"].format(until=until, minutes=max(minutes, 1))
            return f"{wait}: {self.words[f'wait_{cue.reason}']}" if f"wait_{cue.reason}" in self.words else wait
        load = ", ".join(f"{stream} {self.load(kilograms)}" for stream, kilograms in cue.streams) or self.load(cue.load)
        if cue.turn == "dump" and cue.detail and not cue.detail.isdigit():
            return self.words["named_dump"].format(name=cue.detail, load=load)
        sentence = self.words[cue.turn].format(detail=detail, load=load, minutes=minutes)
        return sentence + detail if cue.turn == "end" else sentence

    def _action(self, cue: Cue) -> str:
        """What the crew does after the turn."""
        length = self.length(cue.length_m)
        if not cue.side:
            return self._travel.format(length=length)
        phrase = self.words["serve_ring" if cue.turn == "roundabout" else "serve"]
        return phrase.format(verb=self._verb, side=self.words[f"side_{cue.side}"], length=length)
