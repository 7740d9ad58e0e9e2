"""The settings as they would be with a form's answers, and what one source's files then come to."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from bathtub.base.messages import Message, say
from bathtub.base.text import shorten
from bathtub.base.toml.edits import Edit, Put
from bathtub.intake.rules.rows import LONGEST_NAME
from bathtub.settings.sources import Source
from bathtub.web.forms import FormRefused
from bathtub.web.setup.guess_marks import without_marks
from bathtub.web.setup.settings_file import SettingsFile
from bathtub.web.setup.workbench import SourceReading, Workbench

Answers = Mapping[str, str]
Options = Mapping[str, Message | str]


@dataclass(frozen=True)
class Draft:
    """Nothing is written until `file` is saved."""

    file: SettingsFile
    number: int
    bench: Workbench

    @property
    def source(self) -> Source:
        return self.file.plant.settings.source[self.number]

    @cached_property
    def reading(self) -> SourceReading:
        return self.bench.read(self.file.plant, self.number)

    @cached_property
    def others(self) -> list["Draft"]:
        """The same settings, for each other source."""
        numbers = range(len(self.file.plant.settings.source))
        return [replace(self, number=number) for number in numbers if number != self.number]

    def put(self, *keys: str | int, value: object) -> Put:
        """An edit to this source."""
        return Put(("source", self.number, *keys), value)

    def with_edits(self, edits: Iterable[Edit]) -> "Draft":
        listed = list(edits)
        return replace(self, file=self.file.with_edits(listed)) if listed else self

    def guessing(self, *guesses: str) -> "Draft":
        return self._with_guesses(list(dict.fromkeys([*self.source.guesses, *guesses])))

    def confirming(self, guesses: Sequence[str]) -> "Draft":
        file = replace(self.file, text=without_marks(self.file.text, self.number, guesses))
        left = [guess for guess in self.source.guesses if guess not in guesses]
        return replace(self, file=file)._with_guesses(left)

    def _with_guesses(self, guesses: Sequence[str]) -> "Draft":
        is_same = tuple(guesses) == self.source.guesses
        return self if is_same else self.with_edits([self.put("guesses", value=guesses)])


@dataclass(frozen=True)
class Choice:
    """A list to pick from. `name` is its field in the form, and `value` what the settings now say."""

    name: str
    label: Message | str
    value: str
    options: Options
    rows: int | None = None
    samples: tuple[str, ...] = ()

    def picked(self, answers: Answers) -> Iterator[str]:
        """The answer, if it differs from the settings."""
        answer = answers.get(self.name, self.value)
        if answer != self.value:
            if answer not in self.options:
                raise FormRefused(400, say("This form could not be read."))
            yield answer


def typed_name(answers: Answers, field: str, present: str) -> str:
    """A name as it was typed, or `present` if that was left alone or blank."""
    name = " ".join(answers.get(field, "").split())
    return present if name in ("", " ".join(present.split())) else checked_name(name)


def checked_name(name: str) -> str:
    if len(name) > LONGEST_NAME or "|" in name:
        raise FormRefused(
            400, say('A name may have at most {count} characters, and no "|".', count=LONGEST_NAME)
        )
    return name


def listed_words(typed: str) -> list[str]:
    words = (" ".join(word.split()) for word in typed.replace("\n", ",").split(","))
    return list(dict.fromkeys(filter(None, words)))


def commonest(texts: pd.Series, count: int = 3) -> tuple[str, ...]:
    return tuple(shorten(text, 70) for text in texts[texts != ""].value_counts().index[:count])
