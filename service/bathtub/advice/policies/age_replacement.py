"""Which policy to follow.

The chosen age minimises the cost expected over the posterior draws, as a multiple of the
least such cost, plus a penalty on the chance of costing over 5% more than today's practice.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bathtub.advice.policies.cost_rates import Cycles, LongRun
from bathtub.advice.policies.rounding import round_age, round_down
from bathtub.advice.practice import Costs, Practice, StopGap
from bathtub.models.arrays import Floats, floats
from bathtub.models.bayes.posterior import Posterior

NEVER = float("inf")
HARM = 1.05
HARM_PENALTY, STEADY_STATE_PENALTY = 0.3, 0.95
# The edge of harm is blurred, so that the score changes smoothly as the logs grow.
HARM_BLUR = 0.005
# The expected saving that a change needs, and what is added to that as its chance of paying falls to nil.
WORTH_A_CHANGE, WORTH_A_DOUBT = 0.02, 0.05
WORTH_A_TASK = 0.005
SURELY_WASTED = 0.8
# With no failure to go by, only a failure this many times dearer than planned justifies a precaution.
HIGH_STAKES = 20.0
# With no failure seen, an age is lengthened to no more than this times the oldest life seen.
LONGEST_STEP = 1.5
MOST_STOPS_APART = 200

Ground = Literal["cost", "life_limit", "max_risk", "cheap_failure", "early", "no_failure", "no_ages"]


@dataclass(frozen=True)
class PolicyChoice:
    """`age` is NEVER for running to failure, `ground` is what decided it, and no age may pass `ceiling`."""

    age: float
    ground: Ground
    ceiling: float = NEVER
    troublesome: bool = False
    """A new age would pay only on a few positions that keep failing."""


def choose(
    posterior: Posterior, run: LongRun | None, costs: Costs, practice: Practice, *, early: bool
) -> PolicyChoice:
    today, limit = practice.current_age or NEVER, practice.life_limit or NEVER
    ceiling, stops = PolicyChoice(limit, "life_limit"), practice.stops
    if run and practice.max_risk and not early:
        safe = PolicyChoice(_safe_age(run, practice.max_risk), "max_risk")
        ceiling = safe if safe.age < limit else ceiling

    # A safety task stays unless the ceiling on risk can stand in for it.
    may_stop = not practice.max_risk or (run is not None and not early)
    # A failure that is cheap in parts and labour may be dear in lost production.
    is_cheap = costs.failure <= costs.planned and not costs.parts_and_labour_only
    if is_cheap and not (posterior.repairs and costs.repair_or_failure) and may_stop:
        free = PolicyChoice(NEVER, "cheap_failure")
    elif run is None or not posterior.by_age or _too_soon_to_tell(posterior, today):
        free = PolicyChoice(today, "no_ages")
    elif early:
        free = PolicyChoice(NEVER if may_stop else today, "early")
    else:
        low_stakes = posterior.is_blind and costs.failure < HIGH_STAKES * costs.planned
        floor = min(today, ceiling.age) if low_stakes else 0.0
        age = _cheapest(run, costs, today, floor, min(ceiling.age, _furthest(posterior, today)), stops)
        if age < min(today, ceiling.age) and posterior.repairs and not posterior.repairs_grow:
            # Waiting for more repairs costs little, so only the failures may shorten the age meanwhile.
            age = min(_cheapest(run.with_level_repairs(), costs, today, floor, ceiling.age, stops), today)
        free = PolicyChoice(age, "no_failure" if posterior.is_blind and age == today else "cost")
    if ceiling.ground == "max_risk" and free.age >= ceiling.age:
        rounded = round_down(ceiling.age)
        return PolicyChoice(
            today if rounded / 1.1 <= today <= ceiling.age else rounded, "max_risk", ceiling.age
        )
    return replace(ceiling if free.age >= ceiling.age < NEVER else free, ceiling=ceiling.age)


def _cheapest(
    run: LongRun, costs: Costs, today: float, floor: float, ceiling: float, stops: StopGap | None
) -> float:
    """The age from `floor` to `ceiling` with the best score, unless a simpler course is about as good."""
    ages, rates = run.ages, run.cycles.cost_rate(costs)
    if stops:
        floor = max(floor, stops.use)
    if stops and stops.is_regular:
        ages = stops.use * np.arange(1.0, MOST_STOPS_APART)
        rates = run.at(ages).cost_rate(costs)
    least = rates.mean(axis=0).min()
    # Today's practice is no yardstick where it breaks a limit.
    usual = min(today, ceiling)
    rates_today = run.at([usual]).cost_rate(costs)

    penalty = _penalty(run.posteriors[0])

    def score_of(rates: Floats) -> Floats:
        harm = (1 + np.tanh((rates / rates_today - HARM) / (2 * HARM_BLUR)).mean(axis=0)) / 2
        return floats(rates.mean(axis=0) / least + penalty * harm)

    def score(ages: Floats) -> Floats:
        return score_of(run.at(ages).cost_rate(costs))

    scores = np.where((ages >= floor) & (ages < ceiling), score_of(rates), np.inf)
    if score(np.array([ceiling]))[0] <= scores.min() * (1 + WORTH_A_TASK):
        age = ceiling
    elif stops and stops.is_regular:
        age = float(ages[scores.argmin()])
    else:
        age = max(round_age(ages[scores.argmin()], score, ceiling, run.events), floor)

    changed, kept = run.at([age, usual]).cost_rate(costs).T
    chance_pays = (changed < kept).mean()
    wasted = age == NEVER and chance_pays >= SURELY_WASTED
    needed = WORTH_A_CHANGE + WORTH_A_DOUBT * (1 - chance_pays)
    return age if wasted or changed.mean() <= (1 - needed) * kept.mean() else usual


def _furthest(posterior: Posterior, today: float) -> float:
    """Lives that all ended well show that parts last that long, and nothing of when they stop doing so."""
    if posterior.any_fault:
        return NEVER
    return max(today, round_down(LONGEST_STEP * posterior.oldest)) if posterior.oldest else today


def _penalty(posterior: Posterior) -> float:
    """On the chance of harm.

    After a first few failures, waiting for more is dear, so it is light. It is heavy where the failures are
    of unknown age, since their reading assumes a steady state.
    """
    known, unknown = posterior.independent_events, posterior.unknown_age_failures
    if not known + unknown:
        return HARM_PENALTY
    leaning = unknown / (unknown + known) / (1 + known)
    return HARM_PENALTY * (known + 0.5) / (known + 3) + STEADY_STATE_PENALTY * leaning


def _too_soon_to_tell(posterior: Posterior, today: float) -> bool:
    """Assets that are only repaired, and are all far younger than today's replacement age."""
    return posterior.life is None and posterior.reach < today < NEVER


def _safe_age(run: LongRun, max_risk: float) -> float:
    """The greatest age by which the chance of a failure or a repair is within the ceiling."""
    ages = run.ages
    for _ in range(3):
        over = np.flatnonzero(risk_of(run.at(ages)).mean(axis=0) > max_risk)
        if not len(over):
            return NEVER
        ages = np.geomspace(ages[over[0] - 1] if over[0] else ages[0] / 1e6, ages[over[0]], 20)
    return float(ages[0])


def risk_of(cycles: Cycles) -> Floats:
    """The chance that a part fails, or needs a repair, before it is replaced."""
    return 1 - (1 - cycles.failed) * np.exp(-cycles.repairs)
