"""How long a Markov chain stays in a set of states that it is sure to leave."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import splu

from bathtub.models.arrays import Floats, Integers, floats

DENSE_STATES = 300


class Sojourn:
    """Solves with -Q, the generator restricted to the set.

    Small sets are factorised without a subtraction (Grassmann, Taksar and Heyman), so every figure keeps
    its relative precision however far apart the rates are. Large sets go to the sparse LU solver.
    """

    def __init__(
        self, source: Integers, target: Integers, rate: Floats, states: Integers, size: int, leak: float = 0.0
    ) -> None:
        """`leak` is a further rate of leaving, from every state."""
        place = np.full(size, -1)
        place[states] = np.arange(len(states))
        source, target = place[source], place[target]
        within, leaving = (source >= 0) & (target >= 0), (source >= 0) & (target < 0)
        exits = floats(np.bincount(source[leaving], rate[leaving], len(states)) + leak)
        factorise = _without_subtraction if len(states) <= DENSE_STATES else _sparse
        self._solve = factorise(source[within], target[within], rate[within], exits)

    def time_in_each(self, entering: Floats) -> Floats:
        """Given how often each state is entered from outside."""
        return self._solve(entering, True)

    def total_from_each(self, per_hour: Floats) -> Floats:
        """What is gathered before leaving, from each start, given what each state yields in an hour."""
        return self._solve(per_hour, False)


Solver = Callable[[Floats, bool], Floats]


def _without_subtraction(source: Integers, target: Integers, rate: Floats, exits: Floats) -> Solver:
    size = len(exits)
    rates = np.zeros((size, size + 1))
    np.add.at(rates, (source, target), rate)
    rates[:, size] = exits
    pivots = np.empty(size)
    for state in range(size):
        onward = rates[state, state + 1 :]
        pivots[state] = max(onward.sum(), 1e-300)
        rates[state + 1 :, state + 1 :] += rates[state + 1 :, state, None] * (onward / pivots[state])
    factors = -rates[:, :size]
    np.fill_diagonal(factors, pivots)

    def solve(given: Floats, transposed: bool) -> Floats:
        if not size:
            return given
        matrix = factors.T if transposed else factors
        halfway = solve_triangular(matrix, given, lower=True, check_finite=False) * pivots
        return np.asarray(solve_triangular(matrix, halfway, check_finite=False))

    return solve


def _sparse(source: Integers, target: Integers, rate: Floats, exits: Floats) -> Solver:
    size = len(exits)
    rates = sparse.csc_array((rate, (source, target)), shape=(size, size))
    # Diagonal pivots are stable for such a matrix, and keep every other entry's sign.
    factors = splu(
        sparse.csc_array(sparse.diags_array(exits + rates.sum(axis=1)) - rates),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return lambda given, transposed: np.maximum(factors.solve(given, "T" if transposed else "N"), 0)
