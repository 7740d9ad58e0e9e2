"""What the cells of a table show about each column, and about one column against another."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Literal, TypeVar, cast

import numpy as np
import pandas as pd

from bathtub.base.errors import FileRefused
from bathtub.intake.columns.layout import match_fields
from bathtub.intake.files import Table
from bathtub.intake.text import fold, per_value
from bathtub.intake.values import read_durations, read_numbers, read_times
from bathtub.intake.values.calendar_words import month_number
from bathtub.intake.values.parsed import Flags, Integers, Parsed, means_blank
from bathtub.intake.vocabulary import header_words, value_words
from bathtub.settings.sources import Source

Shape = Literal["empty", "date", "clock", "span", "number", "flag", "opaque", "words"]

Given = TypeVar("Given")
Answer = TypeVar("Answer")

SAMPLE_CELLS = 200
# Text in a column that is otherwise of dates or numbers is a slip, up to this share.
MOST_SLIPS = 0.3

_DATE = re.compile(r"\d[-/. 年년]+\w+[-/. 月월]+\d|^[^\W\d]{3,}\.?,? .*\d{4}|^\d\d?[^\W\d]{3}\d{2,4}")
_SERIAL_DATE = re.compile(
    r"^([2-5]\d{4}([.,]\d+)?|(19|20)\d\d[01]\d[0-3]\d(\d{4,6})?(\.0)?|1\d{9}(\d{3})?(\.\d+)?)$"
)
_CLOCK = re.compile(
    r"(1899-12-3\d[ T]|1900-01-0[01][ T])?([01]?\d|2[0-4])[:h][0-5]\d(:\d\d([.,]\d+)?)? ?([ap]\.? ?m\.?)?",
    re.IGNORECASE,
)
_SPAN = re.compile(
    r"\d+:\d\d(:\d\d)?|P[\dT].*|(\d[\d.,]* ?(d|h|m|s|j)[a-zí]{0,6}\.?,? ?)+[\d:.]*", re.IGNORECASE
)
_MONEY = r"[$€£¥₹₩₺₽₦]|R\$|Rp\.?|Rs\.?|S/\.?|EUR|USD|GBP|CHF|TL|zł"
_NUMBER = re.compile(rf"[-+(]? ?({_MONEY})? ?-?[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)? ?({_MONEY})?[-)]?")
_GROUPED = re.compile(r"^[1-9]\d{0,2}([,.'\s]\d{3})+$")
_RUN_ON_ID = re.compile(r"[A-Za-z]{4,}id")
_HALF_DATE = re.compile(r"\d{1,4}[- ]([^\W\d]{3,9})|([^\W\d]{3,9})(?:[- ]\d\d(?:\d\d)?)?")
_OPAQUE = re.compile(r"\{?[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-|https?://|\[\{|\[\]|\{[\"']|POINT ?\(|\S+@\S+\.\w+$")


def says_all_is_well(cell: str) -> bool:
    """Whether it is only a word such as "OK", which a daily sheet has on the days with no fault."""
    found = value_words().find(cell) if len(cell) < 13 and cell[:1].isalpha() else []
    return len(found) == 1 and "running" in found[0].notions and found[0].words == fold(cell)


class ColumnProfile:
    """`codes` numbers each row's value among `values`, commonest first, and is -1 where it is blank."""

    def __init__(self, cells: pd.Series, decimal: str | None) -> None:
        self.header = str(cells.name)
        self.notions = header_words().notions(self.header)
        if not self.notions and _RUN_ON_ID.fullmatch(self.header):
            self.notions = frozenset(("id",))
        self._decimal = decimal
        codes, values = pd.factorize(cells.to_numpy())
        counts = np.bincount(codes, minlength=len(values))
        counts[[len(value) < 7 and means_blank(value) for value in values]] = 0
        if are_well := [at for at, value in enumerate(values[:SAMPLE_CELLS]) if says_all_is_well(value)]:
            # Among numbers, such a word stands for none.
            others = [value for value in np.delete(values[:SAMPLE_CELLS], are_well) if value]
            counts[are_well] *= not (others and all(map(_NUMBER.fullmatch, others)))
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        ranks = np.full(len(values), -1)
        ranks[order] = np.arange(len(order))
        self.codes: Integers = ranks[codes]
        self.values: list[str] = values[order].tolist()
        self.counts: Integers = counts[order]
        self.filled = int(self.counts.sum())
        self.fill = self.filled / max(len(cells), 1)
        self.distinct = len(order)

    def says(self, *notions: str) -> bool:
        """Whether the header speaks of any of these."""
        return not self.notions.isdisjoint(notions)

    @cached_property
    def cells(self) -> pd.Series:
        return pd.Series(np.array([*self.values, ""], object)[self.codes], name=self.header)

    @cached_property
    def sample(self) -> list[str]:
        """Cells that are not blank, each value about as often as it occurs."""
        places = np.linspace(0, self.filled - 1, min(self.filled, SAMPLE_CELLS))
        return [self.values[at] for at in np.searchsorted(np.cumsum(self.counts), places, side="right")]

    def share(self, pattern: re.Pattern[str]) -> float:
        return sum(bool(pattern.search(cell)) for cell in self.sample) / max(len(self.sample), 1)

    def speaking_of(self, *notions: str) -> float:
        """The share of cells that hold a word for any of these."""
        hits = sum(not value_words().notions(cell).isdisjoint(notions) for cell in self.sample)
        return hits / max(len(self.sample), 1)

    @cached_property
    def length(self) -> float:
        """The mean number of characters, of which one in a script with no spaces is worth about three."""
        sizes = [sum(3 if letter >= "\u3040" else 1 for letter in cell[:200]) for cell in self.sample]
        return float(np.mean(sizes or 0))

    @cached_property
    def shape(self) -> Shape:
        if not self.distinct:
            return "empty"
        if self.distinct <= 4 and None not in map(answer_of, self.values):
            return "flag"
        if self._mostly(_CLOCK):
            return "clock"
        if self._holds_dates():
            return "date"
        if self._mostly(_NUMBER):
            return "number"
        if self._mostly(_SPAN) and self._read(read_durations).count() > self.filled / 2:
            return "span"
        return "opaque" if np.mean(list(map(_is_opaque, self.sample))) > 0.5 else "words"

    @cached_property
    def is_money(self) -> bool:
        return self.shape == "number" and self.share(re.compile(_MONEY)) > 0.5

    @cached_property
    def is_label(self) -> bool:
        """Whether its cells could name things: words or whole numbers, and not people."""
        has_fractions = self.share(re.compile(r"[.,]\d*[1-9]\d?$|^-")) >= 0.2 and not self.is_grouped
        is_whole = self.shape == "number" and not has_fractions
        return (self.shape == "words" or is_whole) and not self.names_people and not self.is_money

    @cached_property
    def is_grouped(self) -> bool:
        """Whole numbers, as a spreadsheet shows them: 4,000,123."""
        small = self.share(re.compile(r"^\d{1,3}$"))
        return self.share(_GROUPED) > 0 and self.share(_GROUPED) + small > 0.95

    @cached_property
    def counts_rows(self) -> bool:
        return self.shape == "number" and bool((self.numbers.diff().abs() == 1).mean() > 0.9)

    @cached_property
    def names_people(self) -> bool:
        """ "Technician notes" is a text, and "Action by" a person."""
        is_text = self.says("description", "remark", "action", "cause") and self.shape == "words"
        return self.says("person") and not (is_text and self.speaking_of("fault", "repair", "renewal") > 0.2)

    @cached_property
    def times(self) -> pd.Series:
        return _moments(self.cells)

    @cached_property
    def numbers(self) -> pd.Series:
        """A clock or a span is in hours."""
        return self._read(read_durations if self.shape in ("clock", "span") else read_numbers)

    def _read(self, read: Callable[..., Parsed]) -> pd.Series:
        try:
            return read(self.cells, decimal=self._decimal).values
        except FileRefused:
            return read(self.cells, decimal=".").values

    def _holds_dates(self) -> bool:
        """A bare number is a date only under a header that says so."""
        is_moment = self.says("time", "start", "end", "raised") and not self.says(
            "id", "duration", "downtime"
        )
        serial = self.share(_SERIAL_DATE) if is_moment or self.says("date") else 0.0
        is_likely = self.share(_DATE) + serial > 1 - MOST_SLIPS
        return is_likely and bool(_moments(pd.Series(self.sample)).notna().mean() > 1 - MOST_SLIPS)

    def _mostly(self, pattern: re.Pattern[str]) -> bool:
        return bool(np.mean([bool(pattern.fullmatch(cell[:80])) for cell in self.sample]) > 1 - MOST_SLIPS)


def _is_opaque(cell: str) -> bool:
    """A key, an address, a nested record or half a date, which neither names nor describes anything."""
    half_date = _HALF_DATE.fullmatch(cell)
    return bool(_OPAQUE.match(cell) or (half_date and month_number((half_date[1] or half_date[2]).lower())))


def answer_of(cell: str) -> bool | None:
    """Yes, no, or neither."""
    found = value_words().find(cell)
    notions = found[0].notions if len(found) == 1 and len(found[0].words) == len(cell) else frozenset()
    return "yes" in notions if notions & {"yes", "no", "not"} else None


def _moments(cells: pd.Series) -> pd.Series:
    for order in (None, "dmy", "mdy"):
        try:
            return read_times(cells, zone="UTC", date_order=order, swapped=False).values
        except FileRefused:
            continue
    return per_value(cells, lambda _: pd.NaT).astype("datetime64[ns, UTC]")


class TableProfile:
    """The distinct rows of some files, in the columns they share. `title` names the file and the sheet."""

    def __init__(self, tables: Mapping[str, Table], title: str) -> None:
        first = next(iter(tables.values()))
        cells = pd.concat([table.cells for table in tables.values()], join="inner", ignore_index=True)
        files = np.repeat(np.arange(len(tables)), [len(table.cells) for table in tables.values()])
        if len(tables) > 1:
            is_last = ~cells.duplicated(keep="last").to_numpy()
            cells, files = cells[is_last].reset_index(drop=True), files[is_last]
        self.title, self.rows, self.files = title, len(cells), files
        self.columns = {name: ColumnProfile(cells[name], first.decimal_of(name, None)) for name in cells}
        self.usual_holds, self.usual = match_fields(cells, Source())
        """What the headers alone would be taken for, were plant.toml silent."""
        self._memory: dict[object, Any] = {}

    def __iter__(self) -> Iterator[ColumnProfile]:
        return (column for column in self.columns.values() if column.distinct)

    def __getitem__(self, header: str) -> ColumnProfile:
        return self.columns[header]

    def shaped(self, *shapes: Shape) -> list[ColumnProfile]:
        return [column for column in self if column.shape in shapes]

    def after(self, column: ColumnProfile) -> ColumnProfile | None:
        headers = list(self.columns)
        following = headers[headers.index(column.header) + 1 :]
        return self.columns[following[0]] if following else None

    def recognised(self, field: str, column: ColumnProfile) -> float:
        """The points for a header that SAP or Maximo gives this field, or for the field's own name."""
        if column.header.casefold() == field:
            return 3.0
        return 1.0 if any(column.header in group for group in self.usual.get(field, ())) else 0.0

    def uniqueness(self, column: ColumnProfile) -> float:
        """Within each file, since the next export repeats this one's orders."""
        pairs = (self.files * column.distinct + column.codes)[column.codes >= 0]
        return len(pd.unique(pairs)) / max(column.filled, 1)

    def determines(self, one: ColumnProfile, other: ColumnProfile) -> float:
        """Of the rows that repeat a value of `one`, the share that keep to its usual value of `other`."""
        return self.remembered(_dependence, (one, other))

    def remembered(self, work: Callable[[Given, "TableProfile"], Answer], given: Given) -> Answer:
        """Rival mappings ask the same questions of the table."""
        if (work, given) not in self._memory:
            self._memory[work, given] = work(given, self)
        return cast("Answer", self._memory[work, given])

    @cached_property
    def lists_stops(self) -> bool:
        """Whether its title or headers make it a log of breakdowns or stops, and not of all kinds of work."""
        if header_words().notions(self.title) & {"fault", "downtime"}:
            return True
        return any(_marks_every_row(column, self) or _classifies_stops(column) for column in self)


def _marks_every_row(column: ColumnProfile, table: TableProfile) -> bool:
    if not column.says("fault", "downtime") or column.says("id") or column.shape in ("opaque", "clock"):
        return False
    return (column.shape != "words" or column.distinct > 1) and bool(is_given(column, table).mean() > 0.8)


def _classifies_stops(column: ColumnProfile) -> bool:
    """Its rows are nearly all breakdowns, or some are a trade's and some the operators'."""
    if column.shape != "words" or column.distinct > 20 or column.fill < 0.8:
        return False
    is_split = min(column.speaking_of("trade"), column.speaking_of("operational", "waiting")) > 0.1
    return column.speaking_of("stop") > 0.8 or (is_split and not column.says("place", "person", "unrelated"))


def is_given(column: ColumnProfile, _: TableProfile) -> Flags:
    """The rows on which it is filled, ticked or above zero."""
    if column.shape == "flag":
        return np.array([*(bool(answer_of(value)) for value in column.values), False])[column.codes]
    return np.asarray(column.numbers > 0 if column.shape in ("number", "span") else column.codes >= 0)


def _dependence(columns: tuple[ColumnProfile, ColumnProfile], _: TableProfile) -> float:
    one, other = columns
    both = (one.codes >= 0) & (other.codes >= 0)
    pairs, counts = np.unique(one.codes[both] * other.distinct + other.codes[both], return_counts=True)
    usual = np.zeros(one.distinct, np.int64)
    np.maximum.at(usual, pairs // max(other.distinct, 1), counts)
    seen = np.count_nonzero(usual)
    return float((usual.sum() - seen) / (both.sum() - seen)) if both.sum() > seen else 0.0
