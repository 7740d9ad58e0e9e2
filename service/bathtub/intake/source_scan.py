"""One pass over a plant's sources. A file that is refused or still changing holds up no other."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bathtub.base.errors import FileRefused
from bathtub.base.notices import Notice
from bathtub.base.progress import Progress
from bathtub.base.text import shorten
from bathtub.intake.archive import FileVersion
from bathtub.intake.columns.layout import match_layout
from bathtub.intake.loader import Loader, StillChanging, open_table
from bathtub.intake.quality import Refusal
from bathtub.intake.source_files import INBOX, files_in, files_of, name_of, sources_naming
from bathtub.settings.sources import Source


@dataclass(frozen=True)
class _Job:
    name: str
    source: Source
    path: Path | None = None
    sheets: tuple[str, ...] = ()


@dataclass
class Gathering:
    present: list[FileVersion] = field(default_factory=list)
    refused: list[Refusal] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def gather(
    loader: Loader, sources: Sequence[Source], folder: Path, files: Sequence[Path], progress: Progress
) -> Gathering:
    """Read `files`, or if there are none all that the sources name."""
    found = Gathering()
    jobs = _chosen(files, sources, folder, found) if files else _all(sources, folder, found)
    if aside := dict.fromkeys(
        f"{job.name} {job.source.sheet or ''}".strip() for job in jobs if job.source.holds == "ignore"
    ):
        listed = shorten(", ".join(aside), 300)
        found.warnings.append(
            Notice.note("tables-set-aside", "Set aside, and not read: {files}.", files=listed)
        )
    jobs = [job for job in jobs if job.source.holds != "ignore"]
    again = []
    for done, job in enumerate(jobs):
        progress(f"Reading {job.name}", done, len(jobs))
        if refusal := _load(job, loader, folder, found):
            again.append((job, refusal))
    for job, refusal in again:
        # A later file may have shown the date order of an earlier one. If not, nothing is parsed twice.
        if job.path is None or _load(job, loader, folder, found):
            found.refused.append(refusal)
    return found


def _load(job: _Job, loader: Loader, folder: Path, found: Gathering) -> Refusal | None:
    try:
        if job.path is None:
            found.present.append(loader.load_query(job.source, folder))
        else:
            found.present.append(loader.load_file(job.path, job.name, job.source, job.sheets))
    except FileRefused as refusal:
        return Refusal(job.name, *refusal.args)
    except StillChanging:
        found.waiting.append(job.name)
    return None


def _jobs(path: Path, name: str, sources: Sequence[Source]) -> list[_Job]:
    return [_Job(name, source, path, tuple(other.sheet or "" for other in sources)) for source in sources]


def _all(sources: Sequence[Source], folder: Path, found: Gathering) -> list[_Job]:
    paths: dict[str, Path] = {}
    claims: dict[str, dict[str | None, Source]] = {}
    for source in [source for source in sources if not source.query]:
        try:
            matched = files_of(source, folder)
        except OSError as error:
            found.refused.append(Refusal(source.path or INBOX, f"It cannot be opened: {error.strerror}."))
            continue
        if not matched:
            found.warnings.append(
                Notice.warning(
                    "source-without-files", 'No file matches "{path}".', path=source.path or f"{INBOX}/"
                )
            )
        for path in matched:
            name = name_of(path, folder)
            paths[name] = path
            claims.setdefault(name, {}).setdefault(source.sheet, source)
    inbox = files_of(Source(), folder) if (folder / INBOX).is_dir() and not found.refused else []
    if stray := sorted({name_of(path, folder) for path in inbox} - paths.keys()):
        found.warnings.append(
            Notice.warning(
                "files-without-source",
                "No [[source]] names these files, so they are not read: {files}",
                files=shorten(", ".join(stray), 300),
            )
        )
    jobs = [job for name in sorted(paths) for job in _jobs(paths[name], name, list(claims[name].values()))]
    return jobs + [_Job(source.label, source) for source in sources if source.query]


def _chosen(files: Sequence[Path], sources: Sequence[Source], folder: Path, found: Gathering) -> list[_Job]:
    jobs = []
    for name, path in {name_of(path, folder): path for path in files_in(files)}.items():
        fitting = sources_naming(name, sources, folder)
        if not fitting and len(fitting := _by_columns(path, sources)) > 1:
            listed = ", ".join(source.label or INBOX for source in fitting)
            found.refused.append(
                Refusal(name, f"It fits several sources ({listed}):", "put it where one of them looks.")
            )
        else:
            jobs += _jobs(path, name, fitting or [Source(path=name)])
    return jobs


def _by_columns(path: Path, sources: Sequence[Source]) -> list[Source]:
    """For a file that lies where no source looks: the sources that could read it."""
    fitting = []
    for source in [
        source for source in sources if not source.query and source.holds not in ("parts", "ignore")
    ]:
        try:
            table = open_table(path, source)
            match_layout(table.cells, table.number_columns, source)
        except (FileRefused, OSError):
            continue
        fitting.append(source)
    return [source for source in fitting if source.columns] or fitting
