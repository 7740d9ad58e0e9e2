"""Every word that is looked for in a plant's files, as one data file a language. `en.toml` explains the keys.

Nothing is read until it is asked for.
"""

import re
import tomllib
from functools import cache, reduce
from importlib.resources import files
from itertools import zip_longest
from typing import Any

# Where a list is best first, the languages stand in this order, ahead of the others.
_FIRST = ("en", "fr", "de", "es", "pt", "it", "nl")


@cache
def word_languages() -> tuple[str, ...]:
    names = (file.name for file in files(__package__).iterdir())
    codes = {name.removesuffix(".toml") for name in names if name.endswith(".toml")}
    return (*_FIRST, *sorted(codes.difference(_FIRST)))


def section_in(language: str, section: str) -> dict[str, Any]:
    """As one language's file has it; empty if it has no such section."""
    return reduce(lambda table, name: table.get(name, {}), section.split("."), _file(language))


@cache
def word_lists(section: str) -> dict[str, tuple[str, ...]]:
    """Each list of a section such as "released.statuses", in all the languages at once."""
    tables = [section_in(language, section) for language in word_languages()]
    keys = dict.fromkeys(key for table in tables for key in table)
    return {key: _best_first([table.get(key, "") for table in tables]) for key in keys}


@cache
def word_meanings(section: str) -> dict[str, str]:
    """For each entry of a section, the key of its list."""
    return {entry: key for key, entries in word_lists(section).items() for entry in entries}


@cache
def word_pattern(key: str) -> re.Pattern[str]:
    return re.compile("|".join(word_lists("released.patterns")[key]))


def _best_first(lists: list[str]) -> tuple[str, ...]:
    """A semicolon begins a lower rank, which comes after every language's higher one."""
    ranks = zip_longest(*(listed.split(";") for listed in lists), fillvalue="")
    entries = (" ".join(entry.split()) for rank in ranks for listed in rank for entry in listed.split(","))
    return tuple(filter(None, entries))


@cache
def _file(language: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{language}.toml").read_text(encoding="utf-8"))
