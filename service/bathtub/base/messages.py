"""Sentences that keep their figures apart from their words, so that a report can translate them."""

import math
from dataclasses import dataclass, field
from typing import Literal

CALENDAR_CLOCK = "hours"

Kind = Literal["number", "percent", "age", "money"]


@dataclass(frozen=True)
class Quantity:
    """A figure in a sentence. `unit` is the clock of an age, or the currency of money."""

    value: float
    kind: Kind = "number"
    unit: str = ""

    def __str__(self) -> str:
        if self.kind == "percent":
            return f"{_digits(100 * self.value, 2)}%"
        figure = _digits(self.value, 2 if self.kind == "money" else 3)
        return f"{figure} {self.unit.replace('_', ' ')}".rstrip()


@dataclass(frozen=True)
class Message:
    """An English template, which is also its key in the gettext catalogues, and its values."""

    template: str
    values: dict[str, "int | str | Quantity | Message"] = field(default_factory=dict)

    def __str__(self) -> str:
        shown = {
            name: f"{value:,}" if isinstance(value, int) else value for name, value in self.values.items()
        }
        return self.template.format_map(shown)


def say(template: str, /, **values: "int | str | Quantity | Message") -> Message:
    """Make a message. The template must be a literal: the catalogues are extracted from these calls."""
    return Message(template, values)


def plural(one: str, many: str, count: int, /, **values: "int | str | Quantity | Message") -> Message:
    """A message whose wording depends on `{count}`. A catalogue gives each form of its language."""
    return Message(one if count == 1 else many, {"count": int(count), **values})


def in_turn(first: Message, *rest: Message) -> Message:
    """Several sentences as one message."""
    return say("{sentence} {another}", sentence=first, another=in_turn(*rest)) if rest else first


def significant(value: float, digits: int) -> float:
    """Round to so many significant digits."""
    return float(f"{value:.{digits}g}")


def _digits(value: float, digits: int) -> str:
    if value == 0 or not math.isfinite(value) or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{significant(value, digits):,.10f}".rstrip("0").rstrip(".")
