"""What planning returns. Costs are in the unit of the jobs' own."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from bathtub.planning.solver.search import Method

Why = Literal[
    "due", "shared", "stop", "held", "kept", "crew", "not_due", "no_stop", "next_stop", "too_long", "no_hours"
]
"""A placed job is where it is `due`; or was moved so that a visit is `shared`, or for want of `crew`; or is
in a `stop`; or is where it was `held`; or is `kept` where the last plan had it. One that is left is `not_due`
within the plan; or has `no_stop` that it could use; or is cheaper kept for the `next_stop`; or is `too_long`
for any window; or found `no_hours`.
"""


@dataclass(frozen=True)
class Placement:
    """Where one job goes, and why.

    `day` is None for a job that is left. `moving_cost` is from its due day, or today if that is past.

    A visit's dearest set-up is paid by its first such job; the others have theirs as `setup_saved`.
    """

    day: date | None
    why: Why
    stop: str | None = None
    moving_cost: float = 0.0
    setup_saved: float = 0.0
    breaks_limit: bool = False
    """It is left, though its limit falls before the next chance to do it."""


@dataclass(frozen=True)
class TradeLoad:
    """One trade's part of a week's `Load`. The `trade` of all the work that has no listed one is ""."""

    trade: str
    hours: float
    capacity: float | None
    reserved: float = 0.0


@dataclass(frozen=True)
class Load:
    """The hours of work in a week or a stop, and those that it has: None if there is no limit."""

    start: date
    end: date
    hours: float
    capacity: float | None
    stop: str | None = None
    reserved: float = 0.0
    """The part of `capacity` that is kept for breakdowns."""
    trades: tuple[TradeLoad, ...] = ()


@dataclass(frozen=True)
class ExtraHours:
    """What so many more `hours` in each week, or in one `stop`, would bring at the least."""

    hours: float
    stop: str | None
    saving: float
    more_placed: int
    more_within_limits: int
    trade: str = ""


@dataclass(frozen=True)
class Schedule:
    """The plan, with a lower bound on the cost of any plan.

    `placements` are in the order of the jobs. `cost` is that of the moves, the set-ups, the jobs left
    and the changes to the last plan.

    No plan that keeps the same limits and holds costs less than `bound`. `method` is `exact` for branch and
    bound on the whole problem, `priced` for column generation, and `greedy` where HiGHS gave no answer.
    """

    placements: tuple[Placement, ...]
    loads: tuple[Load, ...]
    cost: float
    bound: float
    method: Method
    extra_hours: tuple[ExtraHours, ...] = ()

    @property
    def gap(self) -> float:
        """The most that a better plan could save, as a share of `cost`."""
        return 1 - self.bound / self.cost if self.cost > 0 else 0.0
