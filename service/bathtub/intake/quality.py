"""What became of every input row, and what the reader should doubt."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime

from bathtub.base.messages import Message, say
from bathtub.base.notices import Notice, gravest, verbatim


@dataclass(frozen=True)
class RowCounts:
    """Every row is in exactly one count. `ignored` is by the name of the rule."""

    events: int = 0
    assets: int = 0
    duplicates: int = 0
    ignored: dict[str, int] = field(default_factory=dict)
    rejected: int = 0
    parts: int = 0

    @property
    def ignored_rows(self) -> int:
        return sum(self.ignored.values())

    @property
    def rows(self) -> int:
        return self.events + self.assets + self.parts + self.duplicates + self.ignored_rows + self.rejected

    def __add__(self, other: "RowCounts") -> "RowCounts":
        return RowCounts(
            self.events + other.events,
            self.assets + other.assets,
            self.duplicates + other.duplicates,
            dict(sorted((Counter(self.ignored) + Counter(other.ignored)).items())),
            self.rejected + other.rejected,
            self.parts + other.parts,
        )


@dataclass(frozen=True)
class FileQuality:
    """One file name. An export that is overwritten each night has many `versions`, counted together."""

    name: str
    counts: RowCounts
    modified_at: datetime
    versions: int = 1
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Refusal:
    name: str
    fact: str
    remedy: str = ""

    @property
    def reason(self) -> str:
        return f"{self.fact} {self.remedy}".rstrip()

    @property
    def notice(self) -> Notice:
        fact = say(
            "The file {name} was refused, so its events are missing: {reason}",
            name=self.name,
            reason=self.fact,
        )
        return Notice(
            "file-refused", "grave", fact, verbatim(self.remedy) if self.remedy else None, self.name
        )


@dataclass(frozen=True)
class Tally:
    """A text, and how many rows have it."""

    text: str
    rows: int


@dataclass(frozen=True)
class DataQuality:
    """All stored logs as they stand after an ingest. `files` is newest first; tallies are commonest first.

    `guesses` are rules that `bathtub init` proposed and nobody has confirmed. `warnings` call for action.
    `notes` only say how the logs were read. The grave warnings say that the whole reading is implausible.
    """

    total: RowCounts = field(default_factory=RowCounts)
    files: tuple[FileQuality, ...] = ()
    refused: tuple[Refusal, ...] = ()
    waiting: tuple[str, ...] = ()
    withdrawn: tuple[str, ...] = ()
    reject_reasons: tuple[Tally, ...] = ()
    unmatched_rows: int = 0
    unmatched_text: tuple[Tally, ...] = ()
    guesses: tuple[Message, ...] = ()
    warnings: tuple[Notice, ...] = ()
    notes: tuple[Message, ...] = ()

    @property
    def doubts(self) -> int:
        return len(gravest(self.warnings))

    @property
    def alarms(self) -> tuple[Notice, ...]:
        """The doubts that leave nothing to report."""
        return tuple(each for each in gravest(self.warnings) if each.code == "no-fault")
