"""Gathers the public names, which `loadcomp` itself offers."""

from loadcomp.files.errors import InputError as InputError
from loadcomp.loading.assess import assess as assess
from loadcomp.loading.assessment import Assessment as Assessment
from loadcomp.loading.assessment import Verdict as Verdict
from loadcomp.loading.condition import Condition as Condition
from loadcomp.loading.condition_file import load_condition as load_condition
from loadcomp.loading.condition_file import save_condition as save_condition
from loadcomp.rules.check import Check as Check
from loadcomp.ship.folder import Ship as Ship
from loadcomp.ship.folder import load_ship as load_ship
