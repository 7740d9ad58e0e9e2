"""Which one of a machine's like-named parts a text means: the hydraulic sensor, or the gearbox's."""

from itertools import dropwhile, takewhile
from typing import NamedTuple

from bathtub.intake.parts.catalogue import Catalogue
from bathtub.intake.parts.items import NAMING, is_a_part
from bathtub.intake.parts.lexicon import Role, Size, Term, tokens

_LEADS_TO_A_PLACE = (Role.PLACE, Role.LINK)


class Identity(NamedTuple):
    """What a text says of a part beyond its name: the words that qualify it, and its side or number."""

    words: frozenset[str] = frozenset()
    slots: frozenset[str] = frozenset()

    def contradicts(self, other: "Identity") -> bool:
        """To say more, or less, is no contradiction: "engine sensor" may be the "engine oil sensor"."""
        return any(not (own <= theirs or theirs <= own) for own, theirs in zip(self, other, strict=True))

    def after(self, earlier: "Identity") -> "Identity":
        """What a text leaves unsaid is as it was."""
        return Identity(self.words or earlier.words, self.slots or earlier.slots)

    def __str__(self) -> str:
        return " ".join([*sorted(self.slots), *sorted(self.words)])


def identity_of(catalogue: Catalogue, component: str, text: str, machine: str) -> Identity:
    language, jobs = catalogue.reader.jobs(text, machine)
    lexicon = catalogue.reader.lexicons[language]
    own = [job for job in jobs if component in dict(catalogue.work_of(language, [job]).positions)]
    if len(own) != 1:
        return Identity()
    (job,) = own
    named = {term.name for name in (component, machine) for term in lexicon.terms(tokens(name))}
    words = {term.name for term in job.item.words[1:] if _qualifies(term)} - named
    if not words and not lexicon.head_first:
        rest = dropwhile(lambda term: term.role not in _LEADS_TO_A_PLACE, lexicon.terms(tokens(text)))
        place = takewhile(lambda term: term.role in (*NAMING, *_LEADS_TO_A_PLACE, Role.FILLER), rest)
        words = {term.name for term in place if is_a_part(term)} - named - {job.item.words[0].name}
    return Identity(frozenset(words), frozenset(word for slot in job.slots for word in slot.split()))


def _qualifies(term: Term) -> bool:
    """An unknown word is as likely to be a maker's name or a slip."""
    return term.role is Role.QUALIFIER or (term.role is Role.NOUN and term.size is not Size.MACHINE)
