"""How a plan speaks to its crews."""

from typing import Any, Literal, Self

from pydantic import Field

from arcgis_route.base.options import Options

Language = Literal["en", "pt", "es"]
Units = Literal["metric", "us"]


class Style(Options):
    lang: Language = "en"
    units: Units = "metric"
    track_points: int = Field(10_000, ge=10, le=10**7)

    @classmethod
    def of(cls, summary: dict[str, Any], **changes: Any) -> Self:
        """The plan's own, with the changes that are not None."""
        own = {name: summary["settings"][name] for name in cls.model_fields}
        return cls.read(**own | {name: value for name, value in changes.items() if value is not None})
