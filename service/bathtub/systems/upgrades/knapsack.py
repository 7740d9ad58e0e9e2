"""Choose one option at each stage for the least total, within limits: the multiple-choice knapsack.

Not SciPy's `milp`: with it the benchmark of 500 blocks took 24 s for 1.5, and HiGHS wrote to standard output.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from bathtub.models.arrays import Floats, Integers, floats

_STATES_WITH_ONE_LIMIT = 20_000
_STATES_WITH_MORE = 3000
_MOST_TRIALS = 10_000_000
_ROUNDING = 1e-12
_CHUNK = 256


@dataclass(frozen=True)
class KnapsackSolution:
    """The option taken at each stage. It is proved the best unless the search met its size limit."""

    options: tuple[int, ...]
    exact: bool = True


def undominated(points: Floats) -> Integers:
    """The rows that no other row matches or beats in every column, sorted. Of equal rows, the first."""
    order = np.lexsort(points.T[::-1])
    # Once sorted, no row is beaten in the first column by a later one.
    rest = points[order, 1:]
    rest = rest[:, np.ptp(rest, axis=0) > 0]
    if rest.shape[1] == 0:
        return order[:1]
    if rest.shape[1] == 1:
        return order[np.concatenate(([True], rest[1:, 0] < np.minimum.accumulate(rest[:-1, 0])))]
    kept = np.zeros(0, dtype=np.int64)
    for start in range(0, len(rest), _CHUNK):
        new = np.arange(start, min(start + _CHUNK, len(rest)))
        rivals = np.concatenate((kept, new))
        beaten = rivals < new[:, None]
        for column in rest.T:
            beaten &= column[rivals] <= column[new, None]
        kept = np.concatenate((kept, new[~beaten.any(axis=1)]))
    return order[kept]


def best_choice(stages: Sequence[Floats], limits: Sequence[float | None]) -> KnapsackSolution | None:
    """Each stage has a row for each option: what it adds to the total, then what it uses of each limit.

    Dynamic programming keeps the undominated partial choices. Prices on the limits (the dual of the linear
    relaxation) give a floor under the total and each option an excess over it. Only choices within a gap of
    the floor are followed, and the gap widens until the best found lies inside it, which proves it optimal.
    """
    columns = [0, *(place for place, limit in enumerate(limits, 1) if limit is not None)]
    stages = [stage[:, columns] for stage in stages]
    room = floats([limit for limit in limits if limit is not None])
    room += _ROUNDING * np.abs(room)
    unlimited = tuple(int(np.argmin(stage[:, 0])) for stage in stages)
    if (_sum(stages, unlimited)[1:] <= room).all():
        return KnapsackSolution(unlimited)
    if (sum(stage[:, 1:].min(axis=0) for stage in stages) > room).any():
        return None

    prices = _prices(stages, room)
    priced = [stage[:, 0] + stage[:, 1:] @ prices for stage in stages]
    least = sum(float(stage.min()) for stage in priced)
    floor = least - float(room @ prices)
    excess = [stage - stage.min() for stage in priced]
    widest = sum(float(stage.max()) for stage in excess)
    noise = _ROUNDING * sum(abs(float(stage.min())) for stage in priced)
    gap = max(1e-9 * widest, noise)
    gap = max(gap, min((float(e[e > gap].min()) for e in excess if e.max() > gap), default=0))
    while True:
        choice = _search(stages, excess, room, gap + noise)
        if gap >= widest or (choice is not None and not choice.exact):
            return choice
        above_floor = np.inf if choice is None else _sum(stages, choice.options)[0] - floor
        if above_floor <= gap:
            return choice
        gap = min(4 * gap, above_floor)


def _sum(stages: Sequence[Floats], options: Sequence[int]) -> Floats:
    return floats(np.sum([stage[option] for stage, option in zip(stages, options, strict=True)], axis=0))


def _prices(stages: Sequence[Floats], room: Floats) -> Floats:
    """Any prices of zero or more are valid; good ones only make the search shorter."""
    options = np.concatenate(stages)
    scale = np.maximum(np.abs(options).mean(axis=0), 1e-300)
    stage_of = np.repeat(np.arange(len(stages)), [len(stage) for stage in stages])
    one_each = sparse.csr_array((np.ones(len(options)), (stage_of, np.arange(len(options)))))
    scaled = options / scale
    bounds = np.minimum(room, 1e9 * scale[1:]) / scale[1:]
    solved = linprog(scaled[:, 0], scaled[:, 1:].T, bounds, one_each, np.ones(len(stages)))
    if not solved.success:
        return np.zeros(len(room))
    return floats(np.maximum(-solved.ineqlin.marginals, 0) * scale[0] / scale[1:])


def _nearest(states: Integers, excesses: Floats, most: int) -> Integers:
    return states if len(states) <= most else states[np.argsort(excesses[states], kind="stable")[:most]]


def _search(
    stages: Sequence[Floats], excess: Sequence[Floats], room: Floats, gap: float
) -> KnapsackSolution | None:
    allowed = [np.flatnonzero(stage <= gap) for stage in excess]
    options = [int(stage[0]) for stage in allowed]
    open_stages = [number for number, stage in enumerate(allowed) if len(stage) > 1]
    settled = np.zeros(len(room) + 1)
    for number in sorted(set(range(len(stages))) - set(open_stages)):
        settled += stages[number][options[number]]
    least_uses = floats([stages[number][allowed[number], 1:].min(axis=0) for number in open_stages])
    least_uses = least_uses.reshape(-1, len(room))
    if (settled[1:] + least_uses.sum(axis=0) > room).any():
        return None

    most_states = _STATES_WITH_ONE_LIMIT if len(room) == 1 else _STATES_WITH_MORE
    most_states = max(100, min(most_states, _MOST_TRIALS // sum(map(len, allowed))))
    totals, excesses, exact = settled[None], np.zeros(1), True
    trail = []
    for place, number in enumerate(open_stages):
        rows = allowed[number]
        totals = (totals[:, None] + stages[number][rows]).reshape(-1, len(settled))
        excesses = (excesses[:, None] + excess[number][rows]).ravel()
        fits = (totals[:, 1:] + least_uses[place + 1 :].sum(axis=0) <= room).all(axis=1)
        kept = np.flatnonzero(fits & (excesses <= gap))
        if not len(kept):
            return None
        exact &= len(kept) <= 8 * most_states
        kept = _nearest(kept, excesses, 8 * most_states)
        kept = kept[undominated(totals[kept])]
        exact &= len(kept) <= most_states
        kept = _nearest(kept, excesses, most_states)
        totals, excesses = totals[kept], excesses[kept]
        trail.append(kept)
    state = int(np.lexsort(totals.T[::-1])[0])
    for number, kept in zip(reversed(open_stages), reversed(trail), strict=True):
        state, option = divmod(int(kept[state]), len(allowed[number]))
        options[number] = int(allowed[number][option])
    return KnapsackSolution(tuple(options), exact)
