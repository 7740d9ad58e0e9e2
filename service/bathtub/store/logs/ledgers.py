"""Write the tables that are worked out from the archive, touching only the files whose outcome changed."""

import hashlib
from typing import Any

import pandas as pd
from pydantic import TypeAdapter
from sqlalchemy import Connection, Engine, delete, insert, select
from sqlmodel import col

from bathtub.base.fields import NULL_IF_BLANK
from bathtub.intake.ledger.accounts import Ledger
from bathtub.intake.ledger.findings import LedgerFindings
from bathtub.intake.text import is_blank
from bathtub.store.bulk import insert_frame
from bathtub.store.logs.tables import (
    EVENTS_BY_ASSET,
    LogAsset,
    LogAssetName,
    LogAttribute,
    LogEvent,
    LogOpenOrder,
    LogStock,
    LogSummary,
    LogTally,
    LogUnusedRow,
)

MANY_EVENTS = 50_000

_FINDINGS = TypeAdapter(LedgerFindings)


def read_findings(engine: Engine, basis: str) -> LedgerFindings | None:
    """None unless the stored tables were worked out from this very basis."""
    with engine.connect() as connection:
        stored = connection.scalar(select(col(LogSummary.findings)).where(col(LogSummary.basis) == basis))
    return _FINDINGS.validate_json(stored) if stored else None


def save_ledger(connection: Connection, ledger: Ledger, basis: str) -> None:
    frames: dict[type[LogEvent | LogAsset | LogUnusedRow], pd.DataFrame] = {
        LogEvent: ledger.events,
        LogAsset: ledger.assets,
        LogUnusedRow: ledger.unused,
    }
    digests = {file_id: hashlib.sha256() for file_id in ledger.findings.counts}
    for frame in frames.values():
        for file_id, rows in frame.groupby("file_id").indices.items():
            for name, column in frame.items():
                digests[file_id].update(name.encode() + _as_bytes(column.iloc[rows]))
    stored = dict(connection.execute(select(col(LogTally.file_id), col(LogTally.digest))).all())
    same = {file_id for file_id, digest in digests.items() if stored.get(file_id) == digest.hexdigest()}
    # On a first load it is quicker to sort once than to keep the index in order row by row.
    if is_first := not stored and len(ledger.events) > MANY_EVENTS:
        EVENTS_BY_ASSET.drop(connection)
    for table, frame in frames.items():
        for file_id in stored.keys() - same:
            connection.execute(delete(table).where(col(table.file_id) == file_id))
        insert_frame(connection, table, _for_insert(frame[~frame.file_id.isin(same)] if same else frame))
    if is_first:
        EVENTS_BY_ASSET.create(connection)

    orders = ledger.open_orders.assign(id=range(len(ledger.open_orders)))
    for whole, frame in (
        (LogOpenOrder, orders),
        (LogStock, ledger.stock.assign(id=range(len(ledger.stock)))),
        (LogAssetName, ledger.names),
        (LogAttribute, ledger.attributes),
    ):
        connection.execute(delete(whole))
        insert_frame(connection, whole, _for_insert(frame))

    connection.execute(delete(LogTally))
    tallies = [
        (file_id, n.events, n.assets, n.duplicates, n.ignored_rows, n.rejected, digests[file_id].hexdigest())
        for file_id, n in ledger.findings.counts.items()
    ]
    insert_frame(connection, LogTally, pd.DataFrame(tallies, columns=list(LogTally.model_fields)))
    connection.execute(delete(LogSummary))
    connection.execute(
        insert(LogSummary).values(basis=basis, findings=_FINDINGS.dump_json(ledger.findings).decode())
    )


def _as_bytes(values: Any) -> bytes:
    if values.dtype.kind == "O":
        return "\0".join(values.to_numpy().tolist()).encode()
    return bytes(values.to_numpy("datetime64[us]" if values.dtype.kind == "M" else None).tobytes())


def _for_insert(frame: pd.DataFrame) -> pd.DataFrame:
    """Blank text becomes null. SQLite's driver is slow with flags and nulls, so it is sent few of them."""
    columns: dict[str, pd.Series] = {}
    for name, column in frame.items():
        if name in NULL_IF_BLANK:
            columns |= {name: column.mask(is_blank(column))} if any(column.to_numpy()) else {}
        elif column.dtype == object or column.notna().any():
            columns[name] = column.astype("int8") if column.dtype == bool else column
    return pd.DataFrame(columns, copy=False)
