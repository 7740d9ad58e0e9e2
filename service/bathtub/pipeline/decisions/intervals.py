"""What accepting or declining an interval does to a family's practice, and what has come of it since."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from bathtub.advice import Practice
from bathtub.advice.practice import Declined
from bathtub.base.messages import Message, Quantity, in_turn, say, significant
from bathtub.history import FamilyHistory
from bathtub.history.records import position_keys
from bathtub.pipeline.practice import practice_of
from bathtub.pipeline.work.positions import FamilyWork
from bathtub.planning.decisions import Decision, Standing
from bathtub.planning.summary import FollowUp
from bathtub.settings.plant import FamilySettings, PlantSettings

# A part is changed on time up to this much past the accepted age. Those already old get some weeks' grace.
ON_TIME, GRACE = 1.2, timedelta(weeks=8)
FOLLOWED_SHARE = 0.7


def practice_in_force(settings: PlantSettings, history: FamilyHistory, standing: Standing) -> Practice:
    """An accepted age is today's practice, and only the parts fitted since are judged by it."""
    name = history.name
    accepted, declined = (standing.get((verb, "interval", (name,))) for verb in ("accepted", "declined"))
    if accepted and not _overtaken(settings, history, accepted):
        own, groups = settings.family.get(name) or FamilySettings(), accepted.grounds.group_ages
        family = {name: own.model_copy(update={"current_age": accepted.grounds.replace_age})}
        # One age cannot judge the lives of groups that each have their own.
        judged = history.lives[(history.lives["started_at"] >= accepted.decided_at) & (not groups)]
        practice = practice_of(settings.model_copy(update={"family": family}), replace(history, lives=judged))
        practice = replace(practice, accepted_groups=groups)
    else:
        practice = practice_of(settings, history)
    if declined is None or declined.grounds.clock != history.clock:
        return practice
    grounds, day = declined.grounds, declined.decided_at.astimezone(settings.zone).date().isoformat()
    worth, signed = (grounds.saving_per_year, grounds.saving_share), (declined.decided_by, declined.reason)
    return replace(practice, declined=Declined(grounds.replace_age, *worth, day, *signed))


def _overtaken(settings: PlantSettings, history: FamilyHistory, accepted: Decision) -> bool:
    """Whoever has since written another current_age, or another clock, in plant.toml has the last word."""
    stated, grounds = settings.for_family(history.name).current_age, accepted.grounds
    return history.clock != grounds.clock or stated not in (grounds.stated_age, grounds.replace_age)


def interval_follow_ups(
    settings: PlantSettings, standing: Standing, families: Sequence[FamilyWork]
) -> Iterator[FollowUp]:
    for family in families:
        name, advice = family.result.name, family.result.advice
        if accepted := standing.get(("accepted", "interval", (name,))):
            if _overtaken(settings, family.history, accepted):
                yield FollowUp(accepted, say("plant.toml has since set another practice."), family=name)
            else:
                yield _since(accepted, family.history, family.advised.counters)
        if declined := standing.get(("declined", "interval", (name,))):
            state = advice.returned or say("The advice stays quiet until the evidence moves.")
            yield FollowUp(declined, state, advice.returned is not None, name)


def _since(accepted: Decision, history: FamilyHistory, counters: pd.DataFrame) -> FollowUp:
    since, age, rate = accepted.decided_at, accepted.grounds.replace_age, accepted.grounds.failure_rate
    if history.cut_at <= since:
        return FollowUp(accepted, say("The logs do not yet go past this decision."), family=history.name)
    lives = history.lives
    ended = lives["ended_at"].fillna(history.cut_at)
    changed = (lives["ended_by"] == "preventive") & (ended > since)
    if age is None:
        on_time, overran = 0, int(changed.sum())
        following = (
            say("Not followed: planned replacements since, {count}.", count=overran)
            if overran
            else say("Followed: no planned replacement since.")
        )
        astray = overran > 0
    else:
        own = dict(zip(position_keys(counters), counters["potential"], strict=True))
        ages = [own.get(key, np.nan) for key in position_keys(lives)] if accepted.grounds.group_ages else age
        late = (lives["exit_age"] / ON_TIME > ages) & (ended > since + GRACE)
        on_time, overran = int((changed & ~late).sum()), int(late.sum())
        astray = on_time < FOLLOWED_SHARE * (on_time + overran)
        following = _following(on_time, overran, astray)
    failures = int((history.failures["time"] > since).sum())
    expected = None if rate is None else rate * _exposure_since(history, since)
    outcome = (
        say("Faults since: {count}.", count=failures)
        if expected is None
        else say(
            "Faults since: {count}, against about {expected} expected without it.",
            count=failures,
            expected=Quantity(significant(expected, 2)),
        )
    )
    state = in_turn(following, outcome)
    return FollowUp(accepted, state, astray, history.name, on_time, overran, failures, expected)


def _following(on_time: int, overran: int, astray: bool) -> Message:
    if not on_time + overran:
        return say("Too soon to tell whether it is followed.")
    if astray:
        return say(
            "Not followed: {count} of {total} parts changed on time.", count=on_time, total=on_time + overran
        )
    return say("Followed: {count} of {total} parts changed on time.", count=on_time, total=on_time + overran)


def _exposure_since(history: FamilyHistory, since: datetime) -> float:
    """Each stay's use is taken to have been even."""

    def share(stays: pd.DataFrame) -> pd.Series:
        ended = stays["ended_at"].fillna(history.cut_at)
        return ((ended - since) / (ended - stays["started_at"])).replace([np.inf, -np.inf], 0).clip(0, 1)

    lives, unaged = history.lives, history.unaged
    aged = np.minimum(share(lives) * lives["exit_age"], lives["exit_age"] - lives["entry_age"])
    return float(aged.sum() + (share(unaged) * unaged["exposure"]).sum())
