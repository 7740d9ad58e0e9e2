"""Why, in plain sentences."""

from functools import reduce

from bathtub.advice.policies.age_replacement import NEVER, PolicyChoice
from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import Message, Quantity, say, significant
from bathtub.models.bayes.posterior import Posterior
from bathtub.models.life.posterior_summary import POOLED, chance

# A saving this large was seen, so it was the risk of being wrong that kept today's practice.
TEMPTING = 0.05
MARKED_DISPERSION = 2.0
MOST_GROUPS_NAMED = 5


def reason_for(
    choice: PolicyChoice, advice: Advice, posterior: Posterior, practice: Practice, forgone: float
) -> Message:
    """`forgone` is the share of today's expected cost that the cheapest age would save."""
    age = Quantity(choice.age, "age", practice.clock)
    if choice.ground == "life_limit":
        return say("Replace at {age}: that is the life limit.", age=age)
    if choice.ground == "max_risk":
        return say(
            "Replace at {age}, to keep the chance of a failure before then within {risk}.",
            age=age,
            risk=Quantity(practice.max_risk or 0, "percent"),
        )
    if advice.wasteful_task:
        return _wasted(choice, advice, practice)
    if choice.ground != "cost":
        return _unweighed(choice, posterior, age)
    if choice.troublesome:
        return say(
            "Most of these parts last far longer than a few do, so no new age pays for the family: look at "
            "the positions that keep failing."
        )
    if advice.action == "replace_at_age":
        if advice.groups:
            return _by_group(advice, practice)
        return _with_assumption(_changed(advice, posterior, practice, age), advice, posterior, practice)
    return _kept(advice, posterior, age, forgone)


def notes_for(
    choice: PolicyChoice,
    advice: Advice,
    posterior: Posterior,
    practice: Practice,
    *,
    early: bool,
    unseen: bool,
) -> list[Message]:
    """`unseen`: under this advice, many parts would grow older than any in the log."""
    notes = []
    if early:
        notes.append(
            say("Run new parts in before use, and check the fitting work, the storage and the supplier.")
        )
    if early and practice.max_risk:
        notes.append(
            say("No replacement age can meet max_risk, because new parts are the likeliest to fail.")
        )
    elif practice.max_risk and posterior.life is None and posterior.repair is None:
        notes.append(say("The logs cannot show whether max_risk is met: give the family a maker_mtbf."))
    elif choice.ground == "max_risk" and choice.age < _today(practice) and _fails_as_often(advice):
        notes.append(
            say(
                "Replacing sooner meets the ceiling for each part but hardly lowers the number of "
                "failures: consider redundancy, inspection or a better part."
            )
        )
    if choice.ground == "cost" and advice.chance_pays is not None and advice.chance_pays < 0.5:
        notes.append(
            say("This is insurance: it is likelier to cost a little than to pay, but may save a great deal.")
        )
    return notes + _cautions(choice, advice, posterior, practice, unseen=unseen)


def _cautions(
    choice: PolicyChoice, advice: Advice, posterior: Posterior, practice: Practice, *, unseen: bool
) -> list[Message]:
    notes = []
    if posterior.obstacle == "unknown_ages" and posterior.events:
        notes.append(say("Install dates in the asset register would give the first parts their ages."))
    if advice.groups and choice.ground != "cost":
        notes.append(_by_group(advice, practice))
    if (follow_ups := round(posterior.follow_ups)) > 0:
        notes.append(
            say(
                "About {count} of the failures came within days of another on the same position, and are "
                "taken as further orders for the same job.",
                count=follow_ups,
            )
        )
    if advice.basis == "prior":
        notes.append(
            say(
                "This rests mostly on the prior, not on the logs (failures: {failures}): take it as a first "
                "estimate.",
                failures=advice.failures,
            )
        )
    if posterior.dispersion >= MARKED_DISPERSION:
        notes.append(
            say(
                "The {count} repairs of known age come in bursts or on a few positions, so they count as "
                "about {worth}.",
                count=round(posterior.repairs),
                worth=round(posterior.repairs / posterior.dispersion),
            )
        )
    if posterior.mostly_repairs and choice.age < _today(practice) == NEVER:
        notes.append(
            say(
                "The saving is against keeping them to {age} and beyond, when repairs would be "
                "more frequent than they are today.",
                age=Quantity(posterior.reach, "age", practice.clock),
            )
        )
    if unseen and choice.age < _today(practice):
        notes.append(
            say(
                "This age is an extrapolation: no part has been seen past {oldest}.",
                oldest=Quantity(posterior.oldest, "age", practice.clock),
            )
        )
    elif unseen:
        notes.append(
            say(
                "No part has been seen past {oldest}, and wear could begin there: lengthen the age in "
                "steps, and inspect the oldest parts.",
                oldest=Quantity(posterior.oldest, "age", practice.clock),
            )
        )
    return notes


def range_stretched(age: float, edge: float, practice: Practice) -> Message:
    return say(
        "The range of good ages is stretched from {edge} to take in {age}, which is expected to cost over 5% "
        "more than the best, but is the safer course.",
        edge=Quantity(edge, "age", practice.clock),
        age=Quantity(age, "age", practice.clock),
    )


def repairs_unpriced(practice: Practice) -> Message:
    return say(
        "This age assumes that a repair costs {ratio} times a replacement, which for a whole machine is far "
        "too much: set planned_cost, failure_cost and repair_cost before acting.",
        ratio=Quantity(practice.costs.repair_or_failure / practice.costs.planned),
    )


def _fails_as_often(advice: Advice) -> bool:
    before, after = advice.today, advice.advised
    return bool(before and after and after.failure_rate > 0.9 * before.failure_rate)


def _today(practice: Practice) -> float:
    return practice.current_age or NEVER


def _wasted(choice: PolicyChoice, advice: Advice, practice: Practice) -> Message:
    today = Quantity(_today(practice), "age", practice.clock)
    if choice.ground == "early":
        return say(
            "Replacing at {today} is a waste and does harm: new parts fail more often than old ones, so run "
            "to failure.",
            today=today,
        )
    if choice.ground == "cheap_failure":
        return say(
            "Replacing at {today} is a waste: a failure costs no more than a planned replacement, so run to "
            "failure.",
            today=today,
        )
    return say(
        "Replacing at {today} is probably a waste: the logs show too little wear for it to pay, and running "
        "to failure should cut the cost by {share}.",
        today=today,
        share=Quantity(advice.saving_share or 0, "percent"),
    )


def _unweighed(choice: PolicyChoice, posterior: Posterior, age: Quantity) -> Message:
    runs_on = choice.age == NEVER
    if choice.ground == "cheap_failure":
        return say("Run to failure: a failure costs no more than a planned replacement.")
    if choice.ground == "early":
        if runs_on:
            return say("Run to failure: these parts fail young, so replacing them early would add failures.")
        return say("Keep replacing at {age} for safety, but these parts fail young: find out why.", age=age)
    if posterior.obstacle in POOLED:
        why = POOLED[posterior.obstacle or ""]
        if runs_on:
            return say("Run to failure for now. {why}", why=why)
        return say("Keep replacing at {age}. {why}", age=age, why=why)
    if choice.ground == "no_failure" or posterior.is_blind:
        if runs_on:
            return say("No failure has been logged, so nothing supports a replacement age yet.")
        return say("Keep replacing at {age}: with no failure logged, nothing supports a change.", age=age)
    if runs_on:
        return say(
            "Too few ages at failure are known to support a replacement age, so run to failure for now."
        )
    return say("Keep replacing at {age}: too few ages at failure are known to support a change.", age=age)


def _by_group(advice: Advice, practice: Practice) -> Message:
    entries = [
        say(
            "{group} ({count}) at {age}",
            group=group.label,
            count=len(group.counters),
            age=Quantity(group.replace_age, "age", practice.clock),
        )
        if group.replace_age
        else say("{group} ({count}) at failure", group=group.label, count=len(group.counters))
        for group in sorted(advice.groups, key=lambda group: group.replace_age or NEVER)
    ]
    if len(entries) > MOST_GROUPS_NAMED:
        entries[MOST_GROUPS_NAMED - 2 : -1] = [say("others in between")]
    return say(
        "These positions differ, so each group has its own age. Replace {groups}. "
        "That should cut the cost by {share}.",
        groups=reduce(lambda first, second: say("{first}; {second}", first=first, second=second), entries),
        share=Quantity(advice.saving_share or 0, "percent"),
    )


def _with_assumption(reason: Message, advice: Advice, posterior: Posterior, practice: Practice) -> Message:
    """An age that is set for the sake of wear says so where the logs have not shown any."""
    summary, shortened = advice.posterior, (advice.replace_age or NEVER) < _today(practice)
    if summary is None or not shortened or summary.phase == "wear_out" or posterior.repairs_grow:
        return reason
    return say(
        "{reason} This assumes wear, which is not yet proven: its chance is {chance}, with a Weibull "
        "shape of {low} to {high}. At a constant rate no age would pay.",
        reason=reason,
        chance=chance(summary.chance_wear),
        low=Quantity(significant(summary.shape.low, 2)),
        high=Quantity(significant(summary.shape.high, 2)),
    )


def _changed(advice: Advice, posterior: Posterior, practice: Practice, age: Quantity) -> Message:
    share = Quantity(advice.saving_share or 0, "percent")
    today = Quantity(_today(practice), "age", practice.clock)
    if advice.curve and advice.curve.unit == "downtime":
        return say("Replace at {age}: that should cut the downtime by {share}.", age=age, share=share)
    if age.value > max(today.value, posterior.oldest) and not posterior.any_fault:
        return say(
            "Replace at {age}, not {today}, which should cut the cost by {share}. This is an extrapolation: "
            "none has failed, but none has been seen past {oldest}.",
            age=age,
            today=today,
            share=share,
            oldest=Quantity(posterior.oldest, "age", practice.clock),
        )
    if age.value > today.value:
        return say(
            "Replace at {age}, not {today}: parts are taken out with life left, and this should cut the "
            "cost by {share}.",
            age=age,
            today=today,
            share=share,
        )
    if posterior.is_blind:
        return say(
            "Replace at {age} as a precaution: none has failed yet, but a failure would cost far more than "
            "a planned replacement.",
            age=age,
        )
    if posterior.mostly_repairs and posterior.repairs_grow:
        return say(
            "Replace at {age}: from then on repairs cost more than renewing, and this should "
            "cut the cost by {share}.",
            age=age,
            share=share,
        )
    if today.value == NEVER and practice.differs_from_log:
        return say(
            "Replace at {age}: that costs {share} less than running to failure, but the log shows preventive "
            "work already, so the real saving may be much smaller.",
            age=age,
            share=share,
        )
    if today.value == NEVER:
        return say(
            "Replace at {age} instead of running to failure: the failures avoided should "
            "cut the cost by {share}.",
            age=age,
            share=share,
        )
    return say(
        "Replace at {age}, not {today}: the failures avoided should cut the cost by {share}.",
        age=age,
        today=today,
        share=share,
    )


def _kept(advice: Advice, posterior: Posterior, age: Quantity, forgone: float) -> Message:
    doubtful = forgone >= TEMPTING or advice.confidence == "unsure"
    if advice.action == "keep_current":
        if doubtful:
            return say("Keep replacing at {age}: the evidence for any other age is too weak so far.", age=age)
        return say("Keep replacing at {age}: no other age would do noticeably better.", age=age)
    if doubtful:
        return say("Run to failure for now: the evidence that a replacement age would pay is too weak.")
    if posterior.mostly_repairs:
        return say("Keep repairing: repairs are not growing fast enough with age for a replacement to pay.")
    return say("Run to failure: the logs show too little wear for a replacement age to pay.")
