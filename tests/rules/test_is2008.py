"""Expected values are from the wall-sided formula, or from a curve whose peak and areas are known exactly."""

import math

import numpy as np
import pytest

from loadcomp import Condition, assess
from loadcomp.rules import is2008
from loadcomp.rules.curve import GzCurve
from loadcomp.rules.intact_state import IntactState
from tests.support import Barge, check_of


def checked(check_id, gm, **ship):
    return check_of(assess(Barge.ship(gm, **ship), Condition()), check_id)


def gm_giving(area, measure):
    """Every area is linear in GM."""
    return (area - measure(0.0)) / (measure(1.0) - measure(0.0))


@pytest.mark.parametrize(("offset", "ok"), [(0.002, True), (-0.002, False)])
@pytest.mark.parametrize(
    ("check_id", "required", "flooding_angle", "measure"),
    [
        ("area_30", 0.055, 45, lambda gm: Barge.area(gm, 30)),
        ("area_30", 0.055, 24, lambda gm: Barge.area(gm, 24)),
        ("area_40", 0.090, 45, lambda gm: Barge.area(gm, 40)),
        ("area_40", 0.090, 33, lambda gm: Barge.area(gm, 33)),
        ("area_30_40", 0.030, 34, lambda gm: Barge.area(gm, 34) - Barge.area(gm, 30)),
    ],
)
def test_each_area_on_both_sides_of_its_limit(check_id, required, flooding_angle, measure, offset, ok):
    gm = gm_giving(required, measure) + offset
    check = checked(check_id, gm, flooding_angle=flooding_angle)
    assert check.attained == pytest.approx(measure(gm), abs=2e-5)
    assert (check.required, check.ok) == (required, ok)


@pytest.mark.parametrize(("lever", "ok"), [(0.201, True), (0.199, False)])
def test_gz_beyond_30_degrees_stops_at_the_flooding_angle(lever, ok):
    gm = gm_giving(lever, lambda gm: Barge.gz(gm, 30))
    check = checked("gz_30", gm, flooding_angle=30)
    assert (check.attained, check.ok) == (pytest.approx(lever), ok)


def test_a_ship_that_floods_before_30_degrees_has_no_gz_there():
    check = checked("gz_30", 2.0, flooding_angle=29.9)
    assert (check.attained, check.ok) == (None, False)


@pytest.mark.parametrize(("gm", "ok"), [(0.1501, True), (0.1499, False)])
def test_gm(gm, ok):
    check = checked("gm", gm)
    assert (check.attained, check.ok) == (pytest.approx(gm), ok)


@pytest.mark.parametrize(("peak", "ok"), [(25.2, True), (24.8, False)])
def test_angle_of_greatest_gz(peak, ok):
    heels = np.arange(601) / 10
    state = IntactState(GzCurve(heels, np.sin(heels / peak * math.pi / 2)), 1, 1, 1, 1, 1, 1, 1, None)
    (check,) = [check for check in is2008.checks(None, state) if check.id == "angle_of_max_gz"]
    assert (check.attained, check.ok) == (pytest.approx(peak), ok)


def test_the_peak_of_gz_may_lie_between_tabulated_angles():
    """KN is made so that GZ = sin(90° φ/27°) × 27°/90° × GM, whose slope at 0° is GM and whose peak is at 27°."""
    angles = [5, 10, 15, 20, 25, 30, 35, 40, 45]
    kn = ",".join(
        str(0.3 * math.sin(a / 27 * math.pi / 2) + (Barge.KM - 1) * math.sin(math.radians(a))) for a in angles
    )
    table = f"trim,draught,{','.join(map(str, angles))}\n0,5.5,{kn}\n0,6.5,{kn}\n"
    assert checked("angle_of_max_gz", 1.0, tables={"cross_curves": table}).attained == pytest.approx(27, abs=0.1)
