"""Apply the rules to the distinct rows of many files at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bathtub.base.messages import Message
from bathtub.intake.archive import Archive, FileVersion
from bathtub.intake.columns.fields import Fields
from bathtub.intake.rules.rows import event_rows, register_rows
from bathtub.intake.values.parsed import Integers
from bathtub.settings.sources import Source


@dataclass
class Interpretation:
    """`rows` has each distinct row once for each way in which it is read, however many files repeat it."""

    archive: Archive
    rows: pd.DataFrame
    places: dict[int, Integers]
    notes: list[Message]

    def rows_of(self, file: FileVersion) -> tuple[Integers, Integers]:
        numbers, in_layout = self.archive.rows(file)
        return numbers, self.places[file.id][in_layout]


def interpret(
    archive: Archive, files: Sequence[FileVersion], sources: Mapping[int, Source], zone: str
) -> Interpretation:
    """The files are all logs or all registers, and there is at least one."""
    alike: dict[tuple[str, int, str], list[FileVersion]] = {}
    for file in files:
        conventions = str(
            (sorted(file.conventions.items()), sources[file.id].swapped_dates and file.swappable)
        )
        alike.setdefault((sources[file.id].model_dump_json(), file.layout_id, conventions), []).append(file)
    labels = sorted({(sources[file.id].label, sources[file.id].sheet or "") for file in files})
    frames: list[pd.DataFrame] = []
    places: dict[int, Integers] = {}
    notes: list[Message] = []
    for _, group in sorted(alike.items()):
        source, layout = sources[group[0].id], archive.layouts[group[0].layout_id]
        cells = archive.cells(group[0].layout_id)
        wanted = np.zeros(len(cells), bool)
        for file in group:
            wanted[archive.rows(file)[1]] = True
        cells = cells if wanted.all() else cells[wanted].reset_index(drop=True)
        fields = Fields(
            cells, layout, source, source.timezone or zone, group[0].conventions, group[0].swappable
        )
        frame = event_rows(fields) if layout.holds == "events" else register_rows(fields)
        frame["source"] = labels.index((source.label, source.sheet or ""))
        places |= dict.fromkeys([file.id for file in group], sum(map(len, frames)) + np.cumsum(wanted) - 1)
        frames.append(frame)
        notes += fields.notes
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    rows = filled[0] if len(filled) == 1 else _stacked(filled)
    return Interpretation(archive, rows, places, notes)


def _stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Column by column, emptying the frames, so that the rows are never held twice."""
    names = list(frames[0])
    columns = {name: pd.concat([frame.pop(name) for frame in frames], ignore_index=True) for name in names}
    return pd.DataFrame(columns, copy=False)
