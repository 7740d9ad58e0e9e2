"""The mathematics of each life law. Ages and parameters broadcast, so that many laws are tried at once.

To add a law: write its formula here, list it in FORMULAS and LawName, and give it a start in `fit_law`.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from bathtub.base.laws import LawName
from bathtub.models.arrays import Floats, floats

LOG_ROOT_TWO_PI = float(np.log(2 * np.pi) / 2)


def _log_power(base: Floats, exponent: Floats) -> Floats:
    """log(base^exponent), which is 0 for 0^0. SciPy's `xlogy` does the same several times slower."""
    return np.where(exponent == 0, 0, exponent * np.log(base))


class Formula(ABC):
    """A law with its parameters, all positive, set as attributes in the order of `parameter_names`."""

    parameter_names: ClassVar[tuple[str, ...]]
    discrete: ClassVar[bool] = False

    @abstractmethod
    def cumulative_hazard(self, ages: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, share: Floats) -> Floats: ...

    @abstractmethod
    def mean(self) -> Floats: ...

    def log_hazard(self, ages: Floats) -> Floats:
        """A law gives this or `log_density`, and the other follows."""
        return self.log_density(ages) + self.cumulative_hazard(ages)

    def log_density(self, ages: Floats) -> Floats:
        return self.log_hazard(ages) - self.cumulative_hazard(ages)


class Weibull(Formula):
    """R(t) = exp(-(t / scale)^shape)"""

    parameter_names: ClassVar[tuple[str, ...]] = ("shape", "scale")

    def __init__(self, shape: Floats, scale: Floats) -> None:
        self.shape, self.scale = shape, scale

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return (ages / self.scale) ** self.shape

    def log_hazard(self, ages: Floats) -> Floats:
        return floats(np.log(self.shape / self.scale) + _log_power(ages / self.scale, self.shape - 1))

    def quantile(self, share: Floats) -> Floats:
        return self.scale * (-np.log1p(-share)) ** (1 / self.shape)

    def mean(self) -> Floats:
        return floats(self.scale * special.gamma(1 + 1 / self.shape))


class Exponential(Weibull):
    """R(t) = exp(-t / scale): the scale is the mean life, and its inverse the failure rate."""

    parameter_names = ("scale",)

    def __init__(self, scale: Floats) -> None:
        super().__init__(floats(1), scale)


class ThreeParameterWeibull(Weibull):
    """A Weibull that starts at the age `threshold`, before which nothing fails."""

    parameter_names = ("shape", "scale", "threshold")

    def __init__(self, shape: Floats, scale: Floats, threshold: Floats) -> None:
        super().__init__(shape, scale)
        self.threshold = threshold

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return super().cumulative_hazard(np.maximum(ages - self.threshold, 0))

    def log_hazard(self, ages: Floats) -> Floats:
        return np.where(ages > self.threshold, super().log_hazard(np.abs(ages - self.threshold)), -np.inf)

    def quantile(self, share: Floats) -> Floats:
        return self.threshold + super().quantile(share)

    def mean(self) -> Floats:
        return self.threshold + super().mean()


class DiscreteWeibull(Weibull):
    """R(k) = exp(-(k / scale)^shape) after k demands. The hazard is the chance of failing on demand k."""

    discrete = True

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return super().cumulative_hazard(np.floor(ages))

    def log_hazard(self, ages: Floats) -> Floats:
        demand = np.maximum(np.ceil(ages), 1)
        step = np.fmax(self.cumulative_hazard(demand) - self.cumulative_hazard(demand - 1), 0)
        return np.log(-np.expm1(-np.where(np.isinf(self.cumulative_hazard(demand)), np.inf, step)))

    def quantile(self, share: Floats) -> Floats:
        return np.ceil(super().quantile(share) * (1 - 1e-12))

    def mean(self) -> Floats:
        """The sum of R(k) from 0: term by term at first, then as an integral, where R changes slowly."""
        terms = 2000
        demands = np.arange(terms, dtype=float).reshape(-1, *[1] * np.ndim(self.scale))
        share_beyond = special.gammaincc(1 / self.shape, ((terms - 0.5) / self.scale) ** self.shape)
        return floats(np.exp(-self.cumulative_hazard(demands)).sum(axis=0) + super().mean() * share_beyond)


class Geometric(DiscreteWeibull):
    """R(k) = (1 - probability)^k: every demand has the same chance of failing."""

    parameter_names = ("probability",)

    def __init__(self, probability: Floats) -> None:
        super().__init__(floats(1), -1 / np.log1p(-np.minimum(probability, 1 - 1e-16)))


class Normal(Formula):
    """R(t) = 1 - Phi((t - mean) / deviation). It is not cut at zero, so R(0) is a little under 1."""

    parameter_names = ("mean", "deviation")

    def __init__(self, mean: Floats, deviation: Floats) -> None:
        self.centre, self.deviation = mean, deviation

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return floats(-special.log_ndtr((self.centre - ages) / self.deviation))

    def log_density(self, ages: Floats) -> Floats:
        return -0.5 * ((ages - self.centre) / self.deviation) ** 2 - (
            np.log(self.deviation) + LOG_ROOT_TWO_PI
        )

    def quantile(self, share: Floats) -> Floats:
        return floats(np.maximum(self.centre + self.deviation * special.ndtri(share), 0))

    def mean(self) -> Floats:
        return self.centre


class LogNormal(Formula):
    """R(t) = 1 - Phi(log(t / median) / log_deviation)"""

    parameter_names = ("median", "log_deviation")

    def __init__(self, median: Floats, log_deviation: Floats) -> None:
        self.of_logs = Normal(np.log(median), log_deviation)

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.of_logs.cumulative_hazard(np.log(ages))

    def log_density(self, ages: Floats) -> Floats:
        logs = np.log(ages)
        return np.where(ages > 0, self.of_logs.log_density(logs) - logs, -np.inf)

    def quantile(self, share: Floats) -> Floats:
        return floats(np.exp(self.of_logs.centre + self.of_logs.deviation * special.ndtri(share)))

    def mean(self) -> Floats:
        return np.exp(self.of_logs.centre + self.of_logs.deviation**2 / 2)


class Gamma(Formula):
    """The sum of `shape` exponential stages of mean `scale`; with a whole shape, the Erlang law."""

    parameter_names = ("shape", "scale")

    def __init__(self, shape: Floats, scale: Floats) -> None:
        self.shape, self.scale = shape, scale

    def cumulative_hazard(self, ages: Floats) -> Floats:
        stages = ages / self.scale
        survival = special.gammaincc(self.shape, stages)
        if np.all(survival > 0):
            return floats(-np.log(survival))
        # Where the survival underflows, the first term of its continued fraction is exact enough.
        far_tail = np.log1p(stages - self.shape) - np.log(ages) - self.log_density(ages)
        return np.where(survival > 0, -np.log(survival), np.where(np.isinf(stages), np.inf, far_tail))

    def log_density(self, ages: Floats) -> Floats:
        stages = ages / self.scale
        per_stage = _log_power(stages, self.shape - 1) - stages - special.gammaln(self.shape)
        return floats(per_stage - np.log(self.scale))

    def quantile(self, share: Floats) -> Floats:
        return floats(self.scale * special.gammaincinv(self.shape, share))

    def mean(self) -> Floats:
        return self.shape * self.scale


class CompetingWeibulls(Formula):
    """Two causes, whichever strikes first: the hazards add, so the sum can fall and then rise."""

    parameter_names = ("early_shape", "early_scale", "wear_shape", "wear_scale")

    def __init__(
        self, early_shape: Floats, early_scale: Floats, wear_shape: Floats, wear_scale: Floats
    ) -> None:
        self.early, self.wear = Weibull(early_shape, early_scale), Weibull(wear_shape, wear_scale)

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.early.cumulative_hazard(ages) + self.wear.cumulative_hazard(ages)

    def log_hazard(self, ages: Floats) -> Floats:
        return np.logaddexp(self.early.log_hazard(ages), self.wear.log_hazard(ages))

    def quantile(self, share: Floats) -> Floats:
        """Newton's method on log H against log t, which is convex, from the first cause to get there."""
        target = -np.log1p(-share)
        first = ages = np.minimum(self.early.quantile(share), self.wear.quantile(share))
        for _ in range(12):
            early, wear = self.early.cumulative_hazard(ages), self.wear.cumulative_hazard(ages)
            slope = (self.early.shape * early + self.wear.shape * wear) / (early + wear)
            ages = ages * (target / (early + wear)) ** (1 / slope)
        return np.where(np.isnan(ages), first, ages)

    def mean(self) -> Floats:
        """The integral of the quantile over the shares, taken evenly in log H."""
        logs, step = np.linspace(-14, 3.5, 351, retstep=True)
        hazards = np.exp(logs).reshape(-1, *[1] * np.ndim(self.early.scale))
        ages = self.quantile(-np.expm1(-hazards))
        return floats((ages * hazards * np.exp(-hazards)).sum(axis=0) * step)


FORMULAS: dict[LawName, type[Formula]] = {
    "exponential": Exponential,
    "weibull": Weibull,
    "lognormal": LogNormal,
    "normal": Normal,
    "gamma": Gamma,
    "weibull3": ThreeParameterWeibull,
    "competing_weibulls": CompetingWeibulls,
    "geometric": Geometric,
    "discrete_weibull": DiscreteWeibull,
}
