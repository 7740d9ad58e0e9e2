"""Whether an order was carried out, from its status."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

from bathtub.base.words import word_lists
from bathtub.intake.text import fold

_UNSPACED = re.compile("[\u3040-\u9fff\uac00-\ud7a3]")
_CAN_NOT = re.compile(r"\bcan(?:not| not| t)\b")
_BETWEEN_STATUSES = re.compile(r"[,;|]")


def _key(text: str) -> str:
    """Chinese and Korean join their words, so each of their characters is taken as one."""
    return " ".join(_UNSPACED.sub(r" \g<0> ", unicodedata.normalize("NFC", fold(text))).split())


def _any_of(phrases: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(filter(None, phrases), key=len, reverse=True)))


_LISTS = word_lists("released.statuses")
BUILT_IN = {
    _key(phrase): status for status in ("cancelled", "finished", "unfinished") for phrase in _LISTS[status]
}
_DENIAL = _any_of(map(_key, _LISTS["denying"]))


def status_reader(own: Mapping[str, str]) -> Callable[[str], str]:
    """Reads a cell such as "REL CNF PRT" as cancelled, finished, unfinished, or "" if no word is known."""
    known = BUILT_IN | {_key(phrase): status for phrase, status in own.items()}
    words = _any_of(known)
    pattern = re.compile(rf"\b(?:({_DENIAL}) (?:yet |be |been |encore )?)?({words})\b")

    def meanings(text: str) -> Iterable[str]:
        if text in known:
            return [known[text]]
        found = pattern.findall(_CAN_NOT.sub("not", text))
        return [
            "unfinished" if denial else known[phrase]
            for denial, phrase in found
            if not (denial and known[phrase] == "cancelled")
        ]

    def read(cell: str) -> str:
        if (whole := _key(cell)) in known:
            return known[whole]
        found = {meaning for text in _BETWEEN_STATUSES.split(cell) for meaning in meanings(_key(text))}
        return next((status for status in ("cancelled", "finished", "unfinished") if status in found), "")

    return read
