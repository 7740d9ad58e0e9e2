"""Where each job may go, and what each day would cost it. Days are counted from today."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from bathtub.base.errors import UsageError
from bathtub.models.arrays import Floats, floats
from bathtub.planning.crews import Crews
from bathtub.planning.solver.problem import Assignment, Indices
from bathtub.planning.windows import Window, last_day, windows_of
from bathtub.planning.work import Calendar, Job, Stop

NO_LIMIT = 10**7
# A job that is due but gets no place is costed as if done this long after the plan's end, at the least.
SHORTEST_WAIT = 91
STOPS_RECUR_AFTER = 364
# Where moving is free, a job still keeps as near to its day as it can.
TIE_BREAK = 1e-5


class Options:
    """`problem` has the windows' costs; `days` is each job's best day in each window."""

    def __init__(self, jobs: Sequence[Job], calendar: Calendar) -> None:
        self.calendar, self.end = calendar, last_day(calendar)
        starts = [self._start_of(job) for job in jobs]
        held_days = (day for job, day in zip(jobs, starts, strict=True) if isinstance(job.held_to, date))
        self.windows = windows_of(calendar, held_days)
        self.crews = Crews(calendar, self.windows)
        self._first_worked = (calendar.working_day(calendar.today) - calendar.today).days
        self._rates = _weekly_rates(jobs)
        self._sums = np.cumsum(self._rates, axis=1) - self._rates
        self.due = self._days([job.due for job in jobs])
        self.needs_stop = np.array([job.needs_stop for job in jobs], dtype=bool)
        self.held_stop = np.array(
            [job.held_to if isinstance(job.held_to, str) else "" for job in jobs], object
        )
        self.held = np.array([job.held_to is not None for job in jobs], dtype=bool)
        self.earliest = np.maximum(self._days(starts), 0)
        limits = self._days([job.limit for job in jobs])
        # A part that is past its limit already must go in the first week.
        self.limit = np.where(limits < 0, max(self.first_week.last, self._first_worked), limits)
        self._latest = np.minimum(self.limit, self._days([job.not_after for job in jobs]))
        self.target = np.where(self.held, self.earliest, np.maximum(self.due, 0))
        names, assets = np.unique(np.array([job.asset for job in jobs], dtype=object), return_inverse=True)
        self._stopped = {each: _stops(each.stop, names)[assets] for each in self.windows if each.stop}
        self.visit_savings = floats([job.visit_saving for job in jobs])
        self._assets, self.was_on = assets, self._days([job.was_on for job in jobs])
        self.booked_visits = self._booked_visits(names)
        self.visits = self.booked_visits.copy()
        self.note_visits(self.visits, np.flatnonzero(self.visit_savings == 0), self.target)

        everyone = np.arange(len(jobs))
        costs = np.empty((len(jobs), len(self.windows) + 1))
        self.days = np.empty(costs.shape, dtype=np.intp)
        for column, window in enumerate(self.windows):
            by_day = self.day_costs(everyone, window, self.visits)
            costs[:, column], self.days[:, column] = by_day.min(axis=1), window.first + by_day.argmin(axis=1)
        self.days[:, -1] = waits_until = self._next_chance()
        costs[:, -1] = self._from_target(everyone, waits_until[:, None])[:, 0] + self.visit_savings
        self.must_be_placed = self.limit < np.where(self.needs_stop, waits_until, self.end + 1)
        self.best_alone = costs.argmin(axis=1)
        self.as_before = self._as_before(costs)
        self.change_costs = floats([job.change_cost for job in jobs]) * self.as_before.any(axis=1)
        costs += self.change_costs[:, None] * ~self.as_before
        labour, setups = floats([job.labour_hours for job in jobs]), floats([job.setup_cost for job in jobs])
        pools = self.crews.pools[np.array([self.crews.number_of(job.trade) for job in jobs], dtype=np.intp)]
        rows, columns = np.nonzero(
            np.isfinite(costs[:, :-1]) & (self.limit[:, None] <= [each.last for each in self.windows])
        )
        self.pressing = floats(np.bincount(pools[rows, columns], labour[rows], len(self.crews.hours)))
        self.problem = Assignment(costs, labour, setups, assets, self.crews.free(self.pressing), pools)

    @property
    def first_week(self) -> Window:
        return next(window for window in self.windows if not window.stop)

    def day_costs(self, jobs: Indices, window: Window, visits: NDArray[np.bool_]) -> Floats:
        """For each day of the window; infinite where a job cannot be done. `visits` are by asset and day."""
        days = np.arange(window.first, window.last + 1)[None]
        alone = ~visits[self._assets[jobs, None], np.minimum(days, self.end + 1)]
        costs = self._from_target(jobs, days) + self.visit_savings[jobs, None] * alone
        return np.where(self._allowed(jobs, window, days), costs, np.inf)

    def visited(self, visits: NDArray[np.bool_], days: Indices) -> NDArray[np.bool_]:
        return np.asarray(visits[self._assets, np.minimum(days, self.end + 1)])

    def note_visits(self, visits: NDArray[np.bool_], jobs: Indices, days: Indices) -> None:
        jobs = jobs[days[jobs] <= self.end]
        visits[self._assets[jobs], days[jobs]] = True

    def moving_costs(self, jobs: Indices, days: Indices, start: Indices) -> Floats:
        """From each job's `start` to each of its `days`."""
        return floats(np.abs(self._accrued(jobs, days) - self._accrued(jobs, start[:, None])))

    def _from_target(self, jobs: Indices, days: Indices) -> Floats:
        target = self.target[jobs]
        return floats(self.moving_costs(jobs, days, target) + TIE_BREAK * np.abs(days - target[:, None]))

    def _accrued(self, jobs: Indices, days: Indices) -> Floats:
        weeks = np.minimum(days // 7, self._rates.shape[1] - 1)
        cells = jobs[:, None], weeks
        return floats(self._sums[cells] + self._rates[cells] * (days / 7 - weeks))

    def _allowed(self, jobs: Indices, window: Window, days: Indices) -> NDArray[np.bool_]:
        earliest = self.earliest[jobs, None]
        latest = self._latest[jobs, None]
        held_stop = self.held_stop[jobs]
        dates = [self.calendar.today + timedelta(day) for day in days[0].tolist()]
        allowed: NDArray[np.bool_] = (
            (days >= earliest) & (days <= latest) & (self.held[jobs, None] | (not window.beyond))
        )
        if window.stop:
            wanted = (held_stop == "") | (held_stop == window.stop.name)
            allowed &= (self._stopped[window][jobs] & wanted)[:, None]
            # A stop is worked at weekends too, and on days off if it has no others.
            off = np.array([day in self.calendar.days_off for day in dates])
            return allowed if off.all() else allowed & ~off
        allowed &= (~self.needs_stop[jobs] & (held_stop == ""))[:, None]
        for stop, stopped in self._stopped.items():
            if stop.first <= window.last and stop.last >= window.first:
                allowed &= ~(stopped[jobs, None] & (days >= stop.first) & (days <= stop.last))
        # A day off is worked only when a limit cannot wait for the next working day.
        cannot_wait = (self.limit[jobs, None] < self._first_worked) | (
            self.held[jobs, None] & (days == earliest)
        )
        allowed &= np.array([self.calendar.is_worked(day) for day in dates]) | cannot_wait
        return allowed

    def _next_chance(self) -> Indices:
        """The day on which each job would be done if this plan left it."""
        wait = max(self.end, SHORTEST_WAIT)
        ordinary = np.where(self.target > self.end, self.target, self.end + wait)
        known, last_stop = np.full(len(self.due), NO_LIMIT), np.zeros(len(self.due), dtype=np.intp)
        for window, stopped in self._stopped.items():
            if window.beyond:
                known = np.where(stopped, np.minimum(known, window.first), known)
            else:
                last_stop = np.where(stopped, window.first, last_stop)
        presumed = np.maximum(last_stop + STOPS_RECUR_AFTER, self.end + SHORTEST_WAIT)
        # A part that is not due by the next stop loses nothing by waiting for a later plan.
        in_a_stop = np.maximum(np.where(known < NO_LIMIT, known, presumed), self.target)
        chance = np.where(self.needs_stop, in_a_stop, ordinary)
        return np.where(self.held, np.maximum(self.target, self.end) + wait, chance)

    def _booked_visits(self, names: NDArray[np.object_]) -> NDArray[np.bool_]:
        visits, rows = np.zeros((len(names), self.end + 2), bool), {name: at for at, name in enumerate(names)}
        for work in self.calendar.booked:
            if work.asset in rows and 0 <= (day := (work.day - self.calendar.today).days) <= self.end:
                visits[rows[work.asset], day] = True
        return visits

    def _as_before(self, costs: Floats) -> NDArray[np.bool_]:
        """By job and column, whether that is where the last plan had it, and it may still go there."""
        firsts, lasts = np.array([(each.first, each.last) for each in self.windows] + [(1, 0)]).T
        return np.asarray(
            (firsts <= self.was_on[:, None]) & (self.was_on[:, None] <= lasts) & (costs < np.inf)
        )

    def _start_of(self, job: Job) -> date:
        if job.held_to is None:
            return job.not_before or self.calendar.today
        if isinstance(job.held_to, date):
            if any(stop.holds(job.asset, job.held_to) for stop in self.calendar.stops):
                return job.held_to
            worked = self.calendar.working_day(job.held_to)
            return worked if worked <= (job.limit or worked) else job.held_to
        for stop in self.calendar.stops:
            if stop.name == job.held_to:
                return stop.start
        raise UsageError(f'A job on {job.asset} is held to "{job.held_to}", which is not one of the stops.')

    def _days(self, dates: Sequence[date | None]) -> Indices:
        today = self.calendar.today.toordinal()
        return np.array(
            [NO_LIMIT if day is None else day.toordinal() - today for day in dates], dtype=np.intp
        )


def _stops(stop: Stop, assets: NDArray[np.object_]) -> NDArray[np.bool_]:
    return np.array([stop.assets is None or name in stop.assets for name in assets], dtype=bool)


def _weekly_rates(jobs: Sequence[Job]) -> Floats:
    given = [np.atleast_1d(job.cost_per_week) for job in jobs]
    rates = np.full((len(jobs), max([1, *map(len, given)])), np.nan)
    for row, own in zip(rates, given, strict=True):
        if len(own):
            row[: len(own)], row[len(own) :] = own, own[-1]
    if not (np.isfinite(rates) & (rates >= 0)).all():
        raise UsageError("cost_per_week must be finite numbers, zero or more.")
    return rates
