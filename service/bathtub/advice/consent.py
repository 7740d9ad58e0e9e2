"""Less maintenance needs a person's yes: until then, no part stays in for longer than it does today."""

import shlex
from dataclasses import replace

from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import in_turn, say


def in_force(advice: Advice, practice: Practice) -> Advice:
    """With the ages that counters, plans and stocks follow: each the sooner of the advised and today's."""
    today, accepted = practice.current_age, dict(practice.accepted_groups)
    groups = tuple(
        replace(each, replace_age=_sooner(each.replace_age, accepted.get(str(each.label), today)))
        for each in advice.groups
    )
    age = advice.replace_age if groups else _sooner(advice.replace_age, today)
    return replace(advice, replace_age=age, groups=groups)


def awaits_consent(advice: Advice, practice: Practice) -> bool:
    followed = in_force(advice, practice)
    return (followed.replace_age, followed.groups) != (advice.replace_age, advice.groups)


def asking_consent(advice: Advice, practice: Practice, family: str) -> Advice:
    if not awaits_consent(advice, practice):
        return advice
    request = say(
        "Less maintenance waits on your yes: the counters, plan and stock keep today's age until you accept "
        "it, with `{command}`.",
        command=f"bathtub decide accept {shlex.quote(family)} --reason TEXT",
    )
    return replace(advice, reason=in_turn(advice.reason, request))


def _sooner(one: float | None, other: float | None) -> float | None:
    return min(one, other) if one and other else one or other
