"""The plant's calendar, crew and stops, as the planner takes them."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import get_args

from bathtub.planning import Calendar, Stop
from bathtub.settings.planning import PlanningSettings, Weekday

YEARS_AHEAD = 6
"""Enough for the longest plan, and a deferral beyond it."""


def calendar_of(
    asked: PlanningSettings, today: date, classes: Mapping[str, str], breakdowns: Mapping[str, float]
) -> Calendar:
    """`classes` has the class of every asset with work. `breakdowns` are their hours a week, by trade."""
    stops = [
        Stop(each.name, each.start, each.end, each.hours, stopped if each.classes or each.assets else None)
        for each in asked.stop
        for stopped in [frozenset(asset for asset, its in classes.items() if each.stops(asset, its))]
    ]
    reserved: dict[str, float] = defaultdict(float)
    for trade, hours in breakdowns.items():
        reserved[asked.trade_named(trade)] += hours
    return Calendar(
        today,
        asked.weeks,
        asked.hours_per_week,
        stops,
        asked.trades,
        {get_args(Weekday).index(day) for day in asked.working_days},
        asked.all_days_off(range(today.year - 1, today.year + YEARS_AHEAD)),
        reserved=reserved,
    )


def has_hours(calendar: Calendar, trade: str | None) -> bool:
    return calendar.hours_per_week is not None or trade in calendar.trades


def nearest_working_day(calendar: Calendar, asset: str, day: date, *, never_late: bool = False) -> date:
    if day >= calendar.today and day not in calendar.days_off and stop_holding(calendar, asset, day):
        return day
    before, after = calendar.working_day(day, -1), calendar.working_day(day)
    return before if never_late or abs(day - before) <= abs(after - day) else after


def stop_holding(calendar: Calendar, asset: str, day: date) -> Stop | None:
    return min(
        (each for each in calendar.stops if each.holds(asset, day)), key=lambda each: each.start, default=None
    )


def next_stop(calendar: Calendar, asset: str) -> Stop | None:
    coming = (each for each in calendar.stops if each.end >= calendar.today and each.holds(asset, each.end))
    return min(coming, key=lambda each: each.start, default=None)
