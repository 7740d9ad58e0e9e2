"""Numbers with either decimal mark, grouped digits, currency signs and accountants' minus signs."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from babel.numbers import is_currency

from bathtub.base.messages import Message, say
from bathtub.intake.values.parsed import Column, Contradictory, Flags, Floats, Parsed, Undecided, means_blank
from bathtub.intake.values.shapes import Shape, shapes_of

_SIGNS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "r$": "BRL", "us$": "USD", "₹": "INR"}
_CURRENCY_SIGN = re.compile(r"[a-z]{0,2}\$|[¥₩₽₺₪฿]|kr\.?|s?fr\.?|zł|kč|rs\.?")
_AFFIX = r"[^\d\s()+,.'-]+\.?"
_NUMBER = re.compile(
    rf" *+(?P<before>[(+-]?) *+(?P<prefix>{_AFFIX})? *+(?P<inner>[(+-]?) *+"
    r"(?P<digits>(?:9(?:[9.,' ]*9)?[.,]?|[.,]9+)(?P<exponent>e[+-]?9{1,3})?)(?:(?<=[.,])--?)?"
    rf" *+(?P<after>[)-]?) *+(?P<suffix>{_AFFIX})? *+(?P<last>[)-]?) *+"
)
_WRITTEN_WITH = {
    mark: re.compile(
        rf"(?:9*|9{{1,3}}(?P<group>[{other}' ])999(?:(?P=group)999)*|9{{1,2}}(?:[{other}]99)+[{other}]999)"
        rf"(?:(?P<point>[{mark}])9*)?"
    )
    for mark, other in (".,", ",.")
}
_OTHER = {".": ",", ",": "."}


@dataclass
class _Interpretations:
    """Each distinct text as read with either decimal mark; NaN where that mark makes no sense of it."""

    by_mark: dict[str, Floats]
    blank: Flags
    currencies: dict[str, list[Shape]] = field(default_factory=dict)

    def proves(self, mark: str) -> Flags:
        return np.asarray(~np.isnan(self.by_mark[mark]) & np.isnan(self.by_mark[_OTHER[mark]]))

    @property
    def ambiguous(self) -> Flags:
        return np.asarray(np.abs(self.by_mark["."] - self.by_mark[","]) > 0)


def read_numbers(cells: pd.Series, *, decimal: str | None = None, likely: str | None = None) -> Parsed:
    """Read a column of numbers. `decimal` is the user's setting.

    `likely` is the mark that the file's form suggests. It settles, with a note, only a column such as
    `1.234`, `5.678` that uses this mark alone and gives no sign of grouping thousands.
    """
    column = Column.of(cells)
    readings = _read_both_ways(column)
    notes: list[Message] = []
    convention = decimal or _proven_mark(column, readings)
    if decimal:
        values = readings.by_mark[decimal]
    elif readings.ambiguous.any():
        mark = convention or _assumed_mark(column, readings, likely, notes)
        values = np.where(
            np.isnan(readings.by_mark[mark]), readings.by_mark[_OTHER[mark]], readings.by_mark[mark]
        )
    else:
        values = np.fmax(readings.by_mark["."], readings.by_mark[","])
    setting = f' with decimal = "{decimal}"' if decimal else ""
    faults = column.faults((np.isnan(values) & ~readings.blank)[column.codes], f"is not a number{setting}")
    foreign, currency = _in_another_currency(column, readings)
    if foreign.any():
        faults = pd.concat(
            [faults, column.faults(foreign[column.codes], f"is not in {currency} like the rest")]
        )
    values = np.where(foreign, np.nan, values)
    return Parsed(column.spread(values), faults.sort_index(), convention, tuple(notes))


def _read_both_ways(column: Column) -> _Interpretations:
    size = len(column.texts)
    readings = _Interpretations({mark: np.full(size, np.nan) for mark in _OTHER}, np.zeros(size, bool))
    for shape in shapes_of(column.texts):
        found = _NUMBER.fullmatch(shape.form)
        if found is None:
            readings.blank[shape.at] = means_blank(shape.form)
            continue
        sign = _sign(found)
        currencies = [_currency(affix) for affix in found.group("prefix", "suffix") if affix]
        if sign is None or None in currencies:
            continue
        if currencies:
            readings.currencies.setdefault(str(currencies[-1]), []).append(shape)
        for mark, values in readings.by_mark.items():
            values[shape.at] = sign * _magnitudes(shape, found, mark) + 0.0
    return readings


def _sign(found: re.Match[str]) -> int | None:
    marks = "".join(found.group("before", "inner", "after", "last"))
    return {"": 1, "+": 1, "-": -1, "()": -1}.get(marks)


def _currency(affix: str) -> str | None:
    if affix in _SIGNS:
        return _SIGNS[affix]
    return affix.upper() if _CURRENCY_SIGN.fullmatch(affix) or is_currency(affix.upper()) else None


def _magnitudes(shape: Shape, found: re.Match[str], mark: str) -> Floats | float:
    start, end = found.span("digits")
    if found["exponent"]:
        # Nobody groups the digits before an exponent, so either mark is the decimal one.
        mantissa = shape.form[start : found.start("exponent")]
        plain = re.fullmatch(r"9*(?P<point>[.,])?9*", mantissa)
        if plain is None:
            return np.nan
        values = shape.floats((start, end), start + plain.start("point") if plain["point"] else None)
        return np.where(np.isfinite(values), values, np.nan)
    written = _WRITTEN_WITH[mark].fullmatch(shape.form, start, end)
    if written is None:
        return np.nan
    values = shape.floats((start, end), written.start("point") if written["point"] else None)
    if _OTHER[mark] in written[0] or written["group"]:
        values[shape.integers((start, start + 1)) == 0] = np.nan
    return values


def _proven_mark(column: Column, readings: _Interpretations) -> str | None:
    """The mark that the cells prove, allowing for a few that were typed the other way."""
    proofs = {mark: int(readings.proves(mark)[column.codes].sum()) for mark in _OTHER}
    return next((mark for mark in _OTHER if proofs[mark] > 20 * proofs[_OTHER[mark]]), None)


def _assumed_mark(
    column: Column, readings: _Interpretations, likely: str | None, notes: list[Message]
) -> str:
    doubtful = np.flatnonzero(readings.ambiguous)
    texts = column.texts[doubtful]
    is_mixed = readings.proves(".").any() or readings.proves(",").any()
    if likely and not is_mixed and not readings.currencies and all(likely in text for text in texts):
        # A fixed format would write 850 as 850.000, and a free one would write 1.200 as 1.2.
        has_whole_numbers = (readings.by_mark["."] == readings.by_mark[","]).any()
        if not (has_whole_numbers and any(text.endswith("0") for text in texts)):
            notes.append(
                say(
                    'In column "{column}", the mark in {example} was taken as the decimal mark; '
                    "set decimal if it groups thousands.",
                    column=column.name,
                    example=str(texts[0]),
                )
            )
            return likely
    trouble = "mixes decimal points and commas" if is_mixed else "is ambiguous"
    small, large = sorted((values[doubtful[0]] for values in readings.by_mark.values()), key=abs)
    raise (Contradictory if is_mixed else Undecided)(
        f"{column.label} {trouble}: {column.cite(doubtful[0])} may be {small:g} or {large:g}.",
        'Set decimal = "," or decimal = "." to name the decimal mark.',
    )


def _in_another_currency(column: Column, readings: _Interpretations) -> tuple[Flags, str]:
    """Amounts in two currencies cannot be added up, so only the commonest one is read."""
    foreign = np.zeros(len(column.texts), bool)
    if len(readings.currencies) < 2:
        return foreign, ""
    rows = np.bincount(column.codes)
    counts = Counter(
        {
            name: sum(rows[shape.at].sum() for shape in shapes)
            for name, shapes in sorted(readings.currencies.items())
        }
    )
    usual = counts.most_common(1)[0][0]
    for name, shapes in readings.currencies.items():
        is_same = name == usual or {name, usual} in ({"$", "USD"}, {"$", "CAD"}, {"$", "AUD"})
        for shape in shapes:
            foreign[shape.at] = not is_same
    return foreign & ~np.isnan(np.fmax(*readings.by_mark.values())), usual
