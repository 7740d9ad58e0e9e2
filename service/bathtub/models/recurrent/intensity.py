"""Failures and repairs against age, where a repair leaves the part as old as it was."""

import numpy as np

from bathtub.history import FamilyHistory
from bathtub.models.arrays import floats
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.shape_interval import weigh_shape
from bathtub.models.estimation.weibull import solve_weibull
from bathtub.models.life.results import Intensity


def intensity_table(history: FamilyHistory) -> LifeTable:
    """A table whose Weibull fit is the power-law process of minimal repair.

    The lives, and a failure without exposure at each repair of known age.

    Its Weibull likelihood is that of the power-law process.
    """
    lives, failures = LifeTable.from_frame(history.lives), history.failures
    ages = floats(failures["age"])[failures["event"].to_numpy() == "repair"]
    ages = ages[~np.isnan(ages)]
    return LifeTable(
        np.append(lives.exit_age, ages),
        np.append(lives.failed, np.ones(len(ages))),
        np.append(lives.entry_age, ages),
    )


def fit_intensity(history: FamilyHistory) -> Intensity | None:
    """None without a repair of known age, or where the events cannot fix a shape."""
    table = intensity_table(history)
    repairs = len(table) - len(history.lives)
    law = solve_weibull(table) if repairs and table.exposure > 0 else None
    if law is None:
        return None
    evidence = weigh_shape(table, law.parameters["shape"])
    return Intensity(
        events=table.failures,
        repairs=repairs,
        shape=evidence.shape,
        scale=law.parameters["scale"],
        shape_low=evidence.low,
        shape_high=evidence.high,
        phase=evidence.phase,
    )
