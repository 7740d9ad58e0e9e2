"""Whether the data can be trusted, and what to check first."""

from dataclasses import dataclass

from bathtub.base.messages import Message, say
from bathtub.base.notices import Notice, closed, gravest, lesser
from bathtub.report.labels import Tag
from bathtub.report.sections.policies import changes_practice
from bathtub.report.wording import Wording
from bathtub.results import RunRecord

FEW_FAILURES = 5
FEW_REJECTED = 0.002


@dataclass(frozen=True)
class Trust:
    """`alarms` head the report, stale logs first. `doubts` are the other warnings."""

    answer: Tag
    alarms: tuple[Notice, ...]
    doubts: tuple[Notice, ...]
    guesses: tuple[Message, ...]
    facts: tuple[Message | str, ...]
    facts_of_the_log: tuple[Message | str, ...]
    """Those of the facts that matter even where nothing is advised."""
    banners: tuple[Notice | str, ...] = ()
    """The alarms in a planner's words, for the top of the first screen and of the mail."""


def trust_of(words: Wording, record: RunRecord) -> Trust:
    summary, quality = record.summary, record.quality
    refused = (each.notice for each in quality.refused)
    implausible = (each for each in gravest(quality.warnings) if each not in summary.urgent)
    alarms = (*summary.urgent, *implausible, *refused)
    doubts = lesser((*summary.warnings, *quality.warnings))
    see_quality = say("The report's part on data quality says what to do.")
    of_the_log = _facts_of_the_log(words, record)
    facts = (*of_the_log, *_facts_of_the_advice(words, record))
    return Trust(
        _answer(words, record, len(doubts)),
        alarms,
        doubts,
        quality.guesses,
        facts,
        of_the_log,
        tuple(each if each in summary.staleness else plainly(words, each, see_quality) for each in alarms),
    )


def plainly(words: Wording, notice: Notice, instead: Message) -> str:
    """For a reader who does not edit plant.toml: `instead` takes the place of the remedy."""
    fact = closed(words.text(notice.fact))
    return f"{fact} {words.text(instead)}" if notice.remedy else fact


def _answer(words: Wording, record: RunRecord, doubts: int) -> Tag:
    quality = record.quality
    if record.summary.newest_event is None:
        return Tag(say("No log has been read"), "bad")
    if record.summary.stale:
        return Tag(say("The logs are out of date"), "bad")
    if record.families and not any(family.model.failure_rate.failures for family in record.families):
        if any(each.code == "backlog-only" for each in record.summary.warnings):
            return Tag(say("The log holds only open orders"), "warn")
        return Tag(say("No failure is logged"), "bad" if record.summary.alarms else "warn")
    if record.summary.alarms:
        return Tag(say("Part of the logs is missing"), "bad")
    if refused := len(quality.refused):
        return Tag(words.plural("{count} file was refused", "{count} files were refused", refused), "bad")
    if quality.doubts:
        return Tag(say("The logs seem to be misread"), "bad")
    if quality.guesses:
        return Tag(say("Not until the guesses are checked"), "warn")
    if points := doubts + (record.backtest.verdict == "worse"):
        return Tag(words.plural("{count} point to check", "{count} points to check", points), "warn")
    if (rejected := quality.total.rejected) > FEW_REJECTED * quality.total.rows:
        return Tag(words.plural("{count} row was rejected", "{count} rows were rejected", rejected), "warn")
    if warned := sum(bool(family.warnings) for family in record.families if changes_practice(family)):
        text = words.plural(
            "Yes, but {count} interval has a warning", "Yes, but {count} intervals have warnings", warned
        )
        return Tag(text, "warn")
    return Tag(say("Yes, but for a few rows") if rejected else say("Nothing looks wrong in the logs"), "good")


def _facts_of_the_log(words: Wording, record: RunRecord) -> tuple[Message | str, ...]:
    total, families = record.quality.total, record.families
    facts: list[Message | str] = []
    if record.summary.newest_event:
        facts.append(
            words.plural(
                "{count} row read, {rejected} rejected; logged up to {date}.",
                "{count} rows read, {rejected} rejected; logged up to {date}.",
                total.rows,
                rejected=total.rejected,
                date=words.day(record.summary.newest_event),
            )
        )
    if thin := sum(family.model.failure_rate.failures < FEW_FAILURES for family in families):
        facts.append(
            words.plural(
                "{count} family of parts in {all} has fewer than {few} failures.",
                "{count} families of parts in {all} have fewer than {few} failures.",
                thin,
                all=len(families),
                few=FEW_FAILURES,
            )
        )
    return tuple(facts)


def _facts_of_the_advice(words: Wording, record: RunRecord) -> tuple[Message | str, ...]:
    families = record.families
    facts: list[Message | str] = []
    if unmatched := record.quality.unmatched_rows:
        facts.append(words.plural("{count} row names no part.", "{count} rows name no part.", unmatched))
    if unpriced := sum(not family.practice.costs.are_money for family in families):
        facts.append(
            words.plural(
                "Costs are assumed for {count} family.", "Costs are assumed for {count} families.", unpriced
            )
        )
    verdicts = {
        "better": say("Past forecasts beat a simple count of past failures."),
        "alike": say("Past forecasts were about as good as a simple count of past failures."),
        "worse": say("Past forecasts did worse than a simple count of past failures."),
    }
    if record.backtest.verdict in verdicts:
        facts.append(verdicts[record.backtest.verdict])
    return tuple(facts)
