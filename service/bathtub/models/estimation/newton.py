"""Newton's method for a likelihood that can be evaluated at many points in one call.

Not SciPy's `minimize` (trust-exact), which took 2.4 times the CPU on the tests' 342 fits.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from bathtub.models.arrays import Floats, floats

LogLikelihoods = Callable[[Floats], Floats]

STEP = 1e-4
LONGEST_MOVE = 2.0
# Of the log-likelihood still to gain. One more step is taken from there, which about squares it.
TOLERANCE = 1e-6


@cache
def _stencil(size: int) -> Floats:
    """No move; a step along each axis and each pair of axes; and the same steps backwards."""
    axes = np.eye(size)
    moves = STEP * np.vstack([axes, *(first + second for first, second in combinations(axes, 2))])
    return np.vstack([np.zeros(size), moves, -moves])


@np.errstate(all="ignore")
def slope_and_curvature(log_values: LogLikelihoods, point: Floats) -> tuple[float, Floats, Floats]:
    """The value, the gradient and minus the Hessian, by central differences."""
    size = len(point)
    values = log_values(point + _stencil(size))
    ahead, behind = values[1:].reshape(2, -1)
    bends = (2 * values[0] - ahead - behind) / STEP**2
    curvature = np.diag(bends[:size])
    for bend, (row, column) in zip(bends[size:], combinations(range(size), 2), strict=True):
        curvature[row, column] = curvature[column, row] = (bend - bends[row] - bends[column]) / 2
    return float(values[0]), (ahead - behind)[:size] / (2 * STEP), curvature


@np.errstate(all="ignore")
def newton_maximum(log_values: LogLikelihoods, start: Floats) -> Floats | None:
    """The maximum nearest to `start`, or None where the likelihood only levels off or rises for ever."""
    point = start
    log_value, slope, curvature = slope_and_curvature(log_values, point)
    for _ in range(60):
        if not np.isfinite(curvature).all():
            return None
        bends, axes = np.linalg.eigh(curvature)
        move = axes @ (axes.T @ slope / np.maximum(np.abs(bends), 1e-9))
        gain = float(slope @ move)
        if gain < max(TOLERANCE, 1e-13 * abs(log_value)):
            return floats(point + move) if bends.min() > 1e-4 else None
        move *= min(1, LONGEST_MOVE / np.abs(move).max())
        for _ in range(30):
            if (reached := slope_and_curvature(log_values, point + move))[0] > log_value:
                break
            move /= 2
        else:
            # Rounding hides any further gain.
            return point if gain < 1e-3 and bends.min() > 1e-4 else None
        point, (log_value, slope, curvature) = point + move, reached
    return None
