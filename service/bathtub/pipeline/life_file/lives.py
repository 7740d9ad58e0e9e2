"""The model of one set of lives, and the advice on it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special

from bathtub.advice import Advice, Practice
from bathtub.advice.lives import advise
from bathtub.base.messages import Quantity, say
from bathtub.base.notices import Notice
from bathtub.intake.lives.contents import Lives
from bathtub.models import LawName, LifeModel, LifeTable, ModeFit, fit_modes, model_lives
from bathtub.models.bayes.draws import even_shares, shuffle
from bathtub.models.bayes.life_draws import LifeDraws
from bathtub.models.bayes.posterior import LAWS, Posterior, table_posterior
from bathtub.models.distributions.law import LAW_LABELS
from bathtub.models.estimation.regression import Regression
from bathtub.models.estimation.weak_subpopulation import WeakSubpopulation, find_weak_subpopulation
from bathtub.models.life.cautions import cautions_about_lives
from bathtub.models.life.posterior_summary import summarise, worded_from
from bathtub.pipeline.life_file.fixed_shape import with_fixed_shape

# The deviation of the log shape with which the advice holds a shape that was given.
_FIXED_SPREAD = 0.01
_SURELY_WEARS = 0.975
_MOST_ROUNDED_AGES, _FAILURES_A_ROUNDED_AGE = 20, 3


@dataclass(frozen=True)
class LifeQuestion:
    """`shape` fixes the Weibull's. `at` has the values of covariates for which a scale is wanted."""

    law: LawName | None = None
    practice: Practice = field(default_factory=Practice)
    on_demand: bool = False
    shape: float | None = None
    at: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class LivesFit:
    lives: Lives
    life: LifeModel
    modes: tuple[ModeFit, ...]
    question: LifeQuestion
    advice: Advice
    weak: WeakSubpopulation | None

    def is_unseen(self, age: float | None) -> bool:
        return age is not None and age > (self.life.oldest_age or 0)


def fit_lives(lives: Lives, question: LifeQuestion, moved_by: Regression | None = None) -> LivesFit:
    """`moved_by` is the regression that brought the lives to its reference, whose error is then added."""
    table, law, practice, clock = lives.table, question.law, question.practice, question.practice.clock
    on_demand = question.on_demand or clock == "demands"
    life = model_lives(table, law, clock=clock, on_demand=on_demand)
    weak = None
    if life.candidates and life.law_name not in ("geometric", "discrete_weibull"):
        weak = find_weak_subpopulation(table, max(each.log_likelihood for each in life.candidates))
    if question.shape:
        life = with_fixed_shape(life, table, question.shape, clock)
        prior = replace(practice.prior, shape=question.shape, spread=_FIXED_SPREAD, random_share=0.0)
        practice = replace(practice, prior=prior)
    # The advice keeps to two causes where those are found, as it does to a pinned law.
    held = replace(life, pinned=life.pinned or life.law_name == "competing_weibulls")
    posterior = table_posterior(table, practice.prior, held)
    error = _error_of_moving(life, moved_by) if moved_by else 0.0
    if weak and not law and not question.shape:
        life, laws = _of_weak_parts(life, weak, table, clock), weak.draws(table, LAWS)
        drawn = LifeDraws(laws, told=table.failures)
        posterior = Posterior(laws, table.failures, posterior.oldest, practice.prior, drawn=drawn)
    elif _is_refuted_constant(life, posterior) and not law:
        life = replace(life, warnings=tuple(cautions_about_lives(table, life.weibull, clock)))
        life = worded_from(life, posterior, summarise(posterior), clock, ages_pay=True)
    if error and posterior.life:
        scores = special.ndtri(even_shares(LAWS)[list(shuffle(LAWS, 11**0.5))]) / special.ndtri(0.95)
        life = _widened(life, error)
        posterior = replace(posterior, life=posterior.life.stretched(error * scores))
    advice = advise(posterior, life, practice, table.failures, table.exposure)
    if weak and life.law is None and advice.action == "run_to_failure":
        reason = say(
            "Run to failure: a part that outlives the weak ones is sound, and each new part may be weak."
        )
        advice = replace(advice, reason=reason)
    if law and life.law and not life.pinned:
        # A script that asked for one law would take any figure in its place for that law's.
        reason = say(
            "The {law} law cannot be fitted to these lives (failures: {count}). "
            "Leave out --law for the figures of the {kept} law.",
            law=LAW_LABELS[law],
            count=life.failures,
            kept=life.law.label,
        )
        life = replace(
            _without_figures(life, cautions_about_lives(table, life.weibull, clock)), reason=reason
        )
    life, advice = _reconciled(life, advice)
    if not on_demand:
        life = replace(life, warnings=(*life.warnings, *_rounding(table)))
    if lives.inspected_once:
        life = replace(life, observed_hazard=())
    modes = () if lives.modes is None else fit_modes(table, lives.modes.tolist())
    return LivesFit(lives, life, modes, question, advice, weak)


def _is_refuted_constant(life: LifeModel, posterior: Posterior) -> bool:
    """Failures that crowd on the oldest ages fix no Weibull, so the posterior's law must stand in for one."""
    is_constant = life.law_name in ("exponential", "geometric") and not life.pinned
    return is_constant and life.failures > 1 and bool(posterior.wears.mean() >= _SURELY_WEARS)


def _of_weak_parts(life: LifeModel, weak: WeakSubpopulation, table: LifeTable, clock: str) -> LifeModel:
    """No sound part has failed, so there is no mean life, nor a B10 unless over a tenth are weak."""
    return replace(
        _without_figures(life, cautions_about_lives(table, life.weibull, clock)),
        reason=say("Weak parts among sound ones fit the lives clearly better than any one law for all."),
        phase="early",
        phase_reason=say(
            "The risk falls with age: these parts fail young, most of all before about {age}.",
            age=Quantity(weak.shown_by, "age", clock),
        ),
        early_until=weak.shown_by,
        wear_out_from=None,
        log_likelihood=weak.log_likelihood,
        **{
            f"{name}{end}": getattr(life, name + end)
            for name in ("shape", "scale")
            for end in ("", "_low", "_high")
        },
        b10=weak.b10(weak.share),
        b10_low=weak.b10(weak.share_high),
        b10_high=weak.b10(weak.share_low),
    )


def _error_of_moving(life: LifeModel, regression: Regression) -> float:
    """What the effects' uncertainty adds, in quadrature, to the half-width of the bounds on a log life."""
    own = np.log(life.scale_high / life.scale_low) if life.scale_high and life.scale_low else 0.0
    return float(np.sqrt(max(np.log(regression.scale_high / regression.scale_low) ** 2 - own**2, 0)) / 2)


def _widened(life: LifeModel, error: float) -> LifeModel:
    def wider(value: float | None, end: float | None, side: int) -> float | None:
        return value and end and float(value * np.exp(side * np.hypot(np.log(end / value), error)))

    ends: dict[str, Any] = {
        f"{name}_{end}": wider(getattr(life, name), getattr(life, f"{name}_{end}"), side)
        for name in ("scale", "mean_life", "b10")
        for end, side in (("low", -1), ("high", 1))
    }
    values = life.law.parameters if life.law else {}
    bounds = {
        name: (wider(values[name], low, -1), wider(values[name], high, 1)) if is_age(name) else (low, high)
        for name, (low, high) in life.parameter_bounds.items()
    }
    return replace(life, parameter_bounds=bounds, **ends)


def is_age(parameter: str) -> bool:
    return parameter.endswith(("scale", "mean", "median", "threshold"))


def _reconciled(life: LifeModel, advice: Advice) -> tuple[LifeModel, Advice]:
    """No age pays at a constant rate, so advice to replace must say what it assumes instead."""
    is_constant = life.law_name in ("exponential", "geometric")
    if not is_constant or advice.action != "replace_at_age" or advice.basis == "rule":
        return life, advice
    reason = say(
        "The lives (failures: {failures}) cannot tell a constant rate from wear-out. The figures below are "
        "for a constant rate, the simplest law; the advice also allows for wear.",
        failures=life.failures,
    )
    note = say("If you know the Weibull shape, give --shape.")
    return replace(life, reason=reason), replace(advice, notes=(*advice.notes, note))


def _rounding(table: LifeTable) -> Iterator[Notice]:
    ages = len(np.unique(table.exit_age[table.failed & (table.count > 0)]))
    is_coarse = 1 < ages <= min(_MOST_ROUNDED_AGES, table.failures / _FAILURES_A_ROUNDED_AGE)
    if is_coarse and not table.has_intervals:
        yield Notice.warning(
            "ages-rounded",
            "The {failures} failures fall on only {ages} ages.",
            "If those are the ages at which failures were found or counted, give --grouped, or the columns "
            "lower and upper.",
            failures=table.failures,
            ages=ages,
        )


def _without_figures(life: LifeModel, cautions: Iterable[Notice]) -> LifeModel:
    return LifeModel(
        law=None,
        failures=life.failures,
        suspensions=life.suspensions,
        exposure=life.exposure,
        reason=life.reason,
        phase=life.phase,
        phase_reason=life.phase_reason,
        early_until=life.early_until,
        wear_out_from=life.wear_out_from,
        oldest_age=life.oldest_age,
        candidates=life.candidates,
        observed_hazard=life.observed_hazard,
        warnings=tuple(cautions),
    )
