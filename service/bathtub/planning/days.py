"""Give each job a day within its window. Days are counted from today."""

import numpy as np

from bathtub.models.arrays import Floats, floats
from bathtub.planning.options import Options
from bathtub.planning.solver.problem import HOURS_TOLERANCE, Indices

# Another day of the same week upsets less than another week does.
CHANGE_OF_DAY = 0.5


def days_of(options: Options, choice: Indices) -> Indices:
    """An asset's jobs meet on one day where that pays. Where hours are limited, the days share the work."""
    problem, crews, visits = options.problem, options.crews, options.booked_visits.copy()
    days, pools = options.days[np.arange(len(problem)), choice], problem.pools_of(choice)
    for column, window in enumerate(options.windows):
        own, span = crews.of_window(column), np.arange(window.first, window.last + 1)
        load = crews.booked_by_day[own, : len(span)]
        capacity = np.maximum(problem.capacity + crews.booked, crews.ahead - crews.reserved)[own]
        # Jobs that would join a visit choose once the visits are known.
        for joining in (False, True):
            if not len(jobs := np.flatnonzero((choice == column) & ((options.visit_savings > 0) == joining))):
                continue
            costs = options.day_costs(jobs, window, visits)
            costs += CHANGE_OF_DAY * options.change_costs[jobs, None] * (span != options.was_on[jobs, None])
            visit = _visits(costs, (problem.setups + options.visit_savings)[jobs], problem.assets[jobs])
            by_visit, hours = np.zeros((visit.max() + 1, len(span))), np.zeros((visit.max() + 1, len(own)))
            np.add.at(by_visit, visit, costs)
            np.add.at(hours, (visit, pools[jobs] - own[0]), problem.labour[jobs])
            held = np.bincount(visit, options.held[jobs]) > 0
            days[jobs] = window.first + _spread(by_visit, hours, held, capacity, load)[visit]
            options.note_visits(visits, jobs, days)
    return days


def setups_saved(options: Options, choice: Indices, days: Indices) -> Floats:
    """Of the jobs on one asset on one day, the one with the dearest set-up pays it."""
    problem = options.problem
    sharing = np.flatnonzero((choice != problem.left) & (problem.setups > 0))
    order = sharing[np.lexsort((-problem.setups[sharing], days[sharing], problem.assets[sharing]))]
    follows = order[1:][(np.diff(problem.assets[order]) == 0) & (np.diff(days[order]) == 0)]
    saved = np.zeros(len(problem))
    saved[follows] = problem.setups[follows]
    return saved


def _visits(costs: Floats, setups: Floats, assets: Indices) -> Indices:
    """A job joins its asset's visit unless that day costs it more than its set-up."""
    rows, owner = np.arange(len(costs)), np.unique(assets, return_inverse=True)[1]
    gains = np.minimum(costs - (costs.min(axis=1) + setups)[:, None], 0)
    totals = np.zeros_like(costs)
    np.add.at(totals, owner, gains)
    joins = gains[rows, totals.argmin(axis=1)[owner]] < 0
    return np.unique(np.where(joins, owner, len(costs) + rows), return_inverse=True)[1]


def _spread(costs: Floats, hours: Floats, held: np.ndarray, capacity: Floats, load: Floats) -> Indices:
    """Each visit takes its best day that is not yet full. Those with the least freedom choose first.

    `hours` are by visit and trade. They are added to `load`, which is by trade and day.
    """
    days: Indices = costs.argmin(axis=1)
    possible = np.isfinite(costs)
    if np.isinf(capacity).all():
        return days
    a_day, total = capacity[:, None] / possible.any(axis=0).sum(), floats(hours.sum(axis=1))
    at_stake = np.where(possible, costs, 0).max(axis=1) - costs.min(axis=1)
    for visit in np.lexsort((-at_stake / np.maximum(total, HOURS_TOLERANCE), possible.sum(axis=1), ~held)):
        if total[visit] and not held[visit]:
            # A visit may overrun a day by up to half its length.
            overrun = (hours[visit] > 0) @ np.maximum(load + hours[visit, :, None] / 2 - a_day, 0)
            overrun = np.where(possible[visit], overrun, np.inf)
            days[visit] = np.where(overrun == overrun.min(), costs[visit], np.inf).argmin()
        load[:, days[visit]] += hours[visit]
    return days
