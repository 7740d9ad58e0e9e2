"""Weibayes: a Weibull whose shape is known from experience, so that few failures, or none, fix its scale."""

import numpy as np

from bathtub.base.messages import Quantity, say
from bathtub.base.notices import Notice
from bathtub.models import Law, LifeModel, LifeTable, LikelihoodRegion
from bathtub.models.arrays import CONFIDENCE, finite
from bathtub.models.estimation.weibull import solve_exponential
from bathtub.models.life.cautions import cautions_about_lives
from bathtub.models.life.results import Phase
from bathtub.models.recurrent.failure_rate import count_bounds


@np.errstate(all="ignore")
def with_fixed_shape(free: LifeModel, table: LifeTable, shape: float, clock: str) -> LifeModel:
    """Ages raised to the shape are exponential, so scale^shape = sum(age^shape) / failures (Nelson, 1985).

    `free` is the model of the same lives with no shape assumed. With no failure there are only lower bounds.
    """
    warnings = [*cautions_about_lives(table, free.weibull, clock), *_objections(free, shape)]
    table, unit = table.tidy, free.oldest_age or 1.0
    exits, entries, after = (
        (ages / unit) ** shape for ages in (table.exit_age, table.entry_age, table.failed_after)
    )
    straight = LifeTable(exits, table.failed, entries, table.count, after)
    given = Quantity(shape)
    if constant := solve_exponential(straight):
        powers = [constant.parameters["scale"], *LikelihoodRegion(straight, constant).parameters()["scale"]]
        reason = say(
            "The shape is fixed at {shape}, as asked; the bounds hold only if it is right.", shape=given
        )
    elif table.failures or not straight.exposure:
        return free
    else:
        powers = [np.nan, straight.exposure / count_bounds(0)[1], np.nan]
        reason = say(
            "Nothing has failed: with the shape fixed at {shape}, the scale is at least {bound} "
            "({confidence} sure).",
            shape=given,
            bound=Quantity(unit * powers[1] ** (1 / shape), "age", clock),
            confidence=Quantity(CONFIDENCE, "percent"),
        )
    scales, standard = unit * np.array(powers) ** (1 / shape), Law.weibull(shape, 1)
    scale, scale_low, scale_high = map(finite, scales)
    mean, mean_low, mean_high = map(finite, scales * standard.mean())
    b10, b10_low, b10_high = map(finite, scales * standard.quantile(0.1))
    law = Law.weibull(shape, scale) if scale else None
    phase: Phase = "wear_out" if shape > 1 else "early" if shape < 1 else "useful"
    return LifeModel(
        law=law,
        failures=free.failures,
        suspensions=free.suspensions,
        exposure=free.exposure,
        reason=reason,
        phase=phase,
        phase_reason=say("This follows from the shape that was given, not from the lives."),
        pinned=True,
        shape=shape,
        scale=scale,
        scale_low=scale_low,
        scale_high=scale_high,
        log_likelihood=finite(law.log_likelihood(table)) if law else None,
        parameter_bounds={"scale": (scale_low, scale_high)},
        mean_life=mean,
        mean_life_low=mean_low,
        mean_life_high=mean_high,
        b10=b10,
        b10_low=b10_low,
        b10_high=b10_high,
        oldest_age=free.oldest_age,
        candidates=free.candidates,
        observed_hazard=free.observed_hazard,
        warnings=tuple(warnings),
    )


def _objections(free: LifeModel, shape: float) -> list[Notice]:
    if free.shape_low is None or free.shape_high is None or free.shape_low <= shape <= free.shape_high:
        return []
    return [
        Notice.warning(
            "shape-contradicted",
            "The lives speak against the shape {shape}: by themselves they put it from {low} to {high}.",
            shape=Quantity(shape),
            low=Quantity(free.shape_low),
            high=Quantity(free.shape_high),
        )
    ]
