"""What is known about failure against a part's age. Ages are in the family's clock; bounds are 90%."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bathtub.base.laws import LawName
from bathtub.base.messages import Message
from bathtub.base.notices import Notice
from bathtub.models.arrays import floats
from bathtub.models.distributions.law import Law

Phase = Literal["early", "useful", "wear_out", "bathtub", "unknown"]
"""A place on the bathtub curve."""


@dataclass(frozen=True)
class Candidate:
    """A law that was tried. The lower the AIC, the better it fits for its number of parameters."""

    law: Law
    log_likelihood: float
    aic: float


@dataclass(frozen=True)
class Band:
    """A curve against age, with bounds that hold at each age taken alone."""

    ages: tuple[float, ...]
    values: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class HazardInterval:
    """A row of the hazard table: the ages after `start` and up to `end`, with no law assumed.

    `at_risk` is the parts there at the start, plus late entries. `share_failing` is failures over that,
    and `rate_at_start` the share per unit of age, as textbooks tabulate it. `hazard` is failures over
    exposure, the better estimate; `low` and `high` bound it.
    """

    start: float
    end: float
    at_risk: int
    failures: int
    suspensions: int
    exposure: float
    share_failing: float
    rate_at_start: float
    hazard: float
    low: float
    high: float


@dataclass(frozen=True)
class LifeModel:
    """The law kept for a set of lives, and why.

    `shape` and `scale` are the maximum-likelihood Weibull whichever law was kept. `log_likelihood`,
    `mean_life`, `b10` and `hazard` belong to `law`. With no failure there is no law, only `mean_life_low`.
    `basis` is "rate" where too few ages are known and the law is the family's overall failure rate, and
    "posterior" where the law is the posterior's, which the lives of known age alone would not give.
    `failures` and `suspensions` always count lives of known age.
    """

    law: Law | None
    failures: int
    suspensions: int
    exposure: float
    reason: Message
    phase_reason: Message
    phase: Phase = "unknown"
    basis: Literal["lives", "rate", "posterior"] = "lives"
    pinned: bool = False
    shape: float | None = None
    scale: float | None = None
    shape_low: float | None = None
    shape_high: float | None = None
    scale_low: float | None = None
    scale_high: float | None = None
    log_likelihood: float | None = None
    parameter_bounds: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    mean_life: float | None = None
    mean_life_low: float | None = None
    mean_life_high: float | None = None
    b10: float | None = None
    b10_low: float | None = None
    b10_high: float | None = None
    early_until: float | None = None
    wear_out_from: float | None = None
    oldest_age: float | None = None
    fit_p_value: float | None = None
    candidates: tuple[Candidate, ...] = ()
    hazard: Band | None = None
    observed_hazard: tuple[HazardInterval, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @property
    def law_name(self) -> LawName | None:
        return self.law.name if self.law else None

    @property
    def pinned_law(self) -> Law | None:
        return self.law if self.pinned else None

    @property
    def weibull(self) -> Law | None:
        return Law.weibull(self.shape, self.scale) if self.shape and self.scale else None

    def zones(self, ages: ArrayLike, age_is_minimum: ArrayLike = False) -> NDArray[np.str_]:
        """Where each age is on the curve: "early", "useful", "wear_out" or "unknown".

        An age that is only a minimum is "unknown" unless it has already reached the last zone.
        """
        ages = floats(ages)
        zones = np.full(ages.shape, "unknown" if self.phase == "unknown" else "useful", dtype="<U8")
        if self.early_until is not None:
            zones[ages < self.early_until] = "early"
        if self.wear_out_from is not None:
            zones[ages >= self.wear_out_from] = "wear_out"
        last = "useful" if self.wear_out_from is None else "wear_out"
        zones[np.isnan(ages) | (np.asarray(age_is_minimum, dtype=bool) & (zones != last))] = "unknown"
        return zones


@dataclass(frozen=True)
class ModeFit:
    """One failure mode fitted apart, with the other modes as suspensions. `share` is of all failures."""

    mode: str
    failures: int
    share: float
    phase: Phase = "unknown"
    shape: float | None = None
    scale: float | None = None
    shape_low: float | None = None
    shape_high: float | None = None
    b10: float | None = None


@dataclass(frozen=True)
class Intensity:
    """Failures and repairs against age, under minimal repair: (age / scale)^shape are expected by an age.

    `phase` is "wear_out" only where the rise is beyond chance.
    """

    events: int
    repairs: int
    shape: float
    scale: float
    shape_low: float
    shape_high: float
    phase: Phase
