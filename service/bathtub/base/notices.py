"""Anything that the reader is warned of. Code tells notices apart by their fields, never by their words."""

from dataclasses import dataclass
from typing import Literal

from bathtub.base.messages import Message, in_turn

Severity = Literal["grave", "warning", "note"]


@dataclass(frozen=True)
class Notice:
    """`code` names the kind, in kebab case, and never changes. `subject` is the file or family meant.

    A `grave` notice puts all the results in doubt, a `warning` some of them, and a `note` none.
    """

    code: str
    severity: Severity
    fact: Message
    remedy: Message | None = None
    subject: str = ""

    @property
    def message(self) -> Message:
        return in_turn(self.fact, self.remedy) if self.remedy else self.fact

    def __str__(self) -> str:
        return str(self.message)
