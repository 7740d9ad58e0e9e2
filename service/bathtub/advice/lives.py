"""Advice for one set of lives."""

from dataclasses import replace
from typing import Literal

import numpy as np

from bathtub.advice.answered import within_limits
from bathtub.advice.consent import awaits_consent, in_force
from bathtub.advice.false_discovery import wear_p_value
from bathtub.advice.forecast.counters import potentials_of
from bathtub.advice.policies.age_replacement import NEVER, PolicyChoice, choose
from bathtub.advice.policies.block_replacement import advise_block
from bathtub.advice.policies.break_even import break_even_ratio
from bathtub.advice.policies.cost_rates import Cycles, LongRun, ages_to_weigh
from bathtub.advice.policies.groups import Cohort, choose_each, cohorts_of, group_advice, headline
from bathtub.advice.policies.inspection import advise_inspection
from bathtub.advice.policies.outlook import (
    NEAR_BEST,
    cost_curve,
    downtimes_of,
    good_ages,
    outlook,
    yearly_costs,
)
from bathtub.advice.practice import Costs, Practice
from bathtub.advice.provisional import with_unknown_stop_cost
from bathtub.advice.reasons import notes_for, range_stretched, reason_for, repairs_unpriced
from bathtub.advice.results import Action, Advice, Basis, Confidence
from bathtub.base.messages import Message, say
from bathtub.models import LifeModel, LifeTable
from bathtub.models.arrays import Floats
from bathtub.models.bayes.draws import bounds_of
from bathtub.models.bayes.posterior import Posterior, table_posterior
from bathtub.models.life.posterior_summary import summarise

# The least chance of being right, and the fewest failures, for each word.
CONFIDENCE: tuple[tuple[Confidence, float, int], ...] = (("sure", 0.95, 20), ("fairly_sure", 0.8, 5))
MANY_UNSEEN = 0.25
LIMITS = ("life_limit", "max_risk")


def advise_lives(
    table: LifeTable, life_model: LifeModel, practice: Practice, repair_ages: Floats | None = None
) -> Advice:
    """The policy for these lives. `repair_ages` are the ages at which the same parts were patched."""
    posterior = table_posterior(table, practice.prior, life_model, repair_ages)
    return advise(posterior, life_model, practice, table.failures, table.exposure)


def advise(
    posterior: Posterior, life_model: LifeModel, practice: Practice, failures: int, exposure: float
) -> Advice:
    """`failures` in `exposure` are all of the family's, whether or not their ages are known."""
    downtimes = downtimes_of(practice) if practice.objective == "availability" else None
    objective = downtimes or practice.costs
    early, today = posterior.direction == "early", practice.current_age or NEVER
    run, cohorts = None, cohorts_of(posterior)
    if posterior.life is not None or posterior.repair is not None:
        parts = [cohort.posterior for cohort in cohorts] or [posterior]
        run = LongRun(parts, ages_to_weigh(posterior), [len(cohort.counters) for cohort in cohorts] or [1])
    choice = choose(posterior, run, objective, practice, early=early)
    choices = choose_each(cohorts, run, choice, objective, practice) if run and cohorts else [choice]
    break_even = break_even_ratio(posterior, run, practice.costs) if run else None
    # A task that would pay at some cost of failure is not relaxed on costs that leave lost production out.
    awaits_cost = break_even and objective.parts_and_labour_only and choice.age > today
    practice = replace(practice, on_hold=True) if awaits_cost else practice
    if practice.declined or practice.on_hold:
        choice, *choices = (within_limits(each, practice) for each in (choice, *choices))
    if life_model.law_name in ("geometric", "discrete_weibull"):
        choice, *choices = (_in_demands(each, today) for each in (choice, *choices))
    shown = run
    if run and cohorts:
        choice, choices, shown = headline(choice, choices, run, today)

    advice = replace(
        bare_advice(choice.age, practice, life_model.reason),
        failures=round(posterior.events),
        basis=_basis(choice, posterior),
        ceiling_age=None if choice.ceiling == NEVER else choice.ceiling,
        groups=group_advice(cohorts, choices, posterior)
        if any(each.age != choice.age for each in choices)
        else (),
        posterior=summarise(posterior),
        break_even_ratio=break_even,
    )
    if posterior.by_age and posterior.independent_events >= CONFIDENCE[-1][2] and choice.ground not in LIMITS:
        advice = replace(advice, wear_p_value=wear_p_value(posterior))
    forgone, unseen = 0.0, False
    if run and shown and not (posterior.is_blind and choice.age == today):
        after = run.each_at([each.age for each in choices])
        advice, forgone = _with_figures(advice, run, after, choice, objective, practice)
        advice = _with_meanwhile(advice, run, cohorts, objective, practice)
        if posterior.by_age:
            advice = _with_curve(advice, shown, choice, objective, practice)
            unseen = _goes_unseen(shown, choice.age, posterior.oldest, practice)
    if advice.basis == "rule":
        # A life limit owes nothing to the log or to the costs.
        doubted = choice.ground != "life_limit" and (practice.log_is_guessed or not objective.are_money)
        advice = replace(advice, confidence="fairly_sure" if doubted else "sure")
    advice = _with_other_policies(advice, posterior, run, choice, practice, failures, exposure)

    notes = notes_for(choice, advice, posterior, practice, early=early, unseen=unseen)
    if practice.objective == "availability" and downtimes is None:
        notes.append(
            say("The age is chosen for cost: best availability needs planned_downtime and failure_downtime.")
        )
    if (
        choice.ground == "cost"
        and choice.age < (practice.current_age or NEVER)
        and posterior.mostly_repairs
        and not objective.are_money
    ):
        advice = replace(advice, confidence="unsure")
        notes.append(repairs_unpriced(practice))
    reason = reason_for(choice, advice, posterior, practice, forgone)
    return with_unknown_stop_cost(replace(advice, reason=reason, notes=(*notes, *advice.notes)), practice)


def bare_advice(age: float, practice: Practice, reason: Message) -> Advice:
    """A policy with no figures but the saving, which is nil if nothing changes."""
    unchanged = age == (practice.current_age or NEVER)
    action: Action = "run_to_failure" if age == NEVER else "keep_current" if unchanged else "replace_at_age"
    nil = 0.0 if unchanged and practice.costs.are_money and practice.yearly_use is not None else None
    return Advice(
        action,
        None if age == NEVER else age,
        reason,
        saving_per_year=nil,
        saving_low=nil,
        saving_high=nil,
        saving_share=0.0 if unchanged else None,
        wasteful_task=age == NEVER and not unchanged,
    )


def _with_other_policies(
    advice: Advice,
    posterior: Posterior,
    run: LongRun | None,
    choice: PolicyChoice,
    practice: Practice,
    failures: int,
    exposure: float,
) -> Advice:
    if practice.block_cost and posterior.life and posterior.by_age and not posterior.is_blind and run:
        advice = replace(advice, block=advise_block(posterior, run, choice, practice))
    return (
        replace(advice, inspection=advise_inspection(failures, exposure, practice))
        if practice.hidden
        else advice
    )


def _in_demands(choice: PolicyChoice, today: float) -> PolicyChoice:
    return choice if choice.age == today else replace(choice, age=max(float(np.floor(choice.age)), 1.0))


def _basis(choice: PolicyChoice, posterior: Posterior) -> Basis:
    if choice.ground in ("life_limit", "cheap_failure"):
        return "rule"
    if choice.ground in ("no_failure", "no_ages"):
        return "none"
    return "prior" if posterior.rests_on_prior else "data"


def _with_figures(
    advice: Advice,
    run: LongRun,
    cycles_after: Cycles,
    choice: PolicyChoice,
    objective: Costs,
    practice: Practice,
) -> tuple[Advice, float]:
    """Also the share of today's expected cost that the cheapest age would save."""
    today = practice.current_age or NEVER
    cycles_before = run.at([today])
    advised, kept = (cycles.cost_rate(objective)[:, 0] for cycles in (cycles_after, cycles_before))
    rates = run.cycles.cost_rate(objective)
    # Where failures are free there is nothing to take a share of.
    whole = kept.mean() or 1.0
    after = outlook(cycles_after, choice.age, objective, practice)
    advice = replace(advice, advised=after, today=after)
    if choice.age == today:
        chance_right = (kept <= NEAR_BEST * rates.min(axis=1)).mean()
    else:
        chance_right = (advised < kept).mean()
        advice = replace(
            advice,
            today=outlook(cycles_before, today, objective, practice),
            saving_share=float((kept - advised).mean() / whole),
            # A finite set of laws cannot show certainty.
            chance_pays=float(np.clip(chance_right, 0.01, 0.99)),
        )
        money_after, money_before = (
            yearly_costs(cycles, practice) for cycles in (cycles_after, cycles_before)
        )
        if money_after is not None and money_before is not None:
            savings = money_before - money_after
            saving, (low, high) = float(savings.mean()), bounds_of(savings).tolist()
            advice = replace(
                advice, saving_per_year=saving, saving_low=min(low, saving), saving_high=max(high, saving)
            )
    confidence = (
        _confidence(chance_right, run.events, choice, objective, practice)
        if advice.basis == "data"
        else "unsure"
    )
    return replace(advice, confidence=confidence), float(1 - rates.mean(axis=0).min() / whole)


def _with_meanwhile(
    advice: Advice, run: LongRun, cohorts: list[Cohort], objective: Costs, practice: Practice
) -> Advice:
    if not awaits_consent(advice, practice):
        return advice
    potentials, _ = potentials_of(
        in_force(advice, practice), sum(len(each.counters) for each in cohorts) or 1
    )
    ages = potentials[[each.counters[0] for each in cohorts] or [0]].tolist()
    return replace(advice, meanwhile=outlook(run.each_at(ages), min(ages), objective, practice))


def _confidence(
    chance_right: float, events: float, choice: PolicyChoice, objective: Costs, practice: Practice
) -> Confidence:
    """The chance takes the log, the costs and today's practice as given, so a doubt about those caps it."""
    if practice.failed_together:
        return "unsure"
    chance_right = chance_right if choice.ground in ("cost", "early") else 1.0
    doubted = (
        practice.log_is_guessed
        or (choice.ground == "cost" and objective.stop_cost_unknown)
        or (practice.differs_from_log and choice.age != (practice.current_age or NEVER))
    )
    allowed = CONFIDENCE[1:] if doubted else CONFIDENCE
    return next(
        (word for word, chance, count in allowed if chance_right >= chance and events >= count), "unsure"
    )


def _with_curve(
    advice: Advice, run: LongRun, choice: PolicyChoice, objective: Costs, practice: Practice
) -> Advice:
    unit: Literal["money", "planned_costs", "downtime"] = (
        "downtime" if objective is not practice.costs else "money" if objective.are_money else "planned_costs"
    )
    curve = cost_curve(run, objective, [choice.age, practice.current_age or NEVER], unit)
    if choice.age == NEVER or choice.ground == "early":
        return replace(advice, curve=curve)
    low, high = good_ages(run, objective, choice.age if choice.ground == "max_risk" else choice.ceiling)
    # Caution can keep the advised age outside the cheapest stretch, on the side of today's.
    wider_low, wider_high = min(low, choice.age), high and max(high, choice.age)
    if (wider_low, wider_high) != (low, high):
        advice = replace(
            advice, notes=(range_stretched(choice.age, low if choice.age < low else high or low, practice),)
        )
    return replace(advice, curve=curve, age_low=wider_low, age_high=wider_high)


def _goes_unseen(run: LongRun, age: float, oldest: float, practice: Practice) -> bool:
    changed = age != (practice.current_age or NEVER) and age > 1.2 * oldest > 0
    return bool(changed and 1 - run.at([oldest]).failed.mean() > MANY_UNSEEN)
