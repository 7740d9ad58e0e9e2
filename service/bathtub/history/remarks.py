"""Warnings gathered while a history is built."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import Array

NAMES_SHOWN = 5


@dataclass
class Remarks:
    plant: list[Notice] = field(default_factory=list)
    family: dict[str, list[Notice]] = field(default_factory=lambda: defaultdict(list))


def some_of(names: Iterable[str]) -> str:
    """The first few names, for a sentence."""
    ordered = sorted(set(names))
    rest = len(ordered) - NAMES_SHOWN
    return ", ".join(ordered[:NAMES_SHOWN]) + (f" (+{rest})" if rest > 0 else "")


def assets_by_family(positions: pd.DataFrame, chosen: Array) -> Iterator[tuple[str, str]]:
    """Each family among the chosen rows of `positions`, with some of the assets concerned."""
    for family, assets in positions.iloc[chosen].groupby("family")["asset"]:
        yield family, some_of(assets)
