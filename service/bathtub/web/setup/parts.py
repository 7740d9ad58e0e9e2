"""Step 3: the parts, to keep, merge, rename or drop, and how many of each a machine has."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from bathtub.base.fields import FAULTS
from bathtub.base.messages import Message, say
from bathtub.base.text import shorten
from bathtub.base.toml.edits import Edit, Put
from bathtub.history import family_name
from bathtub.intake.text import fold
from bathtub.report.links import anchor
from bathtub.web.forms import FormRefused
from bathtub.web.setup.classes import (
    class_renamings,
    classes_left_out,
    leaving_out,
    plant_classes,
    regroupings,
    renamed_classes,
)
from bathtub.web.setup.draft import Answers, Choice, Draft, checked_name, commonest, listed_words, typed_name
from bathtub.web.setup.families import with_families_followed
from bathtub.web.setup.workbench import SourceReading

MOST_PARTS = 400
ROWS_SHOWN = 5
CLASSES_ASKED = 6
MOST_UNITS = 1_000_000


@dataclass(frozen=True)
class PartOfClass:
    """`units` is as stated, or ""."""

    field: str
    asset_class: str
    units: str


@dataclass(frozen=True)
class PartQuestion:
    """`rows` are the latest, as date, asset and text. Its `families` are the commonest first."""

    name: str
    fate: Choice
    faults: int
    replaced: int
    rows: tuple[tuple[date, str, str], ...]
    families: tuple[PartOfClass, ...]
    is_slotted: bool

    @property
    def field(self) -> str:
        return anchor("part", self.name)

    @property
    def units(self) -> str:
        """Where all its classes agree."""
        stated = {family.units for family in self.families}
        return stated.pop() if len(stated) == 1 else ""


def parts_of(draft: Draft) -> list[PartQuestion]:
    """Those of the catalogue and those that a column names, with the most faults first."""
    key = ("parts", draft.reading.files.key, draft.number, draft.file.text)
    return draft.bench.recall(key, lambda: _parts(draft.reading, plant_classes(draft)))


def _parts(reading: SourceReading, classes: Mapping[str, str]) -> list[PartQuestion]:
    if reading.trial is None or reading.is_register:
        return []
    events = reading.trial.events
    events = events[(events.component != "") & events.event.isin((*FAULTS, "preventive"))]
    events = events.assign(asset_class=[classes.get(fold(asset), "") for asset in events.asset])
    groups = dict.fromkeys(reading.source.components, events[:0]) | dict(list(events.groupby("component")))
    column = reading.only_column("component")
    in_cells = set(map(fold, reading.texts("component").unique()))
    ranked = sorted(groups.items(), key=lambda own: (-own[1].event.isin(FAULTS).sum(), -len(own[1]), own[0]))
    parts = []
    for name, rows in ranked[:MOST_PARTS]:
        options: dict[str, Message] = {"keep": say("Keep")}
        if name in reading.source.components and fold(name) not in in_cells:
            options["drop"] = say("Drop: not a part")
        elif column:
            options["ignore"] = say("Leave its rows out")
        parts.append(_part(name, rows, Choice(anchor("fate", name), name, "keep", options), reading))
    return parts


def _part(name: str, rows: pd.DataFrame, fate: Choice, reading: SourceReading) -> PartQuestion:
    settings = reading.plant.settings
    latest = rows.nlargest(ROWS_SHOWN, "time") if len(rows) else rows
    families = []
    for asset_class in rows.asset_class.value_counts().index:
        family = family_name("", asset_class, name)
        stated = settings.for_family(family).units_per_asset
        families.append(PartOfClass(anchor("units", family), asset_class, str(stated or "")))
    return PartQuestion(
        name,
        Choice(fate.name, name, fate.value, fate.options, samples=commonest(rows.description, 2)),
        int(rows.event.isin(FAULTS).sum()),
        int((rows.event != "repair").sum()),
        tuple((own.time, own.asset, shorten(own.description, 140)) for own in latest.itertuples()),
        tuple(families),
        name in reading.source.slotted,
    )


def partless_choice(reading: SourceReading) -> Choice:
    options = {
        "repair": say("is a repair, and renews nothing"),
        "keep": say("is about the whole machine, and may renew it"),
        "ignore": say("is left out"),
    }
    return Choice("no_component", say("A fault that names no part"), reading.source.no_component, options)


def with_parts(draft: Draft, answers: Answers) -> Draft:
    parts = parts_of(draft)
    fates = {part.name: fate for part in parts for fate in part.fate.picked(answers)}
    kept = [part for part in parts if part.name not in fates]
    # "Seal" and "seal" are one part to the reader of the logs, so they must be one here.
    typed = {part.name: typed_name(answers, part.field, part.name) for part in kept}
    spelling = {fold(name): name for name in sorted(typed.values(), key=lambda name: typed.get(name) == name)}
    names = {old: spelling[fold(new)] for old, new in typed.items() if new != old}
    classes = renamed_classes(draft.reading, answers)
    dropped = [name for name, fate in fates.items() if fate == "drop"]
    ignored = [name for name, fate in fates.items() if fate == "ignore"]
    cells = [
        cell for name in ignored for cell in dict.fromkeys((name, *draft.source.components.get(name, ())))
    ]
    named = draft.with_edits(
        [
            *_catalogue_edits(draft, names, dropped, listed_words(answers.get("new_parts", ""))),
            *(draft.put("no_component", value=own) for own in partless_choice(draft.reading).picked(answers)),
            *leaving_out(draft, "component", cells),
            *classes_left_out(draft, answers),
            *class_renamings(draft, classes),
            *(edit for other in draft.others for edit in _renamings(other, names, classes)),
            *_unit_edits(kept, answers),
        ]
    )
    return with_families_followed(draft, named.with_edits(regroupings(draft.reading, named, answers)), names)


def _renamings(other: Draft, names: Mapping[str, str], classes: Mapping[str, str]) -> Iterator[Edit]:
    """In every source alike, or a part's failures and its planned replacements would be two families."""
    if names:
        known = {
            fold(name): name for name in (*(part.name for part in parts_of(other)), *other.source.components)
        }
        if other.reading.trial is None and other.source.holds in (None, "events"):
            known = {fold(name): name for name in names} | known
        own = {known[fold(old)]: new for old, new in names.items() if fold(old) in known}
        yield from _catalogue_edits(other, own, [], [])
    if classes:
        yield from class_renamings(other, classes)


def _catalogue_edits(
    draft: Draft, names: Mapping[str, str], dropped: list[str], added: list[str]
) -> Iterator[Edit]:
    """A part keeps its words under its new name, so two parts that are given one name are merged."""
    source = draft.source
    before = {name: list(words or (name,)) for name, words in source.components.items()}
    after = {name: words for name, words in before.items() if name not in names and name not in dropped}
    for old, new in names.items():
        after[new] = list(dict.fromkeys([*after.get(new, []), *before.get(old, [old])]))
    known = {fold(word) for name, words in after.items() for word in (name, *words)}
    after |= {checked_name(name): [name] for name in added if fold(name) not in known}
    yield from (draft.put("components", name, value=None) for name in before if name not in after)
    yield from (
        draft.put("components", n, value=words) for n, words in after.items() if words != before.get(n)
    )
    slotted = tuple(dict.fromkeys(names.get(name, name) for name in source.slotted if name not in dropped))
    if slotted != source.slotted:
        yield draft.put("slotted", value=slotted)
    if source.component in names:
        yield draft.put("component", value=names[source.component or ""])


def _unit_edits(parts: list[PartQuestion], answers: Answers) -> Iterator[Edit]:
    """A figure for one class outranks that for the part."""
    for part in parts:
        for_all = answers.get(f"{part.field}-units", part.units).strip()
        for own in part.families:
            typed = answers.get(own.field, own.units).strip()
            if typed == own.units and for_all != part.units:
                typed = for_all
            if typed != own.units:
                family = family_name("", own.asset_class, part.name)
                yield Put(("family", family, "units_per_asset"), _units(typed, part.name))


def _units(typed: str, part: str) -> int | None:
    if typed and not (typed.isdecimal() and len(typed) < 8 and 1 <= int(typed) <= MOST_UNITS):
        raise FormRefused(
            400, say("Give the number of {part} on a machine as a whole number from 1.", part=part)
        )
    return int(typed) if typed else None
