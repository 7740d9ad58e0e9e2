"""What the pages propose, as `init` would: a source for new files, and new guesses as answers come in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from bathtub.base.errors import FileRefused
from bathtub.base.fields import FAULTS
from bathtub.base.toml.edits import Edit, Insert
from bathtub.intake.columns.layout import match_layout
from bathtub.intake.files import Table
from bathtub.intake.parts.proposal import PartsProposal, propose_parts
from bathtub.intake.proposal.proposal import Proposal
from bathtub.intake.proposal.survey import propose_for, survey
from bathtub.intake.rules.kinds import code_key
from bathtub.intake.source_files import INBOX, files_of, name_of, rules_of, sources_naming
from bathtub.intake.tables.roles import Role
from bathtub.plant import Plant
from bathtub.settings.sources import Choices, Source, written_columns
from bathtub.web.setup.draft import Draft
from bathtub.web.setup.guess_marks import KEYS_OF_KINDS
from bathtub.web.setup.settings_file import SOURCE_KEYS, SettingsFile
from bathtub.web.setup.uploads import name_parts
from bathtub.web.setup.workbench import SourceReading, Workbench

_OF_KINDS = ("event", "events", "rules")


@dataclass(frozen=True)
class Adoption:
    """`refused` gives the reason for each file that could not be opened, by its name."""

    file: SettingsFile
    refused: dict[str, str]


def stray_files(plant: Plant) -> list[Path]:
    """Those of the inbox that no source names."""
    paths = files_of(Source(), plant.folder)
    return [
        p for p in paths if not sources_naming(name_of(p, plant.folder), plant.settings.source, plant.folder)
    ]


def waiting_files(plant: Plant, bench: Workbench) -> list[Path]:
    """The strays, and those that a source's wildcard takes in though they are unlike its first file."""
    waiting = stray_files(plant)
    for source in plant.settings.source:
        is_of_one_kind = "*" in (source.path or "") and (source.columns or source.holds)
        if is_of_one_kind and (first := (files := bench.files(plant, source)).oldest):
            unlike = [name for name, table in files.tables.items() if _is_unlike(table, first, source)]
            waiting += [plant.folder / name for name in (*unlike, *files.refused)]
    return [path for path in dict.fromkeys(waiting) if path.parent == plant.inbox]


def _is_unlike(table: Table, first: Table, source: Source) -> bool:
    """Next month's export may gain or lose a column, so long as the source's rules still read it."""
    own, its = set(table.cells.columns), set(first.cells.columns)
    try:
        match_layout(table.cells, table.number_columns, source)
    except FileRefused:
        return not own >= its
    return 2 * len(own & its) < len(its)


def adopt_strays(file: SettingsFile, bench: Workbench) -> Adoption:
    """Files with the very columns of a source take its rules. For the others, rules are guessed."""
    plant, sources = file.plant, file.plant.settings.source
    found = survey(waiting_files(plant, bench), plant.folder)
    # Without the new files, which might keep a wildcard's source from being read.
    new = {name for own in found.proposals for name in own.tables}
    known = [bench.read(plant, number, without=new) for number in range(len(sources))] if new else []
    caught = []
    for proposal in sorted(_beside_the_log(found.proposals, known), key=lambda own: own.role != "log"):
        twin = _twin(proposal, known)
        rules = _settings(twin) if twin else _guessed(proposal)
        is_caught = any(sources_naming(name, sources, plant.folder) for name in proposal.tables)
        for path in proposal.tables if is_caught else proposal.paths:
            pattern = path if is_caught else _with_later_exports(path, plant.folder)
            file = file.with_edits(
                [Insert(("source", _first_wildcard(file, path)), {"path": pattern, **rules})]
            )
            caught += [path] * is_caught
        bench.keep(plant.folder, proposal.source, proposal.tables)
    return Adoption(reduce(kept_from_wildcards, caught, file), dict(found.refused))


def _twin(proposal: Proposal, known: list[SourceReading]) -> Source | None:
    """The source whose first file has the very same columns."""
    headers = list(next(iter(proposal.tables.values())).cells.columns)
    read = (own for own in known if not own.refusal)
    return next((o.source for o in read if o.files.oldest and list(o.files.oldest.cells) == headers), None)


def _beside_the_log(proposals: list[Proposal], known: list[SourceReading]) -> list[Proposal]:
    """What a new kind of table holds shows in the keys that it shares with the log, so both are surveyed."""
    log = next((own for own in known if own.totals and own.totals.faults), None)
    if log is None or any(_twin(own, known) for own in proposals):
        return proposals
    names, folder = dict.fromkeys(name for own in proposals for name in own.tables), log.plant.folder
    found = survey([folder / name for name in (next(iter(log.files.tables)), *names)], folder).proposals
    new = [own for own in found if own.tables.keys() <= names.keys()]
    return new if {name for own in new for name in own.tables} == names.keys() else proposals


def _first_wildcard(file: SettingsFile, name: str) -> int:
    """Where a file's own source must stand, since it belongs to the first that names it."""
    sources = file.plant.settings.source
    naming = (at for at, own in enumerate(sources) if sources_naming(name, [own], file.folder))
    return next((at for at in naming if sources[at].path != name), len(sources))


def kept_from_wildcards(file: SettingsFile, name: str) -> SettingsFile:
    """A wildcard that asks for another sheet would still take the file, so that sheet is set aside."""
    for source in sources_naming(name, file.plant.settings.source, file.folder):
        if source.path != name:
            table = {"path": name, "holds": "ignore"} | ({"sheet": source.sheet} if source.sheet else {})
            file = file.with_edits([Insert(("source", _first_wildcard(file, name)), table)])
    return file


def _with_later_exports(path: str, folder: Path) -> str:
    """A second upload under the same name is numbered, and should be read by the same rules."""
    stem, ending = name_parts(path)
    pattern = f"{INBOX}/{stem}*{ending}"
    is_alone = files_of(Source(path=pattern), folder) == [folder / path]
    return pattern if is_alone and ending else path


def _settings(source: Source) -> dict[str, Any]:
    """Without how complete its own files are, which holds for no others."""
    keys = set(SOURCE_KEYS) - {"complete_from", "backlog"}
    return {key: value for key, value in rules_of(source).items() if key in keys}


def _guessed(proposal: Proposal) -> dict[str, Any]:
    """A person has yet to see the columns, however well their headers vouch for them."""
    rules = _settings(proposal.source)
    columns = {field: written_columns(choices) for field, choices in proposal.source.columns.items()}
    return rules | {"columns": columns, "guesses": list(dict.fromkeys(["columns", *proposal.source.guesses]))}


def started_afresh(draft: Draft, role: Role | None = None) -> Draft:
    """For another sheet or role, of which nothing that was said holds."""
    files = draft.reading.files
    if not files.tables:
        return draft
    fresh = _guessed(
        draft.bench.recall(("proposal", files.key, role), lambda: propose_for(files.tables, {}, role))
    )
    fresh |= {"holds": draft.source.holds} if role else {}
    keys = (_settings(draft.source) | fresh).keys() - {
        "sheet",
        "header_row",
        "encoding",
        "separator",
        "timezone",
    }
    return draft.with_edits(draft.put(key, value=fresh.get(key)) for key in SOURCE_KEYS if key in keys)


def guessed_again(draft: Draft, columns: Mapping[str, Choices], *, has_new_codes: bool) -> Draft:
    """Under other `columns`. What a person has written or confirmed stands: only guesses and gaps change."""
    source, files = draft.source, draft.reading.files
    key = ("proposal", files.key, tuple(columns.items()))
    proposal = draft.bench.recall(key, lambda: propose_for(files.tables, columns))
    own, fresh = _settings(source), _settings(proposal.source)
    is_unsettled = bool(source.guesses) or (draft.reading.trial is None and own.keys().isdisjoint(_OF_KINDS))
    edits: list[Edit] = []
    made = []
    for guess, keys in KEYS_OF_KINDS.items():
        if guess in source.guesses or (is_unsettled and own.keys().isdisjoint(keys)):
            edits += [draft.put(key, value=fresh.get(key)) for key in keys if own.get(key) != fresh.get(key)]
            made += [guess] * (not fresh.keys().isdisjoint(keys))
        elif guess == "events" and has_new_codes:
            known = set(map(code_key, source.events))
            new = {
                code: means for code, means in proposal.source.events.items() if code_key(code) not in known
            }
            edits += [draft.put("events", code, value=means) for code, means in new.items()]
            made += [guess] * bool(new)
    if is_unsettled:
        edits += [
            draft.put(k, value=fresh[k]) for k in ("no_component", "languages") if k in fresh and k not in own
        ]
    draft = draft.with_edits(edits).guessing(*made)
    if not (is_unsettled and are_parts_open(source)):
        return draft
    # With no column for the machine, the proposal got no further than the codes.
    return with_parts_found(draft) if source.asset else _with_parts(draft, proposal.parts)


def are_parts_open(source: Source) -> bool:
    return "components" in source.guesses or not source.components


def with_parts_found(draft: Draft) -> Draft:
    """Those that the texts of the faults are about, now that it is known which rows are faults."""
    if (trial := draft.reading.trial) is None:
        return draft
    events = trial.events.drop_duplicates(["file_id", "source_row"])
    if "component" in draft.reading.matched[1]:
        events = events[(events.component == "") | events.component.isin(draft.source.components)]
    texts = events.description.where(events.description != "", events["mode"])
    machines = events.asset + "|" + events.asset_class
    return _with_parts(
        draft, propose_parts(texts[events.event.isin(FAULTS)], texts[events.event == "other"], machines)
    )


def _with_parts(draft: Draft, found: PartsProposal) -> Draft:
    edits = list(_part_edits(draft, found))
    return draft.with_edits(edits).guessing("components") if edits else draft


def _part_edits(draft: Draft, found: PartsProposal) -> Iterator[Edit]:
    source, names = draft.source, {part.name for part in found.parts}
    known = {word for name, words in source.components.items() for word in (name, *words)}
    new = [part for part in found.parts if part.name not in known]
    untouched: Sequence[str] = [name for name, words in source.components.items() if words == (name,)]
    gone = [name for name in untouched if name not in names and "components" in source.guesses]
    yield from (draft.put("components", name, value=None) for name in gone)
    yield from (draft.put("components", part.name, value=(part.name,)) for part in new)
    slotted = (
        *(name for name in source.slotted if name not in gone),
        *(part.name for part in new if part.slots),
    )
    if slotted != source.slotted:
        yield draft.put("slotted", value=slotted)
    if new and not source.languages:
        yield draft.put("languages", value=found.languages)
