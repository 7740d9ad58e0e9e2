"""Maximum likelihood for any one law, without lifelines."""

import numpy as np
from scipy import special

from bathtub.base.laws import LawName
from bathtub.models.arrays import Floats, floats
from bathtub.models.distributions.law import Law, by_demand, log_likelihoods
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.competing_weibulls import fit_competing
from bathtub.models.estimation.newton import newton_maximum
from bathtub.models.estimation.three_parameter_weibull import fit_threshold
from bathtub.models.estimation.weibull import solve_exponential, solve_weibull


def fit_law(name: LawName, table: LifeTable, weibull: Law | None = None) -> Law | None:
    """Fit one named law by maximum likelihood.

    None where the lives cannot fix the parameters. Give the table's `weibull` if it is already solved.
    """
    if name == "exponential":
        return solve_exponential(table)
    if name == "geometric":
        constant = solve_exponential(by_demand(table))
        return constant and Law.of(name, -np.expm1(-1 / constant.parameters["scale"]))
    if name == "discrete_weibull":
        continuous = solve_weibull(by_demand(table))
        return continuous and Law.of(name, *continuous.values)
    weibull = weibull or solve_weibull(table)
    if weibull is None and name in ("lognormal", "normal", "gamma"):
        weibull = _rough_weibull(table.tidy)
    if weibull is None or name == "weibull":
        return weibull
    if name == "weibull3":
        return fit_threshold(table)
    if name == "competing_weibulls":
        return fit_competing(table, weibull)
    with np.errstate(all="ignore"):
        start = np.log(_start(name, table.tidy, weibull))
        maximum = newton_maximum(lambda logs: log_likelihoods(name, np.exp(logs), table), start)
    return None if maximum is None or np.abs(maximum).max() > 700 else Law.of(name, *np.exp(maximum))


def _rough_weibull(table: LifeTable) -> Law | None:
    """By moments: a start for the other laws, where failures are too close for any Weibull that we report."""
    logs = np.log(table.exit_age[table.failed])
    if table.has_intervals or len(logs) < 2 or np.ptp(logs) < 1e-6:
        return None
    return Law.weibull(np.pi / np.sqrt(6) / logs.std(), np.exp(logs.mean()))


def _start(name: LawName, table: LifeTable, weibull: Law) -> Floats:
    """Parameters that match the Weibull at two ages within the data, since its tail may be far from them."""
    failed_by_oldest = float(1 - weibull.survival(table.exit_age.max()))
    shares = max(failed_by_oldest, 1e-9) * floats([0.2, 0.8])
    ages, scores = weibull.quantile(shares), special.ndtri(shares)
    if name == "gamma":
        shapes = np.geomspace(0.02, 1e5, 30)
        stages = special.gammaincinv(shapes[:, None], shares)
        nearest = np.nanargmin(np.abs(np.log(stages[:, 1] / stages[:, 0] * ages[0] / ages[1])))
        return floats([shapes[nearest], ages[1] / stages[nearest, 1]])
    log_values = np.log(ages) if name == "lognormal" else ages
    deviation = (log_values[1] - log_values[0]) / (scores[1] - scores[0])
    centre = log_values[0] - deviation * scores[0]
    return floats([np.exp(centre) if name == "lognormal" else centre, deviation])
