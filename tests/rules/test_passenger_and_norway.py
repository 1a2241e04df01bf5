"""Each heeling moment is chosen so that the wall-sided formula lands just either side of the limit."""

import math

import pytest

from loadcomp import Condition, assess
from loadcomp.rules.crowding import crowding_moment
from tests.support import Barge, box_with, check_of

EITHER_SIDE = [(9.9, True), (10.1, False)]
LANES = [
    {"id": "P", "y": -4.0, "x": [0, 100]},
    {"id": "C", "y": 0.0, "x": [0, 100]},
    {"id": "S", "y": 2.0, "x": [0, 100]},
]
DECK = {"id": "main", "z": 8.0, "max_mass": 100.0, "lanes": LANES}


@pytest.mark.parametrize("rule", ["is2008_passenger", "norway_ferry"])
@pytest.mark.parametrize(("heel", "ok"), EITHER_SIDE)
def test_crowding_heel(rule, heel, ok):
    moments = {"crowding": Barge.DISPLACEMENT * Barge.gz(0.5, heel)}
    ship = Barge.ship(0.5, rules=[rule], service_speed=10.0, heeling_moments=moments, decks=[DECK])
    check = check_of(assess(ship, Condition()), "crowding_heel")
    assert (check.attained, check.ok) == (pytest.approx(heel, abs=0.005), ok)


def test_a_crowd_that_capsizes_her_fails_with_no_figure():
    ship = Barge.ship(0.5, rules=["is2008_passenger"], service_speed=10.0, heeling_moments={"crowding": 1e5})
    check = check_of(assess(ship, Condition()), "crowding_heel")
    assert (check.attained, check.ok) == (None, False)


@pytest.mark.parametrize(("heel", "ok"), EITHER_SIDE)
def test_turning_heel(heel, ok):
    speed = math.sqrt(Barge.gz(0.5, heel) * 9.81 * 100 / (0.2 * (Barge.KM - 0.5 - 3.0))) * 3600 / 1852
    ship = Barge.ship(0.5, rules=["is2008_passenger"], service_speed=speed, heeling_moments={"crowding": 0.0})
    check = check_of(assess(ship, Condition()), "turning_heel")
    assert (check.attained, check.ok) == (pytest.approx(heel, abs=0.005), ok)


@pytest.mark.parametrize(
    ("areas", "person_metres"),
    [
        # 900 persons at 4 to the m² fill 4.5 m of a 50 m long area, centred 2.25 m in from its edge.
        ([([0, 50], [-10, 8])], 900 * 7.75),
        # The 2 m gallery takes 400 at 9 m, and the other 500 fill 5 m of the hall from 6 m inwards.
        ([([0, 50], [8, 10]), ([0, 25], [-6, 6])], 400 * 9 + 500 * 3.5),
        # The area holds 400, and the rest are put at its edge.
        ([([0, 50], [8, 10])], 400 * 9 + 500 * 10),
    ],
)
def test_crowding_moment_from_muster_areas(areas, person_metres):
    muster = [{"id": str(number), "x": x, "y": y} for number, (x, y) in enumerate(areas)]
    ship = box_with(heeling_moments={"crowding": None}, muster_areas=muster)
    assert crowding_moment(ship.particulars) == pytest.approx(0.075 * person_metres)


@pytest.mark.parametrize(("factor", "ok"), [(0.99, True), (1.01, False)])
def test_half_the_vehicles_on_the_worse_side(factor, ok):
    greatest = Barge.gz(0.5, 20)
    approved = factor * greatest * Barge.DISPLACEMENT / 4.0  # twice the lever of half of it in lane P
    ship = Barge.ship(
        0.5,
        flooding_angle=20,
        rules=["norway_ferry"],
        heeling_moments={"crowding": 0.0},
        decks=[{**DECK, "max_mass": approved}],
    )
    check = check_of(assess(ship, Condition()), "half_vehicles")
    assert (check.attained, check.required) == pytest.approx((greatest, factor * greatest))
    assert check.ok is ok


@pytest.mark.parametrize("last", [20, 16])
@pytest.mark.parametrize(("area", "ok"), [(0.0551, True), (0.0549, False)])
def test_sheltered_area_to_20_degrees_or_flooding(last, area, ok):
    gm = (area - Barge.area(0, last)) / (1 - math.cos(math.radians(last)))
    result = assess(Barge.ship(gm, flooding_angle=45 if last == 20 else last, rules=["norway_sheltered"]), Condition())
    assert check_of(result, "area_20").attained == pytest.approx(area, abs=1e-5)
    assert (result.verdict == "pass") is ok
    assert "area_30" not in {check.id for check in result.checks}


@pytest.mark.parametrize(("gm", "ok"), [(0.1501, True), (0.1499, False)])
def test_sheltered_gm(gm, ok):
    assert check_of(assess(Barge.ship(gm, rules=["norway_sheltered"]), Condition()), "gm").ok is ok
