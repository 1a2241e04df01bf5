import pytest
from hypothesis import HealthCheck, settings

from loadcomp import load_condition, load_ship
from tests.support import BOX_FERRY

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADCOMP_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def box():
    return load_ship(BOX_FERRY)


@pytest.fixture(scope="session")
def departure(box):
    """A condition of the box ferry that passes."""
    return load_condition(BOX_FERRY / "conditions/departure.toml", box)
