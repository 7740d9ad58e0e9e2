import hashlib
import json
from typing import get_args

import pytest

from bathtub.base.words import section_in, word_languages, word_lists
from bathtub.settings.sources import Language

EVERY_LANGUAGE_HAS = {
    "headers": "asset place id name class part order work kind description action cause symptom fault "
    "cancelled date time start end raised planned actual installed retired criticality downtime duration "
    "cost labour meter person unrelated rate",
    "values": "corrective preventive upkeep care works operational waiting spares no_fault trade fault "
    "repair renewal cancelled external",
    "units": "minute hour day",
    "names": "vague",
}


@pytest.mark.parametrize("language", word_languages())
def test_every_language_has_the_lists_that_a_log_needs(language):
    for section, keys in EVERY_LANGUAGE_HAS.items():
        assert set(keys.split()) - section_in(language, section).keys() == set()
    assert bool(section_in(language, "parts")) == (language in get_args(Language))


def lists_of(table, path=()):
    for key, value in table.items():
        yield from lists_of(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]


@pytest.mark.parametrize("language", word_languages())
def test_a_language_uses_only_the_keys_that_the_english_file_explains(language):
    for section in (*EVERY_LANGUAGE_HAS, "released", "lives"):
        own = dict(lists_of(section_in(language, section)))
        assert own.keys() <= dict(lists_of(section_in("en", section))).keys()
        assert all(entry.strip("* \n") for listed in own.values() for entry in listed.split(","))


def test_a_lower_rank_comes_after_every_languages_higher_one():
    headers = word_lists("released.headers")["description"]
    assert headers.index("Short text") < headers.index("Kurztext") < headers.index("Remarks")


def test_what_a_run_reads_with_no_mapping_is_as_released():
    """A change here changes the events that an existing plant.toml reads."""
    names = sorted(section_in("en", "released"))
    text = json.dumps([word_lists(f"released.{name}") for name in names], sort_keys=True)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "ca5d380a76753021"
