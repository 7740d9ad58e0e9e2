"""Faults that come back, and faults that follow planned work."""

from collections.abc import Iterator

from bathtub.base.messages import Message, say
from bathtub.findings.recurrences import WITHIN_DAYS
from bathtub.findings.results import Recurrence, Recurrences
from bathtub.report.cards import Card, Line, Stakes, joined
from bathtub.report.labels import Tag
from bathtub.report.wording import Wording

LINES = 3


def recurrence_cards(words: Wording, stakes: Stakes) -> Iterator[Card]:
    if not (found := stakes.record.findings):
        return
    for name, recurrences in (("repeats", found.repeats), ("after-work", found.after_planned_work)):
        if not (counted := _beyond_chance(recurrences)) or not recurrences.since:
            continue
        observed, expected = sum(each.observed for each in counted), sum(each.expected for each in counted)
        figures = {"count": observed, "days": WITHIN_DAYS, "excess": round(observed - expected)}
        if name == "repeats":
            answer = say(
                "{count} faults came back within {days} days, {excess} more than by chance", **figures
            )
        else:
            answer = say(
                "{count} planned jobs had a fault within {days} days, {excess} more than by chance", **figures
            )
        date = words.day(recurrences.since)
        remark = say("Since {date}, counting only the equipment on which this is beyond chance.", date=date)
        if not any(each.beyond_chance for each in recurrences.cases):
            remark = say(
                "Since {date}. It is beyond chance for the assets together, but for none alone.", date=date
            )
        yield Card(
            name,
            Tag(answer, "warn"),
            stakes.of_loss(sum(each.excess for each in counted), stakes.end - recurrences.since),
            name,
            tuple(_lines(words, recurrences))[:LINES],
            remark,
        )


def _lines(words: Wording, found: Recurrences) -> Iterator[Line]:
    """What stands out on its own, then the classes, then their examples."""
    cases = [Line("asset", each.asset, each.subject, grounds_of(words, each)) for each in found.cases[:LINES]]
    sure = sum(each.beyond_chance for each in found.cases)
    yield from cases[:sure]
    for each in sorted(found.classes, key=lambda each: -each.excess)[: LINES - 1]:
        if each.asset_class:
            yield Line("", each.asset_class, say("all assets of this type"), grounds_of(words, each))
    yield from cases[sure:]


def grounds_of(words: Wording, case: Recurrence) -> str:
    return joined(
        words,
        say(
            "{count} times, against {expected} by chance",
            count=case.observed,
            expected=by_chance(words, case.expected),
        ),
        say("last on {date}", date=words.day(case.orders[-1].time)) if case.orders else None,
        None if case.beyond_chance else say("could be chance"),
    )


def by_chance(words: Wording, expected: float) -> Message | str:
    return words.count(expected) if expected >= 1 else say("under 1")


def _beyond_chance(found: Recurrences) -> list[Recurrence]:
    """Whole classes, and the single cases outside them."""
    classes = {each.asset_class for each in found.classes}
    return [*found.classes, *(each for each in found.cases if each.asset_class not in classes)]
