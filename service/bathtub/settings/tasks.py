"""Routine tasks that the plant states."""

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, field_validator, model_validator

from bathtub.settings.planning import Day, Hours, Label
from bathtub.settings.section import Section, as_list, suggestion

Names = Annotated[tuple[Label, ...], BeforeValidator(as_list)]

_PERIOD = re.compile(r"\s*(\d{1,4}(?:\.\d+)?)\s*(d|w|mo|y)\s*", re.IGNORECASE)


def _as_clocks(value: object) -> object:
    return value if isinstance(value, dict) else {"calendar": value}


def months_and_days(period: object) -> tuple[int, int]:
    """Months and years are the calendar's, so that a task keeps its day of the month."""
    if written := _PERIOD.fullmatch(str(period)):
        months, days = {"d": (0, 1), "w": (0, 7), "mo": (1, 0), "y": (12, 0)}[written[2].lower()]
        length = float(written[1]) * (months or days)
        if length >= 1 and length.is_integer() and length <= (1200 if months else 36_525):
            return (int(length), 0) if months else (0, int(length))
    raise ValueError(
        'write whole days, weeks, months or years, such as "10d", "2w", "6mo" or "1y", '
        "or a meter, such as { running_hours = 500 }"
    )


class TaskSettings(Section):
    classes: Names = ()
    """The classes of machine that have the task."""
    assets: Names = ()
    """The single machines that have it."""
    match: Names = ()
    """Words of the planned orders that record it, or their plan number. A `*` stands for any words. By
    default, the task's name."""
    every: Annotated[dict[Label, float | str], BeforeValidator(_as_clocks), Field(min_length=1)]
    """A period such as `"2w"` or `"6mo"`, in calendar months; or meters and the calendar, whichever comes
    first, as in `{ running_hours = 500, calendar = "6mo" }`."""
    counted_from: Literal["done", "due"] = "done"
    """Whether the interval starts when the task was last done, or when it was then due."""
    first_due: Day | None = None
    """When it is due on a machine whose log does not show it. It also fixes the dates of a task that is
    counted from when it is due."""
    includes: Names = ()
    """The smaller tasks that doing this one does too."""
    renews: Names = ()
    """The parts that it replaces, whose lives start again each time."""
    labour_hours: Hours | None = None
    """The crew's hours for doing it once. By default, those logged on its orders."""
    trade: Label | None = None
    """The trade that does it. By default, the one logged."""
    statutory: StrictBool = False
    """A statutory task is never planned late, and never questioned."""

    @field_validator("every")
    @classmethod
    def _intervals(cls, every: dict[str, float | str]) -> dict[str, float | str]:
        for clock, interval in every.items():
            if clock == "calendar":
                months_and_days(interval)
            elif isinstance(interval, str) or interval <= 0:
                raise ValueError(f'write the interval on the meter "{clock}" as a number above 0')
        return every

    @model_validator(mode="after")
    def _on_some_machine(self) -> Self:
        if not (self.classes or self.assets):
            raise ValueError('say which machines have it, with classes = ["..."] or assets = ["..."]')
        return self


def largest_first(tasks: Mapping[str, TaskSettings]) -> list[str]:
    """Each task before those that it includes, which must be stated, and must not include it in turn."""
    for name, task in tasks.items():
        for other in set(task.includes) - tasks.keys():
            raise ValueError(f'"{name}" includes "{other}", which is no task{suggestion(other, list(tasks))}')
    try:
        return list(TopologicalSorter({name: task.includes for name, task in tasks.items()}).static_order())[
            ::-1
        ]
    except CycleError as error:
        raise ValueError(f'"{error.args[1][0]}" includes itself, perhaps through other tasks') from None
