"""Plans made one job at a time: the fallback, and the last touch to any other plan."""

import numpy as np

from bathtub.models.arrays import Floats
from bathtub.planning.solver.problem import HOURS_TOLERANCE, Assignment, Indices

PASSES = 2


def greedy(problem: Assignment, urgent: Indices) -> Indices:
    """The `urgent` jobs choose first, in the order given; then those with most to lose for each hour."""
    choice = np.full(len(problem), problem.left)
    return improved(problem, _moved(problem, choice, urgent))


def fitted(problem: Assignment, choice: Indices, prices: Floats) -> Indices:
    """Clear each overfull pool, earliest first, by the moves that cost least for the hours freed."""
    choice, priced = choice.copy(), problem.priced(prices).costs
    room, pools = problem.room(choice), problem.pools_of(choice)
    for pool in range(len(problem.capacity)):
        while room[pool] < 0:
            jobs = np.flatnonzero((pools == pool) & (problem.labour > 0))
            excess = HOURS_TOLERANCE - room[pool]
            labour, window = problem.labour[jobs, None], choice[jobs[0]]
            # A later window may be overfilled in its turn.
            has_room = labour <= room[problem.pools[jobs]]
            others = np.where(has_room | (np.arange(problem.left + 1) > window), priced[jobs], np.inf)
            sharing = np.bincount(problem.assets[jobs])[problem.assets[jobs]] > 1
            losses = others - (priced[jobs, window] - sharing * problem.setups[jobs])[:, None]
            losses += prices[pool] * np.maximum(labour - excess, 0)
            job, column = np.unravel_index((losses / np.minimum(labour, excess)).argmin(), losses.shape)
            choice[jobs[job]], pools[jobs[job]] = column, problem.pools[jobs[job], column]
            room[pool] += labour[job, 0]
            room[pools[jobs[job]]] -= labour[job, 0]
    return choice


def improved(problem: Assignment, choice: Indices) -> Indices:
    """Move each job to the cheapest window that has room for it."""
    rows = np.arange(len(problem))
    for _ in range(PASSES):
        room = problem.room(choice)[problem.pools]
        open_to_it = np.where(problem.labour[:, None] <= room, problem.costs, np.inf)
        open_to_it[rows, choice] = np.inf
        gains = problem.costs[rows, choice] + problem.setups - open_to_it.min(axis=1)
        order = np.argsort(-gains / np.maximum(problem.labour, HOURS_TOLERANCE), kind="stable")
        choice = _moved(problem, choice, order[gains[order] > 0])
    return choice


def _moved(problem: Assignment, choice: Indices, jobs: Indices) -> Indices:
    choice, left = choice.copy(), problem.left
    room = problem.room(choice)
    by_asset = np.argsort(problem.assets, kind="stable")
    firsts, ends = (problem.assets[by_asset].searchsorted(problem.assets, side) for side in ("left", "right"))
    for job in jobs.tolist():
        was, labour, setup, pools = choice[job], problem.labour[job], problem.setups[job], problem.pools[job]
        room[pools[was]] += labour
        choice[job] = left
        costs = np.where(labour <= room[pools], problem.costs[job], np.inf)
        if setup:
            mates, paid = by_asset[firsts[job] : ends[job]], np.zeros(left + 1)
            np.maximum.at(paid, choice[mates], problem.setups[mates])
            paid[left] = 0
            costs -= np.minimum(paid, setup)
        best = costs.argmin()
        choice[job] = best if costs[best] < costs[was] else was
        room[pools[choice[job]]] -= labour
    return choice
