"""One machine: parts in series, each with its life law, age and replacement policy."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Self

import numpy as np

from bathtub.models.arrays import Floats, floats
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.restricted_mean import restricted_mean

_HAZARD_CAP = 1e100


@dataclass(frozen=True)
class Part:
    """One part of a unit.

    Ages are in the part's clock, which runs at `use_rate` for each calendar hour.

    `random_rate`, per unit of the clock, is for failures that owe nothing to age and renew nothing.
    """

    law: Law | None = None
    random_rate: float = 0.0
    replace_age: float | None = None
    age: float = 0.0
    use_rate: float = 1.0

    @property
    def ages(self) -> bool:
        law = self.law
        return law is not None and law.name != "exponential" and law.parameters.get("shape") != 1

    @cached_property
    def renewals(self) -> tuple[float, float]:
        """Failures of the law, and planned replacements, per unit of the clock in the long run."""
        if self.law is None:
            return 0.0, (1 / self.replace_age if self.replace_age else 0.0)
        if self.replace_age is None:
            return 1 / self.law.mean(), 0.0
        cycle = float(restricted_mean(self.law, floats(self.replace_age)))
        hazard = float(self.law.cumulative_hazard(self.replace_age))
        return -math.expm1(-hazard) / cycle, math.exp(-hazard) / cycle

    @property
    def failure_rate(self) -> float:
        """Per calendar hour in the long run: F(T) over the integral of R to T, for a replacement age T."""
        return (self.renewals[0] + self.random_rate) * self.use_rate

    def hazards(self, times: Floats, from_now: bool) -> tuple[Floats, Floats]:
        """The cumulative hazard and the hazard, with planned replacements made on time."""
        use = times * self.use_rate
        total, rate = self.random_rate * use, np.full(times.shape, self.random_rate)
        if self.law is not None:
            law = self.law
            age = self.age if from_now else 0.0
            if self.replace_age is None:
                cycles, reached = np.zeros(times.shape), age + use
            else:
                age = age if age < self.replace_age else 0.0  # an overdue part is replaced now
                cycles, reached = np.divmod(age + use, self.replace_age)
            spent, by_then, a_cycle = (
                np.minimum(law.cumulative_hazard(x), _HAZARD_CAP)
                for x in (age, reached, self.replace_age or 0)
            )
            added = cycles * a_cycle + by_then - spent
            total = total + np.where((spent >= _HAZARD_CAP) & (use > 0), _HAZARD_CAP, np.maximum(added, 0))
            rate = rate + np.nan_to_num(np.minimum(law.hazard(reached), _HAZARD_CAP), nan=0)
        return total, rate * self.use_rate


@dataclass(frozen=True)
class Doubt:
    """A fitted family's part in a unit's downtime, and how well it is known.

    `failures` are those behind the fit; `spread` is the deviation, in logarithms, of all other error.
    """

    family: str
    share: float
    failures: float
    spread: float = 0.0


@dataclass(frozen=True)
class Unit:
    """One machine, made of parts in series.

    With no `repair_time` a failed unit stays failed. `life_factor` stretches every life.
    """

    parts: tuple[Part, ...]
    repair_time: float | None = None
    life_factor: float = 1.0
    doubts: tuple[Doubt, ...] = ()

    @classmethod
    def at_rate(cls, failure_rate: float, repair_time: float | None = None) -> Self:
        return cls((Part(random_rate=failure_rate),), repair_time)

    @classmethod
    def with_law(cls, law: Law, repair_time: float | None = None, age: float = 0.0) -> Self:
        return cls((Part(law, age=age),), repair_time)

    @property
    def ages(self) -> bool:
        return any(part.ages for part in self.parts)

    @property
    def failure_rate(self) -> float:
        return sum(part.failure_rate for part in self.parts) / self.life_factor

    def hazards(self, times: Floats, from_now: bool) -> tuple[Floats, Floats]:
        each = [part.hazards(times / self.life_factor, from_now) for part in self.parts]
        total, rate = np.sum(each, axis=0)
        return total, rate / self.life_factor


@dataclass(frozen=True)
class Chance:
    """A unit that works or not whatever the time, such as a valve that must open on demand."""

    up: float
    down: float

    @classmethod
    def of_working(cls, reliability: float) -> Self:
        return cls(reliability, _complement(reliability))

    @classmethod
    def of_failing(cls, probability: float) -> Self:
        return cls(_complement(probability), probability)


def _complement(chance: float) -> float:
    """In decimals, as the figure was written: in binary, 1 - 0.999999999999 keeps only four digits."""
    return float(1 - Decimal(str(chance)))
