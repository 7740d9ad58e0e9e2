"""What a reader who is limited to some classes and systems may see of a run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from bathtub.advice import Backtest
from bathtub.base.messages import Message, say
from bathtub.base.notices import Notice
from bathtub.findings.results import LogFindings
from bathtub.intake.quality import DataQuality
from bathtub.planning.items import part_name
from bathtub.report.findings import KINDS
from bathtub.report.sections.counters import clocked_counters
from bathtub.results import RunChange, RunRecord, RunSummary
from bathtub.systems.results import SystemsResult

_HARMLESS_IN_A_SUMMARY = (
    *("plant", "currency", "timezone", "as_of", "started_at", "finished_at", "cut_at", "newest_event"),
    *("as_of_given", "stale"),
)


@dataclass(frozen=True)
class Scope:
    """With no class and no system, the whole plant. Names match whatever their case."""

    classes: tuple[str, ...] = ()
    systems: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.classes + self.systems

    def limit(self, record: RunRecord) -> RunRecord:
        """A class brings its families and assets; a system brings its upgrades and its assets' counters.

        Whatever speaks of the whole plant could name other equipment, so only its counts are kept.
        The record is built anew, so a field that is not named here is withheld: it keeps its default.
        """
        if not self.names:
            return record
        classes, named = _folded(self.classes), _folded(self.systems)
        families = tuple(each for each in record.families if each.asset_class.casefold() in classes)
        systems = tuple(each for each in record.systems.systems if each.name.casefold() in named)
        family_names, system_names = {each.name for each in families}, {each.name for each in systems}
        counters = clocked_counters(record)
        in_class = counters["family"].isin(family_names)
        assets = {
            *counters["asset"][in_class],
            *(name for each in families for name in each.model.tally.assets),
        }
        blocks = {
            (each.asset, family) for system in systems for each in system.blocks for family in each.families
        }
        positions = pd.MultiIndex.from_frame(counters[["asset", "family"]])
        borrowed = positions.isin(blocks) & ~in_class
        seen = RunRecord(
            id=record.id,
            compared_with=record.compared_with,
            summary=self._summary(record),
            families=families,
            counters=counters[in_class | borrowed],
            jobs=_jobs_on(record.jobs, counters[in_class | borrowed]),
            work=_work_on(record.work, classes, counters[borrowed]),
            plan=record.plan and record.plan.for_families(family_names),
            asset_totals=record.asset_totals[record.asset_totals["asset"].isin(assets)],
            losses=of_classes(record.losses, classes),
            class_months=of_classes(record.class_months, classes),
            findings=record.findings and _span_only(record.findings),
            new_faults=tuple(each for each in record.new_faults if each.asset in assets),
            systems=SystemsResult(
                payback_within_years=record.systems.payback_within_years,
                systems=systems,
                upgrades=tuple(
                    each
                    for each in record.systems.upgrades
                    if each.system in (assets if each.single_asset else system_names)
                ),
                assets=tuple(each for each in record.systems.assets if each.asset in assets),
                notes=tuple(note for note in record.systems.notes if _names_nothing(note)),
            ),
            quality=_counts_only(record.quality),
            backtest=Backtest(
                "unknown",
                say("The plant's full report judges the forecasts as a whole."),
                families=tuple(each for each in record.backtest.families if each.family in family_names),
            ),
            changes=(
                *(
                    change
                    for change in record.changes
                    if change.asset_class.casefold() in classes or change.system in system_names | assets
                ),
                *_changes_to_parts(record, counters[borrowed]),
            ),
        )
        for kind in KINDS:
            if (own := kind.narrowed(record, lambda name, _: name.casefold() in classes)) is not None:
                seen = kind.added_to(seen, own)
        return seen

    def _summary(self, record: RunRecord) -> RunSummary:
        summary, quality = record.summary, record.quality
        stale = summary.staleness
        classes = _folded(tuple(family.asset_class for family in record.families))
        systems = _folded(tuple(system.name for system in record.systems.systems))
        unmatched = [name for name in self.classes if name.casefold() not in classes]
        unmatched += [name for name in self.systems if name.casefold() not in systems]
        warnings = [
            Notice.warning(
                "scope-unmatched", 'Nothing is known of "{name}":', "check its spelling.", name=name
            )
            for name in unmatched
        ]
        if others := len(summary.warnings) - len(stale) + len(quality.warnings) + len(quality.refused):
            warnings.append(
                Notice.warning(
                    "warnings-withheld",
                    "Warnings about the logs, in the plant's full report: {count}.",
                    count=others,
                )
            )
        dates = {name: getattr(summary, name) for name in _HARMLESS_IN_A_SUMMARY}
        missing = Notice.grave(
            "alarms-withheld",
            "Part of the logs is missing, so this advice may be wrong; the full report says why.",
        )
        return RunSummary(**dates, warnings=(*stale, *[missing] * bool(summary.alarms), *warnings))


WHOLE_PLANT = Scope()


def _folded(names: tuple[str, ...]) -> set[str]:
    return {name.casefold() for name in names if name}


def of_classes(frame: pd.DataFrame, classes: set[str]) -> pd.DataFrame:
    return frame[frame["asset_class"].map(str.casefold).isin(classes)]


def _span_only(log: LogFindings) -> LogFindings:
    span = log.start, log.steady_from, log.end
    return LogFindings(*span, log.measure, strays_to=log.strays_to, downtime_cost=log.downtime_cost)


def _jobs_on(jobs: pd.DataFrame, counters: pd.DataFrame) -> pd.DataFrame:
    return jobs if jobs.empty else jobs.merge(counters[["asset", "family"]].drop_duplicates())


def _work_on(work: pd.DataFrame, classes: set[str], borrowed: pd.DataFrame) -> pd.DataFrame:
    """All the work of those classes, and the replacement of the parts that a system brings."""
    if work.empty:
        return work
    parts = {(row.asset, part_name(row.component or row.family, row.slot)) for row in borrowed.itertuples()}
    brought = pd.MultiIndex.from_frame(work[["asset", "part"]]).isin(parts) & (work["kind"] == "replacement")
    return work[brought | work["asset_class"].map(str.casefold).isin(classes)]


def _changes_to_parts(record: RunRecord, counters: pd.DataFrame) -> Iterator[RunChange]:
    """What moves these counters, without naming the other assets of their families."""
    families, overdue = set(counters["family"]), set(counters["family"][counters["status"] == "overdue"])
    for change in record.changes:
        if change.kind in ("advice", "declined") and change.family in families:
            yield change
        elif change.kind == "overdue" and change.family in overdue:
            told = say("{family}: more parts are overdue; see the due list.", family=change.family or "")
            yield replace(change, message=told, count=0)


def _names_nothing(message: Message) -> bool:
    parts = message.values.values()
    return all(
        _names_nothing(part) if isinstance(part, Message) else not isinstance(part, str) for part in parts
    )


def _counts_only(quality: DataQuality) -> DataQuality:
    guessed = say("Some rules for reading the logs are guesses; the plant's full report lists them.")
    ignored = {"": quality.total.ignored_rows}
    return DataQuality(replace(quality.total, ignored=ignored), guesses=(guessed,) if quality.guesses else ())
