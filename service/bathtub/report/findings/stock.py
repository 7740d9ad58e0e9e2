"""The stock on hand, which the section on spares sets beside those that are advised."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from bathtub.report.findings.kind import Kind, Sources
from bathtub.store.logs.frames import read_stock

UNMOVED_LISTED = 15


@dataclass(frozen=True)
class UnmovedPart:
    number: str
    name: str
    on_hand: float
    worth: float | None


@dataclass(frozen=True)
class Stock:
    """`held` is by family. `unmoved` are the dearest of the `unmoved_count` parts not drawn `since`."""

    held: dict[str, float]
    unmoved: tuple[UnmovedPart, ...]
    unmoved_count: int
    since: date | None

    def short(self, family: str, advised: int) -> float | None:
        return max(advised - self.held[family], 0) if family in self.held else None


def _find(sources: Sources) -> Stock | None:
    parts = read_stock(sources.engine).dropna(subset="on_hand")
    if parts.empty:
        return None
    idle = parts.dropna(subset="unmoved_since").drop_duplicates("part_number")
    idle = idle.assign(worth=idle.on_hand * idle.unit_cost).sort_values(["worth", "on_hand"], ascending=False)
    listed = tuple(
        UnmovedPart(
            part.part_number, part.part_name, part.on_hand, part.worth if pd.notna(part.worth) else None
        )
        for part in idle.head(UNMOVED_LISTED).itertuples()
    )
    held = parts[parts.family != ""].groupby("family").on_hand.sum().to_dict()
    return Stock(held, listed, len(idle), idle.unmoved_since.max().date() if listed else None)


STOCK: Kind[Stock | None] = Kind(name="stock", result=Stock, find=_find, cards=lambda *_: (), questions={})
