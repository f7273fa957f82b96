"""Cues and figures in a crew's language and units."""

from typing import Any

from arcgis_route.plan.directions.cues import Cue
from arcgis_route.plan.directions.phrases import PHRASES
from arcgis_route.request.style import Style

# Short length, long length and weight: each unit's name, and its size in metres or kilograms.
_UNITS = {
    "metric": (("m", 1.0), ("km", 1000.0), ("kg", 1.0)),
    "us": (("ft", 0.3048), ("mi", 1609.344), ("lb", 0.45359237)),
}


class Voice:
    def __init__(self, summary: dict[str, Any], style: Style) -> None:
        self.lang, self.words = style.lang, PHRASES[style.lang]
        self.short, self.long, self.weight = _UNITS[style.units]
        self._verb = self.words[f"verb_{summary['settings'].get('job', summary['job'])}"]
        self._travel = self.words[summary["travel"]]

    def number(self, value: float, digits: int = 0) -> str:
        return f"{value:.{digits}f}".replace(".", "." if self.lang == "en" else ",")

    def length(self, metres: float) -> str:
        if (short := metres / self.short[1]) < 995:
            return f"{max(round(short), 1) if short < 20 else round(short / 10) * 10} {self.short[0]}"
        return self.distance(metres, 2 if metres < 0.995 * self.long[1] else 1)

    def distance(self, metres: float, digits: int = 1) -> str:
        return f"{self.number(metres / self.long[1], digits)} {self.long[0]}"

    def load(self, kilograms: float) -> str:
        return f"{self.number(kilograms / self.weight[1])} {self.weight[0]}"

    def say(self, cue: Cue) -> str:
        words = self.words
        if cue.first == cue.end:
            figures = {"load": self.load(cue.load), "minutes": round(cue.duration_s / 60)}
            return words[cue.turn].format(detail=cue.detail and f" ({cue.detail})", **figures)
        turn = words[cue.turn.removesuffix("_onto")]
        turn = turn.format(street=cue.street or words[cue.kind], detail=words.get(cue.detail, cue.detail))
        action = words["serve_ring" if cue.turn == "roundabout" else "serve"] if cue.side else self._travel
        side = cue.side and words[f"side_{cue.side}"]
        return f"{turn}, {action.format(verb=self._verb, side=side, length=self.length(cue.length_m))}"
