"""A Markov chain written by hand."""

import math
from dataclasses import dataclass

from bathtub.systems.errors import ModelError, TooLarge, unknown
from bathtub.systems.markov.arrangement import MAX_STATES

MAX_TRANSITIONS = 50_000


@dataclass(frozen=True)
class Chain:
    """A Markov chain that stands in a block.

    `rates` are (from, to, rate per hour); two rates between the same states add up.
    """

    rates: tuple[tuple[str, str, float], ...]
    up: tuple[str, ...]
    start: str

    def __post_init__(self) -> None:
        if len(self.rates) > MAX_TRANSITIONS:
            raise TooLarge(f"{len(self.rates):,} rates are more than the limit of {MAX_TRANSITIONS:,}")
        states = dict.fromkeys(self.states)
        if len(states) > MAX_STATES:
            raise TooLarge(f"{len(states):,} states are more than the limit of {MAX_STATES:,}")
        for number, (source, target, rate) in enumerate(self.rates, 1):
            if source == target:
                raise ModelError(f'rate {number} leads from "{source}" to itself')
            if not 0 <= rate < math.inf:
                raise ModelError(f'rate {number}, from "{source}" to "{target}", must be zero or more')
        for key, name in [("start", self.start), *(("up", name) for name in self.up)]:
            if name not in states:
                raise ModelError(f"{key} names the {unknown('state', name, states)}")

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for source, target, _ in self.rates for name in (source, target)))
