"""The points and lines of a Weibull probability plot."""

from dataclasses import dataclass

import numpy as np

from bathtub.models.arrays import Floats, curve_points
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.likelihood_region import LikelihoodRegion
from bathtub.models.estimation.nonparametric import plotting_ranks
from bathtub.models.life.model import as_fitted
from bathtub.models.life.results import Band, LifeModel

MOST_POINTS = 300


@dataclass(frozen=True, eq=False)
class ProbabilityPlot:
    """Shares failed against age; on Weibull paper, x is log(age) and y is log(-log(1 - share)).

    `shares` are the median ranks at `ages`, thinned if many, both tails kept. `weibull` is the
    maximum-likelihood line with its bounds, and `kept` is the kept law's share at `weibull.ages`,
    where that law is another.
    """

    ages: Floats
    shares: Floats
    weibull: Band | None = None
    kept: tuple[float, ...] | None = None


def probability_plot(table: LifeTable, life: LifeModel) -> ProbabilityPlot:
    """The points and lines of a Weibull probability plot. `life` is the model of this table."""
    table = as_fitted(table, life.law_name)
    ranks = plotting_ranks(table)
    shown = np.arange(len(ranks.ages))
    if len(shown) > MOST_POINTS:
        crowded_at_the_ends = (1 - np.cos(np.linspace(0, np.pi, MOST_POINTS))) / 2
        shown = np.unique(np.round(crowded_at_the_ends * shown[-1]).astype(int))
    if life.weibull is None or life.law is None:
        return ProbabilityPlot(ranks.ages[shown], ranks.median[shown])
    margin = 2 ** min(1, 1 / life.weibull.parameters["shape"])
    ages = np.geomspace(ranks.ages[0] / margin, ranks.ages[-1] * margin, 60)
    line, kept = (curve_points(-np.expm1(-law.cumulative_hazard(ages))) for law in (life.weibull, life.law))
    low, high = LikelihoodRegion(table, life.weibull).share_failed(ages)
    band = Band(curve_points(ages), line, curve_points(low), curve_points(high))
    return ProbabilityPlot(
        ranks.ages[shown], ranks.median[shown], band, None if life.law_name == "weibull" else kept
    )
