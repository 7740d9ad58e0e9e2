"""Every version of every file that was read, as its mapped cells. Events are worked out from this alone."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

import numpy as np
import pandas as pd

from bathtub.base.messages import Message
from bathtub.base.notices import Notice
from bathtub.intake.columns.layout import Layout
from bathtub.intake.text import passing_hashes
from bathtub.intake.values.parsed import Integers

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

RowsOf = Callable[["FileVersion"], tuple[Integers, Integers]]
"""A file's row numbers, and their places in the frame of all rows."""


@dataclass
class FileVersion:
    """What is known of one version of a file. It is stored as JSON: give any new field a default.

    A `reread` version was read again with other columns. It counts for nothing, but still hides the copies
    of its rows in older files, which the new reading might not recognise.
    """

    id: int
    name: str
    layout_id: int
    digest: str
    modified_ns: int
    read_at: datetime
    reading: str
    """A digest of the settings that chose its cells."""
    source: dict[str, Any]
    """The rules last applied to it, which go on applying if its source is taken out of plant.toml."""
    state: Literal["loaded", "withdrawn", "reread"] = "loaded"
    signature: str = ""
    conventions: dict[int, str] = field(default_factory=dict)
    """The date order or decimal mark of each kept column that has one."""
    skipped: dict[str, int] = field(default_factory=dict)
    broken: tuple[tuple[int, str], ...] = ()
    broken_text: dict[int, str] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()
    swappable: tuple[int, ...] = ()
    """The kept columns whose day and month a spreadsheet may have swapped."""
    unread: dict[str, Notice] = field(default_factory=dict)
    """A warning for each column that is not kept and seems to matter, by its header."""

    @property
    def modified_at(self) -> datetime:
        return EPOCH + timedelta(microseconds=self.modified_ns // 1000)

    @property
    def sheet(self) -> str:
        return str(self.source.get("sheet", ""))

    @property
    def rank(self) -> tuple[int, str, bool, str, int]:
        """The greater is the newer."""
        return self.modified_ns, self.name, self.state != "reread", self.sheet, self.id


@dataclass
class Archive:
    """The stored files and those just read. Cells are fetched only when a run needs them.

    Files with one layout share its distinct rows, and each file is a list of places among them.
    """

    files: list[FileVersion]
    layouts: dict[int, Layout]
    fetch_cells: Callable[[int], pd.DataFrame]
    fetch_spans: Callable[[int], Integers]
    added_cells: dict[int, int] = field(default_factory=dict)
    """For each layout that has grown, the place of its first new row."""
    added_files: list[int] = field(default_factory=list)
    _cells: dict[int, pd.DataFrame] = field(default_factory=dict)
    _hashes: dict[int, pd.Index] = field(default_factory=dict)
    _spans: dict[int, Integers] = field(default_factory=dict)

    def cells(self, layout_id: int) -> pd.DataFrame:
        if layout_id not in self._cells:
            self._cells[layout_id] = self.fetch_cells(layout_id)
        return self._cells[layout_id]

    def spans(self, file: FileVersion) -> Integers:
        if file.id not in self._spans:
            self._spans[file.id] = self.fetch_spans(file.id)
        return self._spans[file.id]

    def rows(self, file: FileVersion) -> tuple[Integers, Integers]:
        """The file's row numbers, and their places in its layout's cells."""
        numbers, places, lengths = self.spans(file).T
        steps = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        return np.repeat(numbers, lengths) + steps, np.repeat(places, lengths) + steps

    def loaded(self) -> list[FileVersion]:
        """The files that count, oldest first."""
        return sorted((file for file in self.files if file.state == "loaded"), key=lambda file: file.rank)

    def next_file_id(self) -> int:
        return max((file.id for file in self.files), default=0) + 1

    def layout_id(self, layout: Layout) -> int:
        for known_id, known in self.layouts.items():
            if known == layout:
                return known_id
        new_id = max(self.layouts, default=0) + 1
        self.layouts[new_id] = layout
        self._cells[new_id] = pd.DataFrame(columns=range(len(layout.slots)), dtype=object)
        return new_id

    def add(self, file: FileVersion, cells: pd.DataFrame) -> None:
        """`cells` are the file's kept cells, indexed by row number."""
        places = self._place(file.layout_id, cells)
        numbers = cells.index.to_numpy(np.int64)
        starts = np.flatnonzero((np.diff(numbers, prepend=-2) != 1) | (np.diff(places, prepend=-2) != 1))
        lengths = np.diff(starts, append=len(numbers))
        self._spans[file.id] = np.column_stack([numbers[starts], places[starts], lengths])
        self.files.append(file)
        self.added_files.append(file.id)

    def prune(self) -> None:
        """Forget columns that were mapped by mistake, once no file depends on them."""
        needed = {file.layout_id for file in self.files if file.state != "reread"}
        self.files = [file for file in self.files if file.layout_id in needed]
        self.layouts = {key: layout for key, layout in self.layouts.items() if key in needed}

    def _place(self, layout_id: int, cells: pd.DataFrame) -> Integers:
        stored = self.cells(layout_id)
        if layout_id not in self._hashes:
            self._hashes[layout_id] = pd.Index(passing_hashes(stored))
        hashes = pd.Index(passing_hashes(cells))
        places = np.asarray(self._hashes[layout_id].get_indexer(hashes), np.int64)
        if (unknown := np.flatnonzero(places < 0)).size:
            codes, new_hashes = pd.factorize(hashes[unknown])
            places[unknown] = len(stored) + codes
            firsts = unknown[np.unique(codes, return_index=True)[1]]
            self.added_cells.setdefault(layout_id, len(stored))
            self._cells[layout_id] = pd.DataFrame(
                {at: np.concatenate([stored[at], cells[at].to_numpy()[firsts]]) for at in cells}, copy=False
            )
            self._hashes[layout_id] = self._hashes[layout_id].append(new_hashes)
        return places
