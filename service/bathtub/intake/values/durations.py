"""Durations in hours, from `9.9`, `3:00`, `9h09`, `0 days 00:20:00`, `PT2H`, or a number and a unit."""

import re

import numpy as np
import pandas as pd

from bathtub.base.text import quoted
from bathtub.base.units import HOURS_A_YEAR
from bathtub.base.words import word_meanings
from bathtub.intake.values.numbers import read_numbers
from bathtub.intake.values.parsed import Column, Floats, Parsed, means_blank

_MINUTE, _SECOND = 1 / 60, 1 / 3600
_HOURS_IN = {"second": _SECOND, "minute": _MINUTE, "hour": 1.0, "day": 24.0, "week": 168.0}
_HOURS_IN |= {"month": HOURS_A_YEAR / 12, "year": HOURS_A_YEAR}
_FEWEST_SPANS = 3
_NEXT_SMALLER = {1.0: _MINUTE, _MINUTE: _SECOND}

_PLAIN = re.compile(r"[-+(]?[\d.,'’\s]+(?:[eE][-+]?\d+)?[-)]?")
_CLOCK = re.compile(r"(?<![\d.,:])(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|std))?$")
_DOTTED_DAYS = re.compile(r"^(\d+)\.(?=\d\d:\d\d:\d\d)")
_PART = re.compile(r"(\d(?:[\d.,' ]*\d)?|[.,]\d+) ?([^\W\d]+)\.?,? ?(?:(?:and|et|und|y|e) )?")
_ISO = re.compile(r"p(?:([\d.,]+)w)?(?:([\d.,]+)d)?(?:t(?:([\d.,]+)h)?(?:([\d.,]+)m)?(?:([\d.,]+)s)?)?")

# A number's text, and the hours in each of it: NaN where the row's or the column's unit applies.
_Term = tuple[str, float]


def hours_in(unit: str) -> float | None:
    return _HOURS_IN.get(word_meanings("units").get(unit.strip().lower().rstrip("."), ""))


def read_durations(
    cells: pd.Series,
    units: pd.Series | None = None,
    *,
    decimal: str | None = None,
    unit: str | None = None,
    likely: str | None = None,
) -> Parsed:
    """A bare number is in its row's entry of `units`, else in `unit`, else in hours."""
    column = Column.of(cells)
    owners, numbers, factors = _all_terms(column)
    first_rows = cells.index[np.unique(column.codes, return_index=True)[1]]
    terms = pd.Series(numbers, index=first_rows[owners], name=cells.name, dtype=object)
    read = read_numbers(terms, decimal=decimal, likely=likely)
    amounts, is_bare, size = read.values.to_numpy(), np.isnan(factors), len(column.texts)
    hours = np.bincount(owners, amounts * np.where(is_bare, 1.0, factors), size).astype(float)
    hours[np.bincount(owners, minlength=size) == 0] = np.nan
    blank = np.isnan(hours)
    blank[blank] = [means_blank(text) for text in column.texts[blank]]

    values = hours[column.codes]
    faults = [
        column.faults(np.isnan(values) & ~blank[column.codes], "is not a duration"),
        column.faults(values < 0, "is a negative duration"),
    ]
    needs_unit = (np.bincount(owners, is_bare, size) > 0)[column.codes] & (values > 0)
    names = pd.Series(unit or "h", cells.index) if units is None else units.where(units != "", unit or "h")
    row_factors = _factors(names)
    unknown = names[needs_unit & np.isnan(row_factors)]
    faults.append(unknown.map(lambda name: f"{quoted(name)} is not a unit of time"))
    values = np.where(needs_unit, values * row_factors, np.where(values < 0, np.nan, values))
    return Parsed(
        pd.Series(values, index=cells.index, name=cells.name),
        pd.concat([fault.astype(object) for fault in faults]).sort_index(),
        read.convention,
        read.notes,
    )


def unit_that_agrees(numbers: pd.Series, hours: pd.Series) -> str | None:
    """The unit, other than hours, in which most of the numbers are about as long as `hours`."""
    ratios = (hours / numbers)[(numbers > 0) & (hours > 0)]
    for unit in ("min", "s", "d") if len(ratios) >= _FEWEST_SPANS else ():
        if (ratios / hours_in(unit)).between(0.8, 1.25).mean() > (0.9 if unit == "d" else 0.5):
            return unit
    return None


def _factors(names: pd.Series) -> Floats:
    column = Column.of(names)
    return np.array([hours_in(name) or np.nan for name in column.texts], float)[column.codes]


def _all_terms(column: Column) -> tuple[np.ndarray, list[str], Floats]:
    """Every number in the column, with the distinct text that it belongs to and its factor."""
    owners, numbers, factors = [], [], []
    for owner, text in enumerate(column.texts):
        for number, factor in [(text, np.nan)] if _PLAIN.fullmatch(text) else _terms(text):
            owners.append(owner)
            numbers.append(number)
            factors.append(factor)
    return np.array(owners, np.int64), numbers, np.array(factors, float)


def _terms(text: str) -> list[_Term]:
    """No terms if the text is not a duration."""
    text = " ".join(text.lower().split())
    if len(text) > 80:
        return []
    if text.startswith("-"):
        return [(number, -factor) for number, factor in _terms(text.lstrip("-"))]
    text = _DOTTED_DAYS.sub(r"\1 d ", text)
    if iso := _ISO.fullmatch(text):
        factors = (168.0, 24.0, 1.0, _MINUTE, _SECOND)
        return [
            (f"{number}e0", factor) for number, factor in zip(iso.groups(), factors, strict=True) if number
        ]
    clock = _CLOCK.search(text)
    if clock is None:
        return _named_terms(text)
    days = text[: clock.start()]
    terms = _named_terms(days)
    if days and not (terms and terms[-1][1] >= 24):
        return []
    # The exponent keeps a fraction of a second from counting as evidence for the column's decimal mark.
    return [*terms, (clock[1], 1.0), (clock[2], _MINUTE), (f"{clock[3] or 0}e0", _SECOND)]


def _named_terms(text: str) -> list[_Term]:
    terms: list[_Term] = []
    place = 0
    while part := _PART.match(text, place):
        factor = hours_in(part[2])
        if factor is None or (terms and factor >= terms[-1][1]):
            return []
        terms.append((part[1], factor))
        place = part.end()
    rest = text[place:]
    if terms and re.fullmatch(r"[0-5]\d", rest) and terms[-1][1] in _NEXT_SMALLER:
        return [*terms, (rest, _NEXT_SMALLER[terms[-1][1]])]
    return [] if rest else terms


def undated(cells: pd.Series) -> pd.Series:
    """A script that takes "01:30:00" for a time puts the day on which it ran before every such length."""
    days = cells.str.extract(r"^(\d{4}-\d\d-\d\d[ T])", expand=False).dropna().unique()
    return cells.str.removeprefix(days[0]) if len(days) == 1 else cells
