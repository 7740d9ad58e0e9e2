"""Advice must earn its place: neither a guessed reading of the log nor an unknown cost gives an order."""

from collections.abc import Callable
from dataclasses import replace

from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import Message, Quantity, say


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
