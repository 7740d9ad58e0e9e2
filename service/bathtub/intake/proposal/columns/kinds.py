"""Which columns say what kind of event a row is, and whether its order was carried out."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from bathtub.intake.proposal.columns.candidates import ColumnCandidate, ColumnMapping
from bathtub.intake.proposal.columns.evidence import WEIGHTS, Evidence, more, weigh
from bathtub.intake.proposal.columns.profile import ColumnProfile, TableProfile, answer_of, is_given
from bathtub.intake.proposal.columns.texts import share_of_parts
from bathtub.intake.rules.kinds import OWN_WORDS, code_key
from bathtub.intake.rules.statuses import BUILT_IN, status_reader
from bathtub.intake.text import fold
from bathtub.intake.vocabulary import header_words, value_words

Sense = Literal["fault", "planned", "other"]

MOST_CODES = 200
LONGEST_CODE = 30
# The commonest few values of a column of codes cover nearly all its rows.
COMMON_CODES = 25
LEAST_SHARE_OF_FAULTS = 0.05

_OF_FAULTS = ("corrective", "repair", "trade", "fault", "machine", "renewal")
_OF_PLANS = ("preventive", "upkeep")
_OF_STATES = {"fault", "machine", "running"}
_SURENESS = WEIGHTS["known_kind"]
_DENIED = {"preventive": "corrective", "corrective": "no_fault", "repair": "no_fault", "fault": "no_fault"}

built_in_status = status_reader({})


@lru_cache(10_000)
def notions_of(text: str) -> frozenset[str]:
    """With denials applied: "not planned" is corrective, and "no machine failure" no fault."""
    found, words = value_words().find(text), f" {fold(text)} "
    notions: set[str] = set()
    run = ""
    for own in found:
        run = f"{run} {own.words}" if run and f"{run} {own.words} " in words else ""
        notions |= {_DENIED.get(notion, notion) for notion in own.notions} if run else own.notions
        run = run or (f" {own.words}" if "not" in own.notions else "")
    return frozenset(notions)


@lru_cache(10_000)
def _run_together(code: str) -> frozenset[str]:
    """The notions of a code that is two known words with no space, such as PLANNEDWORK."""
    word = fold(code)
    for at in range(len(word) - 3, 2, -1) if word.isalpha() and len(word) <= LONGEST_CODE else ():
        ending = notions_of(word[at:]) or header_words().notions(word[at:])
        if notions_of(word[:at]) and ending:
            return notions_of(f"{word[:at]} {word[at:]}")
    return frozenset()


def sense_of(code: str, column: ColumnProfile) -> tuple[Sense | None, float]:
    """What a code's own words say, and how surely."""
    if column.shape == "flag":
        return ("planned" if bool(answer_of(code)) != column.says("fault") else "fault"), 1.0
    if (own := OWN_WORDS.get(code_key(code), "other")) != "other":
        return ("fault" if own in ("failure", "repair") else "planned"), 1.0
    notions = notions_of(code) or _run_together(code)
    # "Lubrication" is a kind of work, but in "lubrication fault" or under "Failure type" it is what failed.
    if "fault" in notions or column.says("fault"):
        notions -= {"care", "works"}
    if notions == {"upkeep"} and _leaves_faults_to_upkeep(column):
        return "fault", _SURENESS["upkeep"]
    if (notion := next((own for own in _SURENESS if own in notions), None)) is None:
        return None, 0.0
    return "fault" if notion in _OF_FAULTS else "planned" if notion in _OF_PLANS else "other", _SURENESS[
        notion
    ]


def names_its_kind(code: str, column: ColumnProfile) -> bool:
    """As "Inspection" and "Corrective" do. "Not stopped" and "Running" tell only of the machine."""
    notions = value_words().notions(code) or _run_together(code)
    return column.shape == "flag" or bool(usual_sense(code) or notions & (_SURENESS.keys() - _OF_STATES))


def _leaves_faults_to_upkeep(column: ColumnProfile) -> bool:
    """Beside "Production" or "Preventive", and no word for a fault, "Maintenance" is that word."""
    said = _said_in(column)
    is_spoken_for = said & {"corrective", "repair", "fault", "trade", "fault_code"}
    return not is_spoken_for and bool(said & {"operational", "waiting", "preventive"})


def _said_in(column: ColumnProfile) -> frozenset[str]:
    return frozenset().union(*map(notions_of, column.values[:COMMON_CODES]))


def usual_sense(code: str) -> int:
    """For an abbreviation: 1 if most plants use it for faults, -1 if for planned work."""
    notions = value_words().notions(code) | value_words().notions(code.lstrip("Zz").rstrip("0123456789 "))
    return ("fault_code" in notions) - ("planned_code" in notions)


def sets_faults_apart(column: ColumnProfile, _: TableProfile) -> bool:
    """Whether its faults have a code to themselves, so that a code which says nothing is something else.

    "Breakdown" is such a code. So is "Mechanical", where the others are neither trades, parts nor causes.
    """
    common = list(zip(column.values[:COMMON_CODES], column.counts / column.filled, strict=False))
    notions = [(notions_of(code), share) for code, share in common]
    is_cause = column.says("cause", "symptom", "fault")
    if sum(share for own, share in notions if "corrective" in own) > (0.1 if is_cause else 0.03):
        others = sum(share for code, share in common if sense_of(code, column)[0] in ("planned", "other"))
        return not is_cause or (others > 0.1 and not column.says("fault", "symptom"))
    trades = [share for own, share in notions if own & {"trade", "machine"}]
    return not is_cause and len(trades) == 1 and trades[0] > 0.1 and share_of_parts(column) < 0.3


def kind_columns(mapping: ColumnMapping) -> Iterator[ColumnCandidate]:
    for column in mapping.free():
        is_flag = column.shape == "flag" and column.says("preventive") and len(column.notions) < 4
        is_few = column.distinct <= MOST_CODES and column.counts[:COMMON_CODES].sum() > 0.9 * column.filled
        if is_flag or (column.is_label and is_few and column.length < 60):
            evidence = mapping.table.remembered(_by_values, column) + _by_header(column, mapping.table)
            is_fact = evidence.score < 1 and mapping.of_the_asset(column) > 0.9
            yield ColumnCandidate.of(column, evidence + more("event", keeps_to_the_asset=is_fact))


def _by_values(column: ColumnProfile, table: TableProfile) -> Evidence:
    """Known kinds of work, and above all both faults and others among them."""
    shares = {"fault": 0.0, "planned": 0.0, "other": 0.0}
    is_apart = table.remembered(sets_faults_apart, column)
    for code, share in zip(column.values, column.counts / table.rows, strict=True):
        sense, weight = sense_of(code, column)
        if sense is None and (usual := usual_sense(code)):
            sense, weight = "fault" if usual > 0 else "planned", _SURENESS["usual_code"]
        elif sense is None:
            sense, weight = "other", _SURENESS["beside_a_fault_code"] * is_apart
        shares[sense] += share * weight
    contrast = min(1.0, min(shares["fault"], shares["planned"] + shares["other"]) / LEAST_SHARE_OF_FAULTS)
    # Causes and symptoms are modes, unless they also tell faults from other stops.
    is_cause = column.says("cause", "symptom", "fault")
    return weigh(
        "event",
        column.notions,
        filled=column.fill,
        known_kinds=sum(shares.values()),
        faults_and_others=contrast,
        known_faults_and_others=contrast * sum(shares.values()),
        corrective_and_preventive=contrast * ({"corrective", "preventive"} <= _said_in(column)),
        log_values=math.log(column.distinct),
        too_many_values=column.distinct > max(column.filled / 2, 8),
        header_of_causes=is_cause,
        causes_that_are_all_faults=is_cause and contrast < 0.5,
    )


def _by_header(column: ColumnProfile, table: TableProfile) -> Evidence:
    if column.shape == "flag":
        return more("event", tick=1)
    return weigh(
        "kind_header",
        column.notions,
        usual_header=table.recognised("event", column),
        numbers=column.shape == "number",
        header_of_work_type=column.says("kind") and column.says("order", "work"),
    )


def flags(mapping: ColumnMapping) -> Iterator[ColumnCandidate]:
    """A tick on the rows that are breakdowns. One on every row, or on none, tells nothing apart."""
    table = mapping.table
    for column in mapping.free():
        is_named = column.says("fault") and len(column.notions - {"filler", "asset", "kind"}) < 2
        if column.shape == "flag" and (is_named or table.recognised("breakdown", column)):
            is_mixed = 0 < is_given(column, table).sum() < table.rows
            yield ColumnCandidate.of(column, weigh("breakdown", column.notions, tells_rows_apart=is_mixed))


@lru_cache(10_000)
def status_of(cell: str) -> str:
    """Cancelled, unfinished, finished, or "" if unknown."""
    return "cancelled" if "cancelled" in notions_of(cell) else built_in_status(cell) or _cut_short(cell)


def _cut_short(code: str) -> str:
    """A code such as CMPLT is the beginning, less some vowels, of words that all mean the same."""
    if not re.fullmatch("[A-Z]{4,6}", code):
        return ""
    letters = re.compile("[aeiou]*".join(code.lower()))
    meanings = {status for word, status in BUILT_IN.items() if letters.match(word)}
    return meanings.pop() if len(meanings) == 1 else ""


def status_columns(mapping: ColumnMapping) -> Iterator[ColumnCandidate]:
    for column in mapping.free():
        is_few = column.counts[:COMMON_CODES].sum() > 0.8 * column.filled
        if column.shape == "words" and is_few and not column.names_people:
            meanings = [status_of(cell) for cell in column.sample]
            # "Planned" may as well be a kind of work, but "closed" may not.
            are_statuses = column.says("status") or ("finished" in meanings and column.length < 40)
            evidence = weigh(
                "status",
                column.notions,
                usual_header=mapping.table.recognised("status", column),
                known_statuses=are_statuses * column.fill * sum(map(bool, meanings)) / len(meanings),
            )
            yield ColumnCandidate.of(column, evidence)
