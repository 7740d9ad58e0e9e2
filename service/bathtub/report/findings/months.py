"""MTBF, MTTR, availability and the planned share, month by month."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from bathtub.findings.months import indicators
from bathtub.findings.results import LogFindings
from bathtub.report.wording import Wording


@dataclass(frozen=True)
class Month:
    """`bar` is its faults, in hundredths of the worst month's. A `partial` month is not wholly in the log."""

    first_day: date
    partial: bool
    bar: int
    failures: float
    mtbf: float | None
    mttr: float | None
    availability: float | None
    planned_share: float | None


def months_of(words: Wording, class_months: pd.DataFrame, log: LogFindings | None, most: int) -> list[Month]:
    """The latest first."""
    if log is None or not class_months["failures"].any():
        return []
    start, end = (each.astimezone(words.zone).date() for each in (log.start, log.end))
    table = indicators(class_months).loc[: f"{end:%Y-%m}"][::-1][:most]
    figures = table[["failures", "mtbf", "mttr", "availability", "planned_share"]]
    bars = (100 * table["failures"] / max(table["failures"].max(), 1)).round()
    months = []
    for (name, *row), bar in zip(figures.itertuples(), bars, strict=True):
        month = pd.Period(name)
        first, last = month.start_time.date(), month.end_time.date()
        known = [None if pd.isna(each) else each for each in row[1:]]
        months.append(Month(first, start > first or end < last, int(bar), row[0], *known))
    return months
