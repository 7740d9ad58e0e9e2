"""Tell a quiet spell from a time when nothing was being logged."""

from dataclasses import replace

import numpy as np
from scipy.special import xlogy

from bathtub.base.notices import Notice
from bathtub.history.instants import DAY, NEVER, YEAR, Array, as_day
from bathtub.history.log import Kind, Log
from bathtub.history.remarks import Remarks, some_of
from bathtub.history.sorted_runs import distinct

UNLIKELY = 0.001
FIRST_FEW = 5
SHORTEST_GAP_DAYS = 60
GAP_OVER_USUAL = 25
LAST_GAP_OVER_USUAL = 50
FEWEST_BUSY_DAYS = 30
LIKELY = 0.05
FEWEST_YOUNG_JOBS = 10
FEWEST_SILENT_PARTS = 3
# The last few rows are strays if they follow a silence of a month, and of this many usual gaps.
STRAY_SHARE, STRAY_GAPS, STRAY_DAYS = 0.01, 50, 30
THIN_RATE = 0.2
CLEAR_EVIDENCE = 12.0


def steady_start(faults: Array, start: int, cut: int) -> int:
    """Where these sorted instants begin in earnest: an export often opens with a trickle of old orders.

    It is the likeliest change point of a Poisson rate, among those with a far lower rate before them.
    """
    while len(faults := faults[(faults >= start) & (faults < cut)]) > 1:
        before = np.arange(len(faults))
        after, share = len(faults) - before, (faults - float(start)) / (float(cut) - start)
        thin = (before * (1 - share) < THIN_RATE * after * share) & (share < 0.98) & (after > 4 * before)
        with np.errstate(divide="ignore", invalid="ignore"):
            gain = xlogy(before, before / share / len(faults))
            gain += xlogy(after, after / (1 - share) / len(faults))
        gain = np.where(thin, gain, 0)
        if gain.max() < CLEAR_EVIDENCE:
            break
        start = int(faults[gain.argmax()])
    return start


def last_before_strays(times: Array) -> int | None:
    """Where these sorted instants end but for a stray or two, such as a mistyped year; None if none is."""
    few = int(STRAY_SHARE * len(times))
    if not few:
        return None
    last = times[-few - 1 :]
    usual_gap = (float(last[0]) - float(times[0])) / len(times)
    silences = np.flatnonzero(np.diff(last) > max(STRAY_GAPS * usual_gap, STRAY_DAYS * DAY))
    return int(last[silences[0]]) if len(silences) else None


def believable_silence(since: int, times: Array) -> bool:
    """Whether nothing may have happened from `since` to the first of these sorted times, by chance alone.

    At a steady rate, k times leave so long a silence with probability (their span / the whole span)^(k - 1).
    The first few are tried as well as all of them, because new parts that wear out begin slowly.
    """
    counts = np.arange(min(len(times), FIRST_FEW), len(times) + 1)
    ends = times[counts - 1]
    return bool((((ends - times[0]) / (ends - since)) ** (counts - 1)).max() >= UNLIKELY)


def complete_since_install(log: Log, installed: int, jobs: Array) -> bool:
    """Whether the first parts may have needed no work between the oldest install date and the first job.

    Later parts show best what happens at that age. If they had d jobs in exposure E while as young, and the
    first parts none in exposure F, the chance of that is (E / (E + F))^d. Where they show too little, the
    plant's rate of work decides.
    """
    start, cut = int(jobs[0]), int(jobs[-1])
    is_job = (log.work["kind"] <= Kind.PREVENTIVE) & (log.work["time"] >= start)
    work = log.work[["machine", "component", "slot", "time"]][is_job].sort_values("time")
    following = work.groupby(["machine", "component", "slot"])["time"].shift(-1, fill_value=NEVER).to_numpy()
    ended = following != NEVER
    stay = np.minimum(following, cut) - work["time"].to_numpy()
    # Each position has one last job, which stands for it here.
    first_ages = np.maximum(start - log.machines["installed"].to_numpy()[work["machine"][~ended]], 0)
    if first_ages.any():
        silence = start - installed
        young_jobs = int((ended & (stay > DAY) & (stay < silence)).sum())
        exposure = np.minimum(stay, silence).sum(dtype=float)
        chance = (exposure / (exposure + first_ages.sum(dtype=float))) ** young_jobs
        if young_jobs >= FEWEST_YOUNG_JOBS and chance < UNLIKELY:
            return False
        if (stay >= silence).sum() >= FIRST_FEW and chance >= LIKELY:
            return True
    return believable_silence(installed, jobs)


def retire_silent_machines(log: Log, remarks: Remarks) -> Log:
    """A busy machine that drops out of a log that goes on was sold or moved: it did not become perfect.

    One or two troublesome parts may well have been cured, so a machine known only by those runs on.
    """
    machines, work = log.machines, log.work
    last_seen = machines["last_seen"].to_numpy()
    # One stray late date does not show that the log went on.
    newest = distinct(work["time"].to_numpy())[-FIRST_FEW:].min(initial=log.newest or 0)
    quiet = ~machines["registered"].to_numpy() & (last_seen < newest - YEAR)
    rows = work[quiet[work["machine"].to_numpy()]]
    removed = rows["machine"][(rows["kind"] == Kind.REMOVAL) & (rows["time"] == last_seen[rows["machine"]])]
    days = (rows["time"] // DAY).groupby(rows["machine"]).agg(["min", "max", "nunique"]).drop(removed)
    days = days[days["nunique"] >= FEWEST_BUSY_DAYS]
    usual_gap = (days["max"] - days["min"]) / (days["nunique"] - 1) * DAY
    gone = days.index[newest - last_seen[days.index] > LAST_GAP_OVER_USUAL * usual_gap]
    parts = rows.groupby("machine")["component"].nunique()[gone].to_numpy()
    doubtful, gone = gone[parts < FEWEST_SILENT_PARTS], gone[parts >= FEWEST_SILENT_PARTS]
    if len(doubtful):
        remarks.plant.append(
            Notice.warning(
                "machines-gone-quiet",
                "These busy machines dropped out of the log over a year before its end: {assets}. They count "
                "as still running. If they are gone, lives look too long:",
                "give them a retirement date in a register.",
                assets=some_of(machines["asset"][doubtful]),
            )
        )
    if gone.empty:
        return log
    remarks.plant.append(
        Notice.warning(
            "machines-assumed-retired",
            "These busy machines dropped out of the log over a year before its end, and are taken to be "
            "retired: {assets}.",
            "List them in a register if they still run.",
            assets=some_of(machines["asset"][gone]),
        )
    )
    retired = np.where(machines.index.isin(gone), last_seen, machines["retired"])
    return replace(log, machines=machines.assign(retired=retired))


def report_silences(log: Log, start: int, remarks: Remarks) -> None:
    """Warn of long spells in which failures seem to have gone unlogged, since they read as survival."""
    time, kind = log.work["time"].to_numpy(), log.work["kind"].to_numpy()
    jobs = (time >= start) & (kind <= Kind.PREVENTIVE)
    days = distinct(time[jobs] // DAY)
    if log.newest is None or len(days) < FEWEST_BUSY_DAYS:
        return
    failures = distinct(time[jobs & (kind <= Kind.REPAIR)])
    late = len(failures) >= FIRST_FEW and failures[0] > start + SHORTEST_GAP_DAYS * DAY
    if late and not believable_silence(start, failures):
        remarks.plant.append(
            Notice.warning(
                "failures-start-late",
                "Lives are watched from {start_date}, but no failure is logged until {first_date}.",
                "If failures were not yet recorded, set observed_from to when they were.",
                start_date=as_day(start),
                first_date=as_day(failures[0]),
            )
        )
    gaps = np.diff(days, append=log.newest // DAY)
    longest = int(gaps.argmax())
    if gaps[longest] > max(SHORTEST_GAP_DAYS, GAP_OVER_USUAL * np.delete(gaps, longest).mean()):
        remarks.plant.append(
            Notice.warning(
                "log-gap",
                "No failure or replacement is logged between {start_date} and {end_date}. If an export is "
                "missing, lives look longer than they are.",
                start_date=as_day(days[longest] * DAY),
                end_date=as_day((days[longest] + gaps[longest]) * DAY),
            )
        )
