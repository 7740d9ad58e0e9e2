"""Failures over exposure, with exact Poisson bounds."""

import math
from dataclasses import dataclass

from scipy import special

from bathtub.models.arrays import CONFIDENCE


@dataclass(frozen=True)
class FailureRate:
    """A constant failure rate, with its bounds.

    All failures and repairs, of known age or not, over all exposure. None where nothing was observed.
    """

    failures: int
    exposure: float
    rate: float | None
    low: float | None
    high: float | None


def count_bounds(count: int) -> tuple[float, float]:
    """Bounds on the mean of a Poisson count. With nothing seen, the whole 10% lies above."""
    if count == 0:
        return 0.0, -math.log(1 - CONFIDENCE)
    tail = (1 - CONFIDENCE) / 2
    return float(special.gammaincinv(count, tail)), float(special.gammaincinv(count + 1, 1 - tail))


def failure_rate(failures: int, exposure: float) -> FailureRate:
    """A constant failure rate with its bounds, from a count of failures and an exposure."""
    if exposure <= 0:
        return FailureRate(failures, 0.0, None, None, None)
    low, high = count_bounds(failures)
    return FailureRate(failures, exposure, failures / exposure, low / exposure, high / exposure)
