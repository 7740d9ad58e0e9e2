"""The classical figures of a repairable system's trend: Laplace's statistic and the Crow-AMSAA power law."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bathtub.models.arrays import CONFIDENCE, finite, floats
from bathtub.models.results import CrowAmsaa

FEWEST_FAILURES = 3


def laplace(times: ArrayLike, observed_to: ArrayLike | None = None) -> float | None:
    """The Laplace trend statistic of some failure times.

    Standard normal at a constant rate; above zero when failures crowd late. None with nothing to test.

    `observed_to` is the end of observation: one figure, or one for each failure where systems are pooled.
    Without it, observation ended at the last failure, which then tells nothing.
    """
    times = floats(times)
    if observed_to is None:
        times, observed_to = np.sort(times)[:-1], times.max(initial=0)
    ends = np.broadcast_to(floats(observed_to), times.shape)
    unit = ends.max(initial=0)
    if unit <= 0:
        return None
    return float(((times - ends / 2) / unit).sum() / np.sqrt(((ends / unit) ** 2).sum() / 12))


@np.errstate(all="ignore")
def crow_amsaa(times: ArrayLike, observed_to: float | None = None) -> CrowAmsaa | None:
    """Fit the Crow-AMSAA power-law process.

    From the cumulative exposure at each failure. Without `observed_to`, observation ended at the last.
    """
    times = floats(times)
    if len(times) < FEWEST_FAILURES or times.max() <= 0:
        return None
    end = float(times.max()) if observed_to is None else observed_to
    log_sum = float(np.log(end / np.maximum(times, times[times > 0].min() / 2)).sum())
    if log_sum < 1e-9:
        return None
    free = len(times) - (observed_to is None)
    shape, unbiased = len(times) / log_sum, (free - 1) / log_sum
    low, high = special.gammaincinv(free, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]) / log_sum
    return CrowAmsaa(
        shape=shape,
        coefficient=finite(len(times) * np.float64(end) ** -shape) or None,
        unbiased_shape=unbiased,
        shape_low=float(low),
        shape_high=float(high),
        mtbf_now=end / (len(times) * unbiased),
    )
