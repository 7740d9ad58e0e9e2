"""One language's words for maintenance work, and a text as a row of them."""

import re
from collections.abc import Iterator, Mapping
from enum import IntEnum, StrEnum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from bathtub.base.words import section_in
from bathtub.intake.parts.misspellings import LONGEST_WORD, Speller
from bathtub.intake.text import plain

# The part is named early. The rest of a long text is a diary.
LONGEST_TEXT = 400
MOST_REMEMBERED = 50_000
SHORTEST_NOUN = 4

_TOKEN = re.compile(r"\d[\d.,]* bar\b|\d+(?:[/.,]\d+)+\w*|\d+[\"'%]|[^\W_]+|[,;:()&+#@|!?\n]|\s-+\s|\.(?=\s)")
_NUMBERED = re.compile(r"([a-z]+)(\d{1,2})")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Role(StrEnum):
    """What a word does in a text. `base/words/en.toml` explains each."""

    NOUN = auto()
    QUALIFIER = auto()
    UNKNOWN = auto()
    SIDE = auto()
    NUMBERING = auto()
    NUMBER = auto()
    MEASURE = auto()
    CODE = auto()
    FILLER = auto()
    LINK = auto()
    REPLACE = auto()
    NEW = auto()
    REPAIR = auto()
    TEND = auto()
    STATE = auto()
    DESTROYED = auto()
    DENIAL = auto()
    CONDITION = auto()
    PLACE = auto()
    AND = auto()
    COMMA = auto()
    STOP = auto()
    OTHER = auto()


class Size(IntEnum):
    """The kinds of noun. Of two things that a text names, the lesser is the likelier to be worked on."""

    PIECE = auto()
    UNIT = auto()
    GENERIC = auto()
    ASSEMBLY = auto()
    FLUID = auto()
    CONTENT = auto()
    MACHINE = auto()


class Term(NamedTuple):
    role: Role
    name: str = ""
    size: Size = Size.UNIT
    prefix: str = ""
    """How it is spelt, where it begins a compound word."""
    is_plural: bool = False


_SIGNS = {",": Role.COMMA, "&": Role.AND, "+": Role.AND, "#": Role.NUMBERING, "@": Role.PLACE}
_VERBAL = (Role.REPLACE, Role.NEW, Role.REPAIR, Role.TEND, Role.STATE, Role.DESTROYED, Role.SIDE)
_MEANINGFUL = (Role.NOUN, Role.QUALIFIER, *_VERBAL)


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(plain(text[:LONGEST_TEXT]))


class PartsLexicon:
    """`nouns` are a plant's own names for parts, which outrank the language's meaning of those words."""

    def __init__(self, language: str, nouns: tuple[str, ...]) -> None:
        data = section_in(language, "parts")
        self.head_first: bool = data["head"] == "first"
        self.compounds: bool = data["compounds"]
        self._plurals, self._inflections = _endings(data["plurals"]), _endings(data["inflections"])
        self._not_nouns = tuple(data["not_nouns"].split())
        self._terms = dict(_entries(language)) | {tuple(tokens(n)): Term(Role.NOUN, n) for n in nouns}
        self.sides = [term.name for term in self._terms.values() if term.role is Role.SIDE]
        self._words = {word for words in self._terms for word in words}
        self._single = {words[0]: term for words, term in self._terms.items() if len(words) == 1}
        # Without its accent "grillé" is "grille". After a noun it is the state.
        self._states = {
            word: Term(Role.DESTROYED, name)
            for name, *_ in spellings_in(data["words"]["destroyed"])
            if (word := plain(name)) in self._single and self._single[word].role is Role.NOUN
        }
        self._longest: dict[str, int] = {}
        for words in sorted(self._terms, key=len):
            self._longest[words[0]] = len(words)
        self._speller = Speller(word for word, term in self._single.items() if term.role in _MEANINGFUL)
        self._read: dict[str, tuple[str, tuple[Term, ...]]] = {}

    def known(self, words: list[str]) -> int:
        """How many letters of the text are in this language's words, as spelt."""
        return sum(len(word) for word in words if word in self._words or self._stem(word))

    def terms(self, words: list[str]) -> tuple[Term, ...]:
        """The longest entry at each place."""
        read = [self._read.get(word) or self._remember(word) for word in words]
        stems = tuple(stem for stem, _ in read)
        terms: list[Term] = []
        at = 0
        while at < len(read):
            for length in range(min(self._longest.get(stems[at], 1), len(read) - at), 1, -1):
                if term := self._terms.get(stems[at : at + length]):
                    terms.append(term)
                    at += length
                    break
            else:
                is_state = stems[at] in self._states and terms and terms[-1].role is Role.NOUN
                terms += (self._states[stems[at]],) if is_state else read[at][1]
                at += 1
            if terms[-1].role is Role.NOUN and words[at - 1] == f"{stems[at - 1]}s":
                terms[-1] = terms[-1]._replace(is_plural=True)
        return tuple(terms)

    def _remember(self, word: str) -> tuple[str, tuple[Term, ...]]:
        if len(self._read) > MOST_REMEMBERED:
            self._read.clear()
        self._read[word] = read = self._word(word)
        return read

    def _word(self, word: str) -> tuple[str, tuple[Term, ...]]:
        if word not in self._single and not word.isalpha():
            return word, self._sign(word)
        stem = word if word in self._words else self._stem(word)
        for first, last in () if stem else self._halves(word):
            is_a_name = Role.SIDE in (first.role, last.role) and not self.compounds  # "Northgate"
            if first.role in _MEANINGFUL and last.role in _MEANINGFUL and not is_a_name:
                return word, (first, last)
        stem = stem or self._respelt(word)
        if term := self._single.get(stem) or self._single.get(self._stem(stem)):
            return stem, (term,)
        if self.compounds and (halves := self._half_known(word)):
            return word, halves
        if len(word) < SHORTEST_NOUN:
            return stem or word, (Term(Role.CODE, word),)
        return stem or word, (Term(Role.OTHER if word.endswith(self._not_nouns) else Role.UNKNOWN, word),)

    def _sign(self, word: str) -> tuple[Term, ...]:
        if word.isdecimal() and len(word) <= 2:
            return (Term(Role.NUMBER, str(int(word))),)
        if not word[0].isalnum():
            return (Term(_SIGNS.get(word, Role.STOP)),)
        found = _NUMBERED.fullmatch(word)
        if found and (term := self._single.get(found[1])) and term.role is Role.NUMBERING:
            return term, Term(Role.NUMBER, str(int(found[2])))
        return (Term(Role.CODE),)

    def _stem(self, word: str) -> str:
        for endings, roles in ((self._plurals, None), (self._inflections, _VERBAL)):
            for ending, base in endings:
                if word.endswith(ending) and len(stem := word.removesuffix(ending) + base) > 2:
                    term = self._single.get(stem)
                    if (term and term.role in roles) if roles else stem in self._words:
                        return stem
        return ""

    def _respelt(self, word: str) -> str:
        """An ending that is not a noun's keeps "pumping" from being taken for a misspelt noun."""
        singulars = [word.removesuffix(end) + base for end, base in self._plurals if word.endswith(end)]
        verbs = [word.removesuffix(end) + base for end, base in self._inflections if word.endswith(end)]
        for form in (word, *singulars, *verbs):
            if meant := self._speller.meant(form):
                doubtful = form in verbs or (word.endswith(self._not_nouns) and word[-2:] != meant[-2:])
                if not doubtful or self._single[meant].role in _VERBAL:
                    return meant
        return ""

    def _halves(self, word: str) -> Iterator[tuple[Term, Term]]:
        """Each way to split a compound, or two words run together, from that with the longest end."""
        for at in range(2 if self.compounds else 3, min(len(word) - 2, LONGEST_WORD)):
            start, end = word[:at], word[at:]
            # German drops the "e" of "Bremse" in "Bremsscheibe".
            forms = (start, self._stem(start), f"{start}e" if self.compounds else "")
            first = next((self._single[form] for form in forms if form in self._single), None)
            first = first if first and first.role in _MEANINGFUL else Term(Role.UNKNOWN, start)
            last = self._single.get(end) or self._single.get(self._stem(end)) or Term(Role.UNKNOWN, end)
            yield first._replace(prefix=first.name if plain(first.name) == start else start), last

    def _half_known(self, word: str) -> tuple[Term, ...]:
        """A compound with a known end, or else some unknown part of a known unit."""
        halves = [pair for pair in self._halves(word) if len(pair[0].prefix) > 2]
        shortest = SHORTEST_NOUN + word.endswith(self._not_nouns)
        for first, last in halves:
            if last.role in (*_MEANINGFUL, Role.OTHER) and len(last.name) >= shortest:
                return () if last.role is Role.SIDE else (first, last)
        owned = [pair for pair in halves if pair[0].role is Role.NOUN and pair[0].size is not Size.PIECE]
        return next((pair for pair in owned if len(pair[1].name) >= SHORTEST_NOUN), ())


@lru_cache(maxsize=32)
def lexicon_of(language: str, *nouns: str) -> PartsLexicon:
    return PartsLexicon(language, nouns)


@cache
def _entries(language: str) -> Mapping[tuple[str, ...], Term]:
    data = section_in(language, "parts")
    lists = [(Role(role), Size.UNIT, listed) for role, listed in data["words"].items()]
    lists += [(Role.NOUN, Size[size.upper()], listed) for size, listed in data["nouns"].items()]
    return {
        tuple(tokens(written)): Term(role, spellings[0], size)
        for role, size, listed in lists
        for spellings in spellings_in(listed)
        for spelling in spellings
        for written in (spelling, spelling.translate(_UMLAUTS))
    }


def spellings_in(listed: str) -> Iterator[list[str]]:
    """Entries are parted by commas, and the spellings of one by "="."""
    return (" ".join(entry.split()).split("=") for entry in listed.split(",") if entry.strip())


def _endings(listed: str) -> list[tuple[str, str]]:
    return [(ending, base) for ending, _, base in (rule.partition(">") for rule in listed.split())]
