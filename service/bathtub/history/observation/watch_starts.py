"""Decide since when each position has been watched, and whether its first part's age is known."""

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from bathtub.base.notices import Notice
from bathtub.history.instants import NEVER, YEAR, Array, as_day
from bathtub.history.log import Kind, Log
from bathtub.history.observation.log_gaps import (
    FIRST_FEW,
    believable_silence,
    complete_since_install,
    steady_start,
)
from bathtub.history.remarks import Remarks, assets_by_family, some_of
from bathtub.history.rules import HistoryRules
from bathtub.history.sorted_runs import distinct, least_by, run_starts


def log_start(log: Log, cut: int, remarks: Remarks) -> int:
    """Where the log begins, when nobody has said.

    That is its first job, or the oldest install date if the silence since then is believable. Neither a
    stray date long before all the others nor a trickle of early faults counts, unless the machines were new.
    """
    time, kind = log.work["time"].to_numpy(), log.work["kind"].to_numpy()
    installs = np.append(time[kind == Kind.INSTALL], log.machines["installed"].to_numpy())
    oldest_install = int(installs.min(initial=NEVER))
    jobs = distinct(np.append(time[kind != Kind.INSTALL], cut))
    for index in range(min(FIRST_FEW, len(jobs) - FIRST_FEW), 0, -1):
        if jobs[index] - jobs[index - 1] > YEAR and not believable_silence(jobs[index - 1], jobs[index:]):
            jobs = jobs[index:]
            break
    start = int(jobs[0])
    if oldest_install < start and complete_since_install(log, oldest_install, jobs):
        start = oldest_install
    faults = distinct(time[kind <= Kind.REPAIR])
    steady = start if start == oldest_install or opens_with_install(log) else steady_start(faults, start, cut)
    is_thin, start = steady > start, steady
    if is_thin or time.min(initial=NEVER) < start - YEAR:
        remarks.plant.append(
            Notice.warning(
                "log-starts-thinly",
                "The log reaches back to {first_date}, but work is logged steadily only from {start_date}.",
                "Rates and trends are counted from then. To choose another date, set observed_from, or "
                "complete_from in a source.",
                first_date=as_day(time.min()),
                start_date=as_day(start),
            )
        )
    elif start + YEAR < jobs[0] and start < time.min(initial=NEVER):
        remarks.plant.append(
            Notice.warning(
                "log-assumed-complete",
                "The log is taken to be complete since the oldest install date, {start_date}.",
                "If it began later, set observed_from, or lives will look too long.",
                start_date=as_day(start),
            )
        )
    return start


def opens_with_install(log: Log) -> bool:
    """A log that records an installation before any job was being kept by then: few faults were just few."""
    time, kind = log.work["time"].to_numpy(), log.work["kind"].to_numpy()
    return bool(len(time)) and time[kind == Kind.INSTALL].min(initial=NEVER) == time.min()


def observe(
    positions: pd.DataFrame, events: pd.DataFrame, cut: int, rules: HistoryRules, remarks: Remarks
) -> pd.DataFrame:
    """Add `watched_from`, and how each position opens: `opens_at`, `opens_new`, `opens_empty`."""
    position, time = events["position"].to_numpy(), events["time"].to_numpy()
    first_event = least_by(position, time, len(positions), NEVER)
    firsts = run_starts(position)
    empty = np.zeros(len(positions), dtype=bool)
    empty[position[firsts]] = events["begins_with_install"].to_numpy()[firsts]
    installed = positions["installed"].to_numpy()
    dated = (installed != NEVER) & ~empty

    watched_from = positions["joined_at"].to_numpy()
    if rules.observed_from is None:
        starts = np.maximum(watched_from, _machine_starts(positions, events, empty, cut, remarks))
        watched_from = np.minimum(starts, first_event)
    watched_from = np.maximum(watched_from, np.minimum(positions["complete_from"].to_numpy(), cut + 1))
    watched_from = np.maximum(watched_from, np.select([empty, dated], [first_event, installed], -NEVER))

    renews = events["renews"].to_numpy()
    renewed_unwatched = least_by(position[renews], time[renews], len(positions), NEVER) < watched_from
    older = dated & (installed < watched_from) & ~renewed_unwatched
    original = _original_parts(positions, events, watched_from, cut, rules)
    _report_older_machines(positions, older & original, older & ~original, rules, remarks)
    new = dated & (original | ~older)
    return positions.assign(
        watched_from=watched_from,
        opens_at=np.where(new, installed, np.minimum(watched_from, first_event)),
        opens_new=new,
        opens_empty=empty,
    )


def _machine_starts(
    positions: pd.DataFrame, events: pd.DataFrame, empty: Array, cut: int, remarks: Remarks
) -> Array:
    """When each machine's class or source `joined_at` the log, but for undated ones that came much later."""
    machine = positions["machine"].to_numpy()
    size = machine.max(initial=0) + 1
    event_machine, time = machine[events["position"].to_numpy()], events["time"].to_numpy()
    first = least_by(machine, positions["first_seen"].to_numpy(), size, NEVER)
    start = least_by(machine, positions["joined_at"].to_numpy(), size, NEVER)
    unheard_of = (
        (positions["installed"] == NEVER) & ~empty & (positions["first_seen"] > start[machine] + YEAR)
    )
    busy = np.bincount(event_machine, minlength=size) >= FIRST_FEW
    suspect = (np.isin(np.arange(size), machine[unheard_of]) & busy)[event_machine]
    starts = start.copy()
    for number, times in pd.Series(time[suspect]).groupby(event_machine[suspect]):
        if not believable_silence(start[number], distinct(np.append(times, cut))):
            starts[number] = first[number]
    if (late := starts[machine] > start[machine]).any():
        remarks.plant.append(
            Notice.note(
                "machines-start-late",
                "These machines appear late in the log and are counted from their first event: {assets}.",
                "An install date in the register would settle it.",
                assets=some_of(positions["asset"][late]),
            )
        )
    return np.asarray(starts[machine])


def _original_parts(
    positions: pd.DataFrame, events: pd.DataFrame, watched_from: Array, cut: int, rules: HistoryRules
) -> Array:
    """Whether the part fitted with the machine was probably still there when watching began.

    It was not if a renewal was more likely than not, even at the lower 95% bound of the family's rate.
    """
    family, names = pd.factorize(positions["family"])
    position = events["position"].to_numpy()
    renewals = (events["failed"] | events["preventive"]) & (events["time"] >= watched_from[position])
    count = np.bincount(family[position[renewals]], minlength=len(names))
    watched = np.maximum(np.minimum(positions["retired"].to_numpy(), cut) - watched_from, 0)
    least_count = np.where(count > 0, gammaincinv(np.maximum(count, 1), 0.05), 0.0)
    least_rate = least_count / np.maximum(np.bincount(family, watched, len(names)), 1)
    likely = least_rate[family] * (watched_from - positions["installed"].to_numpy()) <= np.log(2)
    stated = np.array([rules.ageing_of(name).original_parts for name in names], dtype=float)[family]
    return np.asarray(np.where(np.isnan(stated), likely, stated == 1))


def _report_older_machines(
    positions: pd.DataFrame, trusted: Array, doubted: Array, rules: HistoryRules, remarks: Remarks
) -> None:
    for family, assets in assets_by_family(positions, trusted):
        if rules.ageing_of(family).original_parts is None:
            remarks.family[family].append(
                Notice.note(
                    "parts-assumed-original",
                    "Parts on machines older than the log are taken to be the original ones ({assets}).",
                    "Set original_parts = false if they may have been renewed before it began.",
                    assets=assets,
                )
            )
    for family, assets in assets_by_family(positions, doubted):
        if rules.ageing_of(family).original_parts is None:
            remarks.family[family].append(
                Notice.note(
                    "parts-assumed-renewed",
                    "Parts on machines older than the log were probably renewed before it began, so their "
                    "first age is unknown ({assets}).",
                    "Set original_parts = true if they were not.",
                    assets=assets,
                )
            )
