"""The kinds of turn, and the one table that says what each costs a driver.

A delay is time that passes, and counts against the shift. A penalty is the detour worth making to avoid
something: it steers routes and takes no time.
"""

from enum import IntEnum, auto
from typing import NamedTuple

from arcgis_route.model.problem import CROSSING, U_TURN
from arcgis_route.request.travel import Travel


class TurnKind(IntEnum):
    """How a driver gets from one arc onto the next. The kinds that turn round are told apart by their place."""

    BEND = 0  # the street goes on, and no other joins it
    STRAIGHT = auto()  # over a junction
    NEAR_SIDE = auto()  # to the right, where traffic keeps right
    FAR_SIDE = auto()  # to the left, but from one one-way street into another, so that nothing comes the other way
    ACROSS_TRAFFIC = auto()  # any other turn to the left

    # Going back along the same street.
    YARD = auto()  # at a depot or a dump
    TURNING_CIRCLE = auto()  # where the map or a correction says that there is room
    DEAD_END = auto()  # where no proper street leads on
    QUIET_JUNCTION = auto()  # where side streets meet
    AT_DRIVEWAY = auto()  # by backing into a driveway or a track
    MID_STREET = auto()  # with nothing but the width of the street
    IN_MEDIAN_GAP = auto()  # on the short link between two carriageways
    IN_DRIVEWAY = auto()  # having left the street for a driveway or a track
    DATA_EDGE = auto()  # where the road goes on, but the data does not say how
    MAIN_ROAD = auto()  # on a main road, or in the mouth of one of its side streets
    AT_CUT = (
        auto()
    )  # where a job cut a segment, under a policy that makes turning free and so must keep it to junctions

    # Doubling back onto another street, as where two carriageways meet.
    HAIRPIN = auto()  # though another street leads on
    FORCED_HAIRPIN = auto()  # where there is no choice
    ACROSS_MEDIAN = auto()  # two turns in a row, over a narrow median; each of them also has a kind of its own


class TurnRule(NamedTuple):
    """What one kind of turn costs, and how it is reported."""

    delay_s: int
    penalty_s: float = 0
    awkwardness: int = 0  # decides between tours of the same cost
    turn_around: str | None = None  # its `kind` in a plan's turn_arounds, if it is one of them


def _turning_round(penalty_s: int, turn_around: str | None) -> TurnRule:
    return TurnRule(delay_s=40, penalty_s=penalty_s, awkwardness=U_TURN, turn_around=turn_around)


# The rules under `--u-turns avoid`. Every reversal costs more than driving round a town block. The first four places
# differ by less than the drive to the next one, so that a truck does not go far just to turn.
_RULES = {
    TurnKind.BEND: TurnRule(delay_s=0),
    TurnKind.STRAIGHT: TurnRule(delay_s=1),
    TurnKind.NEAR_SIDE: TurnRule(delay_s=6),
    TurnKind.FAR_SIDE: TurnRule(delay_s=12, awkwardness=CROSSING),
    TurnKind.ACROSS_TRAFFIC: TurnRule(delay_s=12, awkwardness=CROSSING),
    TurnKind.YARD: _turning_round(0, None),
    TurnKind.TURNING_CIRCLE: _turning_round(50, "turning_circle"),
    TurnKind.DEAD_END: _turning_round(70, "dead_end"),
    TurnKind.QUIET_JUNCTION: _turning_round(90, "junction"),
    TurnKind.AT_DRIVEWAY: _turning_round(110, "driveway"),
    TurnKind.MID_STREET: _turning_round(300, "mid_street"),
    TurnKind.IN_MEDIAN_GAP: _turning_round(600, "mid_street"),  # or two of these would be a cheap way over a median
    TurnKind.IN_DRIVEWAY: _turning_round(300, "driveway"),
    TurnKind.DATA_EDGE: _turning_round(600, "data_edge"),
    TurnKind.MAIN_ROAD: _turning_round(3600, "main_road"),
    TurnKind.AT_CUT: _turning_round(0, None),  # never legal
    TurnKind.HAIRPIN: _turning_round(600, "hairpin"),
    TurnKind.FORCED_HAIRPIN: _turning_round(300, "hairpin"),
    TurnKind.ACROSS_MEDIAN: TurnRule(delay_s=0, penalty_s=600, turn_around="median"),
}

# These come on top, whatever the kind of turn.
GATE_DELAY_S = 30
GATE_PENALTY_S = 600
LOCAL_ONLY_PENALTY_S = 1800  # for entering streets that are closed to through traffic


def turn_rules(travel: Travel) -> list[TurnRule]:
    """The rule for each kind of turn under the traveller's own options, indexed by `TurnKind`."""
    rules = [_RULES[kind] for kind in TurnKind]
    if travel.u_turns == "allow":
        rules = [rule._replace(penalty_s=0) for rule in rules]
    rules[TurnKind.ACROSS_TRAFFIC] = rules[TurnKind.ACROSS_TRAFFIC]._replace(penalty_s=travel.cross_turn_penalty)
    return rules
