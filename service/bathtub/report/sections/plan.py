"""The plan as a planner reads it: week by week, with what could not be placed and how good it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import pandas as pd

from bathtub.base.messages import Message, say
from bathtub.planning import ExtraHours, Load
from bathtub.planning.reasons import PlannedJob
from bathtub.planning.summary import PlanSummary
from bathtub.report.charts.chart import Chart
from bathtub.report.charts.load import load_chart
from bathtub.report.sections.week_sheet import WeekSheet, week_sheet
from bathtub.report.wording import Wording
from bathtub.results import RunRecord

WEEKS_IN_THE_REPORT = 4
MOST_JOBS = 150
MOST_LEFT = 30
NEGLIGIBLE_GAP = 0.001
_FLAGS = ("overdue", "deferred", "awaits_acceptance", "breaks_limit")


@dataclass(frozen=True)
class WorkBatch:
    """The jobs of one week, or of one stop. `load` is the whole plant's there, if the reader may see it."""

    title: Message | str
    jobs: list[PlannedJob]
    load: Load | None


@dataclass(frozen=True)
class PlanView:
    """`batches` hold some of the `placed` jobs, and `left` the most pressing of the `unplaced`."""

    summary: PlanSummary
    placed: int
    unplaced: int
    batches: list[WorkBatch]
    left: list[PlannedJob]
    remarks: list[Message]
    chart: Chart | None
    week: WeekSheet | None = None
    """None where `batches` say it all: replacements are the only work, and none has a trade or has moved."""


def plan_view(words: Wording, record: RunRecord) -> PlanView | None:
    """The report's section. None for a run with nothing to plan, or from before there were plans."""
    plan, jobs, work = record.plan, record.jobs, record.work
    if plan is None or (
        jobs.empty and work.empty and not (plan.open_orders or plan.follow_ups or plan.part_orders)
    ):
        return None
    return view_of(words, plan, jobs, work, within_weeks(plan, jobs, WEEKS_IN_THE_REPORT).iloc[:MOST_JOBS])


def view_of(
    words: Wording,
    plan: PlanSummary,
    jobs: pd.DataFrame,
    work: pd.DataFrame,
    shown: pd.DataFrame,
    asset_class: str = "",
) -> PlanView:
    left = left_out(jobs)
    adds = len(work) > len(jobs) or (len(work) and work[["trade", "moved_from"]].notna().any(axis=None))
    return PlanView(
        plan,
        len(jobs) - len(left),
        len(left),
        _batches(words, plan, planned_jobs(words, shown)),
        planned_jobs(words, left.iloc[:MOST_LEFT]),
        list(remarks_on(words, plan, jobs)),
        load_chart(words, plan, jobs, asset_class),
        week_sheet(words, plan, work) if adds else None,
    )


def within_weeks(plan: PlanSummary, jobs: pd.DataFrame, weeks: int) -> pd.DataFrame:
    end = pd.Timestamp(plan.this_week[0] + timedelta(weeks=weeks), tz="UTC")
    return jobs if jobs.empty else jobs[jobs["planned_on"] < end]


def of_class(jobs: pd.DataFrame, asset_class: str) -> pd.DataFrame:
    return jobs[jobs["asset_class"].str.casefold() == asset_class.casefold()] if asset_class else jobs


def left_out(jobs: pd.DataFrame) -> pd.DataFrame:
    """The jobs that could not be placed: those with limits first, then the riskiest."""
    if jobs.empty:
        return jobs
    return jobs[jobs["planned_on"].isna()].sort_values(
        ["breaks_limit", "risk"], ascending=False, kind="stable"
    )


def planned_jobs(words: Wording, jobs: pd.DataFrame) -> list[PlannedJob]:
    def plain(name: str, value: Any) -> Any:
        if pd.isna(value):
            return None
        if isinstance(value, pd.Timestamp):
            return (value.astimezone(words.zone) if name == "due_on" else value).date()
        return bool(value) if name in _FLAGS else value

    names = [field.name for field in fields(PlannedJob)]
    rows = () if jobs.empty else jobs[names].itertuples(index=False)
    return [PlannedJob(*map(plain, names, row)) for row in rows]


def remarks_on(words: Wording, plan: PlanSummary, jobs: pd.DataFrame) -> Iterator[Message]:
    """What sharing visits saves, what more hours would bring, and how near the plan is to the best."""
    if jobs.empty:
        yield from (each for extra in plan.extra_hours for each in _worth(words, extra, priced=False))
        return
    if saved := jobs["setup_saved"].sum():
        yield say("Sharing visits saves about {money} in set-up.", money=words.estimate(saved))
    for extra in plan.extra_hours:
        yield from _worth(words, extra, priced=plan.cost is not None)
    if plan.method == "greedy":
        yield say("The solver gave no answer, so jobs were placed one at a time. Every limit holds.")
    if (jobs["why"] == "kept").any():
        yield say("Jobs keep their weeks from the last plan unless moving them gains noticeably.")
    elif plan.method and plan.gap < NEGLIGIBLE_GAP:
        yield say("No other plan for these jobs is cheaper by more than 0.1%.")
    elif plan.method and plan.cost is not None:
        yield say(
            "No other plan for these jobs is cheaper by more than {money}, a gap of {share}.",
            money=words.estimate(plan.gap * plan.cost),
            share=words.percent(plan.gap),
        )
    elif plan.method:
        yield say(
            "No other plan for these jobs is cheaper by more than {share}.", share=words.percent(plan.gap)
        )


def _worth(words: Wording, extra: ExtraHours, *, priced: bool) -> Iterator[Message]:
    gains: list[Message | str] = []
    if extra.more_within_limits > 0:
        count = extra.more_within_limits
        gains.append(
            words.plural(
                "keep {count} more part within its limit",
                "keep {count} more parts within their limits",
                count,
            )
        )
    if extra.more_placed > max(extra.more_within_limits, 0):
        gains.append(words.plural("place {count} more job", "place {count} more jobs", extra.more_placed))
    if priced and extra.saving >= 1:
        gains.append(say("save at least {money} over the plan", money=words.estimate(extra.saving)))
    hours, gained = words.figure(extra.hours), ", ".join(map(words.text, gains))
    if gains and extra.stop:
        yield say("{hours} more hours in {stop} would {gains}.", hours=hours, stop=extra.stop, gains=gained)
    elif gains and extra.trade:
        yield say(
            "{hours} more hours a week for {trade} would {gains}.",
            hours=hours,
            trade=extra.trade,
            gains=gained,
        )
    elif gains:
        yield say("{hours} more hours a week would {gains}.", hours=hours, gains=gained)


def _batches(words: Wording, plan: PlanSummary, jobs: Sequence[PlannedJob]) -> list[WorkBatch]:
    stops = {load.stop: load for load in plan.loads if load.stop}
    weeks = {_monday(load.end): load for load in plan.loads if not load.stop}
    firsts: dict[str, date] = {}

    def window(job: PlannedJob) -> tuple[date, str]:
        day = job.planned_on or plan.last_day
        if job.stop:
            return firsts.setdefault(job.stop, day), job.stop
        return max(_monday(day), plan.this_week[0]), ""

    batches = []
    for (first, stop), inside in groupby(sorted(jobs, key=window), window):
        if load := stops.get(stop):
            dates = {"first": words.day(load.start), "last": words.day(load.end)}
            title: Message | str = say(
                "{stop}, {first} to {last}", stop=stop, first=dates["first"], last=dates["last"]
            )
        else:
            title = stop or say("Week of {date}", date=words.day(first))
            load = None if stop else weeks.get(first)
        batches.append(WorkBatch(title, list(inside), load))
    return batches


def _monday(day: date) -> date:
    return day - timedelta(days=day.weekday())
