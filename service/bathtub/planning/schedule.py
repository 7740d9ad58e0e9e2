"""Place jobs in weeks and stops at the least expected cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from bathtub.models.arrays import Floats
from bathtub.planning.days import days_of, setups_saved
from bathtub.planning.options import Options
from bathtub.planning.results import ExtraHours, Placement, Schedule, Why
from bathtub.planning.solver.greedy import greedy, improved
from bathtub.planning.solver.problem import HOURS_TOLERANCE, Assignment, Indices
from bathtub.planning.solver.search import Solution, search
from bathtub.planning.work import Calendar, Job

# As multiples of the most that any job has at stake: a hold outweighs money, and a limit outweighs holds.
HOLD_WEIGHT, LIMIT_WEIGHT = 50, 5000
EXTRA_SHARE = 0.25
STOPS_WEIGHED = 3


def plan_work(jobs: Sequence[Job], calendar: Calendar) -> Schedule:
    """Minimise the cost of moving jobs from their due days, less the set-ups shared, within the hours.

    The model is that of Wildeman, Dekker and Smit (1997), with limits on hours. The same jobs in the same
    order always give the same plan.
    """
    options = Options(jobs, calendar)
    problem, penalties = options.problem, _penalties(options)
    solution = _solve(options, penalties)
    choice, cost = solution.choice, problem.total(solution.choice)
    days = days_of(options, choice)
    saved = setups_saved(options, choice, days)
    moved = options.moving_costs(np.arange(len(jobs)), days[:, None], np.maximum(options.due, 0))[:, 0]
    whys = _whys(options, choice, days, saved)
    stops = [window.stop.name if window.stop else None for window in options.windows]

    def day(offset: int) -> date:
        return calendar.today + timedelta(days=offset)

    left = choice == problem.left
    placements = tuple(
        Placement(None if is_left else day(offset), why, [*stops, None][column], moving, saving, breaks)
        for is_left, column, offset, why, moving, saving, breaks in zip(
            *(each.tolist() for each in (left, choice, days)),
            whys,
            *(each.tolist() for each in (moved, saved, left & options.must_be_placed)),
            strict=True,
        )
    )
    loads = tuple(options.crews.loads(problem.load(choice), options.pressing))
    extra = tuple(_extra_hours(options, penalties, choice))
    return Schedule(placements, loads, cost, min(solution.bound, cost), solution.method, extra)


def _penalties(options: Options) -> Floats:
    """What it costs, beyond money, to move a held job or to leave one that has a limit."""
    problem = options.problem
    possible = np.isfinite(problem.costs)
    stake = 1 + problem.costs[possible].max(initial=0) + problem.setups.max(initial=0)
    own = np.where(possible, options.days, np.iinfo(np.intp).max)[:, :-1].argmin(axis=1)
    penalties = HOLD_WEIGHT * stake * (options.held[:, None] & (np.arange(problem.left + 1) != own[:, None]))
    penalties[:, -1] += LIMIT_WEIGHT * stake * options.must_be_placed
    return np.asarray(penalties, dtype=float)


def _urgent(options: Options) -> Indices:
    """The jobs with limits, the earliest first; then the held ones."""
    order = np.lexsort((-options.problem.labour, options.limit, ~options.must_be_placed))
    return np.compress((options.must_be_placed | options.held)[order], order)


def _solve(options: Options, penalties: Floats) -> Solution:
    problem = options.problem.tightened()
    rows, allowed = np.arange(len(problem)), np.isfinite(problem.costs)
    penalties = penalties - np.where(allowed, penalties, np.inf).min(axis=1, keepdims=True)
    urgent = _urgent(options)
    solution = search(replace(problem, costs=problem.costs + penalties), urgent)
    if not (borne := penalties[rows, solution.choice] > 0).any():
        return solution
    # Penalties that cannot be avoided would drown the money. So they are settled, and the rest solved again.
    settled = np.where(np.arange(problem.left + 1) == solution.choice[:, None], 0, penalties)
    free = np.flatnonzero(~borne | (solution.choice != problem.left))
    rest = replace(problem, costs=problem.costs + settled).part(free)
    again = search(rest, free.searchsorted(urgent[np.isin(urgent, free)]), solution.choice[free])
    choice = solution.choice.copy()
    choice[free] = again.choice
    if settled[rows, choice].any():
        choice = solution.choice
    return Solution(choice, again.bound + problem.total(choice) - rest.total(choice[free]), again.method)


def _whys(options: Options, choice: Indices, days: Indices, saved: Floats) -> list[Why]:
    problem = options.problem
    rows, left = np.arange(len(problem)), choice == problem.left
    alone, costs = options.best_alone, problem.costs - options.change_costs[:, None] * ~options.as_before
    visit = np.unique(np.stack([problem.assets, days]), axis=1, return_inverse=True)[1].ravel()
    visit_saves = np.bincount(visit, saved)[visit]
    joins = options.visited(options.booked_visits, days) | (
        np.bincount(visit, options.visit_savings == 0)[visit] > 0
    )
    # A visit that no job is due at, and whose jobs had no room where they are due, was moved for the crew.
    anchored = np.bincount(visit, choice == alone)[visit] > 0
    had_room = problem.labour <= problem.room(choice)[problem.pools_of(alone)]
    in_a_stop = np.array([window.stop is not None for window in options.windows] + [False])
    cases: dict[Why, object] = {
        "not_due": left & (options.due > options.end) & ~options.must_be_placed & ~options.held,
        "no_stop": left & options.needs_stop & np.isinf(problem.costs[:, :-1]).all(axis=1),
        "too_long": left & np.isfinite(problem.costs[:, :-1]).any(axis=1) & _too_long(options),
        "next_stop": left & options.needs_stop & (alone == problem.left) & ~options.must_be_placed,
        "no_hours": left,
        "held": options.held & (choice == costs[:, :-1].argmin(axis=1)),
        "stop": in_a_stop[choice],
        "shared": (options.visit_savings > 0) & joins
        | (choice != alone)
        & (anchored | had_room)
        & (visit_saves > costs[rows, choice] - costs[rows, alone]),
        "due": choice == alone,
        "kept": had_room & options.as_before[rows, choice],
    }
    whys: list[Why] = [*cases, "crew"]
    first_met = np.array([*cases.values(), np.ones_like(left)]).argmax(axis=0)
    return [whys[index] for index in first_met.tolist()]


def _too_long(options: Options) -> Floats:
    problem = options.problem
    hours = np.where(np.isfinite(problem.costs[:, :-1]), options.crews.hours[problem.pools[:, :-1]], 0)
    return np.asarray(problem.labour > hours.max(axis=1) + HOURS_TOLERANCE)


def _extra_hours(options: Options, penalties: Floats, choice: Indices) -> Iterator[ExtraHours]:
    problem, stops = options.problem, [window.stop for window in options.windows]
    weighed: Assignment = replace(problem, costs=problem.costs + penalties)
    wanted = weighed.costs[:, :-1] < weighed.costs[np.arange(len(problem)), choice][:, None]
    wanted &= problem.labour[:, None] > problem.room(choice)[problem.pools[:, :-1]]
    calendar, crews = options.calendar, options.crews
    crew_hours = [(None, *each) for each in (("", calendar.hours_per_week), *calendar.trades.items())]
    for stop, trade, hours in [
        *crew_hours,
        *[(stop, "", stop.hours) for stop in stops if stop][:STOPS_WEIGHED],
    ]:
        own = crews.pools[crews.number_of(trade), :-1][np.array([each == stop for each in stops])]
        pools = np.isin(np.arange(len(problem.capacity)), own)
        if hours is None or not (waiting := (wanted & pools[problem.pools[:, :-1]]).any(axis=1)).any():
            continue
        more = max(math.ceil(EXTRA_SHARE * hours), float(np.median(problem.labour[waiting])))
        # Hours that are overbooked already must be made up first.
        short = np.where(problem.capacity > 0, 0, np.maximum(crews.booked + crews.reserved - crews.ahead, 0))
        wider = replace(weighed, capacity=problem.capacity + (more * crews.shares - short).clip(0) * pools)
        better = min(improved(wider, choice), greedy(wider, _urgent(options)), key=wider.total)
        placed = (better != problem.left).astype(int) - (choice != problem.left)
        saving = max(problem.total(choice) - problem.total(better), 0)
        is_due = (options.due <= options.end) | options.must_be_placed
        more_placed, within_limits = int(placed[is_due].sum()), int(placed[options.must_be_placed].sum())
        if saving > 0 or more_placed > 0:
            yield ExtraHours(more, stop.name if stop else None, saving, more_placed, within_limits, trade)
