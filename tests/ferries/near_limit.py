"""Holds the limit curves against the direct calculation: python -m tests.ferries.near_limit [COUNT]

Each seeded condition lies just under the damage curves, at a random draught, trim, list, water density and sea area.
None may fail the direct calculation once its KG is 2 cm lower.
"""

import math
import random
import sys
from dataclasses import replace
from functools import cache

from loadcomp import Condition, assess, load_ship, processes
from loadcomp.damage.direct import run_cases
from loadcomp.damage.verdict import flooding_of, loading_of
from loadcomp.ship import home

FERRIES = ("ropax", "fjord-ferry")


@cache
def prepared(name):
    ship = load_ship(home.demonstration_ships() / name)
    return ship, flooding_of(ship)


def near_limit(ship, seed):
    """The intact curve is passed over: where it is the lower, the damage curves would go untested."""
    dice, data, light = random.Random(seed), ship.particulars, ship.particulars.lightship
    certificate = data.certificate
    while True:
        trim = dice.uniform(-certificate.max_trim_by_head, certificate.max_trim_by_stern)
        draught = dice.uniform(0.75, 1.0) * certificate.max_draught
        _, _, sea_displacement, lcb, kb, kmt, *_ = ship.hydrostatics.grid.at(trim, draught)[0]
        density, heel, under = (
            dice.uniform(1.005, 1.025),
            dice.uniform(-1, 1) * certificate.max_heel,
            dice.uniform(0, 0.02),
        )
        displacement, area, kg = sea_displacement * density / 1.025, dice.choice(data.sea_areas).id, kmt - 2
        if (cargo := displacement - light.mass) < 0.1 * light.mass:
            continue
        for _ in range(3):
            centre = lcb + (kg - kb) * trim / data.lpp, (kmt - kg) * math.tan(math.radians(heel)), kg
            lcg, tcg, vcg = (
                (displacement * at - light.mass * own) / cargo
                for at, own in zip(centre, (light.lcg, light.tcg, light.vcg), strict=True)
            )
            weight = {"name": "cargo", "mass": cargo, "lcg": lcg, "tcg": tcg, "vcg": max(vcg, 0.1)}
            condition = Condition(sea_areas=[area], water_density=density, weights=[weight])
            result = assess(ship, condition)
            limit = min(one.max_kg or -1.0 for one in result.limits if one.rule != "intact")
            kg = limit - under
        if 0 <= limit - result.kg_fluid <= 0.03 and abs(result.heel) <= certificate.max_heel:
            return loading_of(condition, result)


def failures(name, seed):
    ship, flooding = prepared(name)
    loading = near_limit(ship, seed)
    return [case.id for case in run_cases(flooding, replace(loading, kg_fluid=loading.kg_fluid - 0.02)).failed]


def main(count):
    wrong = 0
    with processes.worker_pool(processes.usable_cores(), int) as pool:
        for name in FERRIES:
            failed = {seed: ids for seed, ids in enumerate(pool.map(failures, [name] * count, range(count))) if ids}
            print(f"{name}: {len(failed)} of {count} conditions fail directly with KG 2 cm lower", failed or "")
            wrong += len(failed)
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 300))
