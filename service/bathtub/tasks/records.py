"""A routine task on one asset, and its coming occurrences. Dates are the plant's own calendar days."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

Origin = Literal["stated", "found"]
HoursFrom = Literal["stated", "logged", "estimated", "unknown"]
"""Logged hours are the median of the task's own orders; estimated ones are of like jobs, or its stops."""


@dataclass(frozen=True)
class Occurrence:
    due_on: date
    """Before today if it is overdue. Only a task's first occurrences can be."""
    order_id: str = ""
    """The open order that stands for it, if one has been raised. It is then in the backlog too."""


@dataclass(frozen=True, kw_only=True)
class Task:
    asset: str
    asset_class: str = ""
    name: str
    """A stated task's name, or a found task's usual description."""
    origin: Origin
    every_days: float | None
    """On a meter, at the recent rate of use. None if only a meter counts, and it is idle or unread."""
    meter: str = ""
    every_units: float | None = None
    """The interval on `meter`, where that is what brings the task due."""
    labour_hours: float | None = None
    hours_from: HoursFrom = "unknown"
    trade: str = ""
    statutory: bool = False
    renews: tuple[str, ...] = ()
    plan_number: str = ""
    times_done: int = 0
    last_done: date | None = None
    on_time_share: float | None = None
    lapsed: bool = False
    """A found task that seems to have been given up. It has no occurrences."""
    due_on: date | None = None
    times_a_year: float = 0.0
    """Less the times that a larger task includes it."""
    occurrences: tuple[Occurrence, ...] = ()
    """In order, up to the horizon and at least the next. Those that a larger task includes are left out."""

    @property
    def hours_per_year(self) -> float | None:
        return None if self.labour_hours is None else self.labour_hours * self.times_a_year
