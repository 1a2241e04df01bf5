"""Floating bodies at a given heel, with sinkage and trim free."""

import numpy as np

from loadcomp.geometry.bodies import Balance, Bodies, balance, level_range
from loadcomp.geometry.mesh import Bools, Ints
from loadcomp.geometry.roots import SolverError, bracketed_root
from loadcomp.ship.grid import Floats

# The rows of a floating position: the righting lever for a heel to starboard, the sea's c and a, and the inner
# surface's c; then each one's derivative by heel in radians; then the first three's by a rise of G.
LEVER, LEVEL, SLOPE, INNER = range(4)
BY_HEEL, BY_RISE, ROWS = 4, 8, 11

# Newton's last step is applied through the derivatives, which leaves an error of the order of its square.
_LAST_STEP = 0.004  # m, anywhere along the waterline
_LONGEST_STEP = 4.0  # m
_NEWTON_STEPS = 12
_STEEPEST_TRIM = 0.6  # a ship that balances at no slope under this has foundered


def settle(bodies: Bodies, which: Ints, heel: Floats, guess: Floats, rise: Floats | None = None) -> Floats:
    """The floating positions of some bodies, at heels in radians. NaN where one sinks or founders.

    `guess` has the rows LEVEL, SLOPE and INNER. `rise` is how G moves, by axis and body, for the BY_RISE rows.
    """
    result, state = np.full((ROWS, len(which)), np.nan), guess.copy()
    left = _newton(bodies, which, heel, state, rise, result, np.arange(len(which)))
    if len(left):
        state[:, left] = guess[:, left]
        left = left[_bracket(bodies, which[left], np.tan(heel[left]), state, left)]
        if len(_newton(bodies, which, heel, state, rise, result, left, bracketed=True)):
            raise SolverError("the floating position did not converge; check the hull and the rooms")
    return result


def _newton(
    bodies: Bodies,
    which: Ints,
    heel: Floats,
    state: Floats,
    rise: Floats | None,
    result: Floats,
    active: Ints,
    bracketed: bool = False,
) -> Ints:
    """Fill `result`, and return the points that did not converge."""
    ends = np.array([[bodies.solids.low[0]], [bodies.solids.high[0]]])
    unstable = []
    for count in range(_NEWTON_STEPS):
        if not len(active):
            break
        planes = np.vstack([state[:2, active], np.tan(heel[active])])
        at = balance(bodies, which[active], planes, state[2, active], exact_inner=bracketed or count >= 2)
        trimming, trimming_by, axis = _trimming(at, planes)
        determinant = at.excess_by[0] * trimming_by[1] - at.excess_by[1] * trimming_by[0]
        stable = (at.excess_by[0] > 1e-6) & (determinant > 1e-6)
        inverse = np.array([[trimming_by[1], -at.excess_by[1]], [-trimming_by[0], at.excess_by[0]]])
        inverse /= -np.where(stable, determinant, 1.0)
        step = inverse[:, 0] * at.excess + inverse[:, 1] * trimming
        inner_step = at.inner_miss + (at.inner_by[:2] * step).sum(axis=0)
        size = np.maximum(np.abs(step[0] + ends * step[1]).max(axis=0), np.abs(at.inner_miss))
        done = stable & (size < _LAST_STEP)
        damping = np.minimum(1.0 if count < 7 else np.where(done, 1.0, 0.6), _LONGEST_STEP / np.maximum(size, 1e-12))
        state[:2, active] += damping * step
        state[2, active] = at.inner + damping * inner_step
        if done.any():
            moved = np.zeros((3, len(active))) if rise is None else rise[:, which[active]]
            lever, derivatives = _levers(
                at, heel[active], bodies.volume[which[active]], step, inverse, trimming_by, axis, moved
            )
            result[:, active[done]] = np.vstack([lever, state[:, active], derivatives])[:, done]
        unstable.append(active[~stable])
        active = active[stable & ~done]
    return np.concatenate([active, *unstable])


def _trimming(at: Balance, planes: Floats) -> tuple[Floats, Floats, Floats]:
    """The moment along the horizontal fore-and-aft axis, its derivatives by c, a and b, and that axis."""
    _, a, b = planes
    axis = np.array([1 + b * b, -a * b, a])
    derivatives = (axis[:, None] * at.moment_by).sum(axis=0)
    derivatives[1] += at.moment[2] - b * at.moment[1]
    derivatives[2] += 2 * b * at.moment[0] - a * at.moment[1]
    return (axis * at.moment).sum(axis=0), derivatives, axis


def _levers(
    at: Balance,
    heel: Floats,
    volume: Floats,
    step: Floats,
    inverse: Floats,
    trimming_by: Floats,
    axis: Floats,
    rise: Floats,
) -> tuple[Floats, Floats]:
    cos, sin = np.cos(heel), np.sin(heel)
    _, across, up = at.moment + (at.moment_by[:, :2] * step).sum(axis=1)
    lever_by = (at.moment_by[1] * cos + at.moment_by[2] * sin) / volume
    by_heel = np.vstack([inverse[:, 0] * at.excess_by[2] + inverse[:, 1] * trimming_by[2], np.ones(len(heel))]) / cos**2
    by_rise = -inverse[:, 1] * volume * (axis * rise).sum(axis=0)
    derivatives = [
        (lever_by * by_heel).sum(axis=0) + (up * cos - across * sin) / volume,
        *by_heel[:2],
        (at.inner_by * by_heel).sum(axis=0),
        (lever_by[:2] * by_rise).sum(axis=0),  # through the change of trim alone; G's own move is the caller's to add
        *by_rise,
    ]
    return (across * cos + up * sin) / volume, np.array(derivatives)


def _bracket(bodies: Bodies, which: Ints, tangent: Floats, state: Floats, columns: Ints) -> Bools:
    """The slow and sure way: sinkage inside a bracket, within trim inside a bracket. Returns which bodies float."""
    level, slope, inner = state[:, columns]

    def balanced(some: Ints, c: Floats, a: Floats) -> tuple[Balance, Floats]:
        planes = np.array([c, a, tangent[some]])
        at = balance(bodies, which[some], planes, inner[some], exact_inner=True)
        inner[some] = at.inner
        return at, planes

    def trimming(some: Ints, a: Floats) -> tuple[Floats, Floats]:
        def excess(few: Ints, c: Floats) -> tuple[Floats, Floats]:
            at, _ = balanced(some[few], c, a[few])
            return at.excess, at.excess_by[0]

        guess = level[some] - (a - slope[some]) * bodies.centre[0, which[some]]
        level[some] = bracketed_root(excess, guess, *level_range(bodies.solids, np.array([a, tangent[some]])), 1e-6)
        slope[some] = a
        at, planes = balanced(some, level[some], a)
        moment, by, _ = _trimming(at, planes)
        return moment, by[1] - by[0] * at.excess_by[1] / np.maximum(at.excess_by[0], 1e-9)

    everyone = np.arange(len(which))
    floats = balanced(everyone, level_range(bodies.solids, np.array([slope, tangent]))[1], slope)[0].excess > 1e-3
    searching = everyone[floats]
    near, far, towards = slope.copy(), slope.copy(), np.zeros(len(which))
    if len(searching):
        towards[searching] = np.where(trimming(searching, slope[searching])[0] > 0, -1.0, 1.0)
    stride = 0.005
    while len(searching):
        near[searching] = far[searching]
        far[searching] += towards[searching] * stride
        stride = min(2 * stride, 0.08)
        floats[searching[np.abs(far[searching]) > _STEEPEST_TRIM]] = False
        searching = searching[floats[searching]]
        searching = searching[towards[searching] * trimming(searching, far[searching])[0] < 0]
    if len(afloat := everyone[floats]):
        low, high = np.minimum(near, far)[afloat], np.maximum(near, far)[afloat]
        trimming(afloat, bracketed_root(lambda few, a: trimming(afloat[few], a), (low + high) / 2, low, high, 1e-8))
    state[:, columns] = level, slope, inner
    return floats
