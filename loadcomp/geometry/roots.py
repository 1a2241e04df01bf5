"""Newton's method inside a bracket, for many equations at once."""

from collections.abc import Callable

import numpy as np

from loadcomp.files.errors import InputError
from loadcomp.geometry.mesh import Ints
from loadcomp.ship.grid import Floats

_MOST_STEPS = 120


class SolverError(InputError):
    """A calculation did not converge. Its last iterate is no answer, so there is none."""


def bracketed_root(
    rising: Callable[[Ints, Floats], tuple[Floats, Floats]], guess: Floats, low: Floats, high: Floats, tolerance: float
) -> Floats:
    """`rising(which, x)` gives values and slopes, and each equation is negative at `low` and positive at `high`."""
    low, high = low.copy(), high.copy()
    root, last_step = np.clip(guess, low, high), high - low
    active = np.arange(len(root))
    for _ in range(_MOST_STEPS):
        if not len(active):
            return root
        x = root[active]
        value, slope = rising(active, x)
        if not np.isfinite(value).all():
            break
        low[active], high[active] = np.where(value < 0, x, low[active]), np.where(value < 0, high[active], x)
        step = np.divide(-value, slope, out=np.full(len(x), np.inf), where=slope > 0)
        # Halving takes over wherever Newton leaves the bracket or circles a kink.
        sound = (low[active] <= x + step) & (x + step <= high[active]) & (np.abs(step) < 0.7 * last_step[active])
        step = np.where(sound, step, (low[active] + high[active]) / 2 - x)
        root[active], last_step[active] = x + step, np.abs(step)
        active = active[np.abs(step) > tolerance]
    raise SolverError("the floating position did not converge; check the hull and the rooms")
