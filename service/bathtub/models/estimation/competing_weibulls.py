"""Two competing Weibulls: the one law here whose hazard can fall and then rise."""

import numpy as np
from scipy import optimize

from bathtub.models.arrays import NEGLIGIBLE_LOG, Floats, floats
from bathtub.models.distributions.law import Law, log_likelihoods
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.shape_interval import likelihood_drop
from bathtub.models.estimation.weibull import LARGEST_SHAPE

SHAPE_LIMITS = (0.1, LARGEST_SHAPE)
# With fewer, wear is only a spike of hazard on the oldest failures, which any sample rewards.
FEWEST_EARLY, FEWEST_WORN = 2, 4
# A second cause's hazard is the first's times a power of its cumulative hazard. These span early to sharp.
SECOND_CAUSES = np.array([-0.48, -0.3, 0.5, 2, 5, 12, 30, 80])[:, None]
# In standard errors. The gain in log-likelihood is about half its square.
HINT = 1.5


def fit_competing(table: LifeTable, weibull: Law) -> Law | None:
    """The best pair of causes, or None where the lives do not hold two."""
    laws = [law for law in _maxima(table, weibull, SHAPE_LIMITS) if _has_two_causes(law, table)]
    return max(laws, key=lambda law: law.log_likelihood(table), default=None)


@np.errstate(all="ignore")
def hints_at_two_causes(table: LifeTable, weibull: Law) -> bool:
    """Score tests for a second cause, far quicker than the fit, which cannot win where none is near."""
    table = table.tidy
    if table.has_intervals or table.failed.sum() < 3:
        return True
    entries, exits = (weibull.cumulative_hazard(ages) for ages in (table.entry_age, table.exit_age))
    unit, late = exits.max(), entries > 0
    ends = np.maximum(np.append(exits, entries[late]) / unit, 1e-300)
    weights, logs = unit * np.append(table.count, -table.count[late]), np.log(ends)

    def expected(powers: Floats, moment: int = 0) -> Floats:
        """Of the failures, each weighed by a power of its cumulative hazard, and by its log this often."""
        less = logs - 1 / (powers + 1)
        factors = (1, less, less**2 + 1 / (powers + 1) ** 2)
        return floats((ends ** (powers + 1) * factors[moment] / (powers + 1)) @ weights)

    each = ends[: len(table)][table.failed] ** SECOND_CAUSES
    # One extreme failure is no cause, so the first and the last count as their neighbours do.
    seen = each[:, np.arange(each.shape[1]).clip(1, each.shape[1] - 2)] @ table.count[table.failed]
    level, slope, square = (expected(np.zeros((1, 1)), moment)[0] for moment in range(3))
    by_level, by_slope = expected(SECOND_CAUSES), expected(SECOND_CAUSES, 1)
    # What the Weibull's own scale and shape could take up is no sign of a second cause.
    taken = by_level**2 / level + (by_slope - by_level * slope / level) ** 2 / (square - slope**2 / level)
    scores = (seen - by_level) / np.sqrt(expected(2 * SECOND_CAUSES) - taken)
    return not (scores < HINT).all()


def falls_and_rises(table: LifeTable, competing: Law, weibull: Law) -> tuple[bool, bool]:
    """Whether the fit is clearly better than one whose hazard never falls, and one where it never rises."""
    floor = competing.log_likelihood(table) - likelihood_drop(table)

    def beats_all_within(limits: tuple[float, float]) -> bool:
        return all(law.log_likelihood(table) < floor for law in _maxima(table, weibull, limits, competing))

    return (
        competing.parameters["early_shape"] < 1 and beats_all_within((1, SHAPE_LIMITS[1])),
        competing.parameters["wear_shape"] > 1 and beats_all_within((SHAPE_LIMITS[0], 1)),
    )


@np.errstate(invalid="ignore")
def _has_two_causes(law: Law, table: LifeTable) -> bool:
    """A shape that ends on the limit is sudden wear if it spans several ages, and else a spike on a tie."""
    table, wear = table.tidy, Law.weibull(*law.values[2:])
    worn_ages = np.unique(table.exit_age[table.failed & (table.exit_age > wear.quantile(0.01))])
    if wear.parameters["shape"] > 0.99 * SHAPE_LIMITS[1] and len(worn_ages) < FEWEST_WORN:
        return False
    for (shape, scale), fewest in zip(law.values.reshape(2, 2), (FEWEST_EARLY, FEWEST_WORN), strict=True):
        cause = Law.weibull(shape, scale)
        hazards = cause.cumulative_hazard(table.middle_age) - cause.cumulative_hazard(table.entry_age)
        if not hazards @ table.count >= fewest:
            return False
    return law.parameters["wear_shape"] > 1.05 * law.parameters["early_shape"]


def _maxima(
    table: LifeTable, weibull: Law, shape_limits: tuple[float, float], also_from: Law | None = None
) -> list[Law]:
    """Start from a late, sharp wear-out and from a few early failures. Points are (log shape, log scale)."""
    table = table.tidy
    shape, scale = weibull.values
    oldest_failure = table.middle_age[table.failed].max()
    starts = [
        [0.8 * shape, 1.3 * scale, max(4 * shape, 6), oldest_failure],
        [min(0.5 * shape, 0.7), 20 * scale, 1.5 * shape, 1.1 * scale],
    ]
    units = floats([1, oldest_failure, 1, oldest_failure])
    limits = [tuple(np.log(shape_limits)), (-60, 60)] * 2
    objective = _MeanLoss(table, oldest_failure)
    laws = []
    for start in starts + ([list(also_from.values)] if also_from else []):
        point = np.clip(np.log(floats(start) / units), *np.transpose(limits))
        with np.errstate(all="ignore"):
            point = optimize.minimize(
                objective, point, jac=True, method="L-BFGS-B", bounds=limits, options={"ftol": 1e-9}
            ).x
            if table.has_intervals:
                point = optimize.minimize(
                    lambda logs: -log_likelihoods("competing_weibulls", np.exp(logs)[None] * units, table)[0],
                    point,
                    method="Nelder-Mead",
                    bounds=limits,
                ).x
        causes = (np.exp(point) * units).reshape(2, 2)
        laws.append(Law.of("competing_weibulls", *causes[np.argsort(causes[:, 0])].ravel()))
    return laws


class _MeanLoss:
    """Minus the log-likelihood per failure, less a constant, and its gradient, with intervals at mid-age."""

    def __init__(self, table: LifeTable, unit: float) -> None:
        late = table.entry_age > 0
        self.log_failures = np.log(table.middle_age[table.failed] / unit)
        self.log_ends = np.log(np.append(table.middle_age, table.entry_age[late]) / unit)
        # Two columns, so that one product gives both a weighted sum and its moment in log age.
        self.failure_weights, self.end_weights = (
            np.array([counts, counts * logs]).T / table.failures
            for counts, logs in (
                (table.count[table.failed], self.log_failures),
                (np.append(table.count, -table.count[late]), self.log_ends),
            )
        )

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        log_shapes, log_scales = point[0::2, None], point[1::2, None]
        shapes = np.exp(log_shapes)
        hazards = np.exp((shapes * (self.log_ends - log_scales)).clip(NEGLIGIBLE_LOG, 50))
        terms = log_shapes + shapes * (self.log_failures - log_scales)
        larger = np.maximum(terms[0], terms[1])
        odds = np.exp(np.maximum(terms - larger, NEGLIGIBLE_LOG))
        totals = odds[0] + odds[1]
        expected, blamed = hazards @ self.end_weights, (odds / totals) @ self.failure_weights
        excess, moment = (expected - blamed).T
        gradient = np.empty(4)
        gradient[0::2] = shapes[:, 0] * (moment - point[1::2] * excess) - blamed[:, 0]
        gradient[1::2] = -shapes[:, 0] * excess
        log_hazards = (larger + np.log(totals)) @ self.failure_weights[:, 0]
        return float(expected[0, 0] + expected[1, 0] - log_hazards), gradient
