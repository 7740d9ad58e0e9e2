"""Is a family failing more often than it used to? The question is about the calendar, not a part's age."""

from dataclasses import replace

import numpy as np
from scipy import special

from bathtub.base.messages import Message, Quantity, say
from bathtub.base.units import HOURS_A_YEAR
from bathtub.models.arrays import Floats, floats
from bathtub.models.recurrent.at_risk_intervals import AtRiskIntervals
from bathtub.models.recurrent.crow_amsaa import crow_amsaa, laplace
from bathtub.models.recurrent.mean_cumulative import mean_cumulative_failures
from bathtub.models.recurrent.overdispersion import batch_dispersion, gap_variation
from bathtub.models.results import Trend

LEVEL = 0.05
FAILURES_TO_TEST = 5
FAILURES_TO_CALL_STABLE = 10


def find_trend(intervals: AtRiskIntervals) -> Trend:
    """A trend must show both in the failure rate and between parts of like age; the weaker sign counts.

    A rise must also show on the machines once they are in the log, or it may be only that of the fleet.
    """
    failures = int(intervals.failed.sum())
    untested = Trend("unknown", say("There are too few failures to look for a trend."), failures)
    if not failures or intervals.timeline[1][-1] <= 0:
        return untested
    times, exposure, _ = intervals.timeline
    failure_times = intervals.end[intervals.failed]
    at_failures = np.interp(failure_times, times, exposure)
    # Where the log is cut at its newest event, that event is late by construction.
    telling = np.ones(failures, dtype=bool)
    telling[failure_times.argmax()] = failure_times.max() < 0
    statistic = laplace(
        intervals.exposure_so_far[intervals.failed][telling],
        intervals.position_exposure[intervals.position[intervals.failed]][telling],
    )
    later = int((at_failures > exposure[-1] / 2).sum())
    trend = replace(
        untested,
        laplace=statistic,
        rate_ratio=later / (failures - later) if later < failures else None,
        crow_amsaa=crow_amsaa(at_failures, float(exposure[-1]) if telling.all() else None),
        curve=mean_cumulative_failures(intervals),
        last_years=_last_years(failure_times, float(times[0])),
    )
    if failures < FAILURES_TO_TEST or statistic is None:
        return trend
    if statistic > 0:
        statistic = min(statistic, max(_laplace_since_seen(intervals), 0))
    in_rate, at_like_age = statistic / np.sqrt(_laplace_variance(intervals)), _like_age_score(intervals)
    weaker = min(abs(in_rate), abs(at_like_age)) if in_rate * at_like_age > 0 else 0
    p_value = float(2 * special.ndtr(-weaker / np.sqrt(batch_dispersion(intervals))))
    return with_verdict(replace(trend, p_value=p_value), flagged=p_value < LEVEL)


def with_verdict(trend: Trend, *, flagged: bool) -> Trend:
    """`flagged` is whether the trend's p-value is beyond chance, given how many families were tested."""
    if trend.p_value is None or trend.laplace is None:
        return trend
    if flagged:
        rising = trend.laplace > 0
        if turn := _turn(trend, rising):
            return replace(trend, verdict="unknown", reason=turn)
        return replace(trend, verdict="worsening" if rising else "improving", reason=_change(trend, rising))
    if trend.p_value < LEVEL:
        rise = say("Failures seem to be coming more often, but among so many families that could be chance.")
        fall = say("Failures seem to be coming less often, but among so many families that could be chance.")
        return replace(trend, verdict="unknown", reason=rise if trend.laplace > 0 else fall)
    if 2 * special.ndtr(-abs(trend.laplace)) < LEVEL:
        rise = say(
            "Failures have become more frequent, but the parts' ages, machines new to the log or chance "
            "bursts can explain it."
        )
        fall = say("Failures have become less frequent, but the parts' ages or chance bursts can explain it.")
        return replace(trend, verdict="unknown", reason=rise if trend.laplace > 0 else fall)
    if trend.failures < FAILURES_TO_CALL_STABLE:
        reason = say(
            "No trend shows, but {failures} failures could hide a large one.", failures=trend.failures
        )
        return replace(trend, verdict="unknown", reason=reason)
    reason = say("The {failures} failures show no trend over the calendar.", failures=trend.failures)
    return replace(trend, verdict="stable", reason=reason)


def _last_years(failure_times: Floats, start: float) -> tuple[int, int] | None:
    ages = -failure_times / HOURS_A_YEAR
    counts = int((ages < 1).sum()), int(((ages >= 1) & (ages < 2)).sum())
    return counts if -start > HOURS_A_YEAR else None


def _turn(trend: Trend, rising: bool) -> Message | None:
    """Where the last year goes against the trend of the whole log."""
    last, before = trend.last_years or (0, 0)
    if rising and last < before:
        return say(
            "Failures rose, then fell: {last} in the last year, against {before} in the year before.",
            last=last,
            before=before,
        )
    if not rising and last - before > 2 * np.sqrt(last + before):
        return say(
            "Failures fell, then rose: {last} in the last year, against {before} in the year before.",
            last=last,
            before=before,
        )
    return None


def _laplace_since_seen(intervals: AtRiskIntervals) -> float:
    """Given a machine's first row, its later failures are uniform at a steady rate, whenever it came."""
    counted = intervals.failed_since_seen
    position = intervals.position[counted]
    unseen = intervals.unseen_exposure[position]
    ends = (intervals.position_exposure[position] - unseen).clip(0)
    return laplace(intervals.exposure_so_far[counted] - unseen, ends) or 0.0


def _change(trend: Trend, rising: bool) -> Message:
    ratio = trend.rate_ratio
    if rising and ratio and ratio > 1.1:
        return say(
            "Failures are coming more often: {ratio} times as many in the later half of the record "
            "as in the earlier, for the same service.",
            ratio=Quantity(round(ratio, 1)),
        )
    if not rising and ratio and ratio < 0.9:
        return say(
            "Failures are coming less often: {share} fewer in the later half of the record "
            "than in the earlier, for the same service.",
            share=Quantity(1 - ratio, "percent"),
        )
    if rising:
        return say("Failures are coming more often than they used to.")
    return say("Failures are coming less often than they used to.")


def _laplace_variance(intervals: AtRiskIntervals) -> float:
    """Lewis and Robinson's correction. Regular gaps only steady the statistic where a position has many."""
    variation = gap_variation(intervals)
    per_position = max(float(intervals.failed.sum()) / len(intervals.position_exposure), 1)
    return variation + max(1 - variation, 0) / per_position


def _like_age_score(intervals: AtRiskIntervals) -> float:
    """Cox's score test, standard normal unless parts fitted later fail sooner than others of their age.

    Where parts are seldom renewed, age and calendar are one, and growing old is the trend. The times
    between failures are then compared instead, by when they began.
    """
    renewals = int((~intervals.after_repair).sum()) - len(intervals.position_exposure)
    by_gap = intervals.after_repair & (renewals < len(intervals.position_exposure))
    exits = np.where(by_gap, intervals.exposure, intervals.end_age)
    dates = np.where(by_gap, intervals.start, intervals.fitted_at)
    dates = dates - dates.mean()
    # Rounding joins ages that differ only by floating-point noise; a failure is always in its own risk set.
    unit = exits.max() or 1.0
    entries, exits = np.round((exits - intervals.exposure) / unit * 1e10), np.round(exits / unit * 1e10)
    entries = np.minimum(entries, exits - 1)
    moments = np.array([np.ones(len(dates)), dates, dates**2, dates * dates**2])

    def sums_below(marks: Floats) -> Floats:
        order = np.argsort(marks)
        sums = np.zeros((len(moments), len(marks) + 1))
        np.cumsum(moments.take(order, axis=1), axis=1, out=sums[:, 1:])
        return floats(sums[:, np.searchsorted(marks[order], exits[intervals.failed])])

    sums = sums_below(entries) - sums_below(exits)
    mean, square, cube = sums[1:] / sums[0]
    variance = (square - mean**2).sum()
    if variance <= 1e-9 * moments[2].sum():
        return 0.0
    score = float((dates[intervals.failed] - mean).sum() / np.sqrt(variance))
    return _allowing_for_skew(score, float((cube - 3 * mean * square + 2 * mean**3).sum() / variance**1.5))


def _allowing_for_skew(score: float, skew: float) -> float:
    """Where few parts were fitted late, one early failure among them makes a large score: shrink it.

    This is Wilson and Hilferty's cube root, used only where it weakens the evidence.
    """
    if skew * score < 1e-6:
        return score
    evened = 6 / skew * (np.cbrt(1 + skew * score / 2) - 1) + skew / 6
    return float(min(score, evened, key=abs))
