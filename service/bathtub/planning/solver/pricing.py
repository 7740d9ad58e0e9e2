"""Put a price on each pool's hours, by column generation (Dantzig and Wolfe 1960).

The jobs are dealt into blocks. At given prices each block proposes its cheapest plan; a linear programme
mixes the proposals within the hours, and its duals are the next prices. Few blocks end up mixed, and only
those are looked at again, in smaller blocks.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from bathtub.models.arrays import Floats
from bathtub.planning.solver.grouping import Bundles
from bathtub.planning.solver.problem import Assignment, Indices

BLOCKS = 128
PROPOSALS_KEPT = 6
MOST_ROUNDS = 80
CLOSE_ENOUGH = 1e-3
# Prices move only part of the way from the best so far, or they swing from round to round.
DAMPING = 0.7


def price_hours(problem: Assignment) -> tuple[Floats, Indices]:
    """The price of an hour in each pool, and a choice that nearly fits: a few jobs stay mixed."""
    prices, choice, unsettled = _mixed(problem, np.zeros(len(problem.capacity)))
    while len(rows := np.flatnonzero(unsettled)):
        _, choice[rows], unsettled[rows] = _mixed(problem.given(choice, rows), prices)
        if unsettled[rows].mean() > 0.8:
            break
    return prices, choice


def _mixed(problem: Assignment, prices: Floats) -> tuple[Floats, Indices, NDArray[np.bool_]]:
    bundles, rows, width = Bundles(problem), np.arange(len(problem)), len(problem.capacity) + 1
    blocks = min(bundles.count, BLOCKS)
    block = bundles.of_job % blocks
    limited = np.flatnonzero(np.isfinite(problem.capacity))
    hours = problem.capacity[limited]
    choices: list[Indices] = []
    costs: list[Floats] = []
    loads: list[Floats] = []

    def propose(choice: Indices, paid: Floats) -> None:
        choices.append(choice)
        costs.append(np.bincount(block, problem.costs[rows, choice] + paid, blocks).astype(float))
        cells = block * width + problem.pools_of(choice)
        load = np.bincount(cells, problem.labour, blocks * width).reshape(blocks, width)
        loads.append(load[:, limited].astype(float))

    propose(np.full(len(problem), problem.left), problem.setups)
    best_prices, best_value, shares = prices, -np.inf, np.ones((1, blocks))
    for _ in range(MOST_ROUNDS):
        propose(*bundles.grouped(problem.priced(prices)))
        at_prices = np.stack(costs) + np.stack(loads) @ prices[limited]
        if (value := at_prices[-1].sum() - hours @ prices[limited]) > best_value:
            best_prices, best_value = prices, value
        # The last mix keeps the programme feasible; each block's cheapest few proposals keep it small.
        offered = at_prices.argsort(axis=0, kind="stable").argsort(axis=0) < PROPOSALS_KEPT
        offered[:-1] |= shares > 0
        offered[0] = offered[-1] = True
        shares, duals, mixed_cost = _master(np.stack(costs), np.stack(loads), offered, hours)
        if mixed_cost - best_value <= CLOSE_ENOUGH * abs(mixed_cost):
            break
        prices = DAMPING * best_prices
        prices[limited] += (1 - DAMPING) * duals

    proposals = np.stack(choices)
    likeliest = proposals[shares.argmax(axis=0)[block], rows]
    differs = ((proposals != likeliest) & (shares[:, block] > 1e-9)).any(axis=0)
    unsettled = np.bincount(bundles.of_job, differs)[bundles.of_job] > 0
    return best_prices, likeliest, unsettled


def _master(
    costs: Floats, loads: Floats, offered: NDArray[np.bool_], hours: Floats
) -> tuple[Floats, Floats, float]:
    """The share of each proposal in the cheapest mix, the price of each pool's hours, and the cost."""
    owners = np.nonzero(offered)[1]
    whole = sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))))
    used = sparse.csr_array(loads[offered].T)
    answer = linprog(costs[offered], used, hours, whole, np.ones(costs.shape[1]), method="highs-ds")
    if answer.status != 0:
        raise ArithmeticError(answer.message)
    shares = np.zeros_like(costs)
    shares[offered] = answer.x
    return shares, np.maximum(-answer.ineqlin.marginals, 0), float(answer.fun)
