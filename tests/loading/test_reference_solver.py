"""The box ferry's expected.json was computed straight from her geometry by a separate solver."""

import json

import pytest

from loadcomp import assess, load_condition
from tests.support import BOX_FERRY, check_of

EXPECTED = json.loads((BOX_FERRY / "expected.json").read_text())
TOLERANCE = {
    "displacement": 0.5, "heel": 0.1, "trim": 0.02, "max_kg": 0.015, "area_30": 0.003, "area_40": 0.004,
    "area_30_40": 0.003, "gz_30": 0.03, "angle_of_max_gz": 1.5, "crowding_heel": 0.1, "turning_heel": 0.1,
    "wind_heel": 0.1, "weather_area_ratio": 0.15,
}  # fmt: skip


@pytest.mark.parametrize("name", EXPECTED)
def test_the_tables_give_what_the_geometry_gives(box, name):
    result, expected = assess(box, load_condition(BOX_FERRY / f"conditions/{name}.toml")), dict(EXPECTED[name])
    expected.pop("damage", None)
    assert result.verdict == expected.pop("verdict")
    for heel, lever in expected.pop("gz").items():
        assert dict(result.gz)[float(heel)] == pytest.approx(lever, abs=0.02)
    for check_id, attained in expected.pop("checks", {}).items():
        assert check_of(result, check_id).attained == pytest.approx(attained, abs=TOLERANCE[check_id]), check_id
    for key, value in expected.items():
        assert result.to_json()[key] == pytest.approx(value, abs=TOLERANCE.get(key, 0.01)), key
