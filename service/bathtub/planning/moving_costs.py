"""What it costs to move a replacement from its due day, from the part's prospects."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from bathtub.advice import Costs, Prospects
from bathtub.models.arrays import Floats, floats

HOURS_A_WEEK = 168.0


def by_week(prospects: Prospects) -> tuple[Floats, Floats]:
    """The chance that each part has failed, and its repairs, by the end of 0, 1, 2... weeks."""
    spread = _to_weeks(tuple(prospects.hours.tolist()))
    failing, repairs = (
        np.maximum.accumulate(np.maximum(each @ spread, 0), axis=1)
        for each in (prospects.failing, prospects.repairs)
    )
    return np.minimum(failing, 1), repairs


@lru_cache(maxsize=4)
def _to_weeks(hours: tuple[float, ...]) -> Floats:
    """Interpolation by a cubic spline, as a matrix: straight lines would make the cost of moving jump."""
    weeks = np.arange(0, hours[-1] + 1, HOURS_A_WEEK)
    return floats(CubicSpline(hours, np.eye(len(hours)), axis=1)(weeks))


def weekly_moving_costs(prospects: Prospects, costs: Costs) -> Floats:
    """What it costs to move each part's replacement.

    Each part's `cost_per_week`, for each week from now (Wildeman, Dekker and Smit 1997).

    Keeping a part one week more costs `(failure - planned) * dF + repair * dM`, and saves that week's
    long-run cost while the part lasts, `g * (1 - F)`. Before the cheapest age the saving is the greater, and
    after it the cost: the difference is the price of moving. It is taken as a price whichever its sign, so
    that an age which is kept for reasons other than cost is still the one aimed at.
    """
    failing, repairs = by_week(prospects)
    lasting = 1 - (failing[:, 1:] + failing[:, :-1]) / 2
    risked = (costs.failure - costs.planned) * np.diff(failing) + costs.repair_or_failure * np.diff(repairs)
    return floats(np.abs(risked - HOURS_A_WEEK * prospects.cost_per_hour[:, None] * lasting))
