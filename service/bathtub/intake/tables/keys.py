"""The columns by which another table joins a log: its assets, or its orders."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bathtub.intake.columns.headers import header_key
from bathtub.intake.ledger.spelling import bare_number
from bathtub.intake.proposal.columns.candidates import ColumnMapping
from bathtub.intake.proposal.columns.profile import ColumnProfile, TableProfile
from bathtub.intake.vocabulary import header_words

LEAST_SHARED = 0.5


class Key(NamedTuple):
    """`shared` is the share of the values of the shorter list that the other has too."""

    shared: float
    own: ColumnProfile
    logged: ColumnProfile


def key_of(cell: str) -> str:
    """The same however a spreadsheet has written the number."""
    return bare_number(cell.casefold().removesuffix(".0"))


def keys_to(table: TableProfile, logs: Sequence[ColumnMapping]) -> tuple[Key | None, Key | None]:
    """That of the assets and that of the orders, each to the first log that shares one."""
    assets = next(filter(None, (_asset_key(table, log) for log in logs)), None)
    return assets, next(filter(None, (_order_key(table, log) for log in logs)), None)


def _asset_key(table: TableProfile, log: ColumnMapping) -> Key | None:
    """On the log's asset column, or else on another of its columns that names the same machines."""
    if (asset := log.column("asset")) is None:
        return None
    others = (own for own in log.table if own.says("asset", "location") and own.fill > 0.95 * asset.fill)
    twins = (own for own in others if min(log.of_the_asset(own), log.table.determines(own, asset)) > 0.9)
    return _best(table, [asset], "asset", log) or _best(table, twins, "asset", log)


def _order_key(table: TableProfile, log: ColumnMapping) -> Key | None:
    unique = (own for own in log.free("event_id") if log.table.uniqueness(own) > 0.9 and own.is_label)
    ids = [own for own in (log.column("event_id"), *unique) if own and own.fill > 0.5]
    return _best(table, ids, "order", log)


def _best(table: TableProfile, logged: Iterable[ColumnProfile], noun: str, log: ColumnMapping) -> Key | None:
    found = []
    for column in logged:
        values = log.table.remembered(_values, column)
        for own in table:
            is_named = own.says(noun) or header_key(own.header) == header_key(column.header)
            if own.notions == {"id"}:  # Every table of a database has one, and it is that table's own.
                is_named = noun in header_words().notions(table.title)
            if not own.is_label or (
                noun == "order" and (own.says("asset", "location") or own.notions == {"id"})
            ):
                continue
            # Any two columns of small numbers have values in common.
            if is_named or own.shape != "number" or (own.length >= 4 and own.notions <= {"id"}):
                common = len(values & table.remembered(_values, own))
                key = Key(common / min(own.distinct, column.distinct), own, column)
                if key.shared > LEAST_SHARED and (is_named or common > (2 if noun == "asset" else 20)):
                    found.append((common, is_named, key))
    return max(found, key=lambda own: own[:2])[2] if found else None


def _values(column: ColumnProfile, _: TableProfile) -> frozenset[str]:
    return frozenset(map(key_of, column.values))
