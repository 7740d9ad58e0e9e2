"""The posterior as it is stored and charted, and the law and the phase worded from it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bathtub.base.messages import Message, Quantity, say, significant
from bathtub.models.arrays import Floats, finite, floats
from bathtub.models.bayes.draws import Draws, bounds_of
from bathtub.models.bayes.posterior import Posterior
from bathtub.models.distributions.law import Law
from bathtub.models.life.results import Band, LifeModel, Phase

POINTS, DIGITS = 24, 4
# A rate is called level if the shape lies within these, and the logs fix its logarithm this closely.
LEVEL, CLOSELY = (0.6, 1.6), 0.25
POOLED = {
    "pooled": say(
        "Several like parts share each position and the log does not say which was changed, so no life can "
        "be told: log the slot of each job to get one."
    ),
    "maybe_pooled": say(
        "Several like parts may share each position, which hides wear, so no life can be told. Log the slot "
        "of each job, or set units_per_asset: 1 if there is only one."
    ),
}


@dataclass(frozen=True)
class Estimate:
    """A posterior median, with its 90% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats) -> "Estimate":
        return cls(
            *(significant(each, DIGITS) for each in (float(np.median(values)), *bounds_of(values).tolist()))
        )


@dataclass(frozen=True)
class PosteriorSummary:
    """The life model that the advice rests on. Its curves are medians, and stop at the `oldest` age seen.

    `shape` and `scale` are of the Weibull that has each law's B10 and characteristic life. `from_logs` is the
    logs' share, against the prior's, in what is known of the shape; `taught` says that the plant's other
    families set that prior. `frailty` is the deviation of the log life between positions.
    """

    hazard: Band
    survival: Band
    shape: Estimate
    scale: Estimate
    chance_wear: float
    chance_early: float
    phase: Phase
    from_logs: float
    taught: bool
    oldest: float
    known_ages: int
    unknown_ages: int
    follow_ups: int
    frailty: float
    grounds: Message


def summarise(posterior: Posterior) -> PosteriorSummary | None:
    """None unless failures, or a maker's figure, say something of the life."""
    life = posterior.life
    if life is None or not posterior.by_age or not posterior.oldest or posterior.is_blind:
        return None
    shapes, log_scales = _as_weibulls(life)
    ages = posterior.oldest * (np.arange(1, POINTS + 1) / POINTS) ** 1.5
    before, reached = life.cumulative_hazard(0.99 * ages), life.cumulative_hazard(ages)
    shape = Estimate.of(shapes)
    wear = float(posterior.wears.mean())
    early = float(posterior.fails_young.mean())
    is_level = max(wear, early) < 0.5 and LEVEL[0] <= shape.low <= shape.high <= LEVEL[1]
    is_level = is_level and posterior.shape_error <= CLOSELY
    frailties = posterior.drawn.frailties if posterior.drawn else None
    return PosteriorSummary(
        hazard=_band(ages, (reached - before) / (0.01 * ages)),
        survival=_band(ages, np.exp(-np.minimum(reached, 50))),
        shape=shape,
        scale=Estimate.of(np.exp(log_scales)),
        chance_wear=round(wear, 3),
        chance_early=round(early, 3),
        phase=posterior.direction or ("useful" if is_level else "unknown"),
        from_logs=round(posterior.from_logs, 3),
        taught=posterior.is_taught,
        oldest=posterior.oldest,
        known_ages=round(posterior.failures),
        unknown_ages=round(posterior.unknown_age_failures),
        follow_ups=round(posterior.follow_ups),
        frailty=0.0 if frailties is None else float(np.median(frailties)),
        grounds=_grounds(posterior),
    )


def chance(share: float) -> Quantity:
    """A finite set of laws cannot show certainty."""
    return Quantity(min(max(round(share, 2), 0.01), 0.99), "percent")


def worded_from(
    life: LifeModel,
    posterior: Posterior,
    summary: PosteriorSummary | None,
    clock: str,
    *,
    ages_pay: bool,
    units: int = 1,
) -> LifeModel:
    """The maximum-likelihood law and phase stand where the posterior bears them out, and else give way.

    With `ages_pay`, the advice sets an age for the sake of wear. `shape` and `scale` are never changed.
    """
    if posterior.obstacle in POOLED and posterior.life and posterior.events:
        return _pooled(life, posterior.life, POOLED[posterior.obstacle or ""], units)
    if (
        summary is None
        or posterior.life is None
        or not (posterior.failures or posterior.unknown_age_failures)
    ):
        return life
    wear, early = summary.chance_wear, summary.chance_early
    phase = "bathtub" if life.phase == "bathtub" and min(wear, early) > 0.5 else summary.phase
    constant = max(wear, early) < 0.5 and not ages_pay
    phase = "unknown" if phase == "useful" and not constant else phase
    stands = life.pinned or phase == "bathtub" or _is_borne_out(life, posterior.life, constant, wear, early)
    if not stands:
        life = _with_law(life, posterior, summary, clock, constant)
    elif constant and not life.pinned:
        life = replace(life, reason=_law_reason(summary, constant=True))
    if (life.pinned and life.law_name in ("exponential", "geometric")) or (
        stands and phase == life.phase != "unknown"
    ):
        return life
    return _with_phase(life, phase, summary, clock)


def _as_weibulls(life: Draws) -> tuple[Floats, Floats]:
    young, usual = life.log_age_at(0.1), life.log_age_at(1.0)
    return floats(np.log(10) / np.maximum(usual - young, 1e-3)), usual.clip(-200, 200)


def _band(ages: Floats, values: Floats) -> Band:
    ordered = np.sort(values, axis=0)
    rows = (ages, *ordered[[int(share * len(values)) for share in (0.5, 0.05, 0.95)]])
    return Band(*(tuple(significant(value, DIGITS) for value in row.tolist()) for row in rows))


def _grounds(posterior: Posterior) -> Message:
    if posterior.is_taught:
        prior = say("the plant's other families")
    else:
        prior = say("the prior that was stated") if posterior.prior.states_shape else say("the usual prior")
    return say(
        "What is known of how the risk changes with age comes {share} from these logs (failures of known "
        "age: {known}; of unknown age: {unknown}), and the rest from {prior}.",
        share=chance(posterior.from_logs),
        known=round(posterior.failures),
        unknown=round(posterior.unknown_age_failures),
        prior=prior,
    )


def _is_borne_out(life: LifeModel, laws: Draws, constant: bool, wear: float, early: float) -> bool:
    """It must bend the same way, and have a B10 and a median life within the posterior's bounds."""
    if life.law is None or (life.law_name in ("exponential", "geometric")) != constant:
        return False
    if not constant and life.shape and (wear < 0.5 < early if life.shape > 1 else early < 0.5 < wear):
        return False
    ends = [bounds_of(laws.log_age_at(-np.log1p(-share))) for share in (0.1, 0.5)]
    ages = np.log(np.maximum(life.law.quantile([0.1, 0.5]), 1e-300))
    return all(low - 0.05 <= age <= high + 0.05 for age, (low, high) in zip(ages, ends, strict=True))


def _law_reason(summary: PosteriorSummary, *, constant: bool) -> Message:
    if constant:
        return say(
            "A constant rate is likeliest: the chance that these parts wear out is {chance}. {grounds}",
            chance=chance(summary.chance_wear),
            grounds=summary.grounds,
        )
    return say(
        "On all the evidence, the law is a Weibull of shape about {shape} ({low} to {high}), and the chance "
        "that these parts wear out is {chance}. {grounds}",
        **{
            name: Quantity(significant(value, 2))
            for name, value in zip(("shape", "low", "high"), vars(summary.shape).values(), strict=True)
        },
        chance=chance(summary.chance_wear),
        grounds=summary.grounds,
    )


def _with_law(
    life: LifeModel, posterior: Posterior, summary: PosteriorSummary, clock: str, constant: bool
) -> LifeModel:
    assert posterior.life is not None
    shapes, log_scales = _as_weibulls(posterior.life)
    shape = summary.shape.value
    if not constant and abs(np.log(shape)) < 0.05:
        # The median is a constant rate, so the law shown is the wear that the advice allows for.
        shape = float(np.median(shapes[posterior.wears])) if posterior.wears.any() else shape
    law = Law.exponential(summary.scale.value) if constant else Law.weibull(shape, summary.scale.value)
    if life.law_name in ("geometric", "discrete_weibull"):
        law = (
            Law.of("geometric", min(1 / law.mean(), 1))
            if constant
            else Law.of("discrete_weibull", *law.values)
        )
    life = _with_figures(life, law, shapes, log_scales)
    reason = _law_reason(replace(summary, shape=replace(summary.shape, value=shape)), constant=constant)
    if (life.mean_life or np.inf) > summary.oldest:
        reason = say(
            "{reason} The mean life is an extrapolation: no part has been seen beyond {age}.",
            reason=reason,
            age=Quantity(summary.oldest, "age", clock),
        )
    return replace(life, reason=reason, hazard=summary.hazard, basis="posterior", oldest_age=summary.oldest)


def _with_figures(life: LifeModel, law: Law, shapes: Floats, log_scales: Floats) -> LifeModel:
    def within(value: float, logs: Floats) -> tuple[float | None, ...]:
        low, high = np.exp(bounds_of(logs).clip(max=600))
        return finite(value), finite(min(low, value)), finite(max(high, value))

    mean = within(law.mean(), log_scales + special.gammaln(1 + 1 / shapes))
    b10 = within(float(law.quantile(0.1)), log_scales + np.log(-np.log(0.9)) / shapes)
    return replace(
        life,
        law=law,
        log_likelihood=None,
        fit_p_value=None,
        parameter_bounds={},
        mean_life=mean[0],
        mean_life_low=mean[1],
        mean_life_high=mean[2],
        b10=b10[0],
        b10_low=b10[1],
        b10_high=b10[2],
    )


def _with_phase(life: LifeModel, phase: Phase, summary: PosteriorSummary, clock: str) -> LifeModel:
    """A zone ends where the law's hazard crosses its average over a life, if that is within the ages seen."""
    life = replace(life, phase=phase, early_until=None, wear_out_from=None) if phase != "bathtub" else life
    edge = None
    if phase in ("early", "wear_out") and life.law:
        ages = summary.oldest * np.geomspace(1e-4, 1, 1000)
        crossed = (life.law.hazard(ages) * life.law.mean() > 1) == (phase == "wear_out")
        edge = significant(float(ages[crossed.argmax()]), 3) if crossed.any() else None
    age = Quantity(edge or summary.oldest, "age", clock)
    if phase == "wear_out":
        reason = (
            say("The risk rises with age: wear-out begins at about {age}.", age=age)
            if edge
            else say(
                "The risk rises with age, though it is still low at {age}, the oldest age seen.", age=age
            )
        )
        return replace(life, wear_out_from=edge, phase_reason=reason)
    if phase == "early":
        reason = say(
            "The risk falls with age: these parts fail young, most of all before about {age}.", age=age
        )
        return replace(life, early_until=age.value, phase_reason=reason)
    if phase == "useful":
        reason = say("The risk shows no lasting rise or fall with age.")
    elif phase == "unknown":
        reason = say(
            "It is not yet clear how the risk changes with age: the chance that it rises is {rises}, "
            "and that it falls {falls}.",
            rises=chance(summary.chance_wear),
            falls=chance(summary.chance_early),
        )
    else:
        reason = life.phase_reason
    return replace(life, phase_reason=reason)


def _pooled(life: LifeModel, rates: Draws, reason: Message, units: int) -> LifeModel:
    """The gaps between failures are no part's life. Only a stated number of units gives a mean life."""
    bare = LifeModel(None, life.failures, life.suspensions, life.exposure, reason, reason, basis="rate")
    if units == 1:
        return replace(
            bare,
            **{
                name: getattr(life, name)
                for name in ("shape", "shape_low", "shape_high", "scale", "scale_low", "scale_high")
            },
        )
    mean = Estimate.of(units * np.exp(rates.log_age_at(1.0)))
    return replace(bare, mean_life=mean.value, mean_life_low=mean.low, mean_life_high=mean.high)
