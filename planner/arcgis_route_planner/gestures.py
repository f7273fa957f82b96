"""What the page can ask of an editing session. Each gesture is one call on it."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from arcgis_route.api.editing import Control, Edit, EditSession, Preview
from arcgis_route.base.progress import Listener


class Selection(BaseModel):
    segments: list[str] = []
    points: list[int] = []
    side: Literal["left", "right"] | None = None
    only_from: str | None = None

    def preview(self, session: EditSession, to: str | None) -> Preview:
        """The nearest routes' offers, or that of the route `to` alone."""
        if to is None:
            return session.preview(self.segments, points=self.points, side=self.side, only_from=self.only_from)
        return session.preview(self.segments, to=to, points=self.points, side=self.side, only_from=self.only_from)


class Gesture(Selection):
    action: Literal[
        "move",
        "release",
        "dissolve",
        "lock",
        "unlock",
        "rename",
        "set_day",
        "set_vehicle",
        "resequence",
        "improve",
        "close",
        "reverse",
        "ban_turn",
        "correct",
        "remove_correction",
        "undo",
        "redo",
    ]
    route: str = ""  # that is acted on
    to: str | None = None  # the route to move to, where None is a new one; or the new name, day or truck
    time_limit: Annotated[float, Field(gt=0, le=3600)] = 5
    rule: str = ""
    shape: dict[str, object] = {}
    hours: str = ""  # when a correction holds, if not always
    row: int = 0

    @property
    def activity(self) -> str | None:
        """What the page says while a search is running."""
        return {"improve": "Improving the routes", "resequence": f"Re-sequencing {self.route}"}.get(self.action)

    def apply(self, session: EditSession, control: Control, listener: Listener) -> Edit:
        match self.action:
            case "move":
                return session.move(
                    self.segments, to=self.to, points=self.points, side=self.side, only_from=self.only_from
                )
            case "release":
                return session.release(self.segments or None)
            case "dissolve":
                return session.dissolve(self.route)
            case "lock":
                return session.lock(self.route)
            case "unlock":
                return session.unlock(self.route)
            case "rename":
                return session.rename(self.route, self.to or "")
            case "set_day":
                return session.set_day(self.route, self.to or "")
            case "set_vehicle":
                return session.set_vehicle(self.route, self.to or "")
            case "resequence":
                return session.resequence(self.route, control=control)
            case "improve":
                return session.improve(time_limit=self.time_limit, control=control, progress=listener)
            case "close":
                return session.close(self.segments, hours=self.hours or None)
            case "reverse":
                return session.reverse(self.segments)
            case "ban_turn":
                first, second, *_ = [*self.segments, "", ""]
                return session.ban_turn(first, second, hours=self.hours or None)
            case "correct":
                return session.correct(self.rule, self.shape, hours=self.hours or None)
            case "remove_correction":
                return session.remove_correction(self.row)
            case "undo":
                return session.undo()
            case "redo":
                return session.redo()
