"""Likelihood-ratio bounds on whatever a fitted law predicts."""

import numpy as np
from numpy.typing import ArrayLike

from bathtub.models.arrays import CONFIDENCE, Floats, floats
from bathtub.models.distributions.formulas import FORMULAS
from bathtub.models.distributions.law import Law, formulas_of
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.region_boundary import boundary
from bathtub.models.estimation.shape_interval import likelihood_drop


class LikelihoodRegion:
    """Likelihood-ratio bounds on a fitted law.

    The laws of one kind that the lives cannot tell from `law`, their maximum-likelihood fit.

    Each method gives the least and the greatest value in the region: two numbers, or two rows with a
    column for each age.
    """

    def __init__(self, table: LifeTable, law: Law, confidence: float = CONFIDENCE) -> None:
        self.law = law
        drop = likelihood_drop(table, confidence, len(law.parameters))
        self._rows = np.vstack([law.values, boundary(table, law, drop)])
        with np.errstate(all="ignore"):
            self._formula = formulas_of(law.name, self._rows)

    def parameters(self) -> dict[str, Floats]:
        return dict(zip(FORMULAS[self.law.name].parameter_names, _extremes(self._rows).T, strict=True))

    @np.errstate(all="ignore")
    def mean(self) -> Floats:
        return _extremes(self._formula.mean())[:, 0]

    @np.errstate(all="ignore")
    def quantile(self, share: float) -> Floats:
        return _extremes(self._formula.quantile(floats(share)))[:, 0]

    @np.errstate(all="ignore")
    def hazard(self, ages: ArrayLike) -> Floats:
        return np.exp(_extremes(self._formula.log_hazard(floats(ages))))

    @np.errstate(all="ignore")
    def share_failed(self, ages: ArrayLike) -> Floats:
        return -np.expm1(-_extremes(self._formula.cumulative_hazard(floats(ages))))


def _extremes(values: Floats) -> Floats:
    return np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
