from collections import defaultdict
from typing import get_args

import pytest

from bathtub.base.words import section_in
from bathtub.intake.parts.lexicon import spellings_in, tokens
from bathtub.settings.sources import Language


def lists_of(language):
    data = section_in(language, "parts")
    return data["words"] | data["nouns"]


@pytest.mark.parametrize("language", get_args(Language))
def test_every_language_has_every_list_and_gives_a_spelling_one_meaning(language):
    lists = lists_of(language)
    assert lists.keys() == lists_of("en").keys()
    meanings = defaultdict(set)
    for key, listed in lists.items():
        for spellings in spellings_in(listed):
            for spelling in spellings:
                meanings[tuple(tokens(spelling))].add((key, spellings[0]))
    # A word for "destroyed" may also be a noun: its place tells which.
    clashes = [
        found for found in meanings.values() if len([key for key, _ in found if key != "destroyed"]) > 1
    ]
    assert clashes == []
