"""Maintainability and observed availability, from logged downtime."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bathtub.models.arrays import CONFIDENCE, Floats, curve_points, floats
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.life.law_selection import candidate_of
from bathtub.models.results import RepairModel

POINTS = 40
REPAIRS_FOR_TWO_PARAMETERS = 3


def model_repairs(
    downtimes: ArrayLike, observed_hours: float, planned_downtime: float = 0
) -> RepairModel | None:
    """MTTR, MTBF, availability and the maintainability curve.

    `downtimes` has the hours of each failure, NaN where not logged. None if no downtime is logged.

    `observed_hours` is the calendar time under watch, up or down, summed over the positions.
    """
    downtimes = floats(downtimes)
    logged = np.sort(downtimes[downtimes >= 0])
    if not logged.any():
        return None
    mttr, failures = float(logged.mean()), len(downtimes)
    uptime = max(observed_hours - mttr * failures - planned_downtime, 0.0)
    law = _repair_time_law(logged[logged > 0])
    hours = np.linspace(0, 1.2 * max(np.quantile(logged, 0.98), float(law.quantile(0.9))), POINTS)
    model = RepairModel(
        failures=failures,
        logged=len(logged),
        mttr=mttr,
        mttr_low=None,
        mttr_high=None,
        median=float(np.median(logged)),
        p90=float(np.quantile(logged, 0.9)),
        mut=uptime / failures,
        mdt=mttr,
        mtbf=uptime / failures + mttr,
        accumulated_downtime=float(logged.sum()) + planned_downtime,
        planned_downtime=planned_downtime,
        availability=uptime / observed_hours if observed_hours > 0 else None,
        law=law,
        hours=curve_points(hours),
        maintainability=curve_points(1 - np.mean(logged > 0) * law.survival(hours)),
        observed=curve_points(np.searchsorted(logged, hours, side="right") / len(logged)),
    )
    if len(logged) < REPAIRS_FOR_TWO_PARAMETERS:
        return model
    # Student's interval on the logarithm of the mean, which stays positive and leans the way repairs do.
    error = logged.std(ddof=1) / mttr / np.sqrt(len(logged))
    spread = float(np.exp(special.stdtrit(len(logged) - 1, (1 + CONFIDENCE) / 2) * error))
    return replace(model, mttr_low=mttr / spread, mttr_high=mttr * spread)


def _repair_time_law(hours: Floats) -> Law:
    """Exponential or log-normal, by AIC. Every repair is seen to its end, so both fits have closed forms."""
    laws, logs = [Law.exponential(hours.mean())], np.log(hours)
    if len(hours) >= REPAIRS_FOR_TWO_PARAMETERS:
        # Repairs that all took the same time get the narrowest law that a chart can draw.
        laws.append(Law.of("lognormal", np.exp(logs.mean()), max(logs.std(), 0.01)))
    table = LifeTable(hours)
    return min(laws, key=lambda law: candidate_of(law, table).aic)
