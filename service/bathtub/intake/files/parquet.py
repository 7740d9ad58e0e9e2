"""Parquet, through pyarrow, which is an extra."""

from typing import Any

import pandas as pd

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from bathtub.intake.files.data_rows import tidy_table
from bathtub.intake.files.table import Table
from bathtub.intake.files.typed_cells import as_text


def is_parquet(data: bytes) -> bool:
    """The mark is followed by binary data, which a header that starts with the same letters is not."""
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\x00" in data[:200])


def read_parquet(data: bytes) -> Table:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise FileRefused("Parquet files need an extra:", 'pip install "bathtub[parquet]".') from None
    try:
        about = pq.read_metadata(pa.BufferReader(data))
        limits.check_extent(about.num_rows, about.num_columns)
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        limits.check_unpacked(size, len(data))
        # A text that many rows repeat is held once, here as in the file.
        coded = range(about.num_columns)
        table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=coded).read(use_threads=False)
        columns = dict(enumerate(map(_texts, table.columns)))
    except (pa.ArrowException, OSError, ValueError, OverflowError) as fault:
        raise FileRefused(f"The file is damaged, cut short or not Parquet ({fault}).") from None
    letters = sum(sum(map(len, column)) for column in columns.values())
    limits.check_unpacked(letters, letters)
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    typed = [at for at, kind in enumerate(table.schema.types) if any(test(kind) for test in tests)]
    body = pd.DataFrame(columns, pd.RangeIndex(2, table.num_rows + 2), dtype=object)
    return tidy_table(table.column_names, body, typed)


def _texts(column: Any) -> Any:
    if column.type.num_fields or column.null_count == len(column):
        return [as_text(cell or None) for cell in column.to_pylist()]
    if column.type == "float32":
        # Widened as it stands, 0.1 would gain digits.
        column = column.cast("string").cast("float64")
    coded = column.dictionary_encode().combine_chunks()
    texts = pd.array([*map(as_text, coded.dictionary.to_pylist()), ""], object).to_numpy()
    return texts[coded.indices.cast("int64").fill_null(-1).to_numpy()]
