"""The one table of the rules that a correction can have."""

from enum import Enum, auto
from typing import NamedTuple

from arcgis_route.inputs.layer_file import LINES, POINTS, POLYGONS

CLOSED = "closed"
OPEN = "open"
ONE_WAY = "one-way"
TWO_WAY = "two-way"
NO_TURN = "no-turn"
NO_TURN_ROUND = "no-turn-round"
TURN_ROUND = "turn-round"
EACH_SIDE = "each-side"
SKIP = "skip"
SERVE = "serve"
SPEED = "speed"


class Topic(Enum):
    """What a rule decides. Only corrections on the same topic can contradict each other."""

    ACCESS = auto()
    DIRECTION = auto()
    TURN = auto()
    TURNING_ROUND = auto()
    KERBS = auto()
    WORK = auto()
    PACE = auto()


class Rule(NamedTuple):
    topic: Topic
    travels: tuple[str, ...] = ("drive", "walk", "rail")  # whom it binds
    line_needed: str = ""  # how its line must be drawn, if no other shape will do
    is_cautious: bool = False  # it wins where nothing else settles a contradiction
    may_end_street: bool = False  # a truck may have to turn round where it begins, so that is more than a mere cut

    @property
    def shapes(self) -> tuple[int, ...]:
        return (LINES,) if self.line_needed else (POINTS, LINES, POLYGONS)


# On these topics the rule in force can differ from truck to truck, and from hour to hour.
PASSAGE_TOPICS = (Topic.ACCESS, Topic.DIRECTION, Topic.TURN)

_TRUCKS = ("drive",)
_VEHICLES = ("drive", "rail")

RULES = {
    CLOSED: Rule(Topic.ACCESS, is_cautious=True, may_end_street=True),
    OPEN: Rule(Topic.ACCESS, may_end_street=True),
    ONE_WAY: Rule(Topic.DIRECTION, _VEHICLES, "in the direction of travel", is_cautious=True, may_end_street=True),
    TWO_WAY: Rule(Topic.DIRECTION, _VEHICLES, may_end_street=True),
    NO_TURN: Rule(Topic.TURN, _TRUCKS, "through the turn, from one street onto the next"),
    NO_TURN_ROUND: Rule(Topic.TURNING_ROUND, _TRUCKS, is_cautious=True),
    TURN_ROUND: Rule(Topic.TURNING_ROUND, _TRUCKS, may_end_street=True),
    EACH_SIDE: Rule(Topic.KERBS, ("drive", "walk")),
    SKIP: Rule(Topic.WORK),
    SERVE: Rule(Topic.WORK, is_cautious=True),
    SPEED: Rule(Topic.PACE),
}
