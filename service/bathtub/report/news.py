"""What is new since an earlier run: in a few words for a subject, and in lines that carry their caveats."""

from collections.abc import Iterator
from dataclasses import dataclass

from bathtub.base.messages import Message, say
from bathtub.report.cards import Line, amount, joined
from bathtub.report.sections.counters import clocked_counters
from bathtub.report.sections.policies import lead_of, policy_of
from bathtub.report.wording import Wording
from bathtub.results import RunChange, RunRecord

MOST_LINES = 60
LESSER = ("phase", "family")


@dataclass(frozen=True)
class News:
    """Both have the most pressing first. `lines` is cut to the first of `total`."""

    headlines: tuple[str, ...]
    lines: tuple[Line, ...]
    total: int


def news_of(words: Wording, record: RunRecord) -> News:
    if not record.changes:
        return News((), (), 0)
    # New faults are told machine by machine where they can be, rather than family by family.
    changes = [each for each in record.changes if each.kind != "failures" or not record.new_faults]
    counters = clocked_counters(record)
    late = counters[counters["status"] == "overdue"]
    by_advice = late.groupby("family")["by_advice"].mean().to_dict() if len(late) else {}
    lines = [
        *(_line(words, record, each, by_advice) for each in changes[:MOST_LINES] if each.kind not in LESSER),
        *_new_faults(words, record),
        *(Line("", "", each.message) for each in changes[:MOST_LINES] if each.kind in LESSER),
    ]
    headlines = map(words.text, _headlines(words, record, by_advice))
    return News(tuple(headlines), tuple(lines[:MOST_LINES]), len(changes) + len(record.new_faults))


def _line(words: Wording, record: RunRecord, change: RunChange, by_advice: dict[str, float]) -> Line:
    family = next((each for each in record.families if each.name == change.family), None)
    detail = ""
    if family and change.kind in ("advice", "lead"):
        detail = joined(words, *(policy_of if change.kind == "advice" else lead_of)(words, family).grounds)
    elif change.kind == "overdue":
        detail = joined(
            words,
            say("by an advised age that is not yet today's practice")
            if by_advice.get(change.family or "")
            else None,
            say("by old logs") if record.summary.stale else None,
        )
    return Line("asset" if change.asset else "", change.asset or "", change.message, detail)


def _new_faults(words: Wording, record: RunRecord) -> Iterator[Line]:
    for each in record.new_faults[:MOST_LINES]:
        detail = joined(
            words,
            amount(words, "cost", each.cost) if each.cost > 0 else None,
            amount(words, "downtime", each.downtime) if each.downtime > 0 else None,
        )
        yield Line(
            "asset", each.asset, words.plural("{count} new fault", "{count} new faults", each.faults), detail
        )


def _finding(new: RunChange) -> Message:
    return say("{asset} {change}", asset=new.asset, change=new.message) if new.asset else new.message


def _headlines(words: Wording, record: RunRecord, by_advice: dict[str, float]) -> Iterator[Message | str]:
    def of_kind(*kinds: str) -> list[RunChange]:
        return [change for change in record.changes if change.kind in kinds]

    yield from map(_finding, of_kind("urgent")[:1])
    if advice := of_kind("advice"):
        one = say("new advice for {family}", family=advice[0].family or "")
        yield one if len(advice) == 1 else say("new advice for {count} families", count=len(advice))
    if overdue := of_kind("overdue"):
        count = sum(each.count for each in overdue)
        if not all(each.count for each in overdue):
            yield say("more parts overdue")
        elif any(by_advice.get(each.family or "") for each in overdue):
            yield words.plural(
                "{count} more part past its advised age", "{count} more parts past their advised age", count
            )
        else:
            yield words.plural("{count} more part overdue", "{count} more parts overdue", count)
    if upgrades := of_kind("upgrade"):
        yield say("new advice on redundancy for {system}", system=upgrades[0].system or "")
    yield from map(_finding, of_kind("finding")[:1])
    for change in of_kind("declined")[:1]:
        yield say("advice declined for {family}", family=change.family or "")
    for change in of_kind("lead")[:1]:
        yield say("a replacement age to check for {family}", family=change.family or "")
    for change in of_kind("trend")[:1]:
        yield say("a change of trend for {family}", family=change.family or "")
    if faults := sum(each.faults for each in record.new_faults) or sum(
        each.count for each in of_kind("failures")
    ):
        text = words.plural("{count} new fault", "{count} new faults", faults)
        alone = len(record.new_faults) == 1
        yield say("{faults} on {asset}", faults=text, asset=record.new_faults[0].asset) if alone else text
    if lesser := of_kind(*LESSER):
        yield words.plural("{count} lesser change", "{count} lesser changes", len(lesser))
