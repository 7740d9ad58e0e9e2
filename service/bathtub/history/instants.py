"""Times as whole microseconds since 1970, which sort, compare and subtract exactly."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bathtub.base.units import HOURS_A_YEAR

Array = NDArray[Any]

HOUR = 3_600_000_000
DAY = 24 * HOUR
YEAR = int(HOURS_A_YEAR) * HOUR
NEVER = np.iinfo(np.int64).max // 2
"""Stands for a missing time, and is later than any other."""

NANOSECONDS_AN_HOUR = 3.6e12
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def instant(moment: datetime) -> int:
    if moment.tzinfo is None:
        raise ValueError(f"{moment} needs a time zone")
    return (moment - _EPOCH) // timedelta(microseconds=1)


def instants(times: pd.Series) -> Array:
    stamps = pd.to_datetime(times, utc=True, cache=False).to_numpy(dtype="datetime64[us]")
    return np.where(np.isnat(stamps), NEVER, stamps.view(np.int64))


def as_datetime(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=int(microseconds))


def as_day(microseconds: int) -> str:
    return as_datetime(microseconds).date().isoformat()


def nanoseconds(times: pd.Series) -> Array:
    """As pandas holds them, with no copy. A missing time is earlier than any other."""
    return np.asarray(times.to_numpy("datetime64[ns]").view(np.int64))


def as_times(microseconds: Array) -> pd.DatetimeIndex:
    nanoseconds = np.where(microseconds == NEVER, pd.NaT.value, microseconds * 1000)
    return pd.DatetimeIndex(nanoseconds.view("datetime64[ns]")).tz_localize(UTC)


def are_months(times: pd.Series) -> bool:
    """Whether many rows share a few dates a month apart, as in a log that gives no days."""
    dates = times.dropna().drop_duplicates()
    is_shared = len(times) >= max(10, 2 * len(dates))
    return is_shared and bool(dates.sort_values().diff().min() > pd.Timedelta(days=27))
