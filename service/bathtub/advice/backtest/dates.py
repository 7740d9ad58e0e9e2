"""Which past periods a backtest forecasts."""

from datetime import datetime, timedelta

import numpy as np

from bathtub.history import PlantHistory
from bathtub.history.instants import as_datetime
from bathtub.history.observation.log_gaps import last_before_strays

PERIODS = 4
PERIOD_DAYS = (7, 30, 90, 180, 365)
ENOUGH_FAILURES = 200
# Once the periods hold this many failures, or with this many families, more add time and little else.
PLENTY_OF_FAILURES = 1000
MANY_FAMILIES = 300


def backtest_dates(
    history: PlantHistory, periods: int | None = None, days: int | None = None
) -> list[datetime]:
    """The ends of successive periods up to the log's last day; empty if there is no room for one.

    Unless `days` is given, they leave the first half of the log to learn from, and are the shortest, from a
    month up, that hold enough failures.
    """
    if history.observed_from is None or history.newest_event is None:
        return []
    # Silence after the last event is more likely a missing export than a spell without failures.
    end = min(history.cut_at, history.newest_event + timedelta(days=1), _before_strays(history))
    end = end.replace(hour=0, minute=0, second=0, microsecond=0)
    if len(history.families) >= MANY_FAMILIES and not (periods or days):
        end -= timedelta(days=end.weekday())  # dates that hold still all week let a run reuse its forecasts
    span = (end - history.observed_from).days
    daily = sum(len(family.failures) for family in history.families.values()) / max(span, 1)
    most = 2 if len(history.families) >= MANY_FAMILIES else PERIODS
    in_one = daily * (days or PERIOD_DAYS[1])
    periods = periods or next((count for count in (1, 2) if count * in_one >= PLENTY_OF_FAILURES), most)
    if days is None:
        fitting = [each for each in PERIOD_DAYS if each * periods <= span / 2] or [PERIOD_DAYS[0]]
        days = next((each for each in fitting[1:] if daily * each * periods >= ENOUGH_FAILURES), fitting[-1])
        span = span // 2 + 1
    periods = min(periods, (span - 1) // days)
    return [end - timedelta(days=days * back) for back in range(periods, -1, -1)] if periods > 0 else []


def _before_strays(history: PlantHistory) -> datetime:
    times = [family.failures["time"].to_numpy(dtype="datetime64[us]") for family in history.families.values()]
    last = last_before_strays(np.sort(np.concatenate([np.zeros(0, "datetime64[us]"), *times])).view(np.int64))
    return history.cut_at if last is None else as_datetime(last)
