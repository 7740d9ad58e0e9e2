"""What there is to do, and the time that there is for it."""

import math
from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from bathtub.base.errors import UsageError
from bathtub.models.arrays import Floats

MOST_WEEKS = 104


@dataclass(frozen=True, eq=False)
class Job:
    """One piece of work, best done on the day `due`.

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
    trade: str = ""
    """Whose hours it takes. One that the calendar does not list takes from `hours_per_week`."""
    not_before: date | None = None
    not_after: date | None = None
    """Outside these days the job has no point, so it is left instead."""
    visit_saving: float = 0.0
    """What it saves on a day when its asset has booked work, or another job falls due."""
    was_on: date | None = None
    """Its day in the last plan. To move it from that week or stop must gain more than `change_cost`."""
    change_cost: float = 0.0

    def __post_init__(self) -> None:
        for name in ("labour_hours", "setup_cost", "visit_saving", "change_cost"):
            _check_amount(name, getattr(self, name))


@dataclass(frozen=True)
class Booking:
    """Work whose day is settled elsewhere. It takes its hours even where there are too few."""

    asset: str
    day: date
    labour_hours: float = 0.0
    trade: str = ""

    def __post_init__(self) -> None:
        _check_amount("labour_hours", self.labour_hours)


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

    def holds(self, asset: str, day: date) -> bool:
        """Whether the asset is stopped on that day."""
        return self.start <= day <= self.end and (self.assets is None or asset in self.assets)


@dataclass(frozen=True)
class Calendar:
    """The time to plan in.

    ISO `weeks` from `today`'s, or from the next once its working days are over. `hours_per_week` is outside
    stops, and is for the work that belongs to none of the `trades`.
    """

    today: date
    weeks: int = 26
    hours_per_week: float | None = None
    stops: Sequence[Stop] = ()
    trades: Mapping[str, float] = field(default_factory=dict)
    """Each trade's hours in a full week."""
    working_days: Collection[int] = (0, 1, 2, 3, 4)
    """Monday is 0."""
    days_off: Container[date] = ()
    booked: Sequence[Booking] = ()
    reserved: Mapping[str, float] = field(default_factory=dict)
    """By trade, the hours of a full week that are kept free for breakdowns."""

    def is_worked(self, day: date) -> bool:
        """Whether it is a working day, and not a day off."""
        return day.weekday() in self.working_days and day not in self.days_off

    def working_day(self, day: date, step: int = 1) -> date:
        """The first from `day` on, or back if `step` is -1; failing that, from today on."""
        for start, way in ((day, step), (self.today, 1)):
            for count in range(366):
                if (tried := start + timedelta(way * count)) < self.today:
                    break
                if self.is_worked(tried):
                    return tried
        return max(day, self.today)

    def __post_init__(self) -> None:
        _check_amount("hours_per_week", self.hours_per_week or 0)
        for trade, hours in (*self.trades.items(), *self.reserved.items()):
            _check_amount(f'The hours of "{trade}"', hours)
        if not self.working_days or not set(self.working_days) <= set(range(7)):
            raise UsageError("working_days must be some of the numbers from 0, for Monday, to 6.")
        if not 1 <= self.weeks <= MOST_WEEKS:
            raise UsageError(f"A plan looks from 1 to {MOST_WEEKS} weeks ahead, not {self.weeks}.")


def _check_amount(name: str, amount: float) -> None:
    if not 0 <= amount < math.inf:
        raise UsageError(f"{name} must be a finite number, zero or more, not {amount:g}.")
