"""Blocks in a structure, and the system's behaviour over time."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bathtub.models.arrays import Floats, floats
from bathtub.systems.blocks import Block
from bathtub.systems.diagrams.logic import Logic
from bathtub.systems.diagrams.structure import Node, Structure
from bathtub.systems.errors import ModelError, unknown
from bathtub.systems.markov.chains import Chain
from bathtub.systems.markov.redundant_groups import Stage
from bathtub.systems.markov.solver import Markov
from bathtub.systems.odds import Odds, in_series, stack
from bathtub.systems.quadrature import mean_time
from bathtub.systems.units import Chance, Unit


class System:
    """A structure, with the block that each of its names stands for.

    Blocks fail and are repaired independently of one another. Functions of time answer with arrays.
    """

    def __init__(
        self, structure: Structure | Node, blocks: Mapping[str, Block | Unit | Chance | Chain]
    ) -> None:
        self.logic = Logic(structure if isinstance(structure, Structure) else Structure(structure))
        self.blocks = {name: one if isinstance(one, Block) else Block(one) for name, one in blocks.items()}
        for name in self.logic.blocks:
            if name not in blocks:
                raise ModelError(unknown("block", name, blocks))

    @cached_property
    def relevant(self) -> dict[str, Block]:
        """The blocks that can make a difference."""
        return {name: self.blocks[name] for name in self.logic.diagram.relevant}

    @cached_property
    def stages(self) -> list[Stage]:
        redundant = sum(len(logic.blocks) > 1 for logic in self.logic.stages)
        return [Stage(logic, self.blocks, redundant) for logic in self.logic.stages]

    @property
    def is_static(self) -> bool:
        return all(isinstance(block.unit, Chance) for block in self.relevant.values())

    @property
    def repair_matters(self) -> bool:
        """Whether repairs put off the system's first failure."""
        return any(stage.repair_matters for stage in self.stages)

    def rows(self, behaviour: Callable[[Block], Odds]) -> Odds:
        """A row for each block of the diagram."""
        return stack([behaviour(self.blocks[name]) for name in self.logic.blocks])

    @property
    def never_repaired(self) -> list[str]:
        return [name for name, block in self.relevant.items() if block.steady is None]

    @cached_property
    def steady(self) -> Odds | None:
        """In the long run, when blocks that are never repaired have failed; None if that stops the system."""
        failed = Odds(floats(0), floats(1), floats(0))
        rows = Odds(*(column[:, None] for column in self.rows(lambda block: block.steady or failed)))
        odds = Odds(*(column[0] for column in self.logic.diagram.evaluate(rows)))
        return None if self.never_repaired and odds.up == 0 else odds

    def instant(self, times: ArrayLike) -> Odds:
        """`up` is the availability at each time."""
        return self.logic.diagram.evaluate(self.rows(lambda block: block.instant(_times(times))))

    def no_repair(self, times: ArrayLike, from_now: bool = False) -> Odds:
        """`up` is R(t) when nothing is repaired, from new or from the parts' present ages."""
        self._check_coherent()
        return self.logic.diagram.evaluate(self.rows(lambda block: block.no_repair(_times(times), from_now)))

    def first_failure(self, times: ArrayLike) -> Odds:
        """`up` is R(t) from new, with failed units repaired while the system still works."""
        self._check_coherent()
        if not self.repair_matters:
            return self.no_repair(times)
        return in_series([stage.first_failure(_times(times)) for stage in self.stages])

    def mttf(self, *, repair: bool = True, from_now: bool = False) -> float:
        """The integral of R(t); infinite if the system may never fail. `from_now` implies no repair."""
        self._check_coherent()
        if self.is_static:
            return math.inf
        if from_now or not (repair and self.repair_matters):
            chain = self.only_chain
            if chain is not None:
                return chain.markov.mttf
            return mean_time(lambda times: self.chance_up(lambda block: block.no_repair(times, from_now)))
        if len(self.stages) == 1 and isinstance(markov := self.stages[0].exact, Markov):
            return markov.mttf
        return mean_time(lambda times: self.first_failure(times).up)

    def _check_coherent(self) -> None:
        if not self.logic.structure.is_coherent:
            raise ModelError("it is not coherent, so its time to first failure is not worked out")

    @property
    def only_chain(self) -> Block | None:
        """The block, if the system is one written chain."""
        block, *others = self.relevant.values()
        return block if isinstance(block.unit, Chain) and not others else None

    def chance_up(self, behaviour: Callable[[Block], Odds]) -> Floats:
        """Quicker than the whole odds."""
        rows = self.rows(behaviour)
        return self.logic.diagram.chances(rows.up, rows.down)[0]

    def with_max_nodes(self, max_nodes: int) -> "System":
        return System(replace(self.logic.structure, max_nodes=max_nodes), self.blocks)

    def without(self, blocks: Collection[str] = (), units: Collection[str] = ()) -> "System":
        """With some blocks out of service, and one unit of others (twice named, two units)."""
        changed = dict(self.blocks)
        for name in [*units, *blocks]:
            if name not in changed:
                raise ModelError(unknown("block", name, changed))
            block, plan = changed[name], changed[name].arrangement
            if name in blocks or plan.units == plan.needed:
                changed[name] = Block(Chance.of_working(0), origin=block.origin)
            else:
                changed[name] = block.with_units(*((0, -1) if plan.spares else (-1, 0)))
        return System(self.logic.structure, changed)


def _times(times: ArrayLike) -> Floats:
    return np.atleast_1d(floats(times))
