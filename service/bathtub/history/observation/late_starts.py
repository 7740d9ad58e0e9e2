"""Classes and sources that joined the log after it began."""

import numpy as np
import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import DAY, NEVER, YEAR, Array, as_day
from bathtub.history.log import Kind, Log
from bathtub.history.observation.log_gaps import FIRST_FEW, SHORTEST_GAP_DAYS, believable_silence
from bathtub.history.remarks import Remarks
from bathtub.history.sorted_runs import distinct

MOSTLY_NEW = 0.8


def joined_at(log: Log, positions: pd.DataFrame, start: int, cut: int, remarks: Remarks) -> Array:
    """When each position's class or source came into the log, which for most is when it began."""
    jobs = log.work[log.work["kind"] <= Kind.PREVENTIVE]
    soonest = start + max(min(YEAR, (cut - start) // 4), SHORTEST_GAP_DAYS * DAY)
    joined = np.full(len(positions), start)

    def is_late(first: int, times: pd.Series) -> bool:
        moments = distinct(times.to_numpy())
        return (
            first > soonest
            and len(moments) >= FIRST_FEW
            and not believable_silence(start, np.append(moments, cut))
        )

    classes = log.machines["asset_class"].to_numpy()
    firsts = log.machines["first_seen"].groupby(classes).min()
    for name, first in firsts[(firsts > soonest) & (firsts != NEVER)].items():
        # A machine known to be young may well be silent until its parts wear out.
        is_young = positions["installed"].between(2 * start - first, NEVER, inclusive="left")
        own = (positions["asset_class"] == name) & ~is_young
        if own.any() and is_late(first, jobs["time"][(classes == name)[jobs["machine"]]]):
            joined[own] = first
            remarks.plant.append(
                Notice.note(
                    "class-starts-late",
                    'The class "{name}" appears late in the log, and is watched from {date}.',
                    name=str(name) or "—",
                    date=as_day(first),
                )
            )
    for name, rows in jobs.groupby("source") if "source" in jobs else ():
        first = int(rows["time"].min())
        if (
            is_late(first, rows["time"])
            and (own := _brought_by(rows, jobs, log, positions) & (joined < first)).any()
        ):
            joined[own] = first
            remarks.plant.append(
                Notice.note(
                    "source-starts-late",
                    'The source "{name}" joins the log late, and what only it reports is watched from '
                    "{date}.",
                    name=str(name),
                    date=as_day(first),
                )
            )
    return joined


def _brought_by(rows: pd.DataFrame, jobs: pd.DataFrame, log: Log, positions: pd.DataFrame) -> Array:
    """The positions of the machines, or of the components, that a late source added to the log.

    One that takes over from another adds nothing: its new names are only those that had not yet failed.
    """
    first = rows["time"].min()
    before = jobs[jobs["time"] < first]
    brought = np.zeros(len(positions), bool)
    if jobs["time"][jobs["source"].isin(before["source"].unique())].max() < rows["time"].median():
        return brought
    for key, known in (
        ("machine", np.flatnonzero(log.machines["first_seen"] < first)),
        ("component", before["component"].unique()),
    ):
        is_new = ~rows[key].isin(known)
        elsewhere = jobs[key][jobs["source"] != rows["source"].iloc[0]].unique()
        if (is_new & ~rows[key].isin(elsewhere)).mean() >= MOSTLY_NEW:
            brought |= positions[key].isin(rows[key][is_new].unique()).to_numpy()
    return brought
