"""Parts that are logged sometimes with a slot and sometimes without."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import HOUR, NEVER, Array
from bathtub.history.log import Kind, Log
from bathtub.history.positions import common_slots, family_name
from bathtub.history.remarks import Remarks
from bathtub.history.sorted_runs import run_starts

FEWEST_SLOTTED = 1 / 3
"""Where less of a part's work names a slot, almost no age could be known slot by slot."""

_PART = ["machine", "component"]


def settle_slots(log: Log, within_hours: float, remarks: Remarks) -> Log:
    """Leave no part with a slot on some rows and none on others. Rows that had none are `unplaced`.

    Such a job is counted on one of the part's slots, in turn. The others get a row of kind OTHER if it
    renewed a part, which ends what is known of their ages, and a copy if it installs or removes.
    """
    work = log.work
    if not any(work["slot"].to_numpy()):
        return log
    work = work.assign(asset_class=log.machines["asset_class"].to_numpy()[work["machine"]])
    work["slot"] = _of_the_same_job(work, within_hours)
    work["slot"] = work["slot"].mask(_seldom_slotted(work, log, remarks), "")
    is_slotted = work["slot"] != ""
    own = work.loc[is_slotted, ["asset_class", *_PART, "slot"]].drop_duplicates()
    bare = work.loc[~is_slotted, ["asset_class", *_PART]].drop_duplicates()
    of_class = bare[bare["asset_class"] != ""].merge(common_slots(own))
    slots = (
        pd.concat([own.merge(bare), of_class])[[*_PART, "slot"]]
        .drop_duplicates()
        .sort_values([*_PART, "slot"])
    )

    jobs = work[~is_slotted].drop(columns="slot").sort_values([*_PART, "time", "kind", "event_id"])
    begins = run_starts(jobs["machine"].to_numpy()) | run_starts(jobs["component"].to_numpy())
    begins[1:] |= np.diff(jobs["time"]) > _span(within_hours)
    spread = jobs.assign(job=np.cumsum(begins)).reset_index(names="row").merge(slots, on=_PART)
    by_row = spread.groupby("row")
    choices = by_row["slot"].transform("size")
    counted = by_row.cumcount() == spread["job"] % choices
    on_all = spread["kind"] >= Kind.INSTALL
    spread["unplaced"] = (choices > 1) & ~on_all
    _report_unplaced(spread[counted & spread["unplaced"]], log, remarks)
    marks = spread[spread["unplaced"] & (spread["kind"] != Kind.REPAIR)].drop_duplicates(["job", "slot"])
    copies = spread[on_all & ~counted].assign(cost=np.nan)
    placed = [
        work.drop(spread["row"]).assign(unplaced=False),
        spread[counted],
        copies,
        marks.assign(kind=np.int8(Kind.OTHER)),
    ]
    return replace(log, work=pd.concat(placed, ignore_index=True)[[*log.work.columns, "unplaced"]])


def with_doubts(events: pd.DataFrame, marks: pd.DataFrame) -> pd.DataFrame:
    """Add, before any event of its time, one that `blurs` for each mark: the part may have been renewed."""
    flags = {name: False for name in events if events[name].dtype == bool}
    blanks = {"downtime": np.nan, "cost": np.nan, "mode": "", "event_id": "", "logged_rows": 0}
    doubts = marks[["position", "time"]].assign(down_from=NEVER, down_until=-NEVER, **flags, **blanks)
    events = pd.concat([doubts.assign(blurs=True), events]).sort_values(["position", "time"], kind="stable")
    # An empty position holds no part to be in doubt about.
    real = (
        events[["closes", "begins_with_install"]]
        .astype(float)
        .mask(events["blurs"])
        .groupby(events["position"].to_numpy())
    )
    closed, installs = real.ffill()["closes"].to_numpy(), real.bfill()["begins_with_install"].to_numpy()
    is_empty = (closed == 1) | (np.isnan(closed) & (installs == 1))
    return events[~(events["blurs"].to_numpy() & is_empty)].reset_index(drop=True)


def _span(hours: float) -> int:
    return round(min(hours * HOUR, NEVER))


def _of_the_same_job(work: pd.DataFrame, within_hours: float) -> pd.Series:
    """A row with no slot takes that of a row on the same part that it would be merged with."""
    rows = work[[*_PART, "time", "slot"]].sort_values(["time", "slot"])
    bare, slotted = rows[rows["slot"] == ""].drop(columns="slot"), rows[rows["slot"] != ""]
    near = pd.merge_asof(
        bare, slotted, on="time", by=_PART, direction="nearest", tolerance=_span(within_hours)
    )
    slots = work["slot"].copy()
    slots[bare.index] = np.where(near["slot"].isna(), "", near["slot"])
    return slots


def _seldom_slotted(work: pd.DataFrame, log: Log, remarks: Remarks) -> Array:
    jobs = (work["slot"] != "").astype(float).where(work["kind"] <= Kind.PREVENTIVE)
    share = jobs.groupby([work["asset_class"], work["component"]]).transform("mean")
    seldom: Array = ((share < FEWEST_SLOTTED) & (work["slot"] != "")).to_numpy()
    for family in _families(work[seldom], log):
        remarks.family[family].append(
            Notice.warning(
                "slots-ignored",
                "Too few of these jobs name a slot, so each asset's parts are taken as one position. If it "
                "has several, ages look too short:",
                "set units_per_asset.",
            )
        )
    return seldom


def _report_unplaced(jobs: pd.DataFrame, log: Log, remarks: Remarks) -> None:
    for family, count in _families(jobs.drop_duplicates("job"), log).items():
        remarks.family[family].append(
            Notice.warning(
                "slots-missing",
                "Some jobs name no slot ({count}). They count, at an unknown age, and after such a renewal "
                "the ages in all of that asset's slots are unknown.",
                count=count,
            )
        )


def _families(rows: pd.DataFrame, log: Log) -> Counter[str]:
    assets = log.machines["asset"].to_numpy()[rows["machine"]]
    return Counter(map(family_name, assets, rows["asset_class"], rows["component"]))
