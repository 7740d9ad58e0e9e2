"""The hours of each trade in each week, and of each stop, less what is booked. Each of those is a pool."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

import numpy as np

from bathtub.models.arrays import Floats, floats
from bathtub.planning.results import Load, TradeLoad
from bathtub.planning.solver.problem import Indices
from bathtub.planning.windows import Window
from bathtub.planning.work import Calendar


class Crews:
    """`pools` is by trade and column. `booked_by_day` is by pool, from its window's first day."""

    def __init__(self, calendar: Calendar, windows: Sequence[Window]) -> None:
        self._calendar, self._windows = calendar, windows
        self._trades = {trade: number for number, trade in enumerate(calendar.trades, 1)}
        sizes = [len(window.hours) for window in windows]
        self.firsts = np.cumsum([0, *sizes])
        self.pools = self.firsts + np.outer(np.arange(len(self._trades) + 1), np.array([*sizes, 1]) > 1)
        self.hours = floats(np.concatenate([window.hours for window in windows]))
        self.shares = floats(np.repeat([window.share for window in windows], sizes))
        self.ahead = floats(self.hours * np.where(np.isinf(self.hours), 1, self.shares))
        self.reserved = floats(np.concatenate([window.reserved for window in windows]) * self.shares)
        self.booked_by_day = np.zeros((len(self.hours), max(each.last - each.first + 1 for each in windows)))
        stops = [(column, window.stop) for column, window in enumerate(windows) if window.stop]
        weeks = {
            day: column
            for column, window in enumerate(windows)
            for day in range(window.first, window.last + 1)
            if not window.stop
        }
        for work in calendar.booked:
            if (day := (work.day - calendar.today).days) in weeks:
                column = next((at for at, stop in stops if stop.holds(work.asset, work.day)), weeks[day])
                pool = self.pools[self.number_of(work.trade), column]
                self.booked_by_day[pool, day - windows[column].first] += work.labour_hours
        self.booked = floats(self.booked_by_day.sum(axis=1))

    def number_of(self, trade: str) -> int:
        return self._trades.get(trade, 0)

    def of_window(self, column: int) -> Indices:
        return np.arange(self.firsts[column], self.firsts[column + 1])

    def free(self, pressing: Floats) -> Floats:
        """The hours of jobs whose limits are `pressing` may come from the reserve, or from days gone by."""
        usual = self.ahead - self.booked - self.reserved
        return floats(np.maximum(usual, np.minimum(self.hours - self.booked, pressing)).clip(0))

    def loads(self, placed: Floats, pressing: Floats) -> Iterator[Load]:
        today, used = self._calendar.today, placed + self.booked
        available = np.maximum(self.ahead, np.minimum(self.hours, pressing))
        for column, window in enumerate(self._windows):
            trades = [
                TradeLoad(trade, hours, capacity if capacity < np.inf else None, reserved)
                for trade, hours, capacity, reserved in zip(
                    ["", *self._trades],
                    *(each[self.of_window(column)].tolist() for each in (used, available, self.reserved)),
                    strict=False,
                )
            ]
            limits = [each.capacity for each in trades if each.capacity is not None]
            if not window.beyond:
                yield Load(
                    today + timedelta(window.first),
                    today + timedelta(window.last),
                    sum(each.hours for each in trades),
                    sum(limits) if limits else None,
                    window.stop.name if window.stop else None,
                    sum(each.reserved for each in trades),
                    tuple(trades) if len(trades) > 1 else (),
                )
