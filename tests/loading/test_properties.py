import datetime as dt
import json
import pickle

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from loadcomp import Condition, assess, load_condition, save_condition

TANKS = ("WB1", "WB2", "WB3", "HEEL-P", "HEEL-S", "FO", "FW")
LANES = [f"{deck}{number}" for deck in "MU" for number in range(1, 7)]
names = st.text(st.characters(exclude_categories=("C", "Z")), min_size=1, max_size=12)


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


def some(strategy, most):
    return st.lists(strategy, max_size=most)


kinds = st.sampled_from(["car", "coach", "trailer", "artic"])
vehicles = st.fixed_dictionaries(
    {
        "class": kinds,
        "lane": st.sampled_from(LANES),
        "x": between(4, 70),
        "count": st.integers(1, 3),
        "mass": between(1, 44),
    },
    optional={"weighed": st.booleans(), "vcg": between(0.5, 3)},
)
weights = st.fixed_dictionaries(
    {"name": names, "mass": between(0, 150), "lcg": between(30, 90), "tcg": between(-5, 5), "vcg": between(1, 25)}
)
levels = st.fixed_dictionaries(
    {"percent": between(40, 100)},
    optional={"free_surface": st.just("max"), "read_at": st.just(dt.datetime(2027, 1, 1, 8, 30, 1, 5, tzinfo=dt.UTC))},
)
conditions = st.fixed_dictionaries(
    {
        "name": names,
        "date": st.dates(dt.date(2027, 1, 1), dt.date(2028, 12, 31)),
        "sea_areas": some(st.sampled_from(["sound", "strait", "open-sea"]), 2),
        "water_density": between(1.0, 1.03),
        "passengers": st.fixed_dictionaries({"lounge": st.integers(0, 600), "sun-deck": st.integers(0, 300)}),
        "tanks": st.fixed_dictionaries(dict.fromkeys(TANKS, levels)),
        "vehicles": some(vehicles, 12),
        "tally": some(st.fixed_dictionaries({"class": kinds, "deck": st.just("main"), "count": st.integers(1, 9)}), 2),
        "weights": st.lists(weights, min_size=1, max_size=4),
    },
    optional={"from": names, "crew": st.integers(0, 50)},
).map(Condition.checked)


@given(conditions, between(0.01, 20))
def test_lifting_a_weight_never_widens_the_kg_margin(box, condition, lift):
    first, *rest = condition.weights
    before = assess(box, condition)
    after = assess(box, condition.replace(weights=[first.replace(vcg=first.vcg + lift), *rest]))
    assume(before.kg_margin is not None and after.kg_margin is not None)
    assert after.kg_margin <= before.kg_margin + 1e-12


@given(conditions)
def test_a_mirrored_load_mirrors_the_heel(box, condition):
    mirrored = condition.replace(
        vehicles=[row.replace(lane=f"{row.lane[0]}{7 - int(row.lane[1])}") for row in condition.vehicles],
        weights=[weight.replace(tcg=-weight.tcg) for weight in condition.weights],
        tanks={**condition.tanks, "HEEL-P": condition.tanks["HEEL-S"], "HEEL-S": condition.tanks["HEEL-P"]},
    )
    one, other = assess(box, condition), assess(box, mirrored)
    assert (other.heel, other.kg_margin) == pytest.approx((-one.heel, one.kg_margin), abs=1e-9)


@given(conditions, st.randoms())
def test_the_order_of_entries_changes_nothing(box, condition, random):
    def shuffled(items):
        return random.sample(list(items), len(items))

    reordered = condition.replace(
        **{key: shuffled(getattr(condition, key)) for key in ("vehicles", "tally", "weights", "sea_areas")},
        **{key: dict(shuffled(getattr(condition, key).items())) for key in ("tanks", "passengers")},
    )
    assert assess(box, reordered).to_json() == assess(box, condition).to_json()


@given(conditions)
def test_a_saved_condition_reloads_equal(tmp_path, condition):
    save_condition(condition, tmp_path / "saved.toml")
    assert load_condition(tmp_path / "saved.toml") == condition


@given(conditions, st.sampled_from([0, 500, 3000, 1e9]), between(-20, 140), between(0.1, 100))
def test_no_load_gives_a_nan_or_a_pass_with_an_unmet_check(box, condition, mass, lcg, vcg):
    result = assess(box, condition.replace(weights=[{"name": "w", "mass": mass, "lcg": lcg, "tcg": 0.1, "vcg": vcg}]))
    json.dumps(result.to_json(), allow_nan=False)
    assert (result.verdict == "pass") == (not result.problems)
    assert all(check.advice and check.finding() for check in result.problems)


def test_a_condition_is_an_immutable_value(departure):
    with pytest.raises(TypeError):
        departure.tanks["WB1"] = None
    assert hash(pickle.loads(pickle.dumps(departure))) == hash(departure)
