"""One spelling for each machine, part and class, however the files spell them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

import pandas as pd

from bathtub.intake.text import per_value, plain

_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([,.'\s])\d{3})(?:\1\d{3})*")


def name_key(name: str) -> str:
    return " ".join(plain(name).split()).removesuffix(".")


def without_zeros(key: str) -> str:
    """A number as a spreadsheet would leave it."""
    return (key.lstrip("0") or "0") if key.startswith("0") and key.isdigit() else key


def bare_number(key: str) -> str:
    return re.sub(r"\D", "", key) if _GROUPED.fullmatch(key) else without_zeros(key)


def asset_key(lists: Iterable[Iterable[str]]) -> Callable[[str], str]:
    """Leading zeros and grouped digits do not tell machines apart, unless one list has a number both ways."""
    apart: set[str] = set()
    for names in lists:
        keys = {name_key(name) for name in names if name[:1].isdigit()}
        forms = pd.Series([bare_number(key) for key in keys], dtype=object)
        apart.update(forms[forms.duplicated()])

    def key(name: str) -> str:
        short = bare_number(whole := name_key(name))
        return whole if short in apart else short

    return key


def spellings(names: pd.Series, key: Callable[[str], str], preferred: Iterable[str] = ()) -> dict[str, str]:
    """For each name that must change: the preferred spelling, or that with its zeros, or the commonest."""
    counts = names.value_counts().to_dict()
    first = set(preferred)
    groups = defaultdict(list)
    for name in counts.keys() | first:
        groups[key(name)].append(name)

    def merit(name: str) -> tuple[bool, int, int, str]:
        return name not in first, -len(name) * name.isdigit(), -counts.get(name, 0), name

    ranked = [sorted(group, key=merit) for group in groups.values() if len(group) > 1]
    return {name: best for best, *others in ranked for name in others}


def respelt(names: pd.Series, changes: dict[str, str]) -> pd.Series:
    return per_value(names, lambda name: changes.get(name, name)) if changes else names
