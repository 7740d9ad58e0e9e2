"""Advice must earn its place: no order rests on a guess, on wear by chance or on an unknown cost."""

from collections.abc import Callable
from dataclasses import replace

from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import Message, Quantity, say
from bathtub.models.bayes.posterior import Posterior
from bathtub.models.bayes.records import Background

# The plant judges wear by Weibull shapes. It can also be plain in another form, such as a bathtub.
PLAIN_WEAR = 0.99


def unless_unproven(
    advise: Callable[[Practice], Advice], posterior: Posterior, background: Background, practice: Practice
) -> Advice:
    """A new task needs wear that the logs show or the owner states. Until then it is only a lead."""
    candidate = advise(practice)
    stated = practice.current_age or practice.accepted_groups or practice.prior.states_shape
    if stated or not background.wear_in_doubt or candidate.replace_age is None:
        return candidate
    if posterior.repairs_grow or posterior.wears.mean() >= PLAIN_WEAR:
        return candidate
    held = advise(replace(practice, on_hold=True))
    if (held.replace_age, held.groups) == (candidate.replace_age, candidate.groups):
        return candidate
    lead = say(
        "No age is supported yet: the plant's logs show no more wear here than chance would. If you know "
        "that this part wears, state `prior_shape`: replacing at about {age} may then pay.",
        age=Quantity(candidate.replace_age, "age", practice.clock),
    )
    if held.replace_age:
        return replace(held, unproven_age=candidate.replace_age)
    return replace(held, unproven_age=candidate.replace_age, confidence="unsure", reason=lead, notes=())


def unless_guessed(advise: Callable[[Practice], Advice], practice: Practice) -> Advice:
    """While the log is read by guesses, today's practice stays, and a change is only a lead to check."""
    candidate = advise(practice)
    if not practice.log_is_guessed or (
        candidate.replace_age == practice.current_age and not candidate.groups
    ):
        return candidate
    # A life limit owes nothing to the log; the age that meets a ceiling on risk does.
    held = advise(replace(practice, on_hold=True, max_risk=None))
    if held.replace_age == candidate.replace_age and not candidate.groups:
        return candidate
    return replace(
        held,
        provisional_age=candidate.replace_age,
        confidence="unsure",
        reason=say(
            "A lead to check, since the log was read by guesses. If they are confirmed, the advice is: "
            "{advice}",
            advice=candidate.reason,
        ),
        notes=candidate.notes,
    )


def with_unknown_stop_cost(advice: Advice, practice: Practice) -> Advice:
    """Where lost production is unknown and the verdict turns on it, give the break-even, and be less sure."""
    costs, ratio = practice.costs, advice.break_even_ratio
    weighs_costs = practice.objective == "cost" and advice.replace_age != (advice.ceiling_age or 0)
    if ratio is None or not weighs_costs or not costs.stop_cost_unknown:
        return advice
    threshold: Message | Quantity = (
        Quantity(ratio * costs.planned, "money", practice.currency)
        if costs.are_money
        else say("{ratio} planned replacements", ratio=Quantity(ratio))
    )
    if advice.replace_age is None and costs.parts_and_labour_only:
        reason = say(
            "Replacing early pays if a failure costs more than {threshold}, lost production included. On the "
            "logged parts and labour alone, run to failure.",
            threshold=threshold,
        )
        return replace(advice, reason=reason, confidence="unsure")
    if costs.parts_and_labour_only and advice.action == "keep_current":
        reason = say(
            "Keep replacing at {age} until the cost of a stop is known. Replacing early pays if a failure "
            "costs more than {threshold}, lost production included.",
            age=Quantity(practice.current_age or 0, "age", practice.clock),
            threshold=threshold,
        )
        return replace(advice, reason=reason, confidence="unsure")
    note = say("Replacing early pays if a failure costs more than {threshold}.", threshold=threshold)
    confidence = "fairly_sure" if advice.confidence == "sure" else advice.confidence
    return replace(advice, confidence=confidence, notes=(note, *advice.notes))
