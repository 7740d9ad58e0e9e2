"""This week's work, as a card of the first screen and the mail."""

from collections.abc import Iterator

import pandas as pd
from sqlalchemy import Engine

from bathtub.base.errors import UsageError
from bathtub.base.messages import Message, say
from bathtub.history.records import position_keys
from bathtub.planning.reasons import PlannedJob
from bathtub.planning.summary import PlanSummary
from bathtub.report import weights
from bathtub.report.cards import Card, Line, joined
from bathtub.report.labels import Tag
from bathtub.report.sections.overview import unknown_ages
from bathtub.report.sections.plan import left_out, planned_jobs, within_weeks
from bathtub.report.wording import Wording
from bathtub.results import RunRecord
from bathtub.store.results import read_findings, read_jobs

JOBS_ON_THE_SCREEN, JOBS_IN_THE_MAIL = 5, 15


def week_card(words: Wording, record: RunRecord, most: int = JOBS_ON_THE_SCREEN) -> Card | None:
    """Jobs that would break a limit, then the week's, or else the next. None if there is nothing to say."""
    plan, jobs = record.plan, record.jobs
    if plan is None:
        return None
    alerts = list(_alerts(words, record, plan))
    if jobs.empty:
        remark = " ".join(f"{words.text(each.text)}." for each in alerts[1:])
        return Card("week", alerts[0], weights.ALERTS_ALONE, "plan", remark=remark) if alerts else None
    week, placed, left = within_weeks(plan, jobs, 1), jobs.dropna(subset="planned_on"), left_out(jobs)
    pressing = week.sort_values(["limit_on", "cost", "risk"], ascending=[True, False, False], kind="stable")
    shown = planned_jobs(words, left[left["breaks_limit"] == 1].iloc[:most])
    shown += planned_jobs(
        words, (pressing if len(week) else placed.iloc[:3] if len(placed) else left).iloc[:most]
    )
    answer = _answer(words, record, plan, len(week), float(week["labour_hours"].sum()))
    if alerts and (alerts[0].tone == "bad" or placed.empty):
        answer, alerts = alerts[0], [answer, *alerts[1:]]
    shown = list(dict.fromkeys(shown))[:most]
    remarks: list[Message | str] = []
    if (unseen := len(week) - sum(job.planned_on is not None for job in shown)) > 0:
        remarks.append(say("And {count} more this week.", count=unseen))
    remarks += [f"{words.text(each.text)}." for each in alerts]
    if unaccepted := int(week["awaits_acceptance"].sum()):
        remarks.append(
            words.plural(
                "{count} rests on advice not yet accepted.",
                "{count} rest on advice not yet accepted.",
                unaccepted,
            )
        )
    if unknown := int((record.counters["status"] == "unknown_age").sum()):
        remarks.append(unknown_ages(words, unknown))
    if later := len(placed) - len(week):
        remarks.append(words.plural("{count} job comes later.", "{count} jobs come later.", later))
    if stop := next((load for load in plan.loads if load.stop and load.start > plan.this_week[1]), None):
        remarks.append(
            say("Next stop: {stop}, on {date}.", stop=stop.stop or "", date=words.day(stop.start, "d MMM"))
        )
    lines = tuple(_line(words, job) for job in shown)
    return Card("week", answer, weights.DUE, "plan", lines, " ".join(map(words.text, remarks)))


def week_is_news(engine: Engine, record: RunRecord) -> bool:
    """Whether a limit is at stake, or the week has a job that the reader's last report did not put there."""
    plan, jobs = record.plan, record.jobs
    if plan is None or jobs.empty or record.compared_with is None:
        return False
    week = set(position_keys(within_weeks(plan, jobs, 1)))
    try:
        earlier = read_findings(engine, record.compared_with).plan
    except UsageError:
        earlier = None  # it has been thinned
    if earlier and earlier.this_week == plan.this_week:
        week -= set(position_keys(within_weeks(plan, read_jobs(engine, record.compared_with), 1)))
    return bool(week or jobs["breaks_limit"].any())


def _line(words: Wording, job: PlannedJob) -> Line:
    limit = say("limit on {date}", date=words.day(job.limit_on)) if job.limit_on else None
    since = words.day(job.due_on)
    late = (
        say("past its advised age since {date}", date=since)
        if job.awaits_acceptance
        else say("overdue since {date}", date=since)
    )
    due = late if job.overdue else None
    hours = say("{length} h", length=words.figure(job.labour_hours)) if job.labour_hours else None
    day = words.day(job.planned_on, "EEE d MMM") if job.planned_on else say("not placed")
    return Line("asset", job.asset, job.part, joined(words, day, job.stop, hours, limit or due))


def _answer(words: Wording, record: RunRecord, plan: PlanSummary, count: int, hours: float) -> Tag:
    monday = words.day(plan.this_week[0], "d MMM")
    if not count:
        return Tag(say("No job in the week of {date}", date=monday))
    jobs = words.plural(
        "{count} job in the week of {date}", "{count} jobs in the week of {date}", count, date=monday
    )
    if record.summary.stale:
        return Tag(say("{jobs}, by old logs", jobs=jobs), "warn")
    load = next((each for each in plan.loads if not each.stop), None)
    stopping = any(each.stop and each.hours and each.start <= plan.this_week[1] for each in plan.loads)
    if hours and load and load.capacity is not None and not stopping:
        used, capacity = words.figure(load.hours), words.figure(load.capacity)
        return Tag(
            say("{jobs}: {hours} of {capacity} crew hours", jobs=jobs, hours=used, capacity=capacity), "warn"
        )
    return Tag(
        say("{jobs}: {hours} crew hours", jobs=jobs, hours=words.figure(hours)) if hours else jobs, "warn"
    )


def _alerts(words: Wording, record: RunRecord, plan: PlanSummary) -> Iterator[Tag]:
    left = left_out(record.jobs)
    if breaking := int(left["breaks_limit"].sum()) if len(left) else 0:
        text = words.plural(
            "{count} job cannot be done within its limit",
            "{count} jobs cannot be done within their limits",
            breaking,
        )
        yield Tag(text, "bad")
    today = pd.Timestamp(record.summary.as_of.astimezone(words.zone).date(), tz="UTC")
    if past := int((record.jobs["limit_on"] < today).sum()) if len(record.jobs) else 0:
        yield Tag(
            words.plural("{count} part is past its limit", "{count} parts are past their limits", past), "bad"
        )
    if others := len(left) - breaking:
        yield Tag(
            words.plural(
                "{count} due job could not be placed", "{count} due jobs could not be placed", others
            ),
            "warn",
        )
    if flagged := plan.flagged_order_count:
        yield Tag(
            words.plural("{count} open order needs attention", "{count} open orders need attention", flagged),
            "warn",
        )
    if astray := sum(each.needs_attention for each in plan.follow_ups):
        yield Tag(
            words.plural(
                "{count} decision needs another look", "{count} decisions need another look", astray
            ),
            "warn",
        )
