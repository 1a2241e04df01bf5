"""Norway, Regulations of 1 July 2014 No. 1072, section 19(4): passenger ships limited to trade area 3."""

from loadcomp.rules.check import Check, at_least
from loadcomp.rules.intact_state import IntactState
from loadcomp.ship.particulars import Particulars

LAST_HEEL = 20.0
_CLAUSE = "Norway 1072 §19(4)"


def checks(ship: Particulars, state: IntactState) -> list[Check]:
    return [
        at_least("area_20", "Area under GZ to 20°", state.curve.area(0.0, 20.0), 0.055, "m·rad", _CLAUSE),
        at_least("gm", "GM", state.gm, 0.15, "m", _CLAUSE),
    ]
