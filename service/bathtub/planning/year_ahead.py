"""The replacements and faults to expect in the coming months, and what they cost."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy import special

from bathtub.models.arrays import Floats, floats

WEEKS = 66
"""A year, and a quarter for the parts that must be ordered within it."""
MONTHS = 12


@dataclass(frozen=True)
class Period:
    """A month or a year. `labour_hours` are those of the planned work. The range of unplanned cost is 90%."""

    start: date
    end: date
    replacements: float
    labour_hours: float
    planned_cost: float
    faults: float
    unplanned_cost: float
    unplanned_low: float
    unplanned_high: float


@dataclass(frozen=True, eq=False)
class Expected:
    """Planned replacements, failures and repairs: a row for each family, a column for each day from now."""

    planned: Floats
    failures: Floats
    repairs: Floats


def renewals(
    failing: Floats, planned_day: Floats, stay: Floats, risk: Floats, shape: Floats
) -> tuple[Floats, Floats, Floats]:
    """For each position: the chance that its part lasts to its `planned_day`; then, for each of the `WEEKS`,
    the later planned replacements, and the failures.

    `failing` is the chance that today's part has failed by the end of 0, 1, 2... weeks. Each later part is
    replaced after `stay` weeks, unless it fails first, as it does with the chance `risk` at a Weibull age.
    This is the renewal equation, week by week.
    """
    rows, edges = np.arange(len(failing)), np.arange(WEEKS + 1.0)
    week = np.minimum(planned_day / 7, WEEKS)
    whole = np.minimum(week.astype(int), WEEKS - 1)
    by_then = failing[rows, whole] + (week - whole) * (failing[rows, whole + 1] - failing[rows, whole])
    failures = np.diff(np.minimum(failing[:, : WEEKS + 1], by_then[:, None]))
    lasts = (1 - by_then) * (week < WEEKS)
    planned, fitted = np.zeros_like(failures), np.zeros_like(failures)
    fitted[rows, whole] = lasts

    # A part is taken to be fitted in the middle of its week, and to stay for a week at the least.
    stay = np.maximum(stay, 1)[:, None]
    worn = np.minimum((edges[:-1] + 0.5) / stay, 1) ** shape[:, None]
    fails_after = np.diff(1 - (1 - risk[:, None]) ** worn, prepend=0)
    changed_after = (1 - risk[:, None]) * np.maximum(1 - np.abs(edges[:-1] - stay), 0)
    for now in range(WEEKS):
        new = (fitted[:, now] + planned[:, now] + failures[:, now]) / (1 - np.minimum(fails_after[:, 0], 0.9))
        failures[:, now:] += new[:, None] * fails_after[:, : WEEKS - now]
        planned[:, now:] += new[:, None] * changed_after[:, : WEEKS - now]
    return lasts, planned, failures


def month_edges(today: date) -> list[int]:
    """In days from today: the rest of this month, and the eleven after it."""
    months = (12 * today.year + today.month + ahead for ahead in range(MONTHS))
    return [0, *((date(month // 12, month % 12 + 1, 1) - today).days for month in months)]


@dataclass(frozen=True, eq=False)
class Tariff:
    """For each family: what one event takes, and the number of logged faults that its rate rests on."""

    labour_hours: Floats
    planned: Floats
    failure: Floats
    repair: Floats
    evidence: Floats
    scatter: Floats | float = 0.0
    """The variance of one fault's cost."""


def period_of(
    expected: Expected, tariff: Tariff, setups_saved: Floats, today: date, first: int, end: int
) -> Period:
    """From day `first` until before day `end`. `setups_saved` are by day.

    Faults are taken to be Poisson, at a rate that is itself known only to one part in the root of the faults
    logged; so is their mean cost. The range is that of a gamma distribution with this mean and variance.
    """
    planned, failures, repairs = (
        each[:, first:end].sum(axis=1) for each in (expected.planned, expected.failures, expected.repairs)
    )
    costs = failures * tariff.failure + repairs * tariff.repair
    faults, evidence = failures + repairs, np.maximum(tariff.evidence, 1)
    variance = failures @ tariff.failure**2 + repairs @ tariff.repair**2 + (faults * tariff.scatter).sum()
    variance += ((costs**2 + faults**2 * tariff.scatter) / evidence).sum()
    mean = float(costs.sum())
    low, high = special.gammaincinv(mean**2 / variance, [0.05, 0.95]) * variance / mean if mean else (0, 0)
    return Period(
        today + timedelta(days=first),
        today + timedelta(days=end - 1),
        replacements=float(planned.sum()),
        labour_hours=float(planned @ tariff.labour_hours),
        planned_cost=float(planned @ tariff.planned - setups_saved[first:end].sum()),
        faults=float(failures.sum() + repairs.sum()),
        unplanned_cost=mean,
        unplanned_low=float(low) if low > mean / 1000 else 0.0,
        unplanned_high=max(float(high), mean),
    )


def parts_to_order(daily_use: Floats, lead_days: float, edges: list[int]) -> tuple[int, tuple[int, ...]]:
    """The parts used within the lead time; and for each month, those used a lead time later."""
    days = floats(edges) + lead_days
    used = np.interp(days, np.arange(len(daily_use) + 1), np.append(0, np.cumsum(daily_use)))
    used += np.maximum(days - len(daily_use), 0) * daily_use.mean()
    whole = np.rint(used).astype(int)
    return int(whole[0]), tuple(np.diff(whole).tolist())
