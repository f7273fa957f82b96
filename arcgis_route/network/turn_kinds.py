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
    ACROSS_TRAFFIC = auto()  # to the left, where traffic keeps right

    # Going back along the same street.
    YARD = auto()  # where there is room for it, as at a dump
    DEAD_END = auto()  # where no proper street leads on
    DRIVEWAY_END = auto()  # the same, in a driveway or on a track
    DRIVEWAY_FORK = auto()  # the same again, where it branches
    JUNCTION_U_TURN = auto()  # at a junction, though a street leads on
    MID_STREET_U_TURN = auto()  # between junctions, though the street leads on
    AT_CUT = auto()  # at a node that only marks where a job cut a segment

    # Doubling back onto another street, as where two carriageways meet.
    HAIRPIN = auto()  # though another street leads on
    FORCED_HAIRPIN = auto()  # where there is no choice
    ACROSS_MEDIAN = auto()  # two turns in a row, over a narrow median; each of them also has a kind of its own


class TurnRule(NamedTuple):
    """What one kind of turn costs, and how it is reported."""

    delay_s: int
    penalty_s: int = 0
    awkwardness: int = 0  # decides between tours of the same cost
    is_u_turn: bool = False  # a plan counts it, and `--u-turns dead-ends` forbids it
    is_banned: bool = False


_TURNING_ROUND_S = 40
_JUNCTION_PENALTY_S = 300
_MID_STREET_PENALTY_S = 600

# The rules under `--u-turns avoid`.
_RULES = {
    TurnKind.BEND: TurnRule(delay_s=0),
    TurnKind.STRAIGHT: TurnRule(delay_s=1),
    TurnKind.NEAR_SIDE: TurnRule(delay_s=6),
    TurnKind.ACROSS_TRAFFIC: TurnRule(delay_s=12, awkwardness=CROSSING),
    TurnKind.YARD: TurnRule(_TURNING_ROUND_S, awkwardness=U_TURN),
    TurnKind.DEAD_END: TurnRule(_TURNING_ROUND_S, awkwardness=U_TURN),
    TurnKind.DRIVEWAY_END: TurnRule(_TURNING_ROUND_S, _MID_STREET_PENALTY_S, U_TURN),
    TurnKind.DRIVEWAY_FORK: TurnRule(_TURNING_ROUND_S, _JUNCTION_PENALTY_S, U_TURN),
    TurnKind.JUNCTION_U_TURN: TurnRule(_TURNING_ROUND_S, _JUNCTION_PENALTY_S, U_TURN, is_u_turn=True),
    TurnKind.MID_STREET_U_TURN: TurnRule(_TURNING_ROUND_S, _MID_STREET_PENALTY_S, U_TURN, is_u_turn=True),
    TurnKind.AT_CUT: TurnRule(_TURNING_ROUND_S, is_banned=True),
    TurnKind.HAIRPIN: TurnRule(_TURNING_ROUND_S, _JUNCTION_PENALTY_S, U_TURN),
    TurnKind.FORCED_HAIRPIN: TurnRule(_TURNING_ROUND_S, awkwardness=U_TURN),
    TurnKind.ACROSS_MEDIAN: TurnRule(delay_s=0, penalty_s=_JUNCTION_PENALTY_S, is_u_turn=True),
}

# These come on top, whatever the kind of turn.
GATE_DELAY_S = 30
GATE_PENALTY_S = 600
LOCAL_ONLY_PENALTY_S = 1800  # for entering streets that are closed to through traffic


def turn_rules(travel: Travel) -> list[TurnRule]:
    """The rule for each kind of turn under the traveller's policy on U-turns, indexed by `TurnKind`."""
    rules = []
    for kind in TurnKind:
        rule = _RULES[kind]
        if travel.u_turns == "allow":
            rule = rule._replace(penalty_s=0)
        if travel.u_turns == "dead-ends" and rule.is_u_turn:
            rule = rule._replace(is_banned=True)
        rules.append(rule)
    return rules
