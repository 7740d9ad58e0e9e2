"""The plan stage: the whole plant's due work, placed in weeks and stops."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import accumulate

import pandas as pd
from sqlalchemy import Engine

from bathtub.advice import FamilyAdvice
from bathtub.base.notices import Notice
from bathtub.history import PlantHistory
from bathtub.pipeline.decisions.deferrals import deferrals_in_force
from bathtub.pipeline.decisions.intervals import interval_follow_ups
from bathtub.pipeline.setting_needs import names_in_planning
from bathtub.pipeline.unused_settings import unmatched_names
from bathtub.pipeline.work.budget import remarks_on
from bathtub.pipeline.work.jobs import DuePart, candidates_of, plan_rows
from bathtub.pipeline.work.orders import open_work
from bathtub.pipeline.work.positions import FamilyWork, plant_positions
from bathtub.pipeline.work.year import year_ahead
from bathtub.planning import Calendar, Stop, plan_work
from bathtub.planning.decisions import Standing, standing_at
from bathtub.planning.summary import FollowUp, OpenOrder, PlanSummary
from bathtub.planning.windows import first_monday, last_day
from bathtub.results import FamilyResult
from bathtub.settings.planning import StopSettings
from bathtub.settings.plant import PlantSettings
from bathtub.store.decisions.record import read_decisions
from bathtub.store.logs import read_open_orders
from bathtub.store.results.frames import empty_frame
from bathtub.store.results.tables import RunCounter
from bathtub.tasks.records import Task

ORDERS_KEPT = 500
NAMES_IN_A_WARNING = 5


@dataclass(frozen=True, eq=False)
class Commitments:
    """What people have already settled: their decisions, their open orders and their routine tasks."""

    decisions: Standing
    orders: pd.DataFrame
    tasks: tuple[Task, ...] = ()


@dataclass(frozen=True, eq=False)
class PlantPlan:
    """`counters` and `jobs` are the views `counters` and `plan`."""

    counters: pd.DataFrame
    jobs: pd.DataFrame
    summary: PlanSummary

    def following_up(self, more: Sequence[FollowUp]) -> "PlantPlan":
        return replace(self, summary=replace(self.summary, follow_ups=(*self.summary.follow_ups, *more)))


def read_commitments(engine: Engine, now: datetime) -> Commitments:
    return Commitments(standing_at(read_decisions(engine), now), read_open_orders(engine))


def plan(
    settings: PlantSettings,
    history: PlantHistory,
    results: Sequence[FamilyResult],
    advised: Sequence[FamilyAdvice],
    commitments: Commitments,
) -> PlantPlan:
    now, asked = history.now.astimezone(settings.zone), settings.planning
    ends = accumulate(len(each.counters) for each in advised)
    families = [
        FamilyWork(result, history.families[result.name], each, settings.for_family(result.name), rows)
        for result, each, end in zip(results, advised, ends, strict=True)
        for rows in [slice(end - len(each.counters), end)]
    ]
    positions = plant_positions(families)
    stops = [_stop(each, families) for each in asked.stop]
    calendar = Calendar(now.date(), asked.weeks, asked.hours_per_week, stops)
    work = open_work(commitments.orders, positions, history, asked.stale_order_after)
    positions.loc[list(work.covering), "open_order"] = [each.order_id for each in work.covering.values()]
    ordered = {row: _day_of_order(order, now) for row, order in work.covering.items()}
    deferrals, deferred = deferrals_in_force(commitments.decisions, positions, calendar, now)

    candidates = candidates_of(families, positions, calendar, now, deferrals, ordered)
    schedule = plan_work([each.job for each in candidates], calendar)
    jobs, end = (
        plan_rows(candidates, schedule.placements, calendar),
        now.date() + timedelta(last_day(calendar)),
    )
    ahead = year_ahead(families, positions, list(zip(candidates, schedule.placements, strict=True)), now, end)
    monday = now.date() + timedelta(days=first_monday(calendar))
    summary = PlanSummary(
        this_week=(monday, monday + timedelta(days=6)),
        last_day=end,
        loads=schedule.loads,
        method=schedule.method,
        cost=None if jobs["cost"].isna().any() else schedule.cost,
        gap=schedule.gap,
        extra_hours=schedule.extra_hours,
        months=ahead.months,
        year=ahead.year,
        year_remarks=tuple(remarks_on(ahead.year, families, settings.currency)),
        unpriced=ahead.unpriced,
        part_orders=ahead.part_orders,
        open_orders=tuple(work.orders[:ORDERS_KEPT]),
        open_order_count=len(work.orders),
        flagged_order_count=sum(each.flag is not None for each in work.orders),
        follow_ups=(*interval_follow_ups(settings, commitments.decisions, families), *deferred),
        warnings=(
            *unmatched_names(names_in_planning(settings), history),
            *_without_labour(candidates, calendar),
        ),
    )
    return PlantPlan(positions[empty_frame(RunCounter).columns], jobs, summary)


def _day_of_order(order: OpenOrder, now: datetime) -> date | None:
    """When it will take the crew's time. One that has been left too long is not counted on."""
    if order.flag and not (order.planned and order.planned > now):
        return None
    return max(order.planned or now, now).astimezone(now.tzinfo).date()


def _stop(asked: StopSettings, families: Sequence[FamilyWork]) -> Stop:
    stop = Stop(asked.name, asked.start, asked.end, asked.hours)
    if not (asked.classes or asked.assets):
        return stop
    stopped = frozenset(
        asset
        for family in families
        for asset in family.advised.counters["asset"]
        if asked.stops(asset, family.result.asset_class)
    )
    return replace(stop, assets=stopped)


def _without_labour(candidates: Sequence[DuePart], calendar: Calendar) -> Iterator[Notice]:
    limited = calendar.hours_per_week is not None or any(stop.hours is not None for stop in calendar.stops)
    names = sorted({each.family.result.name for each in candidates if each.family.keys.labour_hours is None})
    if limited and names:
        yield Notice.warning(
            "labour-hours-missing",
            "labour_hours is not set for {names}: those jobs are planned as if they took no crew time.",
            names=", ".join(names[:NAMES_IN_A_WARNING]) + "…" * (len(names) > NAMES_IN_A_WARNING),
        )
