"""The schedule, mail and retention."""

from typing import Annotated

from pydantic import AfterValidator, Field

from bathtub.base.units import HOURS_A_YEAR
from bathtub.settings.cron import Cron
from bathtub.settings.email import EmailSettings
from bathtub.settings.section import PositiveDuration, Section

Span = Annotated[PositiveDuration, Field(ge=1 / 3600, le=HOURS_A_YEAR)]


class ScheduleSettings(Section):
    run: Annotated[str, AfterValidator(lambda text: Cron(text).text)] = "30 3 * * *"
    """When to run, as a cron line in the plant's `timezone`."""
    poll: Span | None = None
    """How often to look for changed exports. A change that holds for two looks starts an extra run."""
    time_limit: Span = 6.0
    """How long a run may take before `serve` stops it and `status` calls it overdue."""


class RetentionSettings(Section):
    runs: Annotated[int, Field(ge=1, le=100_000, strict=True)] = 10
    """How many of the newest runs are kept whole."""
    months: Annotated[int, Field(ge=0, le=1200, strict=True)] = 12
    """For how many months the last run of each is kept whole."""
    reports: Annotated[int, Field(ge=1, le=100_000, strict=True)] = 60
    """How many of the newest report files are kept, beside those of runs kept whole."""


class ServiceSettings(Section):
    """The plant's keys for running unattended."""

    schedule: ScheduleSettings = Field(default_factory=ScheduleSettings)
    """When `bathtub serve` runs the nightly job."""
    email: EmailSettings = Field(default_factory=EmailSettings)
    """The mail server, and who gets the report and the alerts."""
    retention: RetentionSettings = Field(default_factory=RetentionSettings)
    """How many past runs and reports are kept."""
