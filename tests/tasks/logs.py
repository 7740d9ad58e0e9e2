"""Logs of routine work, with days counted from the first of January 2025."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from bathtub.history.meters import Meter
from bathtub.tasks.log import TaskLog, as_day

START = date(2025, 1, 1)
DAY_0 = as_day(START)
BLANK = {"plan_number": "", "labour_hours": np.nan, "cost": np.nan, "downtime": np.nan, "trade": ""}
BLANK |= {"order_id": "", "is_open": False, "is_dated": True}


def on(day):
    return START + timedelta(days=day)


def orders(asset, text, days, **more):
    """`text` may be a function of the day."""
    said = text if callable(text) else lambda _: text
    return [
        BLANK | {"asset": asset, "description": said(day), "day": DAY_0 + float(day)} | more for day in days
    ]


def meter(days, use):
    return Meter(24.0 * (DAY_0 + np.array(days, float)), np.array(use, float), 0, 0)


def task_log(rows, today, *, weeks=8, meters=None, retired=None):
    frame = pd.DataFrame(rows).sort_values("day", kind="stable", ignore_index=True)
    machines = pd.DataFrame({"asset_class": "pump", "installed": np.nan}, index=frame["asset"].unique())
    machines["retired"] = pd.Series(retired or {}, dtype=float) + DAY_0
    now = DAY_0 + today
    return TaskLog(frame, machines, now, now, now + 7 * weeks, meters or {})
