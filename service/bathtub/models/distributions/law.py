"""A life law as a plain value, and its likelihood."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from bathtub.base.laws import LawName
from bathtub.base.messages import Message, say
from bathtub.models.arrays import Floats, floats
from bathtub.models.distributions.formulas import FORMULAS, Formula
from bathtub.models.distributions.life_table import LifeTable

LAW_NAMES: tuple[LawName, ...] = tuple(FORMULAS)
"""All the laws' names."""
LAW_LABELS: dict[LawName, Message] = {
    "exponential": say("exponential"),
    "weibull": say("Weibull"),
    "lognormal": say("log-normal"),
    "normal": say("normal"),
    "gamma": say("gamma"),
    "weibull3": say("three-parameter Weibull"),
    "competing_weibulls": say("competing Weibulls"),
    "geometric": say("geometric"),
    "discrete_weibull": say("discrete Weibull"),
}


@dataclass(frozen=True)
class Law:
    """A named law with its parameters. Each function takes one age or an array, and answers alike."""

    name: LawName
    parameters: dict[str, float]

    def __post_init__(self) -> None:
        if self.name not in FORMULAS:
            raise ValueError(f'unknown law "{self.name}"; the choices are {", ".join(LAW_NAMES)}')
        names = FORMULAS[self.name].parameter_names
        if set(self.parameters) != set(names):
            raise ValueError(f"the {self.name} law takes {', '.join(names)}")
        for name, value in self.parameters.items():
            if not (0 < value < math.inf or (name == "threshold" and value == 0)):
                raise ValueError(f"the {name} of the {self.name} law must be above zero, not {value}")

    @classmethod
    def of(cls, name: LawName, *values: float) -> Self:
        """From the parameters in their usual order: `Law.of("gamma", shape, scale)`."""
        return cls(name, dict(zip(FORMULAS[name].parameter_names, map(float, values), strict=True)))

    @classmethod
    def exponential(cls, scale: float) -> Self:
        """The scale is the mean life."""
        return cls.of("exponential", scale)

    @classmethod
    def weibull(cls, shape: float, scale: float) -> Self:
        return cls.of("weibull", shape, scale)

    @property
    def label(self) -> Message:
        return LAW_LABELS[self.name]

    @property
    def values(self) -> Floats:
        """The parameters in their usual order."""
        return floats([self.parameters[name] for name in FORMULAS[self.name].parameter_names])

    @np.errstate(all="ignore")
    def cumulative_hazard(self, ages: ArrayLike) -> Floats:
        return self._formula.cumulative_hazard(np.maximum(floats(ages), 0))[()]

    def survival(self, ages: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(ages))

    @np.errstate(all="ignore")
    def hazard(self, ages: ArrayLike) -> Floats:
        return np.exp(self._formula.log_hazard(floats(ages)))

    @np.errstate(all="ignore")
    def risk(self, ages: ArrayLike, span: ArrayLike) -> Floats:
        """The chance of failing within `span`, having reached the age: 1 - R(age + span) / R(age)."""
        added = self.cumulative_hazard(floats(ages) + floats(span)) - self.cumulative_hazard(ages)
        return np.where(np.isinf(self.cumulative_hazard(ages)), floats(span) > 0, -np.expm1(-added))[()]

    @np.errstate(all="ignore")
    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which this share of parts has failed; 0.1 gives B10."""
        return self._formula.quantile(floats(share))[()]

    @np.errstate(all="ignore")
    def mean(self) -> float:
        return float(self._formula.mean())

    def log_likelihood(self, table: LifeTable) -> float:
        return float(log_likelihoods(self.name, self.values[None], table)[0])

    @property
    def _formula(self) -> Formula:
        return FORMULAS[self.name](*self.values)


def formulas_of(name: LawName, parameter_rows: Floats) -> Formula:
    """Many laws of one kind at once: its answers have a row for each row of parameters."""
    return FORMULAS[name](*parameter_rows.T[:, :, None])


def by_demand(table: LifeTable) -> LifeTable:
    """Ages as whole demands: a failure on demand k falls in the interval from k - 1 to k."""
    exits = np.where(table.failed, np.maximum(np.ceil(table.exit_age), 1), np.floor(table.exit_age))
    after = np.where(table.failed, np.minimum(np.floor(table.failed_after), exits - 1), exits)
    return LifeTable(exits, table.failed, np.minimum(np.floor(table.entry_age), after), table.count, after)


@np.errstate(all="ignore")
def log_likelihoods(name: LawName, parameter_rows: Floats, table: LifeTable) -> Floats:
    """For each row of parameters, the sum over lives of log h(exit) if failed, - H(exit) + H(entry).

    A failure in an interval gives log(R(failed_after) - R(exit)) instead. What cannot be gives -inf.
    """
    formula = formulas_of(name, parameter_rows)
    table = (by_demand(table) if formula.discrete else table).tidy
    exact, late = table.failed & ~table.in_interval, table.entry_age > 0
    total = formula.log_density(table.exit_age[exact]) @ table.count[exact]
    # Age zero means "from the start", which for the normal law includes its share below zero.
    alive_at, counts = table.failed_after[~exact], table.count[~exact]
    survived = np.where(alive_at > 0, formula.cumulative_hazard(alive_at), 0)
    total -= survived @ counts
    if late.any():
        total += formula.cumulative_hazard(table.entry_age[late]) @ table.count[late]
    if table.has_intervals:
        within = table.in_interval[~exact]
        added = formula.cumulative_hazard(table.exit_age[table.in_interval]) - survived[:, within]
        total += np.log(-np.expm1(-added)) @ counts[within]
    return np.where(np.isfinite(total), total, -np.inf)
