"""Tell from their texts which orders are the same job, and what a text says of how often it is done."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from bathtub.base.words import word_lists
from bathtub.history.instants import Array

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
GAP = "…"
"""Stands in a task's name for what changes from one order to the next."""

_ADVERBS = {"daily": 1.0, "weekly": 7.0, "fortnightly": 14.0}
_ADVERBS |= {name: months * DAYS_IN["month"] for name, months in (("monthly", 1), ("quarterly", 3))}
_ADVERBS |= {"half_yearly": DAYS_IN["year"] / 2, "yearly": DAYS_IN["year"]}
_WORD = re.compile(r"\d+|[^\W\d_]+")
_DATE = re.compile(r"\b\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b|\b\d\d?/20\d\d\b|\b20\d\d-\d\d\b")
_YEAR = re.compile(r"20[1-4]\d")


def words_of(text: str) -> str:
    """Case, accents and punctuation do not count, and "500h" is "500 h"."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_WORD.findall(text.casefold()))


def job_keys(descriptions: Iterable[str], assets: Iterable[str]) -> list[str]:
    """Equal for the same job, on any asset, whatever dates and asset numbers are written into it."""
    undated, named = cache(_undated), cache(words_of)
    return [
        f" {undated(text)} ".replace(f" {named(asset)} ", " ", 1).strip()
        for text, asset in zip(descriptions, assets, strict=True)
    ]


def _undated(text: str) -> str:
    words = words_of(_DATE.sub(" ", text)).split()
    months = [at for at, word in enumerate(words) if word in _listed("months")]
    dates = {*months, *(at + 1 for at in months if _YEAR.fullmatch("".join(words[at + 1 : at + 2])))}
    return " ".join(word for at, word in enumerate(words) if at not in dates)


def without_numbers(key: str) -> str:
    """What is left when a meter's reading or a week's number goes too. The 6 of "6 months" stays."""
    return " ".join(_running_number().sub(" ", key).split())


def interval_in(key: str) -> float | None:
    """In days: "3 mo PM" and "quarterly check" are both 91.3. None if it names no interval, or several."""
    said = set()
    for found in _interval().finditer(key):
        number, name = found["number"] or found["spelt"], _meanings()[found["word"]]
        times = int(number) if found["number"] else _meanings()[number] if number else None
        if times or name in _ADVERBS:
            said.add(float(times or 1) * (_ADVERBS | DAYS_IN)[name])
    return said.pop() if len(said) == 1 else None


def is_required_by_law(key: str) -> bool:
    return any(f" {words} " in f" {key} " for words in _listed("statutory"))


def matcher(phrases: Iterable[str]) -> re.Pattern[str]:
    """Finds any of them, as whole words, in the `words_of` a text. A * stands for any words."""
    pieces = ([words for piece in phrase.split("*") if (words := words_of(piece))] for phrase in phrases)
    return re.compile(
        "|".join(rf"(?<!\S){' (?:.* )?'.join(each)}(?!\S)" for each in pieces if each) or "(?!)"
    )


def without_asset(text: str, asset: str) -> str:
    return re.sub(rf"(?<!\w){re.escape(asset)}(?!\w)", GAP, text, count=1, flags=re.IGNORECASE)


def usual_text(texts: Array) -> str:
    """The commonest of the latest texts. If none repeats, the last without the words that keep changing."""
    latest = [" ".join(text.split()) for text in texts.tolist()[:-9:-1]]
    usual = max(latest, key=latest.count)
    if latest.count(usual) > 1 and 2 * latest.count(usual) >= len(latest):
        return usual
    seen = [set(text.casefold().split()) for text in latest]
    kept = [w if 2 * sum(w.casefold() in own for own in seen) > len(seen) else GAP for w in usual.split()]
    return re.sub(f"{GAP}( {GAP})+", GAP, " ".join(kept)) if 2 * kept.count(GAP) <= len(kept) else usual


@cache
def _listed(name: str) -> frozenset[str]:
    return frozenset(map(words_of, word_lists("tasks")[name]))


@cache
def _meanings() -> dict[str, str]:
    names = (*DAYS_IN, *_ADVERBS, "2", "3", "4", "6")
    return {word: name for name in names for word in _listed(name)}


def _any_of(names: Iterable[str]) -> str:
    return "|".join(sorted({word for name in names for word in _listed(name)}, key=lambda w: (-len(w), w)))


@cache
def _interval() -> re.Pattern[str]:
    number = rf"(?:(?P<number>[1-9]\d?\d?) |(?P<spelt>{_any_of('2346')}) )?"
    return re.compile(rf"\b{number}(?P<word>{_any_of([*DAYS_IN, *_ADVERBS])})\b")


@cache
def _running_number() -> re.Pattern[str]:
    return re.compile(rf"\b\d+\b(?! (?:{_any_of([*DAYS_IN, *_ADVERBS])})\b)")
