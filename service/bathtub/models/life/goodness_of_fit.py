"""Goodness of fit: the failures in each age interval against those that the law expects there."""

import numpy as np
from scipy import special

from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.nonparametric import kaplan_meier
from bathtub.models.life.hazard_table import age_edges

FEWEST_FAILURES = 15
ONE_SIDED_LEVEL = 0.025


@np.errstate(all="ignore")
def fit_p_value(table: LifeTable, law: Law) -> float | None:
    """From the Poisson deviance over the intervals; None with too few failures or intervals to judge."""
    table = table.tidy
    if table.failures < FEWEST_FAILURES:
        return None
    edges = age_edges(table)
    at_edges = law.cumulative_hazard(edges)[:, None]
    entry, after, exit_ = (
        np.clip(law.cumulative_hazard(ages), at_edges[:-1], at_edges[1:])
        for ages in (table.entry_age, table.failed_after, table.exit_age)
    )
    exact = table.failed & ~table.in_interval
    observed = np.histogram(table.exit_age[exact], edges, weights=table.count[exact])[0]
    expected = (after - entry) @ table.count
    if table.has_intervals:
        # A failure in an interval is spread over it as the law would have it, and so is its exposure.
        within = table.in_interval
        first, last = (law.cumulative_hazard(ages[within]) for ages in (table.failed_after, table.exit_age))
        after, exit_, chance = after[:, within], exit_[:, within], -np.expm1(first - last)
        share = np.where(exit_ > after, np.exp(first - after) - np.exp(first - exit_), 0) / chance
        observed = observed + share @ table.count[within]
        expected += (share - np.exp(first - last) * (exit_ - after) / chance) @ table.count[within]
    freedom = int((expected > 0).sum()) - len(law.parameters)
    deviance = 2 * special.kl_div(observed, np.maximum(expected, 1e-300)).sum()
    if freedom < 1 or not np.isfinite(deviance):
        return None
    # Parameters fitted to exact ages use up less than a degree of freedom each: give half of them back.
    regained = 0 if table.has_intervals else (len(law.parameters) - 1) / 2
    return float(special.chdtrc(freedom + regained, deviance))


def observed_b10(table: LifeTable, law: Law) -> tuple[float, float, float | None] | None:
    """Kaplan-Meier's B10 and its bounds, where the count of failures by the law's own B10 refutes that."""
    table, b10 = table.tidy, float(law.quantile(0.1))
    if table.has_intervals or table.entry_age.min() > 0:
        return None
    entries, exits = (law.cumulative_hazard(ages.clip(max=b10)) for ages in (table.entry_age, table.exit_age))
    expected, seen = (exits - entries) @ table.count, table.count @ (table.failed & (table.exit_age <= b10))
    if min(special.gammainc(seen, expected), special.pdtr(seen, expected)) >= ONE_SIDED_LEVEL:
        return None
    curve = kaplan_meier(table)
    age, low, high = (curve.ages[each <= 0.9 + 1e-9] for each in (curve.survival, curve.low, curve.high))
    return (float(age[0]), float(low[0]), float(high[0]) if len(high) else None) if len(age) else None
