"""Read some tables by a source's rules as an ingest would, in memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NoReturn

import pandas as pd

from bathtub.base.notices import Notice
from bathtub.intake.archive import Archive
from bathtub.intake.assessment import assess
from bathtub.intake.files import Table
from bathtub.intake.ledger.accounts import draw_up
from bathtub.intake.loader import Loader
from bathtub.intake.quality import DataQuality, RowCounts
from bathtub.intake.source_scan import Gathering
from bathtub.intake.values import Undecided
from bathtub.settings.sources import Source


@dataclass(frozen=True)
class Trial:
    """`events` and `assets` are as their views, but with `file_id` for the file and "" for no text."""

    events: pd.DataFrame
    assets: pd.DataFrame
    quality: DataQuality
    asset_names: Mapping[str, str]

    @property
    def counts(self) -> RowCounts:
        return self.quality.total

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """Why the reading is implausible, if it is. Another reading may yet find faults."""
        return tuple(n for n in self.quality.warnings if n.severity == "grave" or n.code == "no-fault")


def try_source(tables: Mapping[str, Table], source: Source, zone: str = "UTC") -> Trial:
    """`tables` are by file name, oldest first. Raises FileRefused if an ingest would refuse one."""
    archive = Archive([], {}, _nothing_stored, _nothing_stored)
    loader = Loader(archive, datetime.now(UTC), {})
    doubtful = []
    for age, (name, table) in enumerate(tables.items()):
        try:
            loader.add(name, name, "", source, table).modified_ns = age
        except Undecided:
            doubtful.append((age, name, table))
    for age, name, table in doubtful:
        # A later file may have shown the date order of an earlier one.
        loader.add(name, name, "", source, table).modified_ns = age
    sources = {file.id: source for file in archive.files}
    ledger = draw_up(archive, sources, zone)
    events = ledger.events[~ledger.events.superseded.astype(bool)]
    if "shared_downtime" in events:
        events = events.assign(downtime=events.shared_downtime.fillna(events.downtime))
    names = dict(ledger.names.itertuples(index=False, name=None))
    return Trial(events, ledger.assets, assess(archive, sources, ledger.findings, Gathering()), names)


def _nothing_stored(key: int) -> NoReturn:
    raise KeyError(key)
