"""Mean cumulative failures per position (Nelson's estimate)."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import special

from bathtub.models.arrays import CONFIDENCE, Floats, Integers, curve_points, floats
from bathtub.models.recurrent.at_risk_intervals import AtRiskIntervals
from bathtub.models.results import TrendCurve

POINTS = 60
POSITIONS_FOR_ROBUST_BOUNDS = 10


class Failures(NamedTuple):
    """`step` is one over the number of positions in service at the time."""

    position: Integers
    time: Floats
    step: Floats


class Watches(NamedTuple):
    position: Integers
    start: Floats
    end: Floats


def mean_cumulative_failures(intervals: AtRiskIntervals) -> TrendCurve:
    """Against the calendar. There must be some exposure."""
    times, exposure, open_intervals = intervals.timeline
    grid = np.linspace(times[0], times[-1], POINTS)
    failure_times = intervals.end[intervals.failed]
    steps = 1 / np.maximum(open_intervals[np.maximum(np.searchsorted(times, failure_times) - 1, 0)], 1)
    mean, low, high = nelson_estimate(
        grid,
        Failures(intervals.position[intervals.failed], failure_times, steps),
        Watches(intervals.position, intervals.start, intervals.end),
        len(intervals.position_exposure),
    )
    per_position = np.append(0, np.cumsum(np.diff(exposure) / np.maximum(open_intervals[:-1], 1)))
    return TrendCurve(
        times=tuple(intervals.cut_at + timedelta(seconds=round(hour * 3600)) for hour in grid.tolist()),
        mean_failures=curve_points(mean),
        low=curve_points(low),
        high=curve_points(high),
        at_constant_rate=curve_points(np.interp(grid, times, per_position) * len(steps) / exposure[-1]),
    )


def nelson_estimate(
    grid: Floats, failures: Failures, watches: Watches, positions: int
) -> tuple[Floats, Floats, Floats]:
    """The mean at each time of the grid, and its bounds.

    With few positions these are Poisson's. With many they are Lawless and Nadeau's, from the scatter of each
    position's own steps about its share of everyone's.
    """
    order = np.argsort(failures.time)
    owners, times, steps = (column[order] for column in failures)
    means, shares = (np.append(0, np.cumsum(steps**power)) for power in (1, 2))
    counts = np.searchsorted(times, grid, side="right")
    mean, variance = means[counts], shares[counts]
    if positions >= POSITIONS_FOR_ROBUST_BOUNDS:
        at_start, at_end = (
            shares[np.searchsorted(times, edge, side="right")] for edge in (watches.start, watches.end)
        )
        # Spells that follow on from each other are one watch, and the grid then needs only one pass.
        opens = np.append(True, (np.diff(watches.position) != 0) | (at_start[1:] != at_end[:-1]))
        at_start, at_end = at_start[opens, None], at_end[np.roll(opens, -1), None]
        cells = len(grid) + 1
        own = np.bincount(owners * cells + np.searchsorted(grid, times), steps, positions * cells)
        residuals = floats(own).reshape(positions, cells).cumsum(axis=1)[:, :-1]
        np.add.at(residuals, watches.position[opens], at_start - shares[counts].clip(at_start, at_end))
        variance = floats((residuals**2).sum(axis=0))
    spread = np.exp(special.ndtri((1 + CONFIDENCE) / 2) * np.sqrt(variance) / np.where(mean > 0, mean, 1))
    return mean, mean / spread, mean * spread
