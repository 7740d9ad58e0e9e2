"""Redundancy allocation from a catalogue: how many of which design to put in parallel at each stage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from bathtub.models.arrays import floats
from bathtub.systems.errors import TooLarge
from bathtub.systems.odds import loss
from bathtub.systems.upgrades.knapsack import best_choice, undominated

MAX_MIXES = 20_000


@dataclass(frozen=True)
class Design:
    """A kind of unit that `allocate_redundancy` may buy."""

    reliability: float
    cost: float
    weight: float = 0.0


@dataclass(frozen=True)
class Allocation:
    """The units chosen for a series of stages.

    `counts` has, for each stage, the number of units of each design.
    """

    counts: tuple[tuple[int, ...], ...]
    reliability: float
    cost: float
    weight: float
    exact: bool


def allocate_redundancy(
    stages: Sequence[Sequence[Design]],
    *,
    budget: float,
    weight_limit: float | None = None,
    max_units: int = 8,
    mix_designs: bool = False,
) -> Allocation | None:
    """The most reliable series of stages within the limits; None if one unit a stage is already past them."""
    counts, tables = [], []
    for designs in stages:
        mixes = floats(_mixes(len(designs), max_units, mix_designs))
        down = (floats([1 - design.reliability for design in designs]) ** mixes).prod(axis=1)
        uses = mixes @ floats([(design.cost, design.weight) for design in designs])
        table = np.column_stack((loss(1 - down, down), uses))
        kept = undominated(table)
        counts.append(mixes[kept])
        tables.append(table[kept])
    choice = best_choice(tables, (budget, weight_limit))
    if choice is None:
        return None
    lost, cost, weight = np.sum(
        [table[row] for table, row in zip(tables, choice.options, strict=True)], axis=0
    )
    chosen = tuple(tuple(map(int, mixes[row])) for mixes, row in zip(counts, choice.options, strict=True))
    return Allocation(chosen, math.exp(-lost), float(cost), float(weight), choice.exact)


def _mixes(designs: int, max_units: int, mixed: bool) -> list[list[int]]:
    if (math.comb(designs + max_units, designs) if mixed else designs * max_units) > MAX_MIXES:
        raise TooLarge(f"a stage can be made up in more ways than the limit of {MAX_MIXES:,}")
    every = range(designs)
    sizes = range(1, max_units + 1)
    if not mixed:
        return [[units * (design == chosen) for design in every] for chosen in every for units in sizes]
    picks = (pick for units in sizes for pick in combinations_with_replacement(every, units))
    return [[pick.count(design) for design in every] for pick in picks]
