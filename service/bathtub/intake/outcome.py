"""What one ingest did, and how to say so on a terminal."""

from dataclasses import astuple, dataclass, field
from typing import Literal

from bathtub.base.messages import Message
from bathtub.base.notices import Notice, gravest, lesser
from bathtub.intake.quality import DataQuality, RowCounts

FILES_SHOWN = 5
NOTES_SHOWN = 10


@dataclass(frozen=True)
class FileOutcome:
    """The file's rows against what was stored before. An `unchanged` file was not parsed again."""

    name: str
    state: Literal["read", "unchanged", "withdrawn"]
    new: int = 0
    changed: int = 0
    known: int = 0
    ignored: int = 0
    rejected: int = 0

    def __str__(self) -> str:
        if self.state == "withdrawn":
            return f"{self.name}: withdrawn"
        return (
            f"{self.name}: {self.new:,} new, {self.changed:,} changed, {self.known:,} known, "
            f"{self.ignored:,} ignored, {self.rejected:,} rejected"
        )


@dataclass(frozen=True)
class IngestOutcome:
    """`preview` shows, after a dry run, how rows were read."""

    files: tuple[FileOutcome, ...] = ()
    waiting: tuple[str, ...] = ()
    quality: DataQuality = field(default_factory=DataQuality)
    rules_reapplied: bool = False
    preview: tuple[str, ...] = ()

    @property
    def refused(self) -> tuple[tuple[str, str], ...]:
        return tuple((each.name, each.reason) for each in self.quality.refused)

    def lines(self) -> list[str]:
        return self.doubts() + self.results() + self.later_remarks()

    def later_remarks(self) -> list[str]:
        return [f"Refused {name}: {reason}" for name, reason in self.refused] + self.remarks()

    def doubts(self) -> list[str]:
        """What makes the whole reading implausible, to be said before anything else."""
        return _labelled("Warning", gravest(self.quality.warnings))

    def results(self) -> list[str]:
        read, unchanged = (
            [file for file in self.files if file.state == state] for state in ("read", "unchanged")
        )
        summed = {files[0].state for files in (read, unchanged) if len(files) > FILES_SHOWN}
        lines = [str(file) for file in self.files if file.state not in summed]
        if "read" in summed:
            sums = [sum(counts) for counts in zip(*(astuple(file)[2:] for file in read), strict=True)]
            lines.append(str(FileOutcome(f"{len(read):,} files", "read", *sums)))
        lines += [f"{len(unchanged):,} files are unchanged."] if "unchanged" in summed else []
        lines += ["The stored rows were read again by the present rules."] if self.rules_reapplied else []
        return [*lines, _total(self.quality.total)]

    def remarks(self) -> list[str]:
        lines = [f"{name} is still being written, and waits for the next run." for name in self.waiting]
        read = {file.name for file in self.files if file.state == "read" and not self.preview}
        notes = {
            str(note): file.name for file in self.quality.files if file.name in read for note in file.notes
        }
        lines += [f"Note on {name}: {note}" for note, name in notes.items()][:NOTES_SHOWN]
        lines += [f"Rejected ({tally.rows:,}): {tally.text}" for tally in self.quality.reject_reasons[:5]]
        lines += _labelled("Warning", lesser(self.quality.warnings))
        return lines + _labelled("Guess", self.quality.guesses)


def _labelled(label: str, messages: tuple[Message | Notice, ...]) -> list[str]:
    return [f"{label}: {message}" for message in messages]


def _total(total: RowCounts) -> str:
    rules = ", ".join(f"{rule}: {rows:,}" for rule, rows in total.ignored.items())
    return (
        f"All logs: {total.rows:,} rows = {total.events:,} events"
        + (f" + {total.assets:,} assets" if total.assets else "")
        + (f" + {total.parts:,} lines of parts" if total.parts else "")
        + f" + {total.duplicates:,} duplicates + {total.ignored_rows:,} ignored"
        + (f" ({rules})" if rules else "")
        + f" + {total.rejected:,} rejected"
    )
