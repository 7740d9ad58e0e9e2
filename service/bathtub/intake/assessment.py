"""Put together the data-quality section of a report."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from bathtub.base.messages import Message, say
from bathtub.base.notices import Notice, gravest, lesser
from bathtub.base.text import shorten
from bathtub.intake.archive import Archive, FileVersion
from bathtub.intake.doubts import columns_unread, much_rejected, no_fault, rows_lost
from bathtub.intake.ledger.findings import LedgerFindings
from bathtub.intake.quality import DataQuality, FileQuality, RowCounts
from bathtub.intake.source_scan import Gathering
from bathtub.settings.sources import Source


def assess(
    archive: Archive, sources: Mapping[int, Source], findings: LedgerFindings, found: Gathering
) -> DataQuality:
    """`sources` has the rules for each file, by its id."""
    read = replace(archive, files=[file for file in archive.files if sources[file.id].holds != "ignore"])
    in_use = {sources[file.id].model_dump_json(): sources[file.id] for file in read.loaded()}
    by_name: dict[str, list[FileVersion]] = {}
    for file in reversed(archive.loaded()):
        by_name.setdefault(file.name, []).append(file)
    listed = tuple(_file_quality(versions, findings) for versions in by_name.values())
    total = sum((file.counts for file in listed), RowCounts())
    guesses = {str(guess): guess for source in in_use.values() for guess in _guesses(source)}
    warnings = (
        *no_fault(read, sources, findings),
        *much_rejected(total, findings),
        *rows_lost(read, sources, findings, total),
        *columns_unread(read, sources),
        *found.warnings,
        *_textless(read, sources),
        *findings.warnings,
    )
    return DataQuality(
        total=total,
        files=listed,
        refused=tuple(found.refused),
        waiting=tuple(found.waiting),
        withdrawn=tuple(sorted({file.name for file in archive.files if file.state == "withdrawn"})),
        reject_reasons=findings.reject_reasons,
        unmatched_rows=findings.unmatched_rows,
        unmatched_text=findings.unmatched_text,
        guesses=tuple(guess for _, guess in sorted(guesses.items())),
        warnings=(*gravest(warnings), *lesser(warnings)),
        notes=findings.notes,
    )


def left_behind(
    archive: Archive, sources: Mapping[int, Source], present: Sequence[Source]
) -> Iterator[Notice]:
    """Warn of files that follow rules which plant.toml no longer has, since no edit there reaches them."""
    names = {
        file.name
        for file in archive.loaded()
        if sources[file.id] not in present and file.source.keys() - {"path"}
    }
    if names:
        yield Notice.warning(
            "files-left-behind",
            "No [[source]] names these files any more, so they still count by their old rules: {files}.",
            "Name them in a source, or withdraw them.",
            files=_listed(sorted(names)),
        )


def _file_quality(versions: list[FileVersion], findings: LedgerFindings) -> FileQuality:
    newest = versions[0]
    earlier = [file for file in versions if file.digest != newest.digest]
    notes = list(newest.notes)
    if kept := sum(findings.counts[file.id].events for file in earlier):
        notes.append(
            say("Events that only earlier versions of this file hold, and that still count: {n}.", n=kept)
        )
    counts = sum((findings.counts[file.id] for file in versions), RowCounts())
    return FileQuality(
        newest.name, counts, newest.modified_at, len({f.digest for f in versions}), tuple(notes)
    )


def _textless(archive: Archive, sources: Mapping[int, Source]) -> Iterator[Notice]:
    names = {
        file.name
        for file in archive.loaded()
        if sources[file.id].components
        and archive.layouts[file.layout_id].holds == "events"
        and {"description", "component"}.isdisjoint(archive.layouts[file.layout_id].fields)
    }
    if names:
        yield Notice.warning(
            "no-description-column",
            "The rules for components find nothing in {files}, for want of a description column.",
            files=_listed(sorted(names)),
        )


def _guesses(source: Source) -> Iterator[Message]:
    name = source.label.replace("\\", "/").rpartition("/")[2] or "inbox"
    if "columns" in source.guesses:
        pairs = [
            f"{field} = {' + '.join(choices[0])}" for field, choices in source.columns.items() if choices
        ]
        pairs += [f"{meter} = {header}" for meter, header in source.meters.items()]
        yield say(
            "In {source}, some of these columns are guessed: {columns}.", source=name, columns=_listed(pairs)
        )
    if "event" in source.guesses and source.event:
        yield say('In {source}, every row is guessed to be "{kind}".', source=name, kind=source.event)
    if "events" in source.guesses and source.events:
        pairs = [f"{code or '(blank)'} = {meaning}" for code, meaning in source.events.items()]
        yield say("In {source}, what the codes mean is guessed: {codes}.", source=name, codes=_listed(pairs))
    if "rules" in source.guesses and source.rules:
        yield say(
            "In {source}, what these columns say of a row is guessed: {columns}.",
            source=name,
            columns=_listed(source.rule_columns),
        )
    if "classes" in source.guesses and (source.classes or source.class_from):
        yield say("In {source}, the classes are guessed from the assets' ids.", source=name)
    if "components" in source.guesses and source.components:
        yield say(
            "In {source}, the components are guessed from the descriptions: {components}.",
            source=name,
            components=_listed(source.components),
        )
    if "words" in source.guesses and source.words.model_dump(exclude_defaults=True):
        yield say(
            "In {source}, whether a part was renewed, patched or only looked at is guessed from words of the "
            "description.",
            source=name,
        )


def _listed(items: Iterable[str]) -> str:
    return shorten(", ".join(items), 400)
