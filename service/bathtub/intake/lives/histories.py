"""The successive failure times of repairable systems, and how to tell them from lives."""

import numpy as np
import pandas as pd
from scipy import special

from bathtub.base.errors import FileRefused
from bathtub.base.messages import say
from bathtub.intake.lives.cells import LifeCells
from bathtub.intake.lives.columns import describe_column, is_cumulative, outcome_of
from bathtub.intake.lives.contents import OLDEST, FailureTimes
from bathtub.intake.lives.options import LifeOptions
from bathtub.intake.values.parsed import Floats
from bathtub.models import LifeTable

_MOST_FAILURE_TIMES = 1_000_000
# Lives must be this unlikely to fall into a history's pattern, where the column's name does not say "system".
_LOG_CHANCE = np.log(1e-3)
_CHOICES = (
    "Give --trend if the system was repaired each time, or --renewed if each failure brought a new part."
)


def is_history(cells: LifeCells) -> bool:
    """Systems that are listed several times and then come to an "end" are repairable ones."""
    has_end = "event" in cells and "end" in map(outcome_of, cells.texts("event").unique())
    return has_end and ("system" not in cells or cells.texts("system").duplicated().any())


def refuse_history(cells: LifeCells, options: LifeOptions, table: LifeTable) -> None:
    """Fitted as lives, a system's successive failure times show wear-out where there is none.

    `table` starts with a row for each of the file's.
    """
    if "time" not in cells or table.has_intervals:
        return
    if is_cumulative(name := cells.roles["time"]) and "time" not in options.columns:
        raise FileRefused(
            f'Column "{name}" seems to hold successive failure times, which are not lives. {_CHOICES} '
            f'If each row is one part\'s own life, give --column time="{name}".'
        )
    rows = pd.DataFrame({"entry": table.entry_age, "exit": table.exit_age, "failed": table.failed})
    rows = rows.head(len(cells.rows))
    claimed = [
        name for name in (cells.by, *cells.covariates) if name and describe_column(name)[0] == "system"
    ]
    for name in [*cells.unused_columns(), *claimed]:
        names = cells.table.cells[name]
        is_named = describe_column(name)[0] == "system" or name == options.columns.get("system")
        is_named = is_named and not describe_column(names.iloc[0])[1]  # a "unit" may be that of the ages
        systems = rows.assign(system=_systems(cells, names))[np.asarray(names != "")]
        if not systems.duplicated("system").any():
            continue
        is_like = (table.count[: len(rows)] == 1).all() and _runs_on(systems, is_named=is_named)
        if is_like and name not in claimed:
            raise FileRefused(
                f'The times of each "{name}" seem to be its successive failures, which are not lives. '
                + f"{_CHOICES} "
                + f'Name it with --column system="{name}". ' * (not is_named)
                + f'If each row is one part\'s own life, give --ignore "{name}".'
            )
        if is_like or (is_named and name not in claimed):
            cells.notes.append(
                say(
                    'Each row was taken as the life of a new part, though "{column}" repeats. '
                    "If the times run on from one failure to the next, add --trend or --renewed.",
                    column=name,
                )
            )


def _runs_on(rows: pd.DataFrame, *, is_named: bool) -> bool:
    """Whether each system's ages look like readings of one clock."""
    by_age = rows.sort_values(["system", "exit", "failed"], ascending=[True, True, False])
    before = by_age.groupby("system").shift()
    if by_age["entry"].any():
        resumed = (by_age["entry"] == before["exit"]) & before["failed"].eq(True)
        return bool(resumed.any() and not (by_age["entry"] < before["exit"]).any())
    if before["failed"].eq(False).any():
        return False
    systems = rows.groupby("system")
    sizes, steps = systems.size(), systems["exit"].diff().dropna()
    if not systems["failed"].all().any():
        # Every system ends in its one suspension, which k lives do once in k times.
        return is_named or bool(-np.log(sizes).sum() < _LOG_CHANCE and sizes.size > 2)
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if is_named:
        return bool(in_order and len(steps) > 1)
    # A few groups, each sorted by age, are as likely to be batches of lives.
    is_sorted = rows["exit"].is_monotonic_increasing or rows["exit"].is_monotonic_decreasing
    is_fleet = sizes.size >= 5 and sizes.nunique() > 1 and not is_sorted and steps.any()
    return bool(in_order and is_fleet and -special.gammaln(sizes + 1).sum() < _LOG_CHANCE)


def failure_times(cells: LifeCells, options: LifeOptions) -> FailureTimes:
    if "time" not in cells or cells.roles.keys() & {"lower", "upper", "failures"}:
        raise FileRefused("Failure times need a column time, counted from 0, with no intervals.")
    outcomes = cells.outcomes(options.failure_words, allowed=("renewed", "start", "end"))
    cells.roles.pop("mode", None)
    times, counts = cells.numbers("time"), cells.numbers("count", blank=1)
    is_end = np.zeros(len(times), bool) if outcomes is None else np.isin(outcomes, ("suspended", "end"))
    is_start = np.zeros(len(times), bool)
    if "event" in cells:
        is_start = np.asarray(cells.texts("event").map(outcome_of) == "start")
    is_end, counts = is_end & ~is_start, counts * ~is_start
    cells.refuse((times < 0) | (times > OLDEST), "the time is negative or out of range")
    cells.refuse((times == 0) & ~is_end & ~is_start, "a failure time must be above zero")
    cells.refuse((counts < 0) | (counts % 1 > 0), "the count is not a whole number of zero or more")
    cells.refuse(is_end & (counts > 1), "list each system's end on a row of its own")
    cells.refuse(
        np.cumsum(counts) > _MOST_FAILURE_TIMES, f"the limit is {_MOST_FAILURE_TIMES:,} failure times"
    )
    names = cells.texts("system") if "system" in cells else pd.Series("", cells.rows)
    if "system" in cells and names.is_unique and not is_end.any() and "system" not in options.columns:
        # A different id on every row numbers the failures, not the systems.
        names = pd.Series("", cells.rows)
        del cells.roles["system"]
    systems, histories, ends = _systems(cells, names), [], []
    entries = np.where(is_start, times, cells.numbers("entry", blank=0) if "entry" in cells else np.nan)
    starts = np.asarray(pd.Series(entries).groupby(systems).transform("min").fillna(0))
    cells.refuse(is_start & (times > starts), "this system has started already")
    is_failure = ~is_start & ~is_end
    cells.refuse(
        (starts < 0) | (times < starts) | (is_failure & (times == starts)),
        "the time must come after the start of observation, which cannot be negative",
    )
    if "entry" in cells:
        _refuse_gaps(cells, systems, times, starts)
        # A stretch that ends unfailed before the system's last only says that the watch went on.
        is_last = times == pd.Series(times).groupby(systems).transform("max").to_numpy()
        counts, is_end = counts * ~is_end, is_end & is_last
    cells.refuse(
        is_end & pd.Series(np.where(is_end, systems, -1)).duplicated().to_numpy(),
        "this system has ended already",
    )
    for rows in pd.Series(systems).groupby(systems).indices.values():
        failures, stated = rows[~is_end[rows]], times[rows[is_end[rows]]]
        end = float(stated[0]) if len(stated) else options.until
        if end is not None and (late := failures[times[failures] > end]).size:
            raise FileRefused(
                f"Row {cells.rows[late[0]]}: the failure comes after the end of observation, {end:g}."
            )
        histories.append(np.sort(np.repeat(times[failures], counts[failures].astype(int))))
        ends.append(end)
    if None in ends:
        cells.notes.append(
            say("Observation is taken to end at the last failure; if it went on, give --until.")
        )
    firsts = np.unique(systems, return_index=True)[1]
    covariates = {name: cells.covariate(name) for name in cells.covariates}
    for name, values in covariates.items():
        codes = pd.factorize(values)[0]
        cells.refuse(codes != codes[firsts][systems], f'"{name}" changes within one system')
    return FailureTimes(
        tuple(histories),
        tuple(ends),
        starts[firsts],
        cells.groups()[firsts],
        {name: values[firsts] for name, values in covariates.items()},
    )


def _systems(cells: LifeCells, names: pd.Series) -> Floats:
    """A number for each row's system. Two groups may each have a system of the same name."""
    return np.asarray(names.groupby([cells.groups(), names.to_numpy()]).ngroup())


def _refuse_gaps(cells: LifeCells, systems: Floats, times: Floats, starts: Floats) -> None:
    """A system's rows all give its start, or each the end of the row before."""
    entries = cells.numbers("entry", blank=0)
    is_chain = np.asarray(pd.Series(entries > starts).groupby(systems).transform("any"))
    before = pd.Series(times).sort_values(kind="stable").groupby(pd.Series(systems)).shift()
    cells.refuse(
        is_chain & (entries != before.sort_index().fillna(pd.Series(starts)).to_numpy()),
        "a system's stretches must run on, each starting where the one before ended",
    )
