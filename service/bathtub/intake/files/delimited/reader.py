"""CSV, TSV and other separated text."""

import io
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from bathtub.intake.files.data_rows import skip_rule, tidy_table
from bathtub.intake.files.delimited.records import Records, RecordSplitter
from bathtub.intake.files.delimited.separators import NO_SEPARATOR, TextLayout, find_layout
from bathtub.intake.files.headers import is_value
from bathtub.intake.files.table import BrokenRow, FileOptions, IsHeader, Table

_PROFILED_ROWS = 200


def read_delimited(text: str, options: FileOptions, is_header: IsHeader | None) -> Table:
    is_unfinished = not text.endswith("\n")
    text = text.replace("\0", "") + "\n" * is_unfinished
    layout = find_layout(text, options, is_header)
    width = len(layout.header)
    limits.check_extent(text.count("\n"), width)
    records = RecordSplitter(layout.separator, width).split(text, layout.start, layout.first_row)
    body = _parse_sound(records, layout)
    last_line = text[text.rfind("\n", 0, -1) + 1 : -1] if is_unfinished else None
    mended, broken, skipped = _sort_odd(records, body, last_line)
    if mended:
        body = pd.concat(
            [body, pd.DataFrame(list(mended.values()), index=list(mended), dtype=object)]
        ).sort_index()
    table = tidy_table(layout.header, body)
    if len(broken) > 1 and table.cells.empty:
        raise FileRefused(
            f"No row fits the header (row {broken[0].row}: {broken[0].reason}).",
            "Set separator or header_row if they were misjudged.",
        )
    return replace(
        table,
        broken=tuple(broken),
        skipped=dict(skipped + Counter(table.skipped)),
        likely_decimal="." if layout.separator in (",", " ", NO_SEPARATOR) else None,
    )


def _parse_sound(records: Records, layout: TextLayout) -> pd.DataFrame:
    columns = range(len(layout.header))
    if not records.sound:
        return pd.DataFrame(columns=columns, index=pd.Index([], dtype=np.int64), dtype=object)
    body = pd.read_csv(
        io.BytesIO(b"".join(run.encode("utf-8", "replace") for run in records.sound)),
        sep=layout.separator,
        names=columns,
        index_col=False,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        encoding="utf-8",
    )
    body.index = np.concatenate([np.arange(rows.start, rows.stop) for rows in records.sound_rows])
    return body


def _sort_odd(
    records: Records, body: pd.DataFrame, unfinished_line: str | None
) -> tuple[dict[int, list[str]], list[BrokenRow], Counter[str]]:
    """A row that only lacks or adds blank cells at its end is kept, if its cells look like their columns."""
    width = body.shape[1]
    mended, broken, skipped = {}, list(records.broken), Counter(empty=records.empty)
    kinds = _column_kinds(body) if records.odd else []
    short_rows = sum(len(cells) < width for _, cells, _ in records.odd)
    odd = {row: [cell.strip() for cell in cells] for row, cells, _ in records.odd}
    for row, _, raw in records.odd:
        cells, following = odd[row], odd.get(row + 1, [])
        if len(cells) == width:
            mended[row] = cells
        elif rule := skip_rule(cells, width):
            skipped[rule] += 1
        elif raw == unfinished_line and len(cells) < width and short_rows == 1:
            broken.append(
                BrokenRow(row, f"the file ends after {len(cells)} of the row's {width} fields", raw)
            )
        elif _is_aligned(cells, kinds) and not _continues(cells, following, kinds):
            mended[row] = (cells + [""] * width)[:width]
        else:
            broken.append(BrokenRow(row, f"the header has {width} fields and this row has {len(cells)}", raw))
    return mended, sorted(broken), skipped


def _column_kinds(body: pd.DataFrame) -> list[set[bool]]:
    """For each column, whether its filled cells are values, words or both."""
    sample = body.iloc[:: max(1, len(body) // _PROFILED_ROWS)]
    return [{is_value(cell.strip()) for cell in sample[column] if cell.strip()} for column in sample]


def _continues(cells: list[str], following: list[str], kinds: list[set[bool]]) -> bool:
    """Whether two short lines are one row, cut by a line end in a cell that has no quotes."""
    adds_up = len(cells) + len(following) == len(kinds) + 1 and len(cells) < len(kinds)
    return adds_up and not _is_aligned(following, kinds) and not skip_rule(following, len(kinds))


def _is_aligned(cells: list[str], kinds: list[set[bool]]) -> bool:
    width = len(kinds)
    if any(cells[width:]) or 2 * len(cells) < width or len(cells) == 1:
        return False
    if len(cells) > width and not kinds[-1] and cells[width - 1]:
        return False
    return all(
        not cell or not kind or is_value(cell) in kind for cell, kind in zip(cells, kinds, strict=False)
    )
