"""From a family's history to its posterior, by way of what the whole plant teaches."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from bathtub.history import FamilyHistory
from bathtub.history.records import position_numbers
from bathtub.models.arrays import Floats, floats
from bathtub.models.bayes.attributes import Grouping, crossed, groupings_of
from bathtub.models.bayes.empirical_bayes import Lesson, learn, lesson_of, mixing_shares
from bathtub.models.bayes.follow_ups import SHARES, USUAL_SHARES, FollowUps, weigh_follow_ups
from bathtub.models.bayes.life_draws import LifeDraws, draw_lives
from bathtub.models.bayes.likelihood import Observations
from bathtub.models.bayes.overdispersion import repair_dispersion
from bathtub.models.bayes.posterior import (
    LAWS,
    Obstacle,
    Posterior,
    posterior_of,
    rate_posterior,
    repairs_have_ages,
    with_repairs,
)
from bathtub.models.bayes.prior import PlantPrior, Prior
from bathtub.models.bayes.records import (
    Background,
    Fitting,
    background_of,
    counted,
    fault_dates,
    follows_failure,
    observations_of,
)
from bathtub.models.bayes.steady_state import FAILED, is_young_fleet
from bathtub.models.distributions.law import Law
from bathtub.models.recurrent.recent_history import FaultDates, RecentRates, recent_rates

# Counts are too even at this level, among positions that are each expected to fail so many times.
TOO_EVEN, BUSY = 0.01, 5


@dataclass(frozen=True)
class FamilyEvidence:
    """What a family's logs say. The plant settles the last three, and leaves `recent` in their place."""

    background: Background
    repair_ages: Floats
    repair_dispersion: float
    recent: RecentRates | None = None
    dates: FaultDates | None = None
    follow_ups: FollowUps | None = None
    lesson: Lesson = field(default_factory=Lesson)


@dataclass(frozen=True)
class FittedFamily:
    """`rates` tell how positions differ in the faults that `posterior.life` does not, by `rate_grouping`."""

    evidence: FamilyEvidence
    posterior: Posterior
    rates: LifeDraws | None = None
    rate_grouping: Grouping | None = None

    @cached_property
    def factors(self) -> Floats | None:
        """By law and position, those faults over the number expected at the family's rate."""
        if self.rates is None or self.rates.by_position is None:
            return None
        rates, exposures = np.exp(-self.rates.by_position), floats(self.evidence.background.exposures)
        return floats(rates / (rates @ exposures / exposures.sum())[:, None])

    @property
    def unseen_share(self) -> float:
        """Roughly, the share of failures that will come on positions that the log has yet to name."""
        background = self.evidence.background
        once = (np.array(background.failures) == 1) & ~np.array(background.registered, dtype=bool)
        once &= np.array(background.first_endings) == FAILED
        return background.unseen * float(once.sum()) / max(sum(background.failures), 1)


def family_evidence(
    history: FamilyHistory, prior: Prior, current_age: float | None = None, fitting: Fitting | None = None
) -> FamilyEvidence:
    background, failures = background_of(history, fitting or Fitting()), history.failures
    ages = floats(failures["age"].to_numpy()[failures["event"].to_numpy() == "repair"])
    dates, lesson = fault_dates(history, background), Lesson(clock=history.clock, current_age=current_age)
    evidence = FamilyEvidence(
        background, ages[~np.isnan(ages)], repair_dispersion(history), dates=dates, lesson=lesson
    )
    is_pooled = (background.fitting.units or 1) > 1 or background.fitting.unlike_parts
    if (background.repairs and not any(background.failures)) or is_pooled:
        return evidence
    seen = observations_of(history.lives, background, current_age)
    if not seen.exposure:
        return evidence
    follow_ups = weigh_follow_ups(seen, *follows_failure(history.lives, background))
    # Until the plant is heard, follow-up orders get the benefit of the doubt.
    if likeliest := follow_ups.at(int(follow_ups.log_evidence.argmax())):
        seen = observations_of(history.lives, replace(background, follow_ups=likeliest), current_age)
    named_anyway = (
        background.repairs or background.preventives or current_age or not all(background.first_endings)
    )
    lesson = replace(
        weigh_attributes(seen, prior, _groupings(history, background)),
        clock=history.clock,
        current_age=current_age,
        exposure=np.inf if named_anyway else seen.exposure,
    )
    return replace(evidence, follow_ups=follow_ups, lesson=lesson)


def _groupings(history: FamilyHistory, background: Background) -> list[Grouping]:
    return groupings_of(
        {name: each for name, each in history.attributes.items() if name != background.fitting.size}
    )


def weigh_attributes(seen: Observations, prior: Prior, groupings: Sequence[Grouping]) -> Lesson:
    """Where one attribute plainly matters, each of the others is tried beside it."""
    lesson = lesson_of(seen, prior, groupings)
    if len(groupings) < 2 or not (best := learn([lesson])[0].grouping):
        return lesson
    pairs = [pair for other in groupings if other != best and (pair := crossed(best, other))]
    tried = lesson_of(seen, prior, [best, *pairs])
    if not (
        better := learn([replace(tried, likelihoods=tried.likelihoods[1:], groupings=tuple(pairs))])[
            0
        ].grouping
    ):
        return lesson
    return replace(tried, likelihoods=tried.likelihoods[[0, 2 + pairs.index(better)]], groupings=(better,))


def taught_by_plant(families: Sequence[FamilyEvidence]) -> list[FamilyEvidence]:
    """Each with its prior, its follow-up orders and the attribute that matters settled."""
    if not families:
        return []
    logs = floats([each.follow_ups.log_evidence if each.follow_ups else 0 * SHARES for each in families])
    likelihoods = np.exp(logs - logs.max(axis=1, keepdims=True))
    shares = (mixing_shares(likelihoods, USUAL_SHARES) * likelihoods).tolist()
    backgrounds, ageless = [], []
    for each, learnt, (none, *some) in zip(
        families, learn([each.lesson for each in families]), shares, strict=True
    ):
        follow_ups = (
            each.follow_ups.at(1 + int(np.argmax(some))) if each.follow_ups and sum(some) > none else ()
        )
        taught = replace(each.background, plant=learnt.prior, grouping=learnt.grouping, follow_ups=follow_ups)
        backgrounds.append(replace(taught, wear_in_doubt=learnt.wear_in_doubt))
        failures = sum(each.background.failures)
        ageless.append(1 - learnt.wear * failures / max(failures + each.background.repairs, 1))
    dates = [
        _without_follow_ups(each.dates, background)
        for each, background in zip(families, backgrounds, strict=True)
        if each.dates
    ]
    recent = recent_rates(dates, ageless)
    return [
        FamilyEvidence(background, each.repair_ages, each.repair_dispersion, rates)
        for each, background, rates in zip(families, backgrounds, recent, strict=True)
    ]


def _without_follow_ups(dates: FaultDates, background: Background) -> FaultDates:
    if not background.follow_ups:
        return dates
    rows, chances = zip(*background.follow_ups, strict=True)
    weights = np.ones(len(dates.days))
    ending = np.isin(dates.ends_life, rows)
    weights[ending] -= chances
    return replace(dates, weights=weights)


def fit_posterior(
    history: FamilyHistory,
    evidence: FamilyEvidence,
    prior: Prior,
    current_age: float | None = None,
    pinned: Law | None = None,
    laws: int = LAWS,
) -> FittedFamily:
    posterior = family_posterior(history.lives, evidence, prior, current_age, pinned, laws)
    background, faults = evidence.background, history.failures
    if posterior.by_age:
        faults = faults[faults["event"].to_numpy() == "repair"] if background.repairs else faults[:0]
    exposures = floats(background.exposures)
    if not len(faults) or len(exposures) < 2 or not exposures.any():
        return FittedFamily(evidence, posterior)
    if posterior.repair and posterior.repairs:
        # Age has explained some of the difference between positions already.
        ages = history.lives[["entry_age", "exit_age"]].to_numpy().T
        expected = np.diff(posterior.repair.thinned(1).cumulative_hazard(ages)[0], axis=0)[0]
        on = np.repeat(np.arange(len(exposures)), background.lives)
        lived = np.diff(ages, axis=0)[0]
        exposures = np.maximum(
            exposures + np.bincount(on, expected * lived.sum() / expected.sum() - lived, len(exposures)), 0
        )
    events = (
        np.bincount(position_numbers(history, faults)[0], minlength=len(exposures))
        / evidence.repair_dispersion
    )
    seen = counted(events, exposures, floats(background.sizes or np.ones(len(exposures))))
    level = Prior(random_share=1.0)
    groupings = _groupings(history, background)
    grouping = learn([weigh_attributes(seen, level, groupings)])[0].grouping if groupings else None
    return FittedFamily(evidence, posterior, draw_lives(seen, level, PlantPrior(), laws, grouping), grouping)


def family_posterior(
    lives: pd.DataFrame,
    evidence: FamilyEvidence,
    prior: Prior,
    current_age: float | None = None,
    pinned: Law | None = None,
    laws: int = LAWS,
) -> Posterior:
    background, repair_ages = evidence.background, evidence.repair_ages
    units, failures = background.fitting.units or 1, sum(background.failures)
    seen, unknown_age = observations_of(lives, background, current_age), background.repairs - len(repair_ages)
    obstacle: Obstacle = "pooled" if units > 1 else "unknown_ages"
    repairs_by_age = repairs_have_ages(seen, len(repair_ages), unknown_age)
    # Positions that are each known by one failure, and by nothing else, say nothing of a life.
    by_chance = background.unseen == 1 and not (seen.events.any() or any(background.registered) or prior.mtbf)
    telling = seen.failures and not (by_chance and all(background.first_endings))
    if background.fitting.unlike_parts:
        obstacle = "maybe_pooled"
    elif units == 1 and (telling or repairs_by_age or not (failures or background.repairs)):
        posterior = posterior_of(seen, prior, background.plant, background.grouping, pinned, laws)
        posterior = with_repairs(posterior, seen, repair_ages, evidence.repair_dispersion, unknown_age, laws)
        serving = np.flatnonzero(background.in_service)
        follow_ups = sum(each for _, each in background.follow_ups)
        posterior = replace(posterior, in_service=serving, follow_ups=follow_ups).of_positions(serving)
        if background.fitting.units or not _may_be_pooled(posterior, background):
            return posterior
        obstacle = "maybe_pooled"
    of_position = replace(prior, mtbf=prior.mtbf and prior.mtbf / units)
    return rate_posterior(
        failures + background.repairs, sum(background.exposures), of_position, obstacle, laws
    )


def _may_be_pooled(posterior: Posterior, background: Background) -> bool:
    """Like parts that wear out under one name fail at random or in runs, yet evenly from asset to asset."""
    if posterior.life is None or posterior.wears.mean() > 0.5:
        return False
    failures, exposures = floats(background.failures), floats(background.exposures)
    lengths = floats(background.first_lengths)[np.array(background.first_endings) == FAILED]
    early = posterior.direction == "early"
    fitting = background.fitting
    if early and (fitting.named_by_guess or fitting.named_in_text or is_young_fleet(lengths)):
        return True
    expected = exposures * failures.sum() / exposures.sum() if exposures.any() else exposures
    busy = expected >= BUSY
    if busy.sum() < 3:
        return False
    scatter = ((failures - expected)[busy] ** 2 / expected[busy]).sum()
    return bool(special.chdtr(busy.sum() - 1, scatter) < (5 * TOO_EVEN if early else TOO_EVEN))
