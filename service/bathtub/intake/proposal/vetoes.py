"""Results that no plant could have, each of which rules out the column that led to it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bathtub.base.messages import Message, say
from bathtub.intake.proposal.codes import fault_rows, propose_codes
from bathtub.intake.proposal.columns import amounts
from bathtub.intake.proposal.columns.candidates import ColumnMapping
from bathtub.intake.proposal.columns.kinds import names_its_kind
from bathtub.intake.proposal.columns.mappings import best_mappings
from bathtub.intake.proposal.columns.times import start_times
from bathtub.intake.values.parsed import Flags, Integers

MOST_VETOES = 4
# Fewer assets than this may well have failed once each, and fewer steps may all rise by chance.
ENOUGH = 20
FEWEST_TEXTS = 5
# True kinds of work gave from 0.2 to 0.77 of the overlap by chance, in eight public exports.
ALIKE = 0.8
DEALS = 5


def possible(mapping: ColumnMapping) -> ColumnMapping:
    """The best mapping that gives nothing impossible. What the user chose stands, as does an only asset."""
    given = {name: own.choices for name, own in mapping.chosen.items() if name not in mapping.ranked}
    for _ in range(MOST_VETOES if mapping.has("time") else 0):
        for field, reason in _vetoes(mapping):
            if (key := (field, mapping.chosen[field].choices)) not in mapping.vetoed and field not in given:
                mapping = replace(mapping, vetoed=mapping.vetoed | {key: reason})
                break
        else:
            break
        other = best_mappings(mapping.table, given, vetoed=mapping.vetoed)[0]
        if field != "asset" or _is_as_good_an_asset(other, mapping):
            mapping = other
        else:
            given["asset"] = key[1]
    return mapping


def _is_as_good_an_asset(other: ColumnMapping, vetoed: ColumnMapping) -> bool:
    """Units that came back once each are still the assets, and the site that they came from is none."""
    new, old = other.column("asset"), vetoed.column("asset")
    if not (new and old and other.has("time")) or other.chosen["asset"].score <= 0 or _each_asset_once(other):
        return False
    return new.says("asset", "location") or not old.says("asset", "location") or old.says("order")


def _vetoes(mapping: ColumnMapping) -> Iterator[tuple[str, Message]]:
    if _each_asset_once(mapping):
        yield "asset", say("no asset would appear twice")
    if (column := mapping.column("downtime")) and not column.says("seconds", "minutes", "duration"):
        steps = amounts.steps_of(column, mapping)
        if len(steps) >= ENOUGH and (steps > 0).mean() > 0.9:
            yield "downtime", say("it keeps rising, as a ticket's number or a meter does")
    codes = propose_codes(mapping)
    is_fault = fault_rows(mapping, codes)
    if amounts.outlasts_the_log(amounts.downtime_hours(mapping).where(is_fault), mapping):
        field = "downtime" if mapping.has("downtime") else "restored"
        yield field, say("most assets would be down for longer than the log lasts")
    is_by_end = mapping.has("restored") and not mapping.has("downtime")
    if is_by_end and amounts.downtime_hours(mapping).where(is_fault).mean() > amounts.A_MONTH:
        yield "restored", say("the average stop would last over a month")
    kind = mapping.column("event")
    is_named = kind is not None and any(names_its_kind(code.code, kind) for code in codes)
    if not is_named and have_like_texts(mapping, is_fault):
        field = "event" if kind else "breakdown"
        yield field, say("the rows that it leaves out tell of the same faults as the others")


def _each_asset_once(mapping: ColumnMapping) -> bool:
    asset = mapping.column("asset")
    if asset is None or asset.distinct < ENOUGH:
        return False
    return bool((start_times(mapping).groupby(asset.codes).nunique() > 1).mean() < 0.03)


def have_like_texts(mapping: ColumnMapping, is_fault: Flags) -> bool:
    """Whether the faults' texts share about as much with the other rows' as if rows were dealt at random."""
    text = mapping.column("description") or mapping.column("mode")
    if text is None or text.distinct < FEWEST_TEXTS:
        return False
    dealer = np.random.default_rng(0)
    sides = [dealer.permutation(text.codes[rows & (text.codes >= 0)])[:300] for rows in (is_fault, ~is_fault)]
    if min(map(len, sides)) < FEWEST_TEXTS:
        return False
    dealt = (np.split(dealer.permutation(np.concatenate(sides)), [len(sides[0])]) for _ in range(DEALS))
    chance = np.mean([_overlap(own, text.values) for own in dealt])
    return bool(_overlap(sides, text.values) > ALIKE * chance)


def _overlap(sides: list[Integers], texts: list[str]) -> float:
    """From 0 to 1, of how often each side uses each run of three letters, which any script has."""
    wholes = (" ".join(texts[at][:100] for at in side).casefold() for side in sides)
    one, other = (Counter(whole[at : at + 3] for at in range(len(whole))) for whole in wholes)
    size, other_size = one.total(), other.total()
    return sum(min(count / size, other[run] / other_size) for run, count in one.items())
