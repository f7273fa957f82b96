"""How a plan speaks to its crews."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from arcgis_route.base.options import Group, Help, Options

Language = Literal["en", "pt", "es"]
Units = Literal["metric", "us"]


class Style(Options):
    lang: Annotated[Language, Help("The language of the directions.", group=Group.CREWS)] = "en"
    units: Annotated[Units, Help("The units of the directions and maps.", group=Group.CREWS)] = "metric"
    track_points: Annotated[
        int,
        Field(ge=10, le=10**7),
        Help("The most points in a GPX track; older Garmins take 500.", "N", Group.CREWS),
    ] = 10_000

    @staticmethod
    def of(
        summary: Mapping[str, Any],
        lang: Language | None = None,
        units: Units | None = None,
        track_points: int | None = None,
    ) -> "Style":
        """A plan's own style, from its summary, with the changes that are not None."""
        settings = summary["settings"]
        own = Style(lang=settings["lang"], units=settings["units"], track_points=settings["track_points"])
        return Style(lang=lang, units=units, track_points=track_points).over(own)
