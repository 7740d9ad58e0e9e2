"""The exponential and Weibull fits that are reported: by lifelines, checked against the direct solution."""

import warnings

import numpy as np

from bathtub.base.notices import Notice
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable

AGREEMENT = 1e-3


def refit_with_lifelines(direct: Law, table: LifeTable) -> tuple[Law, tuple[Notice, ...]]:
    """The fit by lifelines; where that fails or strays, the direct solution and a warning that says so."""
    from lifelines.exceptions import ConvergenceError

    try:
        fitted = lifelines_fit(direct, table)
    except (ConvergenceError, ValueError):
        fitted = None
    if fitted and np.allclose(fitted.values, direct.values, rtol=AGREEMENT, atol=0):
        return fitted, ()
    doubt = Notice.warning(
        "solvers-disagree",
        "The two solvers did not agree on the {law} fit, so the direct solution is shown:",
        "look for extreme ages in the log.",
        law=direct.label,
    )
    return direct, (doubt,)


def lifelines_fit(start: Law, table: LifeTable) -> Law:
    """The law of the same kind as `start` that lifelines finds from there, in units of its scale."""
    import lifelines

    table, unit, is_weibull = table.tidy, start.parameters["scale"], start.name == "weibull"
    # lifelines cannot take a single row, so that one is given twice, which moves no estimate.
    rows = np.arange(len(table)) if len(table) > 1 else [0, 0]
    exits, failed = table.exit_age[rows] / unit, table.failed[rows]
    fitter = lifelines.WeibullFitter() if is_weibull else lifelines.ExponentialFitter()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        options = {
            "entry": table.entry_age[rows] / unit,
            "weights": table.count[rows],
            "timeline": [1.0],
            "initial_point": np.array([1.0, start.parameters["shape"]] if is_weibull else [1.0]),
        }
        if table.has_intervals:
            latest = np.where(failed, exits, np.inf)
            fitter.fit_interval_censoring(table.failed_after[rows] / unit, latest, **options)
        else:
            fitter.fit(exits, failed, **options)
    scale = fitter.lambda_ * unit
    return Law.weibull(fitter.rho_, scale) if is_weibull else Law.exponential(scale)
