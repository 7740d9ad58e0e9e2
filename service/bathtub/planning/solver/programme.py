"""The problem as a mixed-integer programme, for HiGHS.

A binary x puts a job in a column. A visit to an asset in a window has one y for each distinct set-up cost
among its jobs, which pays the step up from the one below; x <= y, and each y <= the one below.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from bathtub.planning.solver.problem import Assignment, Indices

JOBS_A_RELAXATION = 400


def branch_and_bound(
    problem: Assignment, options: NDArray[np.bool_], *, nodes: int, gap: float = 1e-9
) -> tuple[Indices, float]:
    """The best choice found among the `options`, and a bound on the best there is.

    The work is bounded by a count of nodes and never by the clock, so the answer is always the same.
    Raises ArithmeticError if no sound choice was found.
    """
    jobs, columns = np.nonzero(options)
    answer = _solved(problem, jobs, columns, whole=True, node_limit=nodes, mip_rel_gap=gap)
    choice = columns[:0] if answer.x is None else columns[answer.x[: len(jobs)] > 0.5]
    if len(choice) != len(problem) or not problem.fits(choice):
        raise ArithmeticError(answer.message)
    return choice, float(answer.mip_dual_bound)


def relaxed_bound(problem: Assignment) -> float:
    """No plan costs less, where hours have no limit. Assets are then independent, and solved in batches."""
    options = problem.regrets() <= 0
    sharing = np.bincount(problem.assets, problem.setups > 0)[problem.assets] > 1
    sharing &= problem.setups > 0
    cheapest = problem.costs.min(axis=1)
    bound = float((cheapest + problem.setups)[~sharing].sum())
    rows = np.flatnonzero(sharing)
    rows = rows[np.argsort(problem.assets[rows], kind="stable")]
    batches = problem.assets[rows].searchsorted(problem.assets[rows]) // JOBS_A_RELAXATION
    for batch in np.unique(batches):
        part = rows[batches == batch]
        answer = _solved(problem.part(part), *np.nonzero(options[part]), whole=False)
        bound += answer.fun if answer.status == 0 else cheapest[part].sum()
    return bound


def _solved(problem: Assignment, jobs: Indices, columns: Indices, *, whole: bool, **limits: float) -> Any:
    count, placed = len(jobs), columns != problem.left
    setups = problem.setups[jobs]
    sharing = np.flatnonzero(placed & (setups > 0))
    amounts, level = np.unique(setups[sharing], return_inverse=True)
    visit = problem.assets[jobs[sharing]] * problem.left + columns[sharing]
    steps, step_of = np.unique(visit * len(amounts) + level, return_inverse=True)
    step_visit, step_level = np.divmod(steps, max(len(amounts), 1))
    upper = 1 + np.flatnonzero(np.diff(step_visit) == 0)
    step_costs = amounts[step_level]
    step_costs[upper] -= amounts[step_level[upper - 1]]
    width = count + len(steps)

    def rows_of(height: int, rows: Any, variables: Any, values: Any) -> Any:
        values = np.broadcast_to(values, len(rows)).astype(float)
        return sparse.csr_array(
            (values, (rows.astype(np.int32), variables.astype(np.int32))), (height, width)
        )

    lesser, greater = np.append(sharing, count + upper), count + np.append(step_of, upper - 1)
    links = np.arange(len(lesser))
    pools = problem.pools[jobs, columns]
    limited = np.flatnonzero(np.append(np.isfinite(problem.capacity), False)[pools])
    constraints = [
        LinearConstraint(rows_of(len(problem), jobs, np.arange(count), 1), 1, 1),
        LinearConstraint(
            rows_of(len(links), links, lesser, 1) - rows_of(len(links), links, greater, 1), ub=0
        ),
        LinearConstraint(
            rows_of(len(problem.capacity), pools[limited], limited, problem.labour[jobs[limited]]),
            ub=problem.capacity,
        ),
    ]
    costs = np.append(problem.costs[jobs, columns] + setups * ~placed, step_costs)
    integrality = (np.arange(width) < count) & whole
    return milp(costs, constraints=constraints, integrality=integrality, bounds=Bounds(0, 1), options=limits)
