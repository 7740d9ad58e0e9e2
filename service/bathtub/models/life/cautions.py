"""What a reader should know before trusting a life fit."""

from collections.abc import Iterator

import numpy as np

from bathtub.base.messages import Quantity
from bathtub.base.notices import Notice
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.life.goodness_of_fit import observed_b10
from bathtub.models.life.law_selection import CLEAR_GAIN, NORMAL_SHARE_BELOW_ZERO
from bathtub.models.life.results import LifeModel

POOR_FIT_LEVEL = 0.01
# From here on, the hazard of a log-normal law peaks before half of the parts have failed.
HUMPED_LOG_DEVIATION = 0.8


def cautions_about_lives(table: LifeTable, weibull: Law | None, clock: str) -> Iterator[Notice]:
    if at_zero := round(table.count @ (table.failed & (table.exit_age == 0))):
        yield Notice.warning(
            "failures-at-age-zero",
            "Failures at age zero: {count}. They are fitted at half the shortest age seen;",
            "check whether they are the same failure logged twice.",
            count=at_zero,
        )
    ages = table.tidy.exit_age[table.tidy.failed]
    is_alike = len(ages) and not table.has_intervals and np.ptp(ages) < 0.05 * ages[0]
    if weibull is None and table.failures > 1 and is_alike:
        yield Notice.warning(
            "failures-at-one-age",
            "All {count} failures came at about the same age, {age}, which a constant rate does not "
            "describe:",
            "check whether they are planned replacements logged as failures.",
            count=table.failures,
            age=Quantity(float(ages[0]), "age", clock),
        )


def cautions_about_law(
    life: LifeModel, law: Law, table: LifeTable, best: Law, clock: str
) -> Iterator[Notice]:
    """`best` is the law that would have been kept without a pin."""
    if best.log_likelihood(table) > law.log_likelihood(table) + CLEAR_GAIN:
        yield Notice.warning(
            "pinned-law-worse",
            "The pinned {law} law fits clearly worse than the {better} law.",
            law=law.label,
            better=best.label,
        )
    elif life.fit_p_value is not None and life.fit_p_value < POOR_FIT_LEVEL:
        yield Notice.warning(
            "poor-fit",
            "The {law} law does not follow the failure ages well: the family may mix unlike parts or failure "
            "modes.",
            law=law.label,
        )
    if not life.pinned and observed_b10(table, law):
        yield Notice.note(
            "b10-observed",
            "B10 is read from the Kaplan-Meier curve: the {law} law does not follow the first failures.",
            law=law.label,
        )
    if law.cumulative_hazard(0) > NORMAL_SHARE_BELOW_ZERO:
        yield Notice.warning(
            "failures-before-zero",
            "The normal law puts {share} of failures before age zero: another law would suit better.",
            share=Quantity(float(1 - law.survival(0)), "percent"),
        )
    if law.parameters.get("log_deviation", 0) > HUMPED_LOG_DEVIATION:
        yield Notice.note(
            "humped-hazard",
            "Under this log-normal law the risk rises early in life, then falls again with age.",
        )
    if len(law.parameters) > 1 and (youngest := float(table.entry_age.min())) > law.quantile(0.1):
        yield Notice.note(
            "early-life-extrapolated",
            "B10 and the mean life are extrapolations: no part has been watched before the age of {age}.",
            age=Quantity(youngest, "age", clock),
        )
    elif life.oldest_age and law.quantile(0.1) > life.oldest_age:
        yield Notice.note(
            "b10-extrapolated",
            "B10 and the mean life are extrapolations: no part has been seen beyond {age}.",
            age=Quantity(life.oldest_age, "age", clock),
        )
    elif life.oldest_age and law.mean() > life.oldest_age:
        yield Notice.note(
            "mean-life-extrapolated",
            "The mean life is an extrapolation: no part has been seen beyond {age}.",
            age=Quantity(life.oldest_age, "age", clock),
        )
