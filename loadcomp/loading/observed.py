"""The ship as her draught marks show her."""

from typing import NamedTuple


class Observed(NamedTuple):
    draught: float  # moulded, midway between the perpendiculars, without hog or sag
    trim: float
    heel: float | None  # only where marks were read on both sides
    displacement: float
    kmt: float
    excess: float  # t more than the sum of the weights
    excess_moment: float  # t·m of that, about the aft perpendicular
    excess_heeling_moment: float  # t·m, to starboard
