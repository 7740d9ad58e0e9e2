"""Keep a family's settings with its parts when they are renamed, or their machines sorted anew."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping

from bathtub.base.toml.edits import Edit, Put, Rename
from bathtub.history import family_name
from bathtub.intake.text import fold
from bathtub.web.setup.classes import plant_classes
from bathtub.web.setup.draft import Draft
from bathtub.web.setup.settings_file import FAMILY_KEYS


def with_families_followed(before: Draft, after: Draft, parts: Mapping[str, str]) -> Draft:
    """`parts` are those renamed, with their new names. Where families merge, the one with most rows leads."""
    if after.file.text == before.file.text or not after.file.plant.settings.family:
        return after
    old, new = plant_classes(before), plant_classes(after)
    trials = [own.reading.trial for own in (before, *before.others)]
    moves: Counter[tuple[str, str]] = Counter()
    for events in (trial.events for trial in trials if trial):
        for asset, part, rows in events.value_counts(["asset", "component"]).reset_index().to_numpy():
            was = family_name(asset, old.get(fold(asset), ""), part)
            now = family_name(asset, new.get(fold(asset), ""), parts.get(part, part))
            moves[was, now] += rows
    return after.with_edits(_edits([pair for pair, _ in moves.most_common()], after))


def _edits(moves: list[tuple[str, str]], draft: Draft) -> Iterator[Edit]:
    """Settings go with a family that is no more. Those of one that stays are copied only to a new one."""
    stated = tomllib.loads(draft.file.text)["family"]
    settled, earlier = set(stated), {old for old, _ in moves}
    gone = stated.keys() - {new for _, new in moves}
    for old, new in moves:
        if old in gone and new not in settled:
            gone.remove(old)
            settled.add(new)
            yield Rename(("family", old), new)
        elif old in stated and new not in settled | earlier:
            settled.add(new)
            yield from (
                Put(("family", new, key), stated[old][key]) for key in FAMILY_KEYS if key in stated[old]
            )
