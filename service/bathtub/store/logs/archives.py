"""Read and write the archive of files."""

import json

import numpy as np
import pandas as pd
from pydantic import TypeAdapter
from sqlalchemy import Connection, Engine, delete, insert, select, update
from sqlmodel import col

from bathtub.intake.archive import Archive, FileVersion
from bathtub.intake.columns.layout import Layout
from bathtub.intake.values.parsed import Integers
from bathtub.store.logs.tables import LogCells, LogFile, LogLayout, LogRefusal

ROWS_A_BLOCK = 10_000

_FILE, _LAYOUT = TypeAdapter(FileVersion), TypeAdapter(Layout)


def open_archive(engine: Engine) -> Archive:
    with engine.connect() as connection:
        files = [_FILE.validate_json(details) for details in _stored_files(connection).values()]
        layouts = connection.execute(select(col(LogLayout.id), col(LogLayout.slots))).all()

    def fetch_spans(file_id: int) -> Integers:
        with engine.connect() as connection:
            spans = connection.execute(
                select(col(LogFile.spans)).where(col(LogFile.id) == file_id)
            ).scalar_one()
        return np.array(json.loads(spans), np.int64).reshape(-1, 3)

    def fetch_cells(layout_id: int) -> pd.DataFrame:
        blocks = select(col(LogCells.cells)).where(col(LogCells.layout_id) == layout_id)
        columns: list[list[str]] = [[] for _ in archive.layouts[layout_id].slots]
        with engine.connect() as connection:
            for block in connection.execute(blocks.order_by(col(LogCells.first))).scalars():
                for column, cells in zip(columns, json.loads(block), strict=True):
                    shared: dict[str, str] = {}
                    column += map(shared.setdefault, cells, cells)
        return pd.DataFrame(dict(enumerate(columns)), dtype=object)

    archive = Archive(
        files, {key: _LAYOUT.validate_json(slots) for key, slots in layouts}, fetch_cells, fetch_spans
    )
    return archive


def save_archive(connection: Connection, archive: Archive) -> None:
    """Write what has changed since it was opened."""
    _save_cells(connection, archive)
    stored = _stored_files(connection)
    for file in archive.files:
        details = _FILE.dump_json(file).decode()
        values = {"state": file.state, "modified_at": file.modified_at, "details": details}
        if file.id not in stored:
            spans = json.dumps(archive.spans(file).ravel().tolist(), separators=(",", ":"))
            new = {"id": file.id, "name": file.name, "layout_id": file.layout_id, "spans": spans}
            connection.execute(insert(LogFile).values(values | new))
        elif stored.pop(file.id) != details:
            connection.execute(update(LogFile).where(col(LogFile.id) == file.id).values(values))
    for file_id in stored:
        connection.execute(delete(LogFile).where(col(LogFile.id) == file_id))


def read_refusals(engine: Engine) -> dict[str, str]:
    with engine.connect() as connection:
        return dict(connection.execute(select(col(LogRefusal.attempt), col(LogRefusal.reason))).all())


def save_refusals(connection: Connection, refusals: dict[str, str]) -> None:
    connection.execute(delete(LogRefusal))
    for attempt, reason in refusals.items():
        connection.execute(insert(LogRefusal).values(attempt=attempt, reason=reason))


def _stored_files(connection: Connection) -> dict[int, str]:
    return dict(
        connection.execute(select(col(LogFile.id), col(LogFile.details)).order_by(col(LogFile.id))).all()
    )


def _save_cells(connection: Connection, archive: Archive) -> None:
    stored = set(connection.execute(select(col(LogLayout.id))).scalars())
    for layout_id in stored - archive.layouts.keys():
        connection.execute(delete(LogCells).where(col(LogCells.layout_id) == layout_id))
        connection.execute(delete(LogLayout).where(col(LogLayout.id) == layout_id))
    for layout_id, layout in archive.layouts.items():
        if layout_id not in stored:
            connection.execute(
                insert(LogLayout).values(id=layout_id, slots=_LAYOUT.dump_json(layout).decode())
            )
        if layout_id in archive.added_cells:
            cells = archive.cells(layout_id)
            for first in range(archive.added_cells[layout_id], len(cells), ROWS_A_BLOCK):
                block = [column.tolist() for _, column in cells.iloc[first : first + ROWS_A_BLOCK].items()]
                text = json.dumps(block, ensure_ascii=False, separators=(",", ":"))
                connection.execute(insert(LogCells).values(layout_id=layout_id, first=first, cells=text))
