"""Availability, reliability and mean times of a continuous-time Markov chain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from bathtub.models.arrays import Flags, Floats, Integers, floats
from bathtub.systems.markov.chains import Chain
from bathtub.systems.markov.sojourn import DENSE_STATES, Sojourn
from bathtub.systems.markov.transient import state_chances
from bathtub.systems.odds import Odds


@dataclass(frozen=True, eq=False)
class Markov:
    """Transitions as three arrays, which states are up, and the chance of starting in each."""

    source: Integers
    target: Integers
    rate: Floats
    up: Flags
    start: Floats

    @classmethod
    def of(cls, up: Sequence[bool], moves: Sequence[tuple[int, int, float]], start: int = 0) -> Self:
        table = np.array([move for move in moves if move[2] > 0], dtype=float).reshape(-1, 3)
        begins = np.zeros(len(up))
        begins[start] = 1
        source, target = table[:, :2].T.astype(np.int64)
        return cls(source, target, table[:, 2], np.array(up, dtype=bool), begins)

    @classmethod
    def written(cls, chain: Chain) -> Self:
        number = {state: place for place, state in enumerate(chain.states)}
        up = set(chain.up)
        moves = [(number[source], number[target], rate) for source, target, rate in chain.rates]
        return cls.of([state in up for state in number], moves, number[chain.start])

    @property
    def size(self) -> int:
        return len(self.up)

    def odds(self, chances: Floats) -> Odds:
        """From the chance of each state, along the last axis."""
        failing = self.up[self.source] & ~self.up[self.target]
        flow = chances[..., self.source[failing]] @ self.rate[failing]
        return Odds(chances @ self.up, chances @ ~self.up, flow)

    def at(self, times: Floats) -> Odds:
        return self.odds(state_chances(self.source, self.target, self.rate, self.start, times))

    @cached_property
    def until_failure(self) -> "Markov":
        """The down states merged into one, the last, that is never left; being up is then R(t)."""
        count = int(self.up.sum())
        place = np.where(self.up, np.cumsum(self.up) - 1, count)
        kept = self.up[self.source]
        start = np.bincount(place, self.start, count + 1).astype(float)
        return Markov(
            place[self.source[kept]],
            place[self.target[kept]],
            self.rate[kept],
            np.arange(count + 1) < count,
            start,
        )

    def maintainability(self, times: Floats) -> Floats:
        """M(t): the chance of being up again within t of a failure, in the long run."""
        failing = self.up[self.source] & ~self.up[self.target]
        entering = np.bincount(
            self.target[failing], (self.long_run[self.source] * self.rate)[failing], self.size
        )
        return replace(self, up=~self.up, start=entering / entering.sum()).until_failure.at(times).down

    @cached_property
    def long_run(self) -> Floats:
        """The chance of each state after a long time."""
        labels, closed = self._classes()
        arriving = floats(closed)
        if len(np.unique(labels[closed])) > 1:
            passing = np.flatnonzero(~closed)
            stays = np.zeros(self.size)
            stays[passing] = self._sojourn(passing).time_in_each(self.start[passing])
            arriving = self.start + np.bincount(self.target, stays[self.source] * self.rate, self.size)
        chances = np.zeros(self.size)
        for label in np.unique(labels[closed & (arriving > 0)]):
            states = np.flatnonzero(labels == label)
            chances[states] = arriving[states].sum() * self._balance(states)
        return floats(chances / chances.sum())

    @cached_property
    def mttf_from_each(self) -> Floats:
        """The mean time to first reach a down state: zero from one, infinite where it may never come."""
        stopped = self.until_failure
        times = np.zeros(self.size)
        times[self.up] = stopped._time_to_last_state()[:-1]
        return times

    @property
    def mttf(self) -> float:
        begins = self.start > 0
        return float(self.start[begins] @ self.mttf_from_each[begins])

    def _time_to_last_state(self) -> Floats:
        _, endless = self._classes()
        endless[-1] = False
        while (spreading := endless[self.target] & ~endless[self.source]).any():
            endless[self.source[spreading]] = True
        times = np.where(endless, np.inf, 0)
        states = np.flatnonzero(~endless[:-1])
        if not len(states):
            return times
        # Cutting the path at each return home keeps a rare failure from cancelling in the solver.
        home = states[self._home(states)]
        away = states[states != home]
        sojourn = self._sojourn(away)
        hours, returns, fails = np.zeros((3, self.size))
        returns[home] = fails[-1] = 1
        hours[away] = sojourn.total_from_each(np.ones(len(away)))
        returns[away] = sojourn.total_from_each(self._rates_into(home)[away])
        fails[away] = sojourn.total_from_each(self._rates_into(self.size - 1)[away])
        leaving = self._rates_out_of(home)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            from_home = (1 + leaving @ hours) / (leaving @ fails)
            times[states] = (hours + np.where(returns > 0, returns * from_home, 0))[states]
        return times

    def _balance(self, states: Integers) -> Floats:
        """Within a closed class: the time in each state between two visits to one of them."""

        def relative_to(home: int) -> Floats:
            away = states != states[home]
            hours = np.ones(len(states))
            with np.errstate(over="ignore", invalid="ignore"):
                hours[away] = self._sojourn(states[away]).time_in_each(
                    self._rates_out_of(states[home])[states[away]]
                )
            return np.nan_to_num(hours, nan=0, posinf=1e300)

        hours = relative_to(self._home(states))
        for _ in range(10):
            if hours.max() < 1e4:
                break
            hours = relative_to(int(np.argmax(hours)))  # a state that is seldom visited is a poor yardstick
        return floats(hours / hours.sum())

    def _home(self, states: Integers) -> int:
        """The place among `states` of one from which to measure the rest.

        The sparse solver loses every digit on the wait for a state that is seldom visited, so it is given
        the busiest over a long, but bounded, time.
        """
        if len(states) <= DENSE_STATES:
            return int(np.argmax(self.start[states]))
        bounded = Sojourn(self.source, self.target, self.rate, states, self.size, 1e-11 * self.rate.max())
        return int(np.argmax(bounded.time_in_each(np.ones(len(states)))))

    def _classes(self) -> tuple[Integers, Flags]:
        """Each state's class, and whether the class is never left."""
        graph = sparse.csr_array(
            (np.ones(len(self.rate)), (self.source, self.target)), (self.size, self.size)
        )
        labels = connected_components(graph, connection="strong")[1]
        left = labels[self.source][labels[self.source] != labels[self.target]]
        return labels, ~np.isin(labels, left)

    def _sojourn(self, states: Integers) -> Sojourn:
        return Sojourn(self.source, self.target, self.rate, states, self.size)

    def _rates_out_of(self, state: int | np.integer) -> Floats:
        return np.bincount(self.target, self.rate * (self.source == state), self.size).astype(float)

    def _rates_into(self, state: int | np.integer) -> Floats:
        return np.bincount(self.source, self.rate * (self.target == state), self.size).astype(float)
