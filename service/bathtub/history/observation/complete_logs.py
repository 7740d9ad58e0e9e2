"""From when a log holds every fault. Earlier rows count in totals, but in no rate or trend."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import NEVER, Array, as_times, instant
from bathtub.history.log import Kind, Log
from bathtub.history.observation.watch_starts import log_start, opens_with_install
from bathtub.history.remarks import Remarks
from bathtub.history.rules import HistoryRules

BACKLOG_MEDIAN = 0.6
"""Half of a backlog's orders are raised after this share of its span, since the old ones have been closed."""


@dataclass(frozen=True)
class Coverage:
    """The log begins at `start`, and nothing is watched before `floor`.

    `sources` has the asset_class, component, source and `since` of each kind of fault that a source reports,
    if any source has a start of its own. That is -NEVER where none is stated, and NEVER for a backlog.
    """

    start: int
    floor: int
    sources: pd.DataFrame | None = None

    def of(self, parts: pd.DataFrame) -> Array:
        """When some source first reported in full on each asset_class and component, or else on the class."""
        since = np.full(len(parts), self.floor)
        if self.sources is not None:
            since[:] = self.sources["since"].min()
            # The orders still open complete a log of the finished ones, even if they name a new part.
            logs = self.sources[self.sources["since"] < NEVER]
            for known, keys in ((self.sources, ["asset_class"]), (logs, ["asset_class", "component"])):
                firsts = known.groupby(keys, as_index=False)["since"].min()
                row = firsts.set_index(keys).index.get_indexer(parts.set_index(keys).index)
                since[row >= 0] = firsts["since"].to_numpy()[row[row >= 0]]
        return np.asarray(np.maximum(since, self.floor))


def find_coverage(log: Log, cut: int, rules: HistoryRules, remarks: Remarks) -> Coverage:
    faults = log.work[["machine", "component", "time"]].assign(source=log.work.get("source", ""))
    faults = faults[log.work["kind"] <= Kind.REPAIR]
    since, sources = _source_starts(faults, rules), None
    if any(each > -NEVER for each in since.values()):
        sources = _classed(faults, log)[["asset_class", "component", "source"]].drop_duplicates()
        sources["since"] = sources["source"].map(since)
        _report_backlogs(sources, remarks)
    if rules.observed_from:
        return Coverage(instant(rules.observed_from), -NEVER, sources)
    if (stated := min(since.values(), default=-NEVER)) > -NEVER:
        return Coverage(cut if stated == NEVER else stated, -NEVER, sources)
    start = log_start(log, cut, remarks)
    has_trickle = (log.work["time"][log.work["kind"] <= Kind.PREVENTIVE] < start).any()
    return Coverage(start, start if has_trickle and not opens_with_install(log) else -NEVER, sources)


def set_aside(log: Log, coverage: Coverage) -> tuple[Log, pd.DataFrame | None]:
    """The jobs that come too early to count. They stay in the log only where they can but set an age."""
    if coverage.sources is None and coverage.floor == -NEVER:
        return log, None
    work = _classed(log.work, log)
    is_job, unwatched = work["kind"] <= Kind.PREVENTIVE, work["time"] < coverage.of(work)
    early = np.zeros(len(work), bool)
    if coverage.sources is not None and "source" in work:
        for source, since in coverage.sources.groupby("source")["since"].first().items():
            early |= is_job & (work["source"] == source) & (work["time"] < since) & (since < NEVER)
    jobs = work[is_job & (unwatched | early)]
    jobs = jobs[["component", "slot", "event_id", "cost", "downtime"]].assign(
        asset=log.machines["asset"].to_numpy()[jobs["machine"]],
        time=as_times(jobs["time"].to_numpy()),
        event=[Kind(kind).name.lower() for kind in jobs["kind"]],
    )
    return replace(log, work=log.work[unwatched | ~early].reset_index(drop=True)), jobs


def _classed(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    return rows.assign(asset_class=log.machines["asset_class"].to_numpy()[rows["machine"]])


def _source_starts(faults: pd.DataFrame, rules: HistoryRules) -> dict[str, int]:
    """Open orders that are spread evenly over the years are those of a plant that never closes any."""
    starts = {}
    for name, times in faults["time"].groupby(faults["source"]):
        crowds_late = times.median() - times.min() > BACKLOG_MEDIAN * (times.max() - times.min())
        is_backlog = rules.backlogs.get(name, name in rules.all_open and crowds_late)
        stated = rules.complete_from.get(name)
        starts[name] = NEVER if is_backlog else instant(stated) if stated else -NEVER
    return starts


def _report_backlogs(sources: pd.DataFrame, remarks: Remarks) -> None:
    alone = sources.groupby("asset_class")["since"].transform("min") == NEVER
    for name in sources["source"][alone].unique():
        remarks.plant.append(
            Notice.warning(
                "backlog-only",
                "{name} is a backlog: it lists only the orders that are still open. Its faults count in "
                "totals, but give no failure rate, MTBF or trend.",
                "Add an export of the finished orders, or set backlog = false if it holds them all.",
                name=name or "inbox",
            ).about(name)
        )
