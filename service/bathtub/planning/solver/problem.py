"""Each job takes one window, or is left. Jobs on one asset in one window pay only the dearest set-up."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bathtub.models.arrays import Floats, floats

Indices = NDArray[np.intp]

HOURS_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Assignment:
    """`costs` has a row for each job and a column for each window, infinite where the job cannot go.

    One more column, the last, is for leaving the job. It is finite, takes no labour, and shares no set-up.
    A choice is the column of each job. `pools` has the same shape as `costs`, and says whose hours the job
    takes there: its trade's in that week, or a stop's. `capacity` is by pool, earlier windows first.
    """

    costs: Floats
    labour: Floats
    setups: Floats
    assets: Indices
    capacity: Floats
    pools: Indices

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def left(self) -> int:
        return int(self.costs.shape[1]) - 1

    def total(self, choice: Indices) -> float:
        placed = choice != self.left
        visits = np.unique(self.assets[placed] * self.left + choice[placed], return_inverse=True)[1]
        paid = np.zeros(len(self))
        np.maximum.at(paid, visits, self.setups[placed])
        return float(self.costs[np.arange(len(self)), choice].sum() + paid.sum() + self.setups[~placed].sum())

    def pools_of(self, choice: Indices) -> Indices:
        return self.pools[np.arange(len(self)), choice]

    def load(self, choice: Indices) -> Floats:
        return floats(np.bincount(self.pools_of(choice), self.labour, len(self.capacity) + 1)[:-1])

    def room(self, choice: Indices) -> Floats:
        """The hours that are free in each pool, and in one more for the jobs that are left."""
        return floats(np.append(self.capacity - self.load(choice), np.inf) + HOURS_TOLERANCE)

    def fits(self, choice: Indices) -> bool:
        return bool((self.load(choice) <= self.capacity + HOURS_TOLERANCE).all())

    def part(self, rows: Indices) -> "Assignment":
        costs, labour, setups = self.costs[rows], self.labour[rows], self.setups[rows]
        return Assignment(costs, labour, setups, self.assets[rows], self.capacity, self.pools[rows])

    def given(self, choice: Indices, free: Indices) -> "Assignment":
        """The `free` jobs, in the hours that the others leave them."""
        others = choice.copy()
        others[free] = self.left
        return replace(self.part(free), capacity=np.maximum(self.capacity - self.load(others), 0))

    def tightened(self) -> "Assignment":
        """The same choices fit, but no job is offered too short a window, nor is any odd hour priced."""
        fits = self.labour[:, None] <= np.append(self.capacity, np.inf)[self.pools] + HOURS_TOLERANCE
        capacity, minutes = self.capacity, 60 * self.labour
        if minutes.any() and (minutes == minutes.round()).all():
            unit = np.gcd.reduce(minutes.astype(np.int64)) / 60
            capacity = unit * np.floor(capacity / unit + HOURS_TOLERANCE / unit)
        return replace(self, costs=np.where(fits, self.costs, np.inf), capacity=capacity)

    def priced(self, prices: Floats) -> "Assignment":
        """With no limit on hours, which are paid for instead."""
        costs = self.costs + self.labour[:, None] * np.append(prices, 0)[self.pools]
        return replace(self, costs=costs, capacity=np.full(len(self.capacity), np.inf))

    def regrets(self) -> Floats:
        """What each column costs a job over its cheapest, less the most that sharing there could save."""
        return floats(self.costs - (self.costs.min(axis=1) + self.setups)[:, None])
