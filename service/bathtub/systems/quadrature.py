"""Integrals over time scales that are not known beforehand.

Not SciPy's `tanhsinh` or `cubature`, which took 11 to 36 times the CPU on the tests' 64 mean times.
"""

import math
from collections.abc import Callable

import numpy as np

from bathtub.models.arrays import Floats

LONGEST = 200
"""Doublings of an hour: a mean time beyond about 1e58 hours is called infinite."""
_SHORTEST = -120
_STEP = 0.25
_NEGLIGIBLE = 1e-13
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def mean_time(survival: Callable[[Floats], Floats]) -> float:
    """The integral of R(t), by the trapezium rule in log time, which converges fast where R is smooth."""
    step = _STEP
    doublings = np.arange(-12, 28, step)
    at_zero, *rest = survival(np.concatenate(([0], 2**doublings)))
    values = np.array(rest)
    if at_zero == 0:
        return 0.0
    while values[-1] * 2 ** doublings[-1] > _NEGLIGIBLE * (values @ 2**doublings):
        if doublings[-1] > LONGEST:
            return math.inf
        later = doublings[-1] + np.arange(step, 32, step)
        doublings, values = np.concatenate((doublings, later)), np.concatenate((values, survival(2**later)))
    while (at_zero - values[0]) * 2 ** doublings[0] >= 1e-10 * (values @ 2**doublings) and doublings[
        0
    ] > _SHORTEST:
        earlier = doublings[0] + np.arange(-16, 0, step)
        doublings = np.concatenate((earlier, doublings))
        values = np.concatenate((survival(2**earlier), values))

    if values[0] == 0:
        return 0.0

    def rule(points: Floats, heights: Floats, spacing: float) -> float:
        before_first = at_zero * 2 ** points[0] / (2**spacing - 1)
        return float(spacing * math.log(2) * (heights @ 2**points + before_first))

    total, coarse = rule(doublings, values, step), rule(doublings[::2], values[::2], 2 * step)
    # Steep wear-out, and the kinks of a replacement policy, call for more points.
    while abs(total - coarse) > 1e-5 * total and step > _STEP / 16:
        step /= 2
        between = doublings + step
        filled = np.interp(between, doublings, values)
        weighty = values * 2**doublings > _NEGLIGIBLE * total
        filled[weighty] = survival(2 ** between[weighty])
        doublings, values = np.ravel((doublings, between), "F"), np.ravel((values, filled), "F")
        total, coarse = rule(doublings, values, step), total
    return total


def averaging_rule(span: float) -> tuple[Floats, Floats]:
    """Times and weights for the mean over a span, crowded near its start, where things change fastest."""
    edges = np.concatenate(([0], 3.0 ** np.arange(-18, 0), [2 / 3, 1]))
    half = np.diff(edges)[:, None] / 2
    return span * (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()
