"""The weeks and stops that jobs can go in. Days are counted from today."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from bathtub.planning.work import Calendar, Stop


@dataclass(frozen=True)
class Window:
    """`hours` are by trade, the unlisted first; a stop has one figure for all. `share` is the part of them
    that still lies ahead. Only held jobs go in a window that is `beyond`."""

    first: int
    last: int
    hours: tuple[float, ...]
    reserved: tuple[float, ...]
    share: float = 1.0
    stop: Stop | None = None
    beyond: bool = False


def first_monday(calendar: Calendar) -> int:
    weekday = calendar.today.weekday()
    return -weekday if weekday <= max(calendar.working_days) else 7 - weekday


def last_day(calendar: Calendar) -> int:
    return first_monday(calendar) + 7 * calendar.weeks - 1


def windows_of(calendar: Calendar, held_to: Iterable[date]) -> list[Window]:
    """In order of time. A plan made on a weekend counts those days with the coming week."""
    monday, end = first_monday(calendar), last_day(calendar)
    later = {((day - calendar.today).days - monday) // 7 for day in held_to}
    hours = [_or_no_limit(calendar.hours_per_week), *calendar.trades.values()]
    others = sum(kept for trade, kept in calendar.reserved.items() if trade not in calendar.trades)
    reserved = [others, *(calendar.reserved.get(trade, 0) for trade in calendar.trades)]
    windows = []
    for week in sorted({*range(calendar.weeks), *(each for each in later if each > 0)}):
        days = range(monday + 7 * week, monday + 7 * week + 7)
        worked = [day for day in days if calendar.is_worked(calendar.today + timedelta(day))]
        part = len(worked) / len(set(calendar.working_days))
        windows.append(
            Window(
                days[0] if week else 0,
                days[-1],
                tuple(each if math.isinf(each) else each * part for each in hours),
                tuple(each * part for each in reserved),
                sum(day >= 0 for day in worked) / len(worked) if worked else 1,
                beyond=week >= calendar.weeks,
            )
        )
    for stop in calendar.stops:
        first, last = ((day - calendar.today).days for day in (stop.start, stop.end))
        if last >= 0:
            share = min((last + 1) / (last - first + 1), 1)
            shared = (_or_no_limit(stop.hours),)
            windows.append(Window(max(first, 0), last, shared, (0,), share, stop, first > end))
    return sorted(windows, key=lambda each: (each.first, each.stop.name if each.stop else ""))


def _or_no_limit(hours: float | None) -> float:
    return math.inf if hours is None else hours
