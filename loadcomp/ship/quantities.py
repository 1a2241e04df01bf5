"""Physical constants, and the field types that catch a figure given in the wrong unit."""

from typing import Annotated

from pydantic import AfterValidator

from loadcomp.files.model import Number

SEA_WATER = 1.025  # t/m³, for which every table is computed
GRAVITY = 9.81  # m/s²
KNOT = 1852 / 3600  # m/s
PERSON_MASS = 0.075  # t, IS Code A/3.1.1.1
MAX_HS = 4.0  # m, above which Directive 2003/25/EC asks for no more water on deck


def _density_within(lowest: float, highest: float) -> AfterValidator:
    def check(density: float) -> float:
        if lowest <= density / 1000 <= highest:
            raise ValueError(f"{density:g} looks like kg/m³; a density is in t/m³, so write {density / 1000:g}")
        if not lowest <= density <= highest:
            raise ValueError(f"{density:g} is not a density in t/m³; it must be from {lowest:g} to {highest:g}")
        return density

    return AfterValidator(check)


LiquidDensity = Annotated[Number, _density_within(0.4, 2.0)]  # from LNG to heavy brine
WaterDensity = Annotated[Number, _density_within(0.99, 1.05)]
