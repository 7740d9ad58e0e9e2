"""How far apart the stops are, for a family whose replacements need one."""

from dataclasses import replace

import numpy as np

from bathtub.advice import Practice
from bathtub.advice.practice import StopGap
from bathtub.base.messages import Quantity
from bathtub.base.notices import Notice
from bathtub.history import FamilyHistory
from bathtub.planning.options import STOPS_RECUR_AFTER
from bathtub.settings.plant import PlantSettings

# Stops are regular if the longest gap is within this factor of the mean.
REGULAR = 1.15
# An age is taken to be kept if the stop comes this little after it: "1y", with stops 53 weeks apart.
SLACK = 1.05


def stop_days(settings: PlantSettings, asset: str, asset_class: str) -> tuple[int, ...]:
    """The first days of a machine's stops, as ordinals."""
    return tuple(sorted({s.start.toordinal() for s in settings.planning.stop if s.stops(asset, asset_class)}))


def gaps_between(days: tuple[int, ...]) -> list[int]:
    """Stops that are listed for less than a year are taken to come again each year."""
    rest = STOPS_RECUR_AFTER - (days[-1] - days[0] if days else 0)
    gaps: list[int] = np.diff(days).tolist()
    return gaps if gaps and rest < min(gaps) / 2 else [*gaps, rest]


def with_stops(practice: Practice, settings: PlantSettings, history: FamilyHistory) -> Practice:
    """By the machine that waits longest, at the family's mean rate of use."""
    if not settings.for_family(history.name).needs_stop:
        return practice
    serving = history.positions[history.positions["in_service"]]
    if not (pace := serving["use_rate"].mean()) > 0:
        return practice
    schedules = {stop_days(settings, asset, history.asset_class) for asset in serving["asset"].unique()}
    gaps = max(map(gaps_between, sorted(schedules)), key=max)
    longest, starts = max(gaps), tuple(sorted(set().union(*schedules)))
    stops = StopGap(longest, float(24 * longest * pace), longest <= REGULAR * sum(gaps) / len(gaps), starts)
    notices = [
        Notice.warning(
            "interval-needs-stops",
            "{setting} is {age}, but the job needs a stop and stops are up to {days} days apart, so it "
            "cannot be kept.",
            "List every stop under [[planning.stop]], or take needs_stop off.",
            setting=setting,
            age=Quantity(age, "age", history.clock),
            days=stops.days,
        )
        for setting, age in (("current_age", practice.current_age), ("life_limit", practice.life_limit))
        if age and SLACK * age < stops.use
    ]
    return replace(practice, stops=stops, warnings=(*practice.warnings, *notices))
