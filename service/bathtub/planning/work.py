"""What there is to do, and the time that there is for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from bathtub.base.errors import UsageError
from bathtub.models.arrays import Floats

MOST_WEEKS = 104


@dataclass(frozen=True, eq=False)
class Job:
    """One replacement, best done on the day `due`.

    `cost_per_week` is what it costs to move the job a week further from that day: one figure, or one for
    each week from today, the last of which goes on. Jobs on one asset on one day pay only the dearest
    `setup_cost`. The job is never planned after its `limit`. One that is `held_to` a day, or to the stop of
    that name, is done no sooner, and has first call on the hours there after the jobs with limits.
    """

    asset: str
    due: date
    cost_per_week: float | Sequence[float] | Floats
    labour_hours: float = 0.0
    setup_cost: float = 0.0
    needs_stop: bool = False
    limit: date | None = None
    held_to: date | str | None = None

    def __post_init__(self) -> None:
        _check_amount("labour_hours", self.labour_hours)
        _check_amount("setup_cost", self.setup_cost)


@dataclass(frozen=True)
class Stop:
    """A planned stop, `end` included. None means no limit on `hours`, and that it stops all `assets`."""

    name: str
    start: date
    end: date
    hours: float | None = None
    assets: frozenset[str] | None = None

    def __post_init__(self) -> None:
        _check_amount("hours", self.hours or 0)
        if self.end < self.start:
            raise UsageError(f'The stop "{self.name}" ends before it starts.')


@dataclass(frozen=True)
class Calendar:
    """The time to plan in.

    ISO `weeks` from `today`'s, or from the next on a weekend. `hours_per_week` is outside stops.
    """

    today: date
    weeks: int = 26
    hours_per_week: float | None = None
    stops: Sequence[Stop] = ()

    def __post_init__(self) -> None:
        _check_amount("hours_per_week", self.hours_per_week or 0)
        if not 1 <= self.weeks <= MOST_WEEKS:
            raise UsageError(f"A plan looks from 1 to {MOST_WEEKS} weeks ahead, not {self.weeks}.")


def _check_amount(name: str, amount: float) -> None:
    if not 0 <= amount < math.inf:
        raise UsageError(f"{name} must be a finite number, zero or more, not {amount:g}.")
