"""A block: like units in some arrangement, and how it behaves over time."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bathtub.base.messages import Message, say
from bathtub.models.arrays import Floats, floats
from bathtub.systems.markov.arrangement import Arrangement, generate_chain
from bathtub.systems.markov.chains import Chain
from bathtub.systems.markov.solver import Markov
from bathtub.systems.odds import Odds
from bathtub.systems.units import Chance, Unit


@dataclass(frozen=True)
class Prices:
    """What changes to a block cost; None is unknown. Upkeeps are for a year.

    `upkeep` is that of one added unit. Where it is None, `running_cost` is charged on the use that the unit
    adds. A better part lives `better_factor` times as long; a faster repair is `faster_factor` times quicker.
    """

    add_cost: float | None = None
    standby_cost: float | None = None
    upkeep: float | None = None
    running_cost: float | None = None
    weight: float = 0.0
    max_added: int = 2
    better_cost: float | None = None
    better_factor: float = 2.0
    crew_cost: float | None = None
    crew_upkeep: float = 0.0
    faster_cost: float | None = None
    faster_factor: float = 2.0


@dataclass(frozen=True)
class Origin:
    """Where a block's figures came from."""

    source: Message = field(default_factory=lambda: say("stated"))
    families: tuple[str, ...] = ()
    asset: str | None = None
    repair_time_assumed: bool = False


@dataclass(frozen=True, eq=False)
class Block:
    """One box of the diagram: its kind of unit, how its units are arranged, and the prices of its
    upgrades."""

    unit: Unit | Chance | Chain
    arrangement: Arrangement = field(default_factory=Arrangement)
    prices: Prices = Prices()
    origin: Origin = Origin()

    @property
    def is_repaired(self) -> bool:
        return isinstance(self.unit, Unit) and self.unit.repair_time is not None

    @property
    def ages(self) -> bool:
        return isinstance(self.unit, Unit) and self.unit.ages

    @property
    def mends_before_failing(self) -> bool:
        """Whether repairs put off the block's own first failure."""
        return self.is_repaired and self.arrangement.units > self.arrangement.needed

    def with_units(self, running: int, spares: int) -> "Block":
        """With so many more, or fewer, units. Where they share a load, each one's part of it changes."""
        plan, unit = self.arrangement, self.unit
        if isinstance(unit, Unit):
            relief = ((plan.running + running) / plan.running) ** plan.load_sharing
            unit = replace(unit, life_factor=unit.life_factor * relief)
        plan = replace(plan, units=plan.units + running + spares, spares=plan.spares + spares)
        return replace(self, unit=unit, arrangement=plan)

    @cached_property
    def markov(self) -> Markov:
        """With repair, and at the long-run failure rate where parts age."""
        if isinstance(self.unit, Chain):
            return Markov.written(self.unit)
        if isinstance(self.unit, Chance):
            up, down, _ = self._fixed(self.unit)
            none = np.zeros(0, dtype=np.int64)
            return Markov(none, none, np.zeros(0), np.array([True, False]), floats([up, down]))
        return self._generated(self.unit.failure_rate, self.unit.repair_time)

    @property
    def state_names(self) -> tuple[str, ...]:
        """Of a written chain, or of the chain generated for units that are repaired."""
        if isinstance(self.unit, Chain):
            return self.unit.states
        if isinstance(self.unit, Chance) or not self.is_repaired:
            return ()
        return tuple(
            map(str, generate_chain(self.arrangement, self.unit.failure_rate, self.unit.repair_time)[0])
        )

    def _generated(self, failure_rate: float, repair_time: float | None) -> Markov:
        plan = self.arrangement
        states, moves = generate_chain(plan, failure_rate, repair_time)
        up = [state.working(plan.units) >= plan.needed for state in states]
        return Markov.of(up, moves)

    @cached_property
    def steady(self) -> Odds | None:
        """In the long run; None for a block that in the end stays failed."""
        unit, arrangement = self.unit, self.arrangement
        if isinstance(unit, Chance):
            return self._fixed(unit)
        if isinstance(unit, Unit) and unit.repair_time is not None and arrangement.independent:
            rate = floats(unit.failure_rate)
            ratio = rate * arrangement.mean_outage(unit.repair_time)
            return self._vote(Odds(1 / (1 + ratio), ratio / (1 + ratio), rate / (1 + ratio)))
        if isinstance(unit, Unit) and unit.repair_time is None and unit.failure_rate > 0:
            return None
        odds = self.markov.odds(self.markov.long_run)
        return odds if odds.up > 0 or self.is_repaired else None

    def instant(self, times: Floats) -> Odds:
        """The chance of being up at each time, from new, with repair."""
        unit, arrangement = self.unit, self.arrangement
        if not isinstance(unit, Chain) and not self.is_repaired:
            return self.no_repair(times)
        one_step = arrangement.independent and not (arrangement.repair_wait or arrangement.operator_share)
        if isinstance(unit, Unit) and unit.repair_time is not None and one_step:
            rate, total = unit.failure_rate, unit.failure_rate + 1 / unit.repair_time
            up = (1 / unit.repair_time + rate * np.exp(-total * times)) / total
            return self._vote(Odds(up, -rate / total * np.expm1(-total * times), rate * up))
        return self.markov.at(times)

    def first_failure(self, times: Floats) -> Odds:
        """The chance of not having failed yet, from new, while failed units are repaired."""
        return self.markov.until_failure.at(times) if self.mends_before_failing else self.no_repair(times)

    def no_repair(self, times: Floats, from_now: bool = False) -> Odds:
        """The chance of not having failed yet. A written chain keeps its moves between up states."""
        unit = self.unit
        if isinstance(unit, Chance):
            return Odds(*(np.full(times.shape, value) for value in self._fixed(unit)))
        if isinstance(unit, Chain):
            return self.markov.until_failure.at(times)
        if self.follows_its_law:
            total, rate = unit.hazards(times, from_now)
            shared = self.arrangement.common_cause
            up = np.exp(-(1 - shared) * total)
            own = self._vote(Odds(up, -np.expm1((shared - 1) * total), (1 - shared) * rate * up))
            spared = np.exp(-shared * total)
            down = own.down - own.up * np.expm1(-shared * total)
            return Odds(own.up * spared, down, (own.flow + shared * rate * own.up) * spared)
        return self._unrepaired.at(times)

    @property
    def follows_its_law(self) -> bool:
        """Whether figures without repair use the parts' laws and ages, rather than a constant rate."""
        plan = self.arrangement
        return plan.units == plan.needed or not (plan.spares or plan.load_sharing)

    @cached_property
    def _unrepaired(self) -> Markov:
        assert isinstance(self.unit, Unit)
        return self._generated(self.unit.failure_rate, None).until_failure

    def _fixed(self, chance: Chance) -> Odds:
        return self._vote(Odds(floats(chance.up), floats(chance.down), floats(0)))

    def _vote(self, one: Odds) -> Odds:
        """The binomial law over independent units."""
        units, needed = self.arrangement.units, self.arrangement.needed
        if units == 1:
            return one
        exactly = [float(math.comb(units, k)) * one.up**k * one.down ** (units - k) for k in range(units + 1)]
        decisive = (
            float(math.comb(units - 1, needed - 1)) * one.up ** (needed - 1) * one.down ** (units - needed)
        )
        return Odds(
            np.sum(exactly[needed:], axis=0), np.sum(exactly[:needed], axis=0), units * decisive * one.flow
        )
