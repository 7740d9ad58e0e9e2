"""Rules that test whole cells: what a row means by further columns, and an asset's class by its id."""

import re
from collections.abc import Callable, Collection, Iterable
from fnmatch import translate

import pandas as pd

from bathtub.intake.columns.fields import Fields
from bathtub.intake.columns.layout import RULE_PREFIX
from bathtub.intake.rules.kinds import code_key
from bathtub.intake.text import blanks, constant, is_blank, per_value

_BETWEEN_LEVELS = re.compile(r"[-/._\\>|:\s]+")
_LETTERS = re.compile(r"[^\W\d_]+")


def matcher(patterns: Iterable[str]) -> Callable[[str], bool]:
    """Tests a whole cell, blind to case, accents and spacing. Only * is wild, and it never fits a blank."""
    keys = {code_key(pattern) for pattern in patterns}
    wild = [translate(re.sub(r"[\[?]", r"[\g<0>]", key)) for key in keys if "*" in key]
    pattern = re.compile("|".join(wild) or "(?!)")
    return lambda cell: (key := code_key(cell)) in keys or bool(key and pattern.match(key))


def ruled(fields: Fields, meanings: Collection[str]) -> pd.Series:
    """What the first rule to match each row says, among those with these meanings; else ""."""
    rules = [rule for rule in fields.source.rules if rule.means in meanings]
    said = constant("", fields.cells.index) if rules else blanks(fields.cells.index)
    for rule in reversed(rules):
        # A file that has gone keeps the cells that it had, which may not be those that a new rule tests.
        if all(fields.layout.groups(RULE_PREFIX + header) for header in (*rule.when, *rule.unless)):
            fits = pd.Series(True, said.index)
            for tests, wanted in ((rule.when, True), (rule.unless, False)):
                for header, patterns in tests.items():
                    fits &= per_value(fields.text(RULE_PREFIX + header), matcher(patterns), bool) == wanted
            said[fits] = rule.means
    return said


def asset_classes(fields: Fields, assets: pd.Series) -> pd.Series:
    """By the table of classes, else the class column, else the id or name, else the source's one class."""
    source = fields.source
    if not source.classes and source.class_from is None:
        return fields.text("class", source.asset_class)
    tests = {name: matcher(patterns) for name, patterns in source.classes.items()}
    listed = per_value(assets, lambda asset: next((name for name, fits in tests.items() if fits(asset)), ""))
    classes = listed.mask(is_blank(listed), fields.text("class"))
    labels = fields.text("asset_name") if source.class_from == "name" else assets
    by_id = per_value(labels, lambda asset: class_in_id(asset, source.class_from) or source.asset_class or "")
    return classes.mask(is_blank(classes), by_id)


def class_in_id(asset: str, level: str | int | None) -> str:
    """The first letters of an id, or one of its levels without the number that ends it."""
    if not isinstance(level, int):
        return letters[0] if level and (letters := _LETTERS.search(asset)) else ""
    levels = [name for name in _BETWEEN_LEVELS.split(asset) if name]
    if abs(level) > len(levels):
        return ""
    name = levels[level - (level > 0)]
    return re.sub(r"(?<=\D)\d+[A-Za-z]?$", "", name)
