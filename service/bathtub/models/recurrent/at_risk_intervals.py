"""A family's time under watch as arrays, cut at every renewal and repair: what the trends are read from."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bathtub.history import FamilyHistory
from bathtub.history.instants import NANOSECONDS_AN_HOUR, nanoseconds
from bathtub.history.records import position_numbers
from bathtub.models.arrays import Flags, Floats, Integers, floats


@dataclass(frozen=True, eq=False)
class AtRiskIntervals:
    """Sorted by position and time. Times are calendar hours up to the cut, so they are zero or negative."""

    cut_at: datetime
    position: Integers
    """The row in the history's `positions`."""
    start: Floats
    end: Floats
    exposure: Floats
    exposure_so_far: Floats
    """On the position, at the spell's end."""
    failed: Flags
    """Ended by a failure or a repair."""
    after_repair: Flags
    fitted_at: Floats
    """When the part was fitted, or first seen if its age is unknown."""
    end_age: Floats
    """Counted from `fitted_at`."""
    position_exposure: Floats
    """One for each position."""
    seen_from: Floats
    """For each position, since when its machine was surely there: it may have joined the fleet only then."""

    @cached_property
    def unseen_exposure(self) -> Floats:
        """Each position's exposure before `seen_from`."""
        length = self.end - self.start
        before = (self.seen_from[self.position] - self.start).clip(0, length)
        share = np.divide(before, length, where=length > 0, out=np.zeros(len(length)))
        return floats(np.bincount(self.position, share * self.exposure, len(self.seen_from)))

    @cached_property
    def failed_since_seen(self) -> Flags:
        """Leaves out the failure that brought a machine into the log."""
        return self.failed & (self.end > self.seen_from[self.position])

    @cached_property
    def timeline(self) -> tuple[Floats, Floats, Floats]:
        """Each time at which an interval starts or ends, the exposure by then, and the intervals then open.

        Within a spell, exposure is taken to accrue evenly.
        """
        times, slots = np.unique(np.append(self.start, self.end), return_inverse=True)
        lasting = self.end > self.start
        pace = np.divide(self.exposure, self.end - self.start, where=lasting, out=np.zeros(len(lasting)))
        paces, open_intervals = (
            np.cumsum(np.bincount(slots, np.append(x, -x))) for x in (pace, 1.0 * lasting)
        )
        accrued = np.where(open_intervals > 0, np.maximum(paces, 0), 0)[:-1] * np.diff(times)
        return times, np.append(0, np.cumsum(accrued)), floats(open_intervals)

    def gaps_between_failures(self) -> tuple[Integers, Floats]:
        """The position of each, and the exposure from one of its failures to the next."""
        position = self.position[self.failed]
        same = position[1:] == position[:-1]
        return position[1:][same], np.diff(self.exposure_so_far[self.failed])[same]


def at_risk_intervals(history: FamilyHistory) -> AtRiskIntervals:
    lives, unaged, failures, positions = history.lives, history.unaged, history.failures, history.positions
    cut = pd.Timestamp(history.cut_at).value
    lived_on, unaged_on, failed_on = position_numbers(history, lives, unaged, failures)

    def hours(times: Any) -> Floats:
        return floats((nanoseconds(times) - cut) / NANOSECONDS_AN_HOUR)

    def of_stays(name: str) -> Floats:
        return np.append(hours(lives[name]), hours(unaged[name]))

    position = np.append(lived_on, unaged_on)
    fitted_at, end = of_stays("started_at"), of_stays("ended_at")
    exit_age = np.append(floats(lives["exit_age"]), floats(unaged["exposure"]))
    exposure = exit_age - np.append(floats(lives["entry_age"]), np.zeros(len(unaged)))
    failed = np.append(floats(lives["failed"]), floats(unaged["failed"])) > 0
    order = np.lexsort([fitted_at, end, position])
    totals = floats(np.bincount(position, exposure, minlength=len(positions)))
    so_far = np.empty(len(order))
    so_far[order] = np.cumsum(exposure[order]) - (np.cumsum(totals) - totals)[position[order]]

    # An interval ends at each repair and at the end of each stay; it belongs to the next stay to end.
    repaired = failures["event"].to_numpy() == "repair"
    repair_count = int(repaired.sum())
    on = np.append(position, failed_on[repaired])
    ends = np.append(end, hours(failures["time"])[repaired])
    order = np.lexsort([np.append(fitted_at, np.full(repair_count, -np.inf)), ends, on])
    is_repair = order >= len(position)
    stay = order[~is_repair][np.minimum(np.cumsum(~is_repair) - ~is_repair, len(position) - 1)]
    on, ends, after_repair = on[order], ends[order], np.roll(is_repair, 1)
    reached = np.append(so_far, floats(failures["exposure"])[repaired])[order]
    reached_before = np.where(after_repair, np.roll(reached, 1), (so_far - exposure)[stay])
    watched_from = np.maximum(fitted_at[stay], hours(positions["observed_from"])[on])
    whole = ~after_repair & ~is_repair
    return AtRiskIntervals(
        cut_at=history.cut_at,
        position=on,
        start=np.minimum(np.where(after_repair, np.roll(ends, 1), watched_from), ends),
        end=ends,
        exposure=np.where(whole, exposure[stay], np.maximum(reached - reached_before, 0)),
        exposure_so_far=np.maximum(reached, 0),
        failed=is_repair | failed[stay],
        after_repair=after_repair,
        fitted_at=fitted_at[stay],
        end_age=exit_age[stay] - (so_far[stay] - reached),
        position_exposure=totals,
        seen_from=hours(positions.get("seen_from", positions["observed_from"])),
    )
