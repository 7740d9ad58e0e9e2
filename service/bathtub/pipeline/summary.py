"""A run's dates, and what its reader must be warned of."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from bathtub.base.messages import Quantity, say, significant
from bathtub.base.notices import Notice, lesser
from bathtub.history import PlantHistory
from bathtub.pipeline.setting_needs import names_in
from bathtub.pipeline.unused_settings import unmatched_names
from bathtub.results import RunSummary
from bathtub.settings.plant import PlantSettings

FEWEST_PRICED_STOPS = 10


def summarise(
    settings: PlantSettings, history: PlantHistory, *, as_of_given: bool, started_at: datetime
) -> RunSummary:
    """As far as the history tells. `concluded` adds the rest."""
    stale = _staleness(settings, history, as_of_given)
    unmatched = unmatched_names(names_in(settings), history)
    warnings = (*unmatched, *_priced_twice(settings, history), *history.warnings)
    return RunSummary(
        plant=settings.name,
        currency=settings.currency,
        timezone=settings.timezone,
        as_of=history.now.astimezone(UTC),
        started_at=started_at,
        finished_at=started_at,
        cut_at=history.cut_at.astimezone(UTC),
        newest_event=history.newest_event,
        as_of_given=as_of_given,
        stale=stale is not None,
        warnings=(stale, *warnings) if stale else warnings,
    )


def concluded(summary: RunSummary, of_analysis: tuple[Notice, ...], finished_at: datetime) -> RunSummary:
    """The analysis's notices follow the warnings that cannot wait."""
    warnings = (*summary.urgent, *of_analysis, *lesser(summary.warnings))
    return replace(summary, warnings=warnings, finished_at=finished_at)


def _priced_twice(settings: PlantSettings, history: PlantHistory) -> Iterator[Notice]:
    """A logged cost that keeps step with the downtime, at about the price stated, is the lost production."""
    rates, prices = [], []
    for name, family in history.families.items():
        if price := settings.for_family(name).downtime_cost:
            cost, hours = (family.failures[column].to_numpy() for column in ("cost", "downtime"))
            both = (cost > 0) & (hours > 0)
            rates += list(cost[both] / hours[both])
            prices += [price] * both.sum()
    if len(rates) < FEWEST_PRICED_STOPS:
        return
    low, rate, high = np.percentile(rates, [15, 50, 85])
    if high < 1.5 * low and rate > np.median(prices) / 2:
        yield Notice.warning(
            "downtime-priced-twice",
            "The logged costs are about {rate} for each hour down, so they seem to be the lost production, "
            "which downtime_cost then counts a second time.",
            "If so, set cost = [] in [source.columns], or take downtime_cost out.",
            rate=Quantity(significant(rate, 2), "money", settings.currency),
        )


def _staleness(settings: PlantSettings, history: PlantHistory, as_of_given: bool) -> Notice | None:
    if history.newest_event is None:
        return Notice.grave(
            "no-events", "No event has been read from any log, so there is nothing to advise on."
        )
    silence = history.now - history.newest_event
    if silence.total_seconds() <= 3600 * settings.stale_after:
        return None
    date = history.newest_event.astimezone(settings.zone).date().isoformat()
    if silence.days < 2:
        fact = say("The logs are stale: they end on {date}.", date=date)
    else:
        fact = say(
            "The logs are stale: they end on {date}, {days} days before this report.",
            date=date,
            days=silence.days,
        )
    if as_of_given:
        return Notice.grave(
            "logs-stale",
            "{fact} Every part is taken to have survived since, so lives may look too long.",
            fact=fact,
        )
    return Notice.grave(
        "logs-stale",
        "{fact} Parts replaced since then may still show as overdue:",
        "load a newer export.",
        fact=fact,
    )
