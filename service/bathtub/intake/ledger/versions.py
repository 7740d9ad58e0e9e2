"""Decide, file by file from the newest, which rows count and which repeat or predate others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from bathtub.intake.archive import FileVersion, RowsOf
from bathtub.intake.ledger.open_work import ExportDating
from bathtub.intake.text import is_blank
from bathtub.intake.values.parsed import Integers

FUTURE = "future"


class Fate(IntEnum):
    USED = 0
    IGNORED = 1
    FUTURE = 2
    REJECTED = 3
    DUPLICATE = 4
    SUPERSEDED = 5
    """A duplicate that says something else than the row that counts, and so stays on record."""


@dataclass(frozen=True)
class FileRows:
    file: FileVersion
    numbers: Integers
    places: Integers
    fates: Any
    """What each row would be if it stood alone."""
    ahead: Any
    """The rows that are dated after the export was made."""


class Versions:
    def __init__(self, rows: pd.DataFrame, rows_of: RowsOf) -> None:
        self._rows_of = rows_of
        self._order = rows["order"].to_numpy()
        self._version = rows["version"].to_numpy()
        self._has_id = (~is_blank(rows.event_id)).to_numpy()
        self._time = rows.time.to_numpy("datetime64[us]")
        self._dating = ExportDating(rows)
        unused = np.where(rows.rejected, Fate.REJECTED, Fate.IGNORED)
        self._alone = np.where(is_blank(rows.reason), Fate.USED, unused).astype(np.int8)

    def settle(self, files: Sequence[FileVersion]) -> Iterator[tuple[FileRows, Any]]:
        """Each file's rows and their fates. A rejected row never hides an older one that could be read."""
        claimed = np.zeros(self._order.max(initial=0) + 1, bool)
        seen = np.zeros(self._version.max(initial=0) + 1, bool)
        successors: dict[tuple[str, str], FileRows] = {}
        for file in sorted(files, key=lambda file: file.rank, reverse=True):
            own = self._read(file)
            orders, versions = self._order[own.places], self._version[own.places]
            readable = own.fates != Fate.REJECTED
            outdated = claimed[orders]
            if file.state == "loaded":
                if successor := successors.get((file.name, file.sheet)):
                    outdated |= self._edited(own, successor)
                successors[file.name, file.sheet] = own
            fates = np.where(outdated, Fate.DUPLICATE, own.fates)
            fates[outdated & (own.fates == Fate.USED)] = Fate.SUPERSEDED
            fates[seen[versions] | (readable & self._copies(own))] = Fate.DUPLICATE
            claimed[orders[readable]] = True
            seen[versions] = True
            if file.state == "loaded":
                yield own, fates

    def arrivals(self, files: Sequence[FileVersion], added: set[int]) -> dict[int, tuple[int, ...]]:
        """For each file just read, its rows that are new, changed, known, ignored and rejected."""
        holder = np.full(self._order.max(initial=0) + 1, -1)
        counted = np.zeros(len(holder), bool)
        held_by = np.full(self._version.max(initial=0) + 1, -2)
        ranked = list(enumerate(sorted(files, key=lambda file: file.rank)))
        counts = {}
        for rank, file in sorted(ranked, key=lambda pair: pair[1].id in added):
            own = self._read(file)
            orders, versions = self._order[own.places], self._version[own.places]
            used, rejected = own.fates == Fate.USED, own.fates == Fate.REJECTED
            newest = ~rejected & (holder[orders] < rank)
            if file.id in added:
                repeated = self._copies(own)
                news = newest & (held_by[versions] != holder[orders]) & ~repeated
                new, changed = news & used & (holder[orders] < 0), news & (used | counted[orders])
                ignored = ~(used | rejected | changed | repeated)
                kinds = (new, changed & ~new, ~(changed | ignored | rejected), ignored, rejected)
                counts[file.id] = tuple(int(kind.sum()) for kind in kinds)
            holder[orders[newest]] = held_by[versions[newest]] = rank
            counted[orders[newest]] = False
            counted[orders[newest & used]] = True
        return counts

    def _read(self, file: FileVersion) -> FileRows:
        numbers, places = self._rows_of(file)
        fates = self._alone[places]
        # An order planned for after its export was made does not become a fact when the day comes.
        ahead = self._dating.ahead(file, places)
        fates[(fates == Fate.USED) & ahead & ~self._dating.is_reported[places]] = Fate.FUTURE
        return FileRows(file, numbers, places, fates, ahead)

    def _copies(self, own: FileRows) -> Any:
        """The rows that repeat an earlier one of their file. Without an id, that takes every cell."""
        by_version = pd.Index(self._version[own.places]).duplicated()
        return by_version & (self._has_id[own.places] | pd.Index(own.places).duplicated())

    def _edited(self, old: FileRows, new: FileRows) -> Any:
        """The rows that were corrected when the file was saved again under its name.

        A row that has merely gone may have rolled out of a nightly export, and stays. One without an id was
        corrected if a new row stands in its place while most others stand where they stood, unless
        that row is the next thing to have happened: later than all the old file, in place of an earlier one.
        """
        before, after = self._order[old.places], self._order[new.places]
        gone = ~np.isin(before, after)
        if not gone.any():
            return gone
        edited = gone & (old.fates == Fate.REJECTED) & (2 * gone.sum() <= len(gone))
        _, here, there = np.intersect1d(old.numbers, new.numbers, return_indices=True)
        if 2 * (before[here] == after[there]).sum() >= len(before):
            times = self._time[old.places]
            newest = np.fmax.reduce(times)
            is_next = (self._time[new.places[there]] > newest) & (times[here] < newest)
            replaced = here[~np.isin(after[there], before) & ~is_next]
            edited[replaced] |= gone[replaced] & ~self._has_id[old.places[replaced]]
        return edited
