"""The component that a part is, from its name in the stores."""

import re
from collections.abc import Callable
from itertools import takewhile

import pandas as pd

from bathtub.intake.parts.catalogue import Catalogue
from bathtub.intake.parts.items import Item, item_of
from bathtub.intake.parts.languages import languages_of
from bathtub.intake.parts.lexicon import PartsLexicon, Role, Size, tokens
from bathtub.intake.rules.phrases import Phrases
from bathtub.intake.vocabulary import table_words
from bathtub.settings.sources import Source

# Of a score of parts or more, one that is on more than this share of the lines is sundries or labour.
MOST_OFTEN = 0.05

_MAKER_OR_CODE = re.compile(r"^[^;,]*: |\S*\d[^\s;,]*")


def part_namer(drawn: pd.Series, names: pd.Series, sources: list[Source]) -> Callable[[str], str]:
    """By the logs' own name for it, where they have one. A consumable, or an unknown thing, is ""."""
    own = [source for source in sources if source.holds == "parts"]
    lists = {"|": [word for each in own for word in each.words.ignore]}
    stated = Phrases(lists | {name: words or (name,) for e in own for name, words in e.components.items()})
    languages = [code for each in own for code in each.languages] or languages_of(names)
    listed = {name: words for each in sources for name, words in each.components.items()}
    catalogue, shares = Catalogue(listed, languages), drawn.value_counts(normalize=True)

    def name(text: str) -> str:
        if found := stated.first(text):
            return found.strip("|")
        if not languages:
            is_sundry = _is_consumable(text) or (len(shares) > 20 and shares.get(text, 0) > MOST_OFTEN)
            return "" if is_sundry else text[:100].replace("|", " ")
        # The first clause that names anything says what it is. The rest say what it is for.
        for clause in re.split(r"[;,(]", _MAKER_OR_CODE.sub(" ", text)):
            items = [_item(clause, lexicon) for lexicon in catalogue.reader.lexicons.values()]
            item = max(items, key=lambda item: (bool(item.words), not item.stranger))
            if item.words or len(item.stranger) > 3:
                is_whole = item.size is Size.PIECE or not (item.stranger or item.size is Size.GENERIC)
                if not (item.is_part and is_whole) or _is_consumable(item.words[0].name):
                    return ""
                known = catalogue.listed(list(catalogue.reader.lexicons)[items.index(item)], item)
                return known or item.words[0].name
        return ""

    return name


def _item(clause: str, lexicon: PartsLexicon) -> Item:
    terms = takewhile(lambda term: term.role not in (Role.PLACE, Role.STOP), lexicon.terms(tokens(clause)))
    return item_of(list(terms), lexicon)


def _is_consumable(name: str) -> bool:
    return "consumable" in table_words().notions(name)
