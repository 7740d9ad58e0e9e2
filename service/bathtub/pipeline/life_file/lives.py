"""The model of one set of lives, and the advice on it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bathtub.advice import Advice, Practice, advise_lives
from bathtub.base.messages import say
from bathtub.base.notices import Notice
from bathtub.intake.lives.contents import Lives
from bathtub.models import Law, LawName, LifeModel, LifeTable, ModeFit, fit_modes, model_lives
from bathtub.models.distributions.law import LAW_LABELS
from bathtub.models.estimation.weak_subpopulation import WeakSubpopulation, find_weak_subpopulation
from bathtub.models.life.cautions import cautions_about_lives
from bathtub.pipeline.life_file.fixed_shape import with_fixed_shape

# The deviation of the log shape with which the advice holds a shape that was given.
_FIXED_SPREAD = 0.01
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


def fit_lives(lives: Lives, question: LifeQuestion) -> LivesFit:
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
    advice = advise_lives(table, life, practice)
    if law and life.law and not life.pinned:
        life = _without_figures(life, law, life.law, cautions_about_lives(table, life.weibull, clock))
    life, advice = _reconciled(life, advice)
    if not on_demand:
        life = replace(life, warnings=(*life.warnings, *_rounding(table)))
    if lives.inspected_once:
        life = replace(life, observed_hazard=())
    modes = () if lives.modes is None else fit_modes(table, lives.modes.tolist())
    return LivesFit(lives, life, modes, question, advice, weak)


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


def _without_figures(life: LifeModel, asked: LawName, kept: Law, cautions: Iterable[Notice]) -> LifeModel:
    """A script that asked for one law would take any figure in its place for that law's."""
    reason = say(
        "The {law} law cannot be fitted to these lives (failures: {count}). "
        "Leave out --law for the figures of the {kept} law.",
        law=LAW_LABELS[asked],
        count=life.failures,
        kept=kept.label,
    )
    return LifeModel(
        law=None,
        failures=life.failures,
        suspensions=life.suspensions,
        exposure=life.exposure,
        reason=reason,
        phase=life.phase,
        phase_reason=life.phase_reason,
        early_until=life.early_until,
        wear_out_from=life.wear_out_from,
        oldest_age=life.oldest_age,
        candidates=life.candidates,
        observed_hazard=life.observed_hazard,
        warnings=tuple(cautions),
    )
