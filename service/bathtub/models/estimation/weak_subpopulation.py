"""The limited failure population: a share of the parts is weak, and the others do not fail of that cause.

F(t) = share * (1 - exp(-(t / scale)^shape)); Meeker (1987), Technometrics 29(1).
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from bathtub.models.arrays import Floats, floats
from bathtub.models.bayes.draws import Draws, even_shares, shuffle
from bathtub.models.distributions.formulas import Weibull
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.newton import newton_maximum
from bathtub.models.estimation.shape_interval import likelihood_drop

FEWEST_FAILURES = 5
# Of log-likelihood over the best single law. Sound parts then pass for weak in under 1 table of 100.
CLEAR_GAIN = 3.0
MOST_SHOWN = 0.95


@dataclass(frozen=True)
class WeakSubpopulation:
    """`shape` and `scale` are the weak parts' Weibull; 95% of them have failed by the age `shown_by`."""

    share: float
    share_low: float
    share_high: float
    shape: float
    scale: float
    shown_by: float
    log_likelihood: float

    def b10(self, share: float) -> float | None:
        """Were this the share of weak parts. None if a tenth never fail."""
        return float(Law.weibull(self.shape, self.scale).quantile(0.1 / share)) if share > 0.1 else None

    @np.errstate(all="ignore")
    def draws(self, table: LifeTable, count: int) -> Draws:
        """Laws within the large-sample errors. The sound parts fail at any rate that none seen allows."""
        even = even_shares(count)[:, None]
        first, second, third = (special.ndtri(even[list(shuffle(count, root**0.5))]) for root in (2, 3, 7))
        shares = np.interp(first, [-1.645, 0, 1.645], [self.share_low, self.share, self.share_high])
        error = table.failures**-0.5
        weak = Weibull(
            self.shape * np.exp(0.78 * error * second), self.scale * np.exp(error * third / self.shape)
        )
        ages = self.scale * np.exp(np.union1d(np.linspace(-8, 3, 45) / self.shape, np.linspace(-9, 14, 47)))
        hazards = -np.log1p(shares.clip(max=0.999) * np.expm1(-weak.cumulative_hazard(ages)))
        hazards += special.gammaincinv(0.5, even) / table.exposure * ages
        return Draws(np.log(ages), np.log(hazards))


def find_weak_subpopulation(table: LifeTable, best_log_likelihood: float) -> WeakSubpopulation | None:
    """None unless it fits clearly better than the best single law, and failures were seen to die away."""
    table = table.tidy
    if table.failures < FEWEST_FAILURES or not table.suspensions:
        return None
    failed = np.log(table.middle_age[table.failed])
    share = table.failures / table.count.sum()
    centre = np.average(failed, weights=table.count[table.failed])
    starts = [floats([special.logit(share), log_shape, centre]) for log_shape in (-0.5, 1)]
    maxima = [newton_maximum(lambda points: _log_likelihoods(points, table), start) for start in starts]
    points = floats([point for point in maxima if point is not None])
    if not len(points):
        return None
    values = _log_likelihoods(points, table)
    point, top = points[values.argmax()], float(values.max())
    weak = Law.weibull(*np.exp(point[1:].clip(-700, 700)))
    shown_by = float(weak.quantile(MOST_SHOWN))
    if top < best_log_likelihood + CLEAR_GAIN or shown_by > table.exit_age.max():
        return None
    low, high = (_share_bound(table, point, top - likelihood_drop(table), side) for side in (-1, 1))
    shape, scale = weak.values.tolist()
    return WeakSubpopulation(float(special.expit(point[0])), low, high, shape, scale, shown_by, top)


@np.errstate(all="ignore")
def _log_likelihoods(points: Floats, table: LifeTable) -> Floats:
    """A point is the logit of the share, the log shape and the log scale."""
    logit, log_shape, log_scale = points.T[:, :, None]
    weak, log_share = Weibull(np.exp(log_shape), np.exp(log_scale)), special.log_expit(logit)

    def log_survival(ages: Floats) -> Floats:
        return floats(np.logaddexp(special.log_expit(-logit), log_share - weak.cumulative_hazard(ages)))

    exact, within, sound = table.failed & ~table.in_interval, table.in_interval, ~table.failed
    first, last = (weak.cumulative_hazard(ages[within]) for ages in (table.failed_after, table.exit_age))
    total = (
        (log_share + weak.log_density(table.exit_age[exact])) @ table.count[exact]
        + (log_share - first + np.log(-np.expm1(first - last))) @ table.count[within]
        + log_survival(table.exit_age[sound]) @ table.count[sound]
        - log_survival(table.entry_age) @ table.count
    )
    return np.where(np.isfinite(total), total, -np.inf)


def _share_bound(table: LifeTable, point: Floats, floor: float, side: int) -> float:
    """Where the profile likelihood of the share falls to `floor`."""

    def above_floor(logit: float) -> float:
        def loss(logs: Floats) -> float:
            return min(-float(_log_likelihoods(np.append(logit, logs)[None], table)[0]), 1e300)

        return float(-optimize.minimize(loss, point[1:], method="Nelder-Mead").fun - floor)

    inside = point[0]
    for reach in (0.5, 1, 2, 4, 8, 16):
        if above_floor(outside := point[0] + side * reach) < 0:
            return float(special.expit(optimize.brentq(above_floor, inside, outside, xtol=1e-4)))
        inside = outside
    return float(side > 0)
