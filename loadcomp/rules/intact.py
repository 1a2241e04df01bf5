"""The intact rule sets that a ship may name."""

from typing import Protocol

from loadcomp.rules import is2008, is2008_passenger, is2008_weather, norway_ferry, norway_sheltered
from loadcomp.rules.check import Check
from loadcomp.rules.intact_state import IntactState
from loadcomp.ship.particulars import Particulars


class RuleSet(Protocol):
    LAST_HEEL: float  # how far the cross curves must reach for its checks to be decided

    def checks(self, ship: Particulars, state: IntactState) -> list[Check]: ...


RULE_SETS: dict[str, RuleSet] = {
    "is2008": is2008,
    "is2008_passenger": is2008_passenger,
    "is2008_weather": is2008_weather,
    "norway_ferry": norway_ferry,
    "norway_sheltered": norway_sheltered,
}


def named_by(ship: Particulars) -> list[RuleSet]:
    return [rule_set for name, rule_set in RULE_SETS.items() if name in ship.rules]


def intact_checks(ship: Particulars, state: IntactState) -> list[Check]:
    """Every check of every set that the ship names. One that two sets share is listed once."""
    checks: dict[str, Check] = {}
    for rule_set in named_by(ship):
        for check in rule_set.checks(ship, state):
            checks.setdefault(check.id, check)
    return list(checks.values())
