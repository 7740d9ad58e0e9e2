"""The parts that a row is about, and what its description says was done to them."""

import re
from collections.abc import Callable

import pandas as pd

from bathtub.base.words import word_lists
from bathtub.intake.parts.catalogue import Catalogue
from bathtub.intake.parts.lexicon import Role
from bathtub.intake.rules.phrases import Phrases
from bathtub.intake.text import constant, fold, is_blank, joined, per_value
from bathtub.settings.sources import Source

BETWEEN_PARTS = "|"

_SURELY_SEVERAL = re.compile(r"[|;\r\n]| \+ ")
# The likelier separators first: the slash of "Valve 3/2, Belt" belongs to a name.
_PERHAPS_SEVERAL = tuple(map(re.compile, (",", "(?i)[+&]| (?:and|et|und|y|e|en) ", "/")))
_NO_PART = ("", *word_lists("released.cells")["no_part"])


def work_of(
    cells: pd.Series, descriptions: pd.Series, modes: pd.Series, machines: list[pd.Series], source: Source
) -> pd.DataFrame:
    """Each row's `component`, from its cell or else from its text, with the `slot` and `action` of the text.

    Several components, and their slots, are joined by `BETWEEN_PARTS`. `machines` name each row's asset.
    """
    phrases = Phrases({name: words or (name,) for name, words in source.components.items()})
    components = per_value(cells, _cell_reader({fold(cell) for cell in cells.unique()}, phrases))
    work = pd.DataFrame({"component": components, "slot": constant("", cells.index)}).assign(action="")
    if source.languages and len(work):
        rows = list(zip(components, descriptions, modes, joined(machines, "|"), strict=True))
        read = _text_reader(source)
        found = {row: read(*row) for row in dict.fromkeys(rows)}
        work = pd.DataFrame([found[row] for row in rows], work.index, work.columns, object)
    elif phrases:
        blank = is_blank(components)
        work.loc[blank, "component"] = per_value(
            descriptions[blank], lambda text: BETWEEN_PARTS.join(phrases.one_a_clause(text))
        )
    if source.component:
        work.loc[is_blank(work.component), "component"] = source.component
    return work


def acted_kinds(kinds: pd.Series, actions: pd.Series) -> pd.Series:
    """The kinds once the actions of `work_of` have had their say."""
    if is_blank(actions).all():
        return kinds
    is_kept = actions.isin((Role.REPAIR, Role.TEND))
    acted = kinds.mask((kinds == "repair") & (actions == Role.REPLACE), "failure")
    acted = acted.mask((kinds == "failure") & is_kept, "repair")
    return acted.mask((kinds == "preventive") & ~actions.isin((Role.REPLACE, "")), "other")


def _text_reader(source: Source) -> Callable[[str, str, str, str], tuple[str, str, str]]:
    catalogue = Catalogue(source.components, source.languages, source.slotted)

    def read(cell: str, description: str, mode: str, machine: str) -> tuple[str, str, str]:
        if not cell:
            work = catalogue.work(description, machine)
            if mode and not work.positions:
                work = catalogue.work(f"{mode}; {description}", machine)
            if work.positions:
                names, slots = zip(*work.positions, strict=True)
                return BETWEEN_PARTS.join(names), BETWEEN_PARTS.join(slots) * any(slots), work.action.value
        if named := cell or source.component:
            action = catalogue.action_on(named, description)
            return cell, "", action.value if action in (Role.REPLACE, Role.REPAIR, Role.TEND) else ""
        return "", "", ""

    return read


def _cell_reader(alone: set[str], phrases: Phrases) -> Callable[[str], str]:
    def is_known(text: str) -> bool:
        return fold(text) in alone or bool(phrases.exactly(text))

    def known_pieces(text: str, separators: tuple[re.Pattern[str], ...]) -> list[str] | None:
        """ "Seal, bearing" is two parts where each is known alone; "Bearing, drive end" is one."""
        if separators and not phrases.exactly(text):
            pieces = [known_pieces(piece.strip(), separators[1:]) for piece in separators[0].split(text)]
            if None not in pieces:
                return [name for names in pieces for name in names or ()]
        return [text] if is_known(text) else None

    def read(cell: str) -> str:
        texts = map(str.strip, _SURELY_SEVERAL.split(cell))
        parts = [part for text in texts for part in known_pieces(text, _PERHAPS_SEVERAL) or [text]]
        names = (phrases.exactly(part) or ("" if fold(part) in _NO_PART else part) for part in parts)
        return BETWEEN_PARTS.join({fold(name): name for name in names if name}.values())

    return read
