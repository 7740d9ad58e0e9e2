"""Signs that the logs no longer tell what happens in the plant. Each heads the report, and is alerted."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import Engine

from bathtub.base.fields import FAULTS
from bathtub.base.notices import Notice, lesser
from bathtub.intake.outcome import IngestOutcome
from bathtub.pipeline.alarms.exports import bad_exports, recoded_faults
from bathtub.pipeline.alarms.feeds import feeds_of
from bathtub.pipeline.alarms.freshness import Freshness
from bathtub.plant import Plant
from bathtub.results import RunRecord, RunSummary
from bathtub.store.service.arrivals import daily_rows, file_versions, lost_faults, rejections


def with_alarms(plant: Plant, engine: Engine, ingested: IngestOutcome, summary: RunSummary) -> RunSummary:
    """They depend on what is stored and not on earlier runs, so each lasts as long as its cause."""
    alarms = _alarms(plant, engine, ingested, summary)
    return replace(summary, warnings=(*summary.urgent, *alarms, *lesser(summary.warnings)))


def less_sure_if_alarmed(record: RunRecord) -> RunRecord:
    """No advice is sure while the logs that it rests on are known to have gone wrong."""
    families = tuple(
        replace(family, advice=replace(family.advice, confidence="fairly_sure"))
        if record.summary.alarms and family.advice.confidence == "sure"
        else family
        for family in record.families
    )
    return replace(record, families=families)


def _alarms(plant: Plant, engine: Engine, ingested: IngestOutcome, summary: RunSummary) -> Iterator[Notice]:
    feeds, daily = feeds_of(plant, file_versions(engine)), daily_rows(engine)
    rejected, lost, faults = rejections(engine), lost_faults(engine), daily[daily["event"].isin(FAULTS)]
    # A sheet's name follows its file's, in brackets.
    present = {name for file in ingested.files for name in (file.name, file.name.rpartition(" (")[0])}
    for feed in feeds:
        yield from bad_exports(feed, present, rejected)
        yield from recoded_faults(feed, lost, faults)
    yield from ingested.quality.alarms
    if summary.newest_event is None:
        return
    judged_to = summary.newest_event if summary.stale else summary.as_of
    seen = daily[daily["day"] <= summary.as_of]
    yield from Freshness(seen, summary.as_of, judged_to, plant.settings.stale_after).alarms(feeds)
