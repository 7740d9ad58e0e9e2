"""What the ledger has to say beyond its rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from bathtub.base.fields import FAULTS
from bathtub.base.messages import Message
from bathtub.base.notices import Notice
from bathtub.base.text import shorten
from bathtub.intake.quality import RowCounts, Tally
from bathtub.intake.text import is_blank, per_value
from bathtub.intake.values.months import dated_by_month

COMMONEST = 15
_CITED_CELL = re.compile(r': ".*" (?=is |differs )', re.DOTALL)
_FEWEST_CLASHES = 3
_MOST_UNDATED = 0.25
_OF_AN_ORDER = ["file_id", "source_row", "asset", "time", "by_fallback"]


@dataclass(frozen=True)
class LedgerFindings:
    """`counts` is by file id. `joined_rows` were folded into another row of their order, unasked."""

    counts: dict[int, RowCounts] = field(default_factory=dict)
    reject_reasons: tuple[Tally, ...] = ()
    unmatched_rows: int = 0
    unmatched_text: tuple[Tally, ...] = ()
    warnings: tuple[Notice, ...] = ()
    notes: tuple[Message, ...] = ()
    faults: int = 0
    open_faults: int = 0
    joined_rows: int = 0

    def completed(
        self, counts: dict[int, RowCounts], unused: pd.DataFrame, notes: Sequence[Message]
    ) -> "LedgerFindings":
        reasons = unused.reason[unused.rejected.astype(bool)]
        return replace(
            self,
            counts=counts,
            reject_reasons=_commonest(per_value(reasons, lambda reason: _CITED_CELL.sub(" ", reason))),
            notes=tuple(note for _, note in sorted({str(note): note for note in notes}.items())),
        )


def describe(kept: pd.DataFrame, left: pd.DataFrame, names: Mapping[int, str]) -> LedgerFindings:
    """`kept` are the rows that count or once counted, and `left` those ignored or rejected."""
    texts = pd.concat(
        [
            kept.description[kept.unmatched & ~kept.superseded],
            left.description[left.reason == "no component"],
        ]
    )
    faults = kept.event.isin(FAULTS) & ~kept.superseded
    return LedgerFindings(
        faults=int(faults.sum()),
        open_faults=int((faults & kept.open).sum()),
        unmatched_rows=len(texts),
        unmatched_text=_commonest(per_value(texts, lambda text: shorten(text.lower(), 80))),
        warnings=(
            *_slips(kept, names),
            *_clashing_ids(kept, names),
            *_undone(kept, names),
            *dated_by_month(kept.time[faults]),
        ),
    )


def _commonest(texts: pd.Series) -> tuple[Tally, ...]:
    counts = texts.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    return tuple(Tally(text, int(rows)) for text, rows in counts.head(COMMONEST).items())


def _slips(kept: pd.DataFrame, names: Mapping[int, str]) -> list[Notice]:
    slips = kept.loc[~is_blank(kept.slip) & ~kept.superseded, ["file_id", "source_row", "slip"]]
    if slips.empty:
        return []
    first = slips.iloc[0]
    return [
        Notice.warning(
            "cells-unreadable",
            "Events kept although their cost, end, downtime or reading could not be read: {count}. The first "
            "is row {row} of {file} ({reason}).",
            count=len(slips),
            row=str(first.source_row),
            file=names[first.file_id],
            reason=first.slip,
        )
    ]


def _undone(kept: pd.DataFrame, names: Mapping[int, str]) -> list[Notice]:
    """A planned replacement that was closed without the date that its like have may never have been made."""
    planned = kept.loc[(kept.event == "preventive") & ~kept.superseded & ~kept.open, _OF_AN_ORDER]
    others = planned.groupby("file_id").by_fallback
    is_odd = others.transform("sum") - 1 <= _MOST_UNDATED * (others.transform("size") - 1)
    is_usual = planned.file_id.map(kept.by_fallback.groupby(kept.file_id).mean()) <= _MOST_UNDATED
    undone = planned[planned.by_fallback & is_odd & is_usual].sort_values("time")
    return [
        Notice.warning(
            "renewal-undated",
            "Planned replacements that were closed without the date that the others have, and still count: "
            "{count}. The latest is on {asset}, in row {row} of {file}.",
            "If one was not carried out, cancel its order, or the part is taken for newer than it is.",
            count=len(undone),
            asset=last.asset,
            row=str(last.source_row),
            file=names[last.file_id],
        )
        for last in undone.tail(1).itertuples()
    ]


def _clashing_ids(kept: pd.DataFrame, names: Mapping[int, str]) -> list[Notice]:
    """A correction changes an order's asset or its time. Many that change both are other orders."""
    if not kept.superseded.any():
        return []
    columns = ["order", "file_id", "asset", "time"]
    pairs = kept.loc[kept.superseded, columns].merge(
        kept.loc[~kept.superseded, columns].drop_duplicates("order"), on="order"
    )
    clashes = pairs[(pairs.asset_x != pairs.asset_y) & (pairs.time_x != pairs.time_y)]
    return [
        Notice.warning(
            "ids-clash",
            "{newer} uses {count} ids that {older} gives to other assets at other times, and hides those "
            "rows.",
            "If the files are numbered apart, give each a [[source]] of its own, or set columns = {{ "
            "event_id = [] }}.",
            newer=names[newer],
            older=names[older],
            count=int(count),
        )
        for (older, newer), count in clashes[["file_id_x", "file_id_y"]].value_counts().head(3).items()
        if count >= _FEWEST_CLASHES
    ]
