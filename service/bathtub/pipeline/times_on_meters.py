"""A time is never taken for a distance or a count: what becomes of one that is stated for such a clock."""

from dataclasses import replace

import numpy as np

from bathtub.advice import Practice
from bathtub.base.notices import Notice
from bathtub.history import FamilyHistory
from bathtub.history.clocks import counts_hours
from bathtub.settings.advice import Time
from bathtub.settings.plant import FamilySettings


def follows_time(keys: FamilySettings) -> bool:
    return keys.clock.casefold() == "calendar" or counts_hours(keys.clock)


def on_clock(keys: FamilySettings) -> FamilySettings:
    """With only the ages that the family's clock can count, as plain numbers."""
    times = {name: age for name, age in keys if isinstance(age, Time)}
    return keys.model_copy(
        update={name: float(age) if follows_time(keys) else None for name, age in times.items()}
    )


def with_times(practice: Practice, keys: FamilySettings, history: FamilyHistory) -> Practice:
    """On a clock of distance or counts, ages that are times hold on the calendar, and hours are converted."""
    if follows_time(keys):
        return practice
    pace = float(np.nansum(history.positions["use_rate"]) / max(len(history.positions), 1))
    if (hidden := practice.hidden) and pace:
        cost = hidden.hidden_cost and hidden.hidden_cost / pace
        hidden = replace(hidden, hidden_cost=cost, test_downtime=hidden.test_downtime * pace)
    times = [float(age) for age in (keys.life_limit, keys.current_age) if isinstance(age, Time)]
    practice = replace(practice, hidden=hidden, calendar_limit=min(times, default=None))
    if not isinstance(keys.current_age, Time):
        return practice
    notice = Notice.warning(
        "age-in-another-unit",
        "current_age is a time, and these parts are aged in {clock}. It is kept on the calendar, and no "
        "other age is weighed against it.",
        "To get advice, write current_age as a number of {clock}.",
        clock=history.clock,
    )
    others = (each for each in practice.warnings if each.code != "current-age-missing")
    return replace(practice, on_hold=True, warnings=(*others, notice))
