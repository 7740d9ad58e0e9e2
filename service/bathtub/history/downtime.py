"""The hours that machines were down, each counted once. All that adds up or prices downtime starts here."""

import numpy as np
import pandas as pd

from bathtub.history.instants import DAY, HOUR, YEAR, Array
from bathtub.history.sorted_runs import distinct, run_starts

# A time of day stands for "some time that day" if this many of the stops, and this share, bear it.
FEWEST_DATED, DATED_SHARE = 10, 0.1


def counted_once(rows: pd.DataFrame) -> Array:
    """Each row's share of its machine's hours down, in proportion to the downtime logged for it.

    `rows` have machine, time (an instant), downtime, event_id, is_fault, and perhaps source. Planned work has
    only the hours in which no fault had the machine down.
    """
    hours = np.array(rows["downtime"], dtype=float)
    given = np.flatnonzero(hours > 0)
    if len(given) < 2:
        return hours
    machine, time = pd.factorize(rows["machine"].to_numpy()[given])[0], rows["time"].to_numpy()[given]
    order = np.lexsort((time, machine))
    given, machine, time = given[order], machine[order], time[order]
    end = time + np.maximum(as_length(hours[given]), _vagueness(time))
    stop = overlapping(machine, time, end)[0]
    crowded = np.bincount(stop)[stop] > 1
    given, machine, time, end = given[crowded], machine[crowded], time[crowded], end[crowded]
    own, is_fault = _without_repeats(rows.take(given)), rows["is_fault"].to_numpy()[given]

    def fitted_in(chosen: Array, taken: Array, wanted: Array) -> Array:
        """What is `wanted`, cut down to the room that each run of the `chosen` rows has left."""
        stop, length = overlapping(machine[chosen], time[chosen], end[chosen])
        room = np.maximum(length / HOUR - np.bincount(stop, taken[chosen]), 0)
        asked, shares = np.bincount(stop, wanted[chosen]), np.zeros(len(given))
        shares[chosen] = wanted[chosen] * np.minimum(room / np.maximum(asked, 1e-300), 1)[stop]
        return shares

    of_faults = fitted_in(is_fault, 0 * own, own)
    hours[given] = of_faults + fitted_in(np.ones_like(is_fault), of_faults, own * ~is_fault)
    return hours


def overlapping(key: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """For spans sorted by key and start: the run of overlapping ones that each is in, and its length."""
    reach = pd.Series(end).groupby(key).cummax().to_numpy()
    begins = run_starts(key)
    begins[1:] |= start[1:] >= reach[:-1]
    return np.cumsum(begins) - 1, reach[np.roll(begins, -1)] - start[begins]


def as_length(hours: Array) -> Array:
    """In the unit of instants. What is missing has none."""
    return np.asarray(np.rint(np.minimum(np.nan_to_num(hours) * HOUR, 100 * YEAR)), dtype=np.int64)


def _vagueness(time: Array) -> Array:
    """The day, or the month, within which a stop lies if the log dates it no better. Otherwise zero.

    Stops of one such date are taken to lie apart, as far as there is room for them.
    """
    _, of_day, counts = np.unique(time % DAY, return_inverse=True, return_counts=True)
    dated = (counts[of_day] >= max(FEWEST_DATED, DATED_SHARE * len(time))) | (time % DAY == 0).all()
    gaps = np.diff(distinct(time[dated]))
    closest = gaps.min() if len(gaps) else DAY
    if closest < DAY - HOUR:  # a day is an hour short when the clocks go forward
        return np.zeros_like(time)
    by_month = closest > 27 * DAY and dated.sum() > max(FEWEST_DATED, 2 * len(gaps))
    return np.asarray(dated * (min(closest, 31 * DAY) if by_month else DAY))


def _without_repeats(rows: pd.DataFrame) -> Array:
    """The parts of one order share its longest stop, and so do the sources that each tell of one stop."""
    alone = np.where(rows["event_id"] == "", np.arange(len(rows)), -1)
    hours = rows["downtime"].groupby([rows["machine"], rows["time"], rows["event_id"], alone], sort=False)
    own = rows["downtime"] * (hours.transform("max") / hours.transform("sum"))
    if "source" in rows:
        own /= rows.groupby(["machine", "time", "downtime"], sort=False)["source"].transform("nunique")
    return np.asarray(own, dtype=float)
