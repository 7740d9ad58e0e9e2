"""Results that no plant could have, each of which rules out the column that led to it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bathtub.base.messages import Message, say
from bathtub.intake.proposal.codes import Code, fault_rows, propose_codes
from bathtub.intake.proposal.columns import amounts
from bathtub.intake.proposal.columns.candidates import ColumnMapping
from bathtub.intake.proposal.columns.kinds import is_named_as_no_fault, notions_of
from bathtub.intake.proposal.columns.mappings import best_mappings
from bathtub.intake.proposal.columns.times import start_times
from bathtub.intake.values.parsed import Flags

MOST_VETOES = 4
# Fewer assets than this may well have failed once each, and fewer steps may all rise by chance.
ENOUGH = 20
FEWEST_TEXTS = 5


class Veto(NamedTuple):
    field: str
    reason: Message


def possible(mapping: ColumnMapping) -> ColumnMapping:
    """The best mapping that gives nothing impossible. What the user chose stands, as does an only asset."""
    given = {name: own.choices for name, own in mapping.chosen.items() if name not in mapping.ranked}
    for _ in range(MOST_VETOES if mapping.has("time") else 0):
        new = (
            v for v in _vetoes(mapping) if (v.field, mapping.chosen[v.field].choices) not in mapping.vetoed
        )
        if (veto := next((own for own in new if own.field not in given), None)) is None:
            break
        key = veto.field, mapping.chosen[veto.field].choices
        mapping = replace(mapping, vetoed=mapping.vetoed | {key: veto.reason})
        other = best_mappings(mapping.table, given, vetoed=mapping.vetoed)[0]
        if veto.field != "asset" or _is_as_good_an_asset(other, mapping):
            mapping = other
        else:
            given["asset"] = key[1]
    return mapping


def _is_as_good_an_asset(other: ColumnMapping, vetoed: ColumnMapping) -> bool:
    """Units that came back once each are still the assets, and the site that they came from is none."""
    new, old = other.column("asset"), vetoed.column("asset")
    if not (new and old and other.has("time")) or other.chosen["asset"].score <= 0:
        return False
    return new.says("asset", "location") or not old.says("asset", "location") or old.says("order")


def _vetoes(mapping: ColumnMapping) -> Iterator[Veto]:
    if (asset := mapping.column("asset")) and asset.distinct >= ENOUGH:
        occasions = start_times(mapping).groupby(asset.codes).nunique()
        if (occasions > 1).mean() < 0.03:
            yield Veto("asset", say("no asset would appear twice"))
    if (column := mapping.column("downtime")) and not column.says("seconds", "minutes", "duration"):
        steps = amounts.steps_of(column, mapping)
        if len(steps) >= ENOUGH and (steps > 0).mean() > 0.9:
            yield Veto("downtime", say("it keeps rising, as a ticket's number or a meter does"))
    codes = propose_codes(mapping)
    is_fault = fault_rows(mapping, codes)
    if amounts.outlasts_the_log(amounts.downtime_hours(mapping).where(is_fault), mapping):
        field = "downtime" if mapping.has("downtime") else "restored"
        yield Veto(field, say("most assets would be down for longer than the log lasts"))
    if not _names_other_work(mapping, codes) and have_like_texts(mapping, is_fault):
        field = "event" if mapping.has("event") else "breakdown"
        yield Veto(field, say("the rows that it leaves out tell of the same faults as the others"))


def _names_other_work(mapping: ColumnMapping, codes: list[Code]) -> bool:
    kind = mapping.column("event")
    return kind is not None and any(is_named_as_no_fault(code.code, kind) for code in codes)


def have_like_texts(mapping: ColumnMapping, is_fault: Flags, *, to_the_letter: bool = False) -> bool:
    """Whether the other rows use the faults' own texts, or else speak of faults as often as those do."""
    text = mapping.column("description") or mapping.column("mode")
    if text is None or text.distinct < FEWEST_TEXTS:
        return False
    faults, others = (text.codes[rows & (text.codes >= 0)] for rows in (is_fault, ~is_fault))
    if min(len(faults), len(others)) < FEWEST_TEXTS:
        return False
    samples = (own[:: len(own) // 300 + 1] for own in (faults, others))
    of_faults, of_others = (
        np.mean(["fault" in notions_of(text.values[at]) for at in own]) for own in samples
    )
    is_shared = min(np.isin(others, faults).mean(), np.isin(faults, others).mean()) > 0.8
    return bool(is_shared or (not to_the_letter and of_others > max(0.4, 0.9 * of_faults)))
