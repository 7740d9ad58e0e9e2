"""Place every kind of work at once, keeping to the last plan where that costs little."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd

from bathtub.pipeline.work.calendar import stop_holding
from bathtub.planning import Booking, Calendar, Job, Placement, Schedule, plan_work
from bathtub.planning.items import WorkItem
from bathtub.planning.windows import first_monday
from bathtub.store.results.frames import empty_frame, typed
from bathtub.store.results.tables import RunWork

VISIT_WITHIN = timedelta(weeks=4)
"""How long backlog that has no hours to be placed in may look ahead for a visit."""


@dataclass(frozen=True, eq=False)
class Entry:
    """Work with a `job` is ours to place. Without one it has its day already, or else it gets none, unless
    it `joins` a visit. It is the last plan's work of its subject, if that was due within `same_within`."""

    item: WorkItem
    job: Job | None = None
    joins: bool = False
    same_within: timedelta = timedelta.max


@dataclass(frozen=True, eq=False)
class Placed:
    """`items` and `placements` are in the order of the entries."""

    items: list[WorkItem]
    placements: list[Placement]
    schedule: Schedule


def place(
    entries: Sequence[Entry], calendar: Calendar, retired: Mapping[str, date], earlier: pd.DataFrame
) -> Placed:
    """`retired` has the day from which each machine is gone, and `earlier` is the last run's view `work`."""
    before = _earlier_days(entries, earlier, calendar)
    entries = [
        _bounded(each, was_on, retired, calendar) for each, was_on in zip(entries, before, strict=True)
    ]
    entries = _with_visits_joined(entries, calendar)
    schedule, placements = _scheduled(entries, calendar)
    if any(
        each.item.statutory and not at.day for each, at in zip(entries, placements, strict=True) if each.job
    ):
        # The law does not wait for hours: such work is booked over them, and the rest planned around it.
        entries = [
            Entry(replace(each.item, planned_on=calendar.working_day(each.job.due, -1)))
            if each.job and each.item.statutory and not at.day
            else each
            for each, at in zip(entries, placements, strict=True)
        ]
        schedule, placements = _scheduled(entries, calendar)
    items = [_as_placed(*each) for each in zip(entries, placements, before, strict=True)]
    return Placed(items, placements, schedule)


def work_rows(items: Sequence[WorkItem]) -> pd.DataFrame:
    """The rows of the view `work`: by day, and then the work that has none."""
    reasons: dict[object, str] = {}
    rows = []
    for item in items:
        if item.why != "not_due":
            if (grounds := (item.kind, item.why, item.moved_from)) not in reasons:
                reasons[grounds] = str(item.reason)
            rows.append(vars(item) | {"week": item.week, "reason": reasons[grounds]})
    frame = typed(pd.DataFrame(rows, columns=empty_frame(RunWork).columns), RunWork)
    return frame.sort_values(["planned_on", "asset", "what", "due_on"], ignore_index=True)


def _earlier_days(entries: Sequence[Entry], earlier: pd.DataFrame, calendar: Calendar) -> list[date | None]:
    """The day that the last plan gave each, unless its week is over."""
    monday = min(calendar.today + timedelta(first_monday(calendar)), calendar.today)
    known = defaultdict(list)
    # A deferral that has been undone leaves no trace.
    rows = earlier[earlier["planned_on"].notna() & (earlier["why"] != "held")].sort_values("due_on")
    due_days = rows["due_on"].fillna(rows["planned_on"]).dt.date
    for asset, subject, *days in zip(
        rows["asset"], rows["subject"], due_days, rows["planned_on"].dt.date, strict=True
    ):
        known[asset, subject].append(tuple(days))

    def earlier_day(entry: Entry) -> date | None:
        if not entry.job or not (days := known.get((entry.item.asset, entry.item.subject))):
            return None
        due, at = entry.job.due, bisect_left(days, (entry.job.due,))
        apart, was_on = min((abs(then - due), day) for then, day in days[max(at - 1, 0) : at + 1])
        return was_on if apart <= entry.same_within and was_on >= monday else None

    return list(map(earlier_day, entries))


def _bounded(entry: Entry, was_on: date | None, retired: Mapping[str, date], calendar: Calendar) -> Entry:
    item, job = entry.item, entry.job
    if job and was_on and job.held_to is None:
        job = replace(job, was_on=max(was_on, calendar.today))
    if gone := retired.get(item.asset):
        if gone <= max(job.due if job else item.planned_on or calendar.today, calendar.today):
            return Entry(replace(item, planned_on=None, why="retired" if item.order_id else "not_due"))
        job = job and replace(job, not_after=min(job.not_after or gone, gone - timedelta(1)))
    return replace(entry, job=job)


def _with_visits_joined(entries: list[Entry], calendar: Calendar) -> list[Entry]:
    visits: dict[str, date] = {}
    for each in entries:
        day = each.item.planned_on
        if each.job and not each.job.needs_stop and each.job.held_to is None:
            day = each.job.was_on or calendar.working_day(each.job.due, -1)
        if day and day <= visits.get(each.item.asset, calendar.today + VISIT_WITHIN):
            visits[each.item.asset] = day
    return [
        Entry(replace(each.item, planned_on=visits[each.item.asset], why="shared"))
        if each.joins and each.item.asset in visits
        else each
        for each in entries
    ]


def _scheduled(entries: Sequence[Entry], calendar: Calendar) -> tuple[Schedule, list[Placement]]:
    booked = [
        Booking(item.asset, item.planned_on, item.labour_hours or 0, item.trade or "")
        for item in (each.item for each in entries if not each.job)
        if item.planned_on
    ]
    schedule = plan_work([each.job for each in entries if each.job], replace(calendar, booked=booked))

    def as_booked(item: WorkItem) -> Placement:
        stop = item.planned_on and stop_holding(calendar, item.asset, item.planned_on)
        return Placement(
            item.planned_on, "due" if item.planned_on else "not_due", stop.name if stop else None
        )

    placed = iter(schedule.placements)
    return schedule, [next(placed) if each.job else as_booked(each.item) for each in entries]


def _as_placed(entry: Entry, at: Placement, was_on: date | None) -> WorkItem:
    item = entry.item
    if not entry.job:
        return replace(item, stop=at.stop) if at.stop else item
    moved = was_on and not (at.day and at.day.isocalendar()[:2] == was_on.isocalendar()[:2])
    why = item.why if item.why == "missed" and at.day else at.why
    return replace(item, planned_on=at.day, stop=at.stop, why=why, moved_from=was_on if moved else None)
