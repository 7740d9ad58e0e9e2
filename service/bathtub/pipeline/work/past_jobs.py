"""What the log's own jobs say of labour: the hours and trade of like jobs, and the time that faults take."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from bathtub.base.fields import FAULTS
from bathtub.tasks.texts import job_keys

RECENT_WEEKS = 26
FEWEST_WEEKS = 4
LIKENESSES = (["key", "asset"], ["key"], ["component", "event"])
"""What two jobs share, the closest likeness first."""


@dataclass(frozen=True, eq=False)
class PastJobs:
    """`breakdowns` are a usual week's hours on faults, by trade, and `pace` a usual week's on all work."""

    renewals: dict[str, pd.DataFrame] = field(default_factory=dict)
    breakdowns: dict[str, float] = field(default_factory=dict)
    pace: float = 0.0

    def of_replacing(self, component: str, assets: Collection[str]) -> tuple[float | None, str]:
        """The usual hours and trade; of the planned replacements, if any of them gives its hours."""
        if (jobs := self.renewals.get(component)) is None:
            return None, ""
        jobs = jobs[jobs["asset"].isin(assets)]
        planned = jobs[(jobs["event"] == "preventive") & jobs["labour_hours"].notna()]
        jobs = planned if len(planned) else jobs
        hours, trades = jobs["labour_hours"].dropna(), jobs["trade"][jobs["trade"] != ""]
        return float(hours.median()) if len(hours) else None, next(iter(trades.mode()), "")


def learn_from(logged: pd.DataFrame, orders: pd.DataFrame, now: datetime) -> tuple[PastJobs, pd.DataFrame]:
    """Also the open orders, with the `like_hours` and `like_trade` of the past jobs most like each."""
    logged = logged[(logged["time"] <= now) & ~logged["event_id"].isin(orders["order_id"])]
    logged = logged.assign(labour_hours=logged["labour_hours"].where(logged["labour_hours"] > 0))
    by_job = logged.groupby(["event_id", "asset", "time"], sort=False)["labour_hours"]
    jobs = _keyed(logged.assign(labour_hours=by_job.transform("sum", min_count=1))[by_job.cumcount() == 0])
    hours, trades = _of_like_jobs(jobs, _keyed(orders.assign(event=orders["kind"])))
    like_hours, like_trades = _of_like_jobs(jobs, jobs)
    jobs["labour_hours"] = jobs["labour_hours"].fillna(like_hours)
    jobs["trade"] = jobs["trade"].mask(jobs["trade"] == "", like_trades)
    weekly, faults = _by_week(jobs), jobs["event"].isin(FAULTS)
    renewals = logged[logged["event"].isin(["preventive", "failure"])]
    past = PastJobs(
        dict(iter(renewals[["asset", "event", "labour_hours", "trade"]].groupby(renewals["component"]))),
        _breakdowns(weekly, jobs[faults]),
        float(weekly["labour_hours"].groupby(weekly["week"], observed=False).sum().median())
        if len(weekly)
        else 0,
    )
    return past, orders.assign(like_hours=hours, like_trade=trades)


def _keyed(jobs: pd.DataFrame) -> pd.DataFrame:
    keyed = jobs.assign(key=np.array(job_keys(jobs["description"], jobs["asset"]), dtype=object))
    return keyed.assign(**{name: keyed[name].mask(keyed[name] == "") for name in ("key", "component")})


def _of_like_jobs(past: pd.DataFrame, jobs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The median hours and the commonest trade."""
    hours, trades = pd.Series(np.nan, jobs.index), pd.Series("", jobs.index, object)
    for shared in LIKENESSES:
        wanted = jobs[shared].astype(object)
        medians = past.groupby(shared, as_index=False)["labour_hours"].median()
        counts = past[past["trade"] != ""].groupby([*shared, "trade"], as_index=False).size()
        commonest = counts.sort_values("size", kind="stable").drop_duplicates(shared, keep="last")
        hours = hours.where(hours.notna(), wanted.merge(medians, "left")["labour_hours"].to_numpy(float))
        trades = trades.where(
            trades != "", wanted.merge(commonest, "left")["trade"].to_numpy(object, na_value="")
        )
    return hours, trades


def _by_week(jobs: pd.DataFrame) -> pd.DataFrame:
    """The jobs of the log's last whole weeks, with a `week` whose categories include the idle ones."""
    weeks = (
        (jobs["time"].max() - jobs["time"]) // timedelta(weeks=1) if len(jobs) else pd.Series([], dtype=int)
    )
    count = min(max(weeks, default=0), RECENT_WEEKS)
    recent = weeks < (count if count >= FEWEST_WEEKS else 0)
    return jobs[recent].assign(week=pd.Categorical(weeks[recent], range(count)))


def _breakdowns(weekly: pd.DataFrame, faults: pd.DataFrame) -> dict[str, float]:
    """The median week's hours, shared among the trades as all those weeks' hours are."""
    faults = weekly[weekly.index.isin(faults.index) & weekly["labour_hours"].notna()]
    if faults.empty:
        return {}
    usual = faults.groupby("week", observed=False)["labour_hours"].sum().median()
    shares = faults.groupby("trade")["labour_hours"].sum() / faults["labour_hours"].sum()
    return {str(trade): float(usual * share) for trade, share in shares.items() if usual}
