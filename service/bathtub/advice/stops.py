"""What cannot be carried out is not advice: a job that needs a stop is done no oftener than stops come."""

from collections.abc import Callable
from dataclasses import replace

from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import Quantity, in_turn, say


def within_stops(advise: Callable[[Practice], Advice], practice: Practice) -> Advice:
    """The advice, saying what the stops cost it if a shorter age would otherwise be advised."""
    advice, stops = advise(practice), practice.stops
    if stops is None or (advice.replace_age and advice.replace_age < stops.use):
        return advice
    free = advise(replace(practice, stops=None))
    if free.action != "replace_at_age" or (free.replace_age or 0) >= stops.use:
        return advice
    why = say(
        "This job needs a stop, and stops are up to {days} days apart. Replacing at {age} would cut the cost "
        "by {share}, but takes more stops.",
        days=stops.days,
        age=Quantity(free.replace_age or 0, "age", practice.clock),
        share=Quantity(free.saving_share or 0, "percent"),
    )
    first = say("Run to failure.") if advice.replace_age == practice.current_age is None else advice.reason
    return replace(advice, reason=in_turn(first, why))
