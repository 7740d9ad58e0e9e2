"""Advice that a planner has answered is not given again until the evidence has moved."""

from collections.abc import Callable
from dataclasses import replace

from bathtub.advice.policies.age_replacement import NEVER, PolicyChoice
from bathtub.advice.policies.rounding import round_down
from bathtub.advice.practice import Declined, Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import Message, Quantity, in_turn, say

OTHER_AGE = 1.33
WORTH_MORE = 1.5
# A small saving can grow by half on one failure, so it must also grow by this share of today's cost.
SHARE_MORE = 0.05


def as_answered(advise: Callable[[Practice], Advice], practice: Practice) -> Advice:
    """Today's practice in place of advice that was declined; or else the advice, saying why it is back."""
    declined, advice = practice.declined, _unless_accepted(advise(replace(practice, declined=None)), practice)
    if declined is None or advice.replace_age == practice.current_age:
        return advice
    if why := _why_it_returns(declined, advice, practice.clock, practice.currency):
        return replace(advice, returned=why, reason=in_turn(why, advice.reason))
    kept = advise(practice)
    if kept.replace_age == practice.current_age:
        reason = say("Today's practice is kept: a change was declined on {date}.", date=declined.on)
    else:
        reason = say("A change was declined on {date}, but the limit still holds.", date=declined.on)
    return replace(kept, reason=reason, notes=())


def is_forced(advice: Advice, practice: Practice) -> bool:
    """Whether the advice only brings today's practice within a limit, and so needs nobody's consent."""
    ceiling = min(advice.ceiling_age or NEVER, practice.life_limit or NEVER)
    return (practice.current_age or NEVER) > ceiling and (advice.replace_age or 0) >= round_down(ceiling)


def within_limits(choice: PolicyChoice, practice: Practice) -> PolicyChoice:
    """Today's practice, as far as the life limit and the ceiling on risk allow: nobody can decline those."""
    today = practice.current_age or NEVER
    if today <= choice.ceiling:
        return replace(choice, age=today, ground="cost")
    if choice.ceiling == practice.life_limit:
        return replace(choice, age=choice.ceiling, ground="life_limit")
    return replace(choice, age=round_down(choice.ceiling), ground="max_risk")


def _unless_accepted(advice: Advice, practice: Practice) -> Advice:
    """`current_age` is one age. Where each group was given its own, those are today's practice instead."""
    accepted, groups = dict(practice.accepted_groups), []
    for group in advice.groups:
        age = accepted.get(str(group.label), 0)
        if not _alike(age, group.replace_age) or (age or NEVER) > (group.ceiling_age or NEVER):
            return advice
        groups.append(replace(group, replace_age=age))
    if not groups:
        return advice
    nil = None if advice.saving_per_year is None else 0.0
    return replace(
        advice,
        action="keep_current",
        replace_age=practice.current_age,
        reason=say("The ages that were accepted for its groups of positions still hold."),
        groups=tuple(groups),
        today=advice.advised,
        meanwhile=None,
        saving_per_year=nil,
        saving_low=nil,
        saving_high=nil,
        saving_share=0.0,
        chance_pays=None,
    )


def _alike(one: float | None, other: float | None) -> bool:
    return 1 / OTHER_AGE < one / other < OTHER_AGE if one and other else one == other


def _why_it_returns(declined: Declined, advised: Advice, clock: str, currency: str) -> Message | None:
    """None while the advice is much the same, and worth no more."""
    before, now = declined.replace_age, advised.replace_age
    if now is None and before is not None:
        return say(
            "Other advice was declined on {date}; the logs now favour running to failure.", date=declined.on
        )
    if now is not None and not _alike(before, now):
        return say(
            "Other advice was declined on {date}; the best age has since moved to {age}.",
            date=declined.on,
            age=Quantity(now, "age", clock),
        )
    share_then, share = declined.saving_share or 0, advised.saving_share or 0
    money_then, money = declined.saving_per_year, advised.saving_per_year
    if (
        money
        and money_then
        and money > WORTH_MORE * money_then > 0
        and max(share, share_then) > 2 * SHARE_MORE
    ):
        return say(
            "This was declined on {date}, but it now saves {now} a year, against {then} then.",
            date=declined.on,
            now=Quantity(money, "money", currency),
            then=Quantity(money_then, "money", currency),
        )
    if share > max(WORTH_MORE * share_then, share_then + SHARE_MORE):
        return say(
            "This was declined on {date}, but it now saves {now} of the cost, against {then} then.",
            date=declined.on,
            now=Quantity(share, "percent"),
            then=Quantity(share_then, "percent"),
        )
    return None
