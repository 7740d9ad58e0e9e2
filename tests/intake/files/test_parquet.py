import gzip
import io
import sys
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from tests.intake.files.saving import HEADER, ROWS, as_csv


def as_parquet(columns, **options):
    pq.write_table(pa.table(columns), data := io.BytesIO(), **options)
    return data.getvalue()


LOG = as_parquet({name: [row[at] for row in ROWS] for at, name in enumerate(HEADER)}, row_group_size=2)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_log_has_the_cells_and_row_numbers_that_it_has_in_csv(read, pack):
    assert read(pack(LOG)).cells.equals(read(as_csv([HEADER, *ROWS])).cells)


def test_each_type_becomes_text_that_reads_in_one_way(read):
    columns = {
        "id": ([9007199254740993, None], None, "9007199254740993"),
        "whole": ([4711.0, float("nan")], None, "4711"),
        "narrow": ([0.1, None], pa.float32(), "0.1"),
        "money": ([Decimal("1.250"), None], None, "1.25"),
        "day": ([date(2024, 3, 1), None], None, "2024-03-01"),
        "at": ([datetime(2024, 3, 1, 8, tzinfo=UTC), None], None, "2024-03-01 08:00:00+00:00"),
        "flag": ([True, None], None, "TRUE"),
        "kind": (["CM", None], pa.dictionary(pa.int8(), pa.string()), "CM"),
        "tags": ([["a"], []], None, "['a']"),
        "none": ([None, None], None, ""),
    }
    arrays = {name: pa.array(cells, kind) for name, (cells, kind, _) in columns.items()}
    table = read(as_parquet(arrays | {"asset": ["P1", "P2"]}))
    assert table.cells.to_numpy().tolist() == [
        [*(text for _, _, text in columns.values()), "P1"],
        [*[""] * len(columns), "P2"],
    ]
    assert table.number_columns == {"id", "whole", "narrow", "money"}


def test_a_file_with_no_rows_keeps_its_header(read):
    table = read(as_parquet({"asset": pa.array([], pa.string()), "cost": pa.array([], pa.float64())}))
    assert (list(table.cells), len(table.cells)) == (["asset", "cost"], 0)


@pytest.mark.parametrize("damaged", [LOG[:-40], LOG[:30] + LOG[-200:]])
def test_a_damaged_file_is_refused(read, damaged):
    with pytest.raises(FileRefused, match="damaged"):
        read(damaged)


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "UNPACKED_BYTES", "CELL_LENGTH"])
def test_the_limits_hold(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(FileRefused, match="limit"):
        read(LOG)


def test_without_the_extra_the_message_names_it(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(FileRefused, match=r"bathtub\[parquet\]"):
        read(LOG)


def test_a_header_that_starts_like_the_mark_is_text(read):
    assert list(read("PAR1,asset\n1,P1\n").cells) == ["PAR1", "asset"]
