"""Dates that are known only to the month."""

import re
from collections.abc import Iterator, Sequence

import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import are_months
from bathtub.intake.text import joined, per_value
from bathtub.intake.values.calendar_words import month_number

_YEAR = r"(?P<year>(?:19|20)\d\d)(?:\.0)?"
_MONTH = r"(?P<month>\d\d?|[^\W\d]+)(?:\.0?)?"
_FORMS = [re.compile(form) for form in (rf"{_YEAR}[-/. 年]+{_MONTH}月?", rf"{_MONTH}(?:[-/ ]+| de ){_YEAR}")]


def first_of_month(text: str) -> str | None:
    """In ISO form, if the text is a month and a year and no more."""
    for form in _FORMS:
        if found := form.fullmatch(text.lower()):
            word = found["month"]
            month = int(word) if word.isdecimal() else month_number(word, within_date=True)
            return f"{found['year']}-{month:02}-01" if month and month <= 12 else None
    return None


def month_starts(columns: Sequence[pd.Series]) -> pd.Series | None:
    """From a column of months with their years, or from one of each. None if they are anything else."""
    first = [" ".join(cells) for cells in zip(*(own[:20] for own in columns), strict=True) if all(cells)]
    if len(columns) > 2 or 2 * sum(bool(first_of_month(text)) for text in first) <= len(first):
        return None
    return per_value(joined(list(columns), " "), lambda text: first_of_month(text) or text)


def dated_by_month(times: pd.Series) -> Iterator[Notice]:
    if are_months(times):
        yield Notice.warning(
            "dated-by-month",
            "The faults are dated only to the month. The totals hold, but repeat faults cannot be found, and "
            "lives and rates count a part's faults of one month as one.",
            "Export the day of each fault, if it is recorded.",
        )
