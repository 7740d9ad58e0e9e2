"""What a life table holds: lives, or the failure times of repairable systems."""

from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Self

import numpy as np

from bathtub.base.errors import FileRefused
from bathtub.intake.lives.cells import LifeCells
from bathtub.intake.values.parsed import Flags, Floats, Texts
from bathtub.models import InvalidLives, LifeTable

OLDEST = 1e100
_MOST_PARTS = 1e12


@dataclass(frozen=True)
class Lives:
    """`groups`, `modes` and each covariate have an entry for each row of the table."""

    table: LifeTable
    groups: Texts
    modes: Texts | None = None
    covariates: dict[str, Texts | Floats] = field(default_factory=dict)
    inspected_once: bool = False

    def of_group(self, group: str) -> Self:
        return self.select(self.groups == group)

    def select(self, rows: Flags) -> Self:
        modes = None if self.modes is None else self.modes[rows]
        covariates = {name: values[rows] for name, values in self.covariates.items()}
        return replace(
            self, table=self.table.select(rows), groups=self.groups[rows], modes=modes, covariates=covariates
        )


@dataclass(frozen=True)
class FailureTimes:
    """Each system's ages at its failures, in order, and the end of its watch (None: its last failure).

    `starts` (the age at which the watch began), `groups` and each covariate have an entry for each system.
    """

    times: tuple[Floats, ...]
    ends: tuple[float | None, ...]
    starts: Floats
    groups: Texts
    covariates: dict[str, Texts | Floats] = field(default_factory=dict)

    def of_group(self, group: str) -> "FailureTimes":
        own = self.groups == group
        return FailureTimes(
            tuple(compress(self.times, own)),
            tuple(compress(self.ends, own)),
            self.starts[own],
            self.groups[own],
        )

    def lives_between(self) -> Lives:
        """Each failure brought a new part, and the last part was still running at the end.

        The part that was in place at a late start is of unknown age, and is left out.
        """
        ages, failed = [], []
        for times, end, late in zip(self.times, self.ends, (self.starts > 0).tolist(), strict=True):
            marks = times if end is None else np.append(times, end)
            ages.append(np.diff(marks, prepend=0)[late:])
            failed.append(np.arange(late, len(marks)) < len(times))
        systems = np.repeat(np.arange(len(ages)), [len(own) for own in ages])
        return Lives(
            LifeTable(np.concatenate(ages), np.concatenate(failed)),
            self.groups[systems],
            covariates={name: values[systems] for name, values in self.covariates.items()},
        )


def checked_lives(cells: LifeCells, columns: Floats, units: int | None) -> Lives:
    """`columns` are LifeTable's arguments, with an entry for each row of the file, once or twice over.

    The `units` that the file does not list are added, as suspended at its last age.
    """
    rows = np.arange(columns.shape[1]) % len(cells.rows)
    if units is not None:
        last, listed_units = columns[0].argmax(), columns[3].sum()
        if units < listed_units:
            raise FileRefused(f"--units is {units:,}, but the file lists {listed_units:,.0f} parts.")
        age = columns[0, last]
        columns = np.column_stack([columns, [age, 0, 0, units - listed_units, age]])
        rows = np.append(rows, rows[last])
    exits, failed, entries, _, after = columns
    # A part that came under watch was working then, however early its interval is said to open.
    columns[4] = np.where(
        (failed == 1) & (after >= 0) & (after < entries) & (entries < exits), entries, after
    )
    try:
        table = LifeTable(*columns)
        beyond = (table.exit_age > OLDEST) | (table.count > _MOST_PARTS)
        if beyond.any():
            raise InvalidLives(
                int(beyond.argmax()), f"the limits are {OLDEST:g} for an age and {_MOST_PARTS:g} for a count"
            )
    except InvalidLives as invalid:
        raise FileRefused(f"Row {cells.rows[rows[invalid.index]]}: {invalid.fault}.") from None
    return Lives(
        table,
        cells.groups()[rows],
        cells.texts("mode").to_numpy()[rows] if "mode" in cells else None,
        {name: cells.covariate(name)[rows] for name in cells.covariates},
    )
