"""Keep a family's settings with its parts when the machines are sorted into other classes."""

import tomllib
from collections import Counter
from collections.abc import Iterator

from bathtub.base.toml.edits import Edit, Put, Rename
from bathtub.history import family_name
from bathtub.intake.text import fold
from bathtub.web.setup.classes import plant_classes
from bathtub.web.setup.draft import Draft
from bathtub.web.setup.settings_file import FAMILY_KEYS


def with_families_followed(before: Draft, after: Draft) -> Draft:
    """A family that is new takes the settings of the one that most of its rows came from."""
    if after.file.text == before.file.text or not after.file.plant.settings.family:
        return after
    return after.with_edits(_edits(_moves(before, after), after))


def _moves(before: Draft, after: Draft) -> list[tuple[str, str]]:
    """Pairs of a family's name before and after, those with the most rows first."""
    old, new = plant_classes(before), plant_classes(after)
    trials = [own.reading.trial for own in (after, *after.others)]
    moves: Counter[tuple[str, str]] = Counter()
    for events in (trial.events for trial in trials if trial):
        for asset, part, rows in events.value_counts(["asset", "component"]).reset_index().to_numpy():
            was, now = (family_name(asset, classes.get(fold(asset), ""), part) for classes in (old, new))
            moves[was, now] += rows
    return [pair for pair, _ in moves.most_common()]


def _edits(moves: list[tuple[str, str]], draft: Draft) -> Iterator[Edit]:
    stated = tomllib.loads(draft.file.text)["family"]
    settled = {old for old, _ in moves} | stated.keys()
    gone = stated.keys() - {new for _, new in moves}
    for old, new in moves:
        if old in stated and new not in settled:
            settled.add(new)
            if old in gone:
                gone.remove(old)
                yield Rename(("family", old), new)
            else:
                yield from (Put(("family", new, k), v) for k, v in stated[old].items() if k in FAMILY_KEYS)
