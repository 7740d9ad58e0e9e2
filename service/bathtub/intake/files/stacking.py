"""Several sheets as one table."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from bathtub.base.errors import FileRefused
from bathtub.base.messages import say
from bathtub.base.text import shorten
from bathtub.intake.files import limits
from bathtub.intake.files.table import SHEET_COLUMN, Table

LARGEST_ROW_NUMBER = 2**31 - 1


def without_copies(main: str, tables: Mapping[str, Table]) -> dict[str, Table]:
    """Reading one sheet of a log kept by year would lose failures. A filtered copy of it adds nothing."""

    def rows(table: Table) -> set[tuple[str, ...]]:
        return set(table.cells[sorted(table.cells, key=str.casefold)].itertuples(index=False, name=None))

    known = rows(tables[main]) if len(tables) > 1 else set()
    return {name: table for name, table in tables.items() if name == main or not rows(table) <= known}


def stacked(tables: Mapping[str, Table]) -> Table:
    """Columns are matched by name. Each sheet's rows are numbered on from a round number."""
    last = max(max([0, *t.cells.index[-1:], *(row.row for row in t.broken)]) for t in tables.values())
    step = 10 ** max(len(str(last)), 3)
    spelling: dict[str, str] = {}
    frames, broken, as_text, skipped = [], [], set(), Counter[str]()
    for nth, (name, table) in enumerate(tables.items()):
        names = _spelt_alike(table, spelling)
        cells = table.cells.rename(columns=names).set_axis(table.cells.index + nth * step)
        frames.append(cells.assign(**{SHEET_COLUMN: name}))
        broken += [row._replace(row=row.row + nth * step) for row in table.broken]
        as_text |= {names[c] for c in table.cells if c not in table.number_columns and any(table.cells[c])}
        skipped.update(table.skipped)
    limits.check_extent(sum(map(len, frames)), len(spelling))
    if step * len(tables) > LARGEST_ROW_NUMBER:
        raise FileRefused("The sheets are too many and too long to be read as one.", "Export them in parts.")
    columns = [
        *dict.fromkeys(name for frame in frames for name in frame if name != SHEET_COLUMN),
        SHEET_COLUMN,
    ]
    cells = pd.concat([frame.reindex(columns=columns, fill_value="").astype(object) for frame in frames])
    typed = {spelling[name.casefold()] for table in tables.values() for name in table.number_columns}
    marks = {table.likely_decimal for table in tables.values()}
    note = say(
        "These sheets were read as one: {sheets}. Row {example} is row 2 of the second, and so on.",
        sheets=shorten(", ".join(tables), 200),
        example=str(step + 2),
    )
    notes = {str(note): note for table in tables.values() for note in table.notes}
    return Table(
        cells,
        tuple(broken),
        dict(skipped),
        (*notes.values(), *[note] * (len(tables) > 1)),
        frozenset(typed - as_text),
        marks.pop() if len(marks) == 1 else None,
    )


def _spelt_alike(table: Table, spelling: dict[str, str]) -> dict[str, str]:
    """The first sheet's spelling of each column, unless two of this one's differ only in case."""
    names = {name: spelling.setdefault(name.casefold(), name) for name in table.cells}
    return names if len(set(names.values())) == len(names) else {name: name for name in names}
