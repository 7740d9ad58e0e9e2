"""Answer `bathtub system`: find the system in its file, put the what-if, and analyse it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from bathtub.base.errors import BathtubError, UsageError
from bathtub.base.messages import Message
from bathtub.intake.open_psa import read_open_psa
from bathtub.settings.section import Duration
from bathtub.systems.analysis import analyse_system
from bathtub.systems.errors import ModelError, TooManyNodes, unknown
from bathtub.systems.results import SystemKind, SystemResult, Upgrade
from bathtub.systems.study import Study
from bathtub.systems.system import System
from bathtub.systems.upgrades.appraisal import shortlist

LONGEST_MISSION = 1e15
# Higher than for a plant's systems, which are worked out every night at many times and draws.
OPEN_PSA_NODES = 4_000_000


@dataclass(frozen=True)
class SystemQuestion:
    time: float | None
    without: Sequence[str]
    without_unit: Sequence[str]
    budget: float | None
    target: float | None
    limit: int
    max_nodes: int | None = None

    def __post_init__(self) -> None:
        if self.budget is not None and not 0 <= self.budget < math.inf:
            raise UsageError("--budget must be zero or more.")
        if self.target is not None and not 0 < self.target < 1:
            raise UsageError("--target must be between 0 and 1, such as 0.999.")


@dataclass(frozen=True)
class SystemFindings:
    """`in_service` is the system with nothing taken out, where the question took something out.

    `instant_unavailability` keeps the digits that 1 - `instant_availability` loses.
    """

    result: SystemResult
    upgrades: list[Upgrade]
    study: Study
    coherent: bool
    instant_unavailability: float | None
    out_of_service: tuple[str, ...] = ()
    in_service: SystemResult | None = None


@dataclass(frozen=True)
class Subject:
    name: str
    kind: SystemKind
    system: System
    study: Study
    notes: Sequence[Message] = ()


def parse_time(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        hours = float(text)
    except ValueError:
        try:
            hours = TypeAdapter(Duration).validate_python(text)
        except ValidationError:
            hours = math.nan
    if not 0 <= hours <= LONGEST_MISSION:
        raise UsageError(f'--time "{text}" is not a number of hours, or a duration such as 30d.')
    return hours


def answer(file: Path, more: Sequence[str], folder: Path | None, question: SystemQuestion) -> SystemFindings:
    """`more` holds the further files of an Open-PSA model, and perhaps the system's name."""
    subject = _subject(file, more, folder, question)
    study = subject.study
    study = replace(
        study,
        time=study.time if question.time is None else question.time,
        budget=study.budget if question.budget is None else question.budget,
        target_availability=question.target or study.target_availability,
        list_cap=question.limit,
    )

    def analyse(system: System) -> tuple[SystemResult, list[Upgrade]]:
        result, upgrades = analyse_system(system, study, name=subject.name, kind=subject.kind)
        return replace(result, notes=(*subject.notes, *result.notes)), shortlist(upgrades, question.limit)

    out = (*question.without, *(f"a unit of {block}" for block in question.without_unit))
    try:
        system = subject.system.without(question.without, question.without_unit) if out else subject.system
        return SystemFindings(
            *analyse(system),
            study,
            system.logic.structure.is_coherent,
            None if study.time is None else float(system.instant(study.time).down[0]),
            out,
            analyse(subject.system)[0] if out else None,
        )
    except ModelError as error:
        hint = " Raise it with --max-nodes, if memory allows." * isinstance(error, TooManyNodes)
        raise UsageError(f"{file.name}: {subject.name}: {_sentence(str(error))}{hint}") from None
    except MemoryError:
        raise UsageError(f"{file.name}: {subject.name}: there is not enough memory to solve it.") from None


def _subject(file: Path, more: Sequence[str], folder: Path | None, question: SystemQuestion) -> Subject:
    is_xml = file.is_file() and _is_xml(file)
    names = [word for word in more if not (is_xml and word.lower().endswith(".xml"))]
    files = [file, *(Path(word) for word in more if word not in names)]
    for each in files:
        if not each.is_file():
            raise UsageError(f"{each} is not a file.")
    if len(names) > 1:
        raise UsageError(
            f"Give one NAME, not {', '.join(names[:30])}. Only Open-PSA has more files, in .xml."
        )
    name = names[0] if names else None
    subject = _fault_tree(files, name, question.time) if is_xml else _described(file, name, folder)
    max_nodes = question.max_nodes or (OPEN_PSA_NODES if is_xml else None)
    return replace(subject, system=subject.system.with_max_nodes(max_nodes)) if max_nodes else subject


def _sentence(words: str) -> str:
    return words if words.endswith("?") else f"{words}."


def _is_xml(file: Path) -> bool:
    with file.open("rb") as stream:
        return (
            stream.read(4096).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
            or file.suffix == ".xml"
        )


def _only(file: Path, names: Sequence[str]) -> str:
    if not names:
        raise UsageError(f"{file.name} has no [system.NAME], [fault_tree.NAME] or [chain.NAME] table.")
    if len(names) > 1:
        raise UsageError(f"{file.name} holds several systems, so give a NAME: {', '.join(names[:30])}.")
    return names[0]


def _fault_tree(files: Sequence[Path], name: str | None, time: float | None) -> Subject:
    trees = read_open_psa(*files)
    name = name or _only(files[0], list(trees.tops))
    system, notes = trees.system_at(name, time)
    return Subject(name, "fault_tree", system, Study(), notes)


def _described(file: Path, name: str | None, folder: Path | None) -> Subject:
    from bathtub.pipeline.systems.analysis import study_of
    from bathtub.pipeline.systems.blocks import BlockMaker
    from bathtub.settings.loader import load_settings
    from bathtub.settings.plant import PlantSettings

    settings = load_settings(file, PlantSettings)
    if name is None or not settings.system_names:
        name = _only(file, settings.system_names)
    if name not in settings.system_names:
        hint = unknown("system", name, settings.system_names)
        choices = "" if hint.endswith("?") else f"; it has {', '.join(settings.system_names[:30])}."
        raise UsageError(f"{file.name}: {hint}{choices}")
    fitted = [
        block for block, (described, _) in settings.assemble(name).blocks.items() if described.is_fitted
    ]
    fits = None
    if fitted:
        from bathtub.cli.stored_results import read_results
        from bathtub.pipeline.systems.latest_fits import latest_fits, plant_near
        from bathtub.plant import open_plant

        try:
            plant = open_plant(folder or plant_near(file))
            with read_results(plant.database_url) as engine:
                fits = latest_fits(plant, engine)
        except BathtubError as error:
            raise type(error)(f'Block "{fitted[0]}" is fitted from a plant\'s logs. {error}') from None
    maker = BlockMaker(settings, fits)
    return Subject(name, settings.kind_of(name), maker.system(name), study_of(settings, name), maker.notes())
