"""What ages a part."""

from typing import Annotated

from pydantic import Field, StrictBool, field_validator

from bathtub.settings.section import Duration, Section

Duty = Annotated[float, Field(gt=0, le=1, strict=True)]


class ClockSettings(Section):
    """The keys of a family that choose its clock."""

    clock: str = "calendar"
    """What ages the parts: calendar hours, or the meter of this name. `"hours"` means the meter of that name
    if the log has one (shown as `Hours`), and otherwise the calendar."""
    duty: Duty | None = None
    """The share of the time for which a machine runs."""
    duty_by_asset: dict[str, Duty] = Field(default_factory=dict)
    """The duty of named machines that differ from the rest, such as a standby pump."""
    original_parts: StrictBool | None = None
    """Whether machines older than the log still had their first part when it began. By default, inferred."""

    @field_validator("clock")
    @classmethod
    def _calendar_or_meter(cls, name: str) -> str:
        if not name.strip():
            raise ValueError('write "calendar", or the name of a meter')
        return name.strip()


class HistorySettings(Section):
    """The plant's keys that turn events into lives."""

    merge_within: Duration = 8.0
    """Rows on one position that are this close in time are one event. If the dates have no time of day,
    `"1d"` joins consecutive days."""
    believe_register: StrictBool = False
    """Leaves out work dated before a machine's install date, as that of an earlier machine of its id."""
