"""Decides from a whole column whether the day or the month comes first."""

from dataclasses import dataclass

import numpy as np

from bathtub.base.errors import FileRefused
from bathtub.base.messages import Message, say
from bathtub.intake.values.date_forms import DateParts
from bathtub.intake.values.parsed import Column, Contradictory, Flags, Floats, Integers, Undecided

_CURE = 'Set date_order = "dmy" (day first), "mdy" (month first) or "ymd" (year first).'
_OUTVOTES = 10
_UP_TO_THE_12TH = 12 / 30.44
_UNLIKELY = 0.01


@dataclass(frozen=True)
class Ordered:
    days: Floats
    order: str | None
    notes: tuple[Message, ...] = ()


def settle_order(
    column: Column, parts: DateParts, setting: str | None, swapped: bool | None = None
) -> Ordered:
    """`swapped` says if a spreadsheet swapped the dates that it converted. None refuses if it seems so."""
    is_open = parts.marks != ""
    if swapped:
        for days in parts.days.values():
            days[~is_open] = _swapped_back(days[~is_open])
    if not is_open.any():
        return Ordered(parts.days["ymd"], setting)
    if swapped is None and seems_half_swapped(parts):
        raise FileRefused(
            f"{column.label} seems to have had day and month swapped by a spreadsheet: every date up to the "
            f"12th was converted, and every later one, such as {column.cite(int(is_open.argmax()))}, was "
            f"left as text.",
            "Set swapped_dates = true in its [[source]] to swap them back.",
        )
    if setting:
        return Ordered(parts.days[setting], setting)

    # No country writes the month first with dots, so dotted dates are judged apart from the others.
    dotted = parts.marks == "."
    others = is_open & ~dotted
    dotted_order, order = _proven_order(column, parts, dotted), _proven_order(column, parts, others)
    notes = []
    if dotted_order is None and (doubt := _first_doubt(parts, dotted)) is not None:
        notes.append(
            say(
                'In column "{column}", dates such as {example} were read with the day first; '
                "set date_order if that is wrong.",
                column=column.name,
                example=str(column.texts[doubt]),
            )
        )
    if order is None and dotted.sum() > others.sum():
        order = dotted_order
    if order is None and (doubt := _first_doubt(parts, others)) is not None:
        raise Undecided(
            f"{column.label} is ambiguous: no date shows whether the day or the month comes first, "
            f"as in {column.cite(doubt)}.",
            _CURE,
        )
    days = np.where(dotted, parts.days[dotted_order or "dmy"], parts.days[order or "dmy"])
    return Ordered(days, order or dotted_order, tuple(notes))


def _first_doubt(parts: DateParts, among: Flags) -> int | None:
    differs = among & (np.abs(parts.days["dmy"] - parts.days["mdy"]) > 0)
    return int(differs.argmax()) if differs.any() else None


def _proven_order(column: Column, parts: DateParts, among: Flags) -> str | None:
    """The order that reads what the others cannot, allowing for a few slips, which are then rejected."""
    if not among.any():
        return None
    reads = {order: among & ~np.isnan(days) for order, days in parts.days.items()}
    if not _may_be_year_first(parts, reads):
        del reads["ymd"]
    best, *rivals = sorted(reads, key=lambda order: -reads[order].sum())
    for rival in rivals:
        for_best, for_rival = reads[best] & ~reads[rival], reads[rival] & ~reads[best]
        if for_rival.any() and for_best.sum() < _OUTVOTES * for_rival.sum():
            raise Contradictory(
                f"{column.label} mixes date orders: {column.cite(int(for_best.argmax()))} is {best}, but "
                f"{column.cite(int(for_rival.argmax()))} is {rival}.",
                f"Correct the file, or reject the rows of one order: {_CURE[0].lower()}{_CURE[1:]}",
            )
        if not for_best.any():
            if "ymd" in (best, rival):
                raise Undecided(
                    f"{column.label} is ambiguous: the year may come first or last in "
                    f"{column.cite(int(reads[best].argmax()))}.",
                    _CURE,
                )
            return None
    return best


def _may_be_year_first(parts: DateParts, reads: dict[str, Flags]) -> bool:
    """Most dates with two-digit years also read year first, but then scatter over some thirty years."""
    last = max(("dmy", "mdy"), key=lambda order: reads[order].sum())
    if not reads["ymd"].any() or reads["ymd"].sum() < 0.9 * reads[last].sum():
        return False
    if reads["ymd"].sum() > reads[last].sum():
        return bool(reads[last].sum() < 0.9 * reads["ymd"].sum() or _is_tighter(parts, reads, last))
    return _is_tighter(parts, reads, last)


def _is_tighter(parts: DateParts, reads: dict[str, Flags], last: str) -> bool:
    is_dotted = (parts.marks[reads["ymd"]] == ".").all()
    return not is_dotted and bool(
        np.ptp(parts.days["ymd"][reads["ymd"]]) < np.ptp(parts.days[last][reads[last]])
    )


def seems_half_swapped(parts: DateParts) -> bool:
    """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest as text."""
    is_open = parts.marks != ""
    left = np.unique(np.fmax(parts.days["dmy"], parts.days["mdy"])[is_open])
    left = left[~np.isnan(left)]
    if not len(left) or not may_be_swapped(parts):
        return False
    converted = _converted(parts)
    # A date such as 03/03 reads alike either way, and any other up to the 12th would have been converted.
    if (np.abs(parts.days["dmy"] - parts.days["mdy"])[is_open] > 0).any():
        return False
    if len(set(_month_and_day(converted)[1])) == 1:
        # All of one month, or truly all on the 1st: which reading lies nearer to the other dates?
        as_read, swapped = (
            np.abs(days - np.median(left)).mean() for days in (converted, _swapped_back(converted))
        )
        if 2 * swapped >= as_read:
            return False
    return bool(_UP_TO_THE_12TH ** len(converted) * (1 - _UP_TO_THE_12TH) ** min(len(left), 6) < _UNLIKELY)


def may_be_swapped(parts: DateParts) -> bool:
    """Whether there are converted dates, and none of them is past the 12th."""
    converted = _converted(parts)
    return bool(len(converted) and _month_and_day(converted)[1].max() <= 12)


def _converted(parts: DateParts) -> Floats:
    days = np.unique(parts.days["ymd"][parts.marks == ""])
    return np.asarray(days[~np.isnan(days)])


def _month_and_day(days: Floats) -> tuple[Integers, Integers]:
    dates = days.astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    return months.astype(np.int64) % 12 + 1, (dates - months).astype(np.int64) + 1


def _swapped_back(days: Floats) -> Floats:
    known = np.nan_to_num(days)
    month, day = _month_and_day(known)
    january = known.astype(np.int64).astype("datetime64[D]").astype("datetime64[Y]").astype("datetime64[M]")
    swapped = (january + (day - 1)).astype("datetime64[D]").astype(np.int64) + month - 1
    return np.where(np.isnan(days) | (day > 12), days, swapped)
