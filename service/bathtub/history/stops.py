"""The time that machines spent down, which ages none of their parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.downtime import overlapping
from bathtub.history.instants import DAY, NEVER, Array
from bathtub.history.remarks import Remarks, assets_by_family
from bathtub.history.sorted_runs import pairs, run_starts

LONGEST_OPEN_STOP = 90 * DAY


@dataclass(frozen=True)
class Stops:
    """Stops that do not overlap, sorted by machine and time."""

    machine: Array
    start: Array
    length: Array
    earlier: Array
    """The length of the machine's stops before this one."""

    def time_up(self, machine: Array, time: Array) -> Array:
        """A clock that stands still while the machine is down. Only its differences have meaning."""
        if not len(self.start):
            return time
        last = np.searchsorted(pairs(self.machine, self.start), pairs(machine, time), side="right") - 1
        down = self.earlier[last] + np.minimum(time - self.start[last], self.length[last])
        return np.asarray(time - np.where((last >= 0) & (self.machine[last] == machine), down, 0))


def find_stops(positions: pd.DataFrame, events: pd.DataFrame, now: int, remarks: Remarks) -> Stops:
    """Join each machine's downtimes, without those that the log itself belies."""
    position, start, end = (events[name].to_numpy() for name in ("position", "down_from", "down_until"))
    down = start != NEVER
    belied = down & ((_next_breakdown(events) < end) | ((end > now) & (end - start > LONGEST_OPEN_STOP)))
    for family, assets in assets_by_family(positions, position[belied]):
        remarks.family[family].append(
            Notice.warning(
                "downtimes-too-long",
                "Some downtimes run past the part's next failure, or far into the future, and are not taken "
                "off its age ({assets}). They may be the dates on which orders were closed.",
                assets=assets,
            )
        )
    kept = down & ~belied
    machine = positions["machine"].to_numpy()[position[kept]]
    order = np.argsort(pairs(machine, start[kept]), kind="stable")
    machine, start, end = machine[order], start[kept][order], end[kept][order]
    stop, length = overlapping(machine, start, end)
    begins = run_starts(stop)
    earlier = pd.Series(length).groupby(machine[begins]).cumsum().to_numpy() - length
    return Stops(machine[begins], start[begins], length, earlier)


def _next_breakdown(events: pd.DataFrame) -> Array:
    """For each event, the time of the next failure or repair on its position."""
    broken = np.flatnonzero(events["failed"] | events["repaired"])
    following = np.searchsorted(broken, np.arange(len(events)), side="right")
    position, time = events["position"].to_numpy(), events["time"].to_numpy()
    same = np.append(position[broken], -1)[following] == position
    return np.where(same, np.append(time[broken], NEVER)[following], NEVER)
