"""Where a family's costs come from: its settings, else its logs, else the defaults, else an assumed ratio."""

from dataclasses import dataclass, replace

import numpy as np

from bathtub.advice.practice import Costs, CostSource
from bathtub.base.messages import Message, Quantity, say
from bathtub.base.notices import Notice
from bathtub.models.arrays import Floats

ENOUGH_LOGGED = 5
# One entry this many times the median, and over half the total, may well be a slip.
OUTLYING = 20.0


@dataclass(frozen=True)
class CostEvidence:
    """What is known about one kind of work. `downtime` is the hours that it stops the machine."""

    own: float | None
    default: float | None
    logged: Floats
    downtime: float | None = None


@dataclass(frozen=True)
class _Found:
    cost: float
    source: CostSource
    origin: Message
    parts_and_labour_only: bool = False


def logged_mean(values: Floats) -> float | None:
    """The mean of enough entries. Blanks, zeros and credits are not evidence: they mean "not booked"."""
    booked = _booked(values)
    return float(booked.mean()) if len(booked) >= ENOUGH_LOGGED else None


def settle_costs(
    planned: CostEvidence,
    failure: CostEvidence,
    repair: CostEvidence | None,
    *,
    downtime_cost: float | None,
    cost_ratio: float,
    currency: str,
) -> tuple[Costs, list[Notice]]:
    """The costs, and warnings about them. `repair` is None for a family that has no repairs."""
    before = _find(planned, downtime_cost)
    after = _with_lost_production(_find(failure, downtime_cost), failure.default, planned.default, currency)
    patch = None
    if repair:
        stated, bare = (
            (failure.default, planned.default) if repair.default is None else (repair.default, None)
        )
        patch = _with_lost_production(_find(repair, downtime_cost), stated, bare, currency)
    if before and not after and downtime_cost and failure.downtime:
        lost = downtime_cost * max(failure.downtime - (planned.downtime or 0), 0)
        after = _Found(before.cost + lost, "downtime", say("the planned cost plus the production lost"))
    only_repaired = not len(failure.logged)
    after = after or (patch if only_repaired else None)
    if not before or not after:
        return _assumed(before, after, cost_ratio), []

    def money(found: _Found) -> Quantity:
        return Quantity(found.cost, "money", currency)

    note = say(
        "A planned replacement costs {planned} ({planned_origin}) and a failure {failure} "
        "({failure_origin}).",
        planned=money(before),
        planned_origin=before.origin,
        failure=money(after),
        failure_origin=after.origin,
    )
    if patch:
        note = say(
            "{costs} A repair costs {cost} ({origin}).", costs=note, cost=money(patch), origin=patch.origin
        )
    elif repair:
        note = say("{costs} A repair is taken to cost as much as a failure: set repair_cost.", costs=note)
    warnings = [
        warning
        for found, evidence in ((before, planned), (after, failure), (patch, repair))
        if found and evidence and found.source == "logs"
        for warning in _outlier(evidence.logged, currency)
    ]
    if after.parts_and_labour_only and downtime_cost is None:
        warnings.append(
            Notice.warning(
                "lost-production-missing",
                "Logged costs usually leave out lost production, so a failure may cost far more than this "
                "advice assumes:",
                "set downtime_cost or failure_cost.",
            )
        )
    elif after.parts_and_labour_only and downtime_cost:
        warnings.append(
            Notice.warning(
                "downtime-unknown",
                "downtime_cost is not counted, as too little downtime is logged:",
                "set failure_downtime.",
            )
        )
    costs = Costs(before.cost, after.cost, patch.cost if patch else None, before.source, after.source, note)
    return replace(costs, parts_and_labour_only=after.parts_and_labour_only), warnings


def _find(evidence: CostEvidence, downtime_cost: float | None) -> _Found | None:
    if evidence.own is not None:
        return _Found(evidence.own, "family", say("from the family's settings"))
    if (mean := logged_mean(evidence.logged)) is not None:
        count = len(_booked(evidence.logged))
        if downtime_cost and evidence.downtime:
            origin = say(
                "the mean of {count} logged costs, plus production lost for {hours}",
                count=count,
                hours=Quantity(evidence.downtime, "age", "hours"),
            )
            return _Found(mean + downtime_cost * evidence.downtime, "logs", origin)
        origin = say("the mean of {count} logged costs", count=count)
        return _Found(mean, "logs", origin, parts_and_labour_only=downtime_cost != 0)
    if evidence.default is not None:
        return _Found(evidence.default, "defaults", say("from the plant's defaults"))
    return None


def _with_lost_production(
    found: _Found | None, whole: float | None, planned: float | None, currency: str
) -> _Found | None:
    """What the plant's default for a failure, `whole`, holds beyond its `planned` one is lost production."""
    if found is None or not found.parts_and_labour_only or whole is None:
        return found
    lost = max(whole - (found.cost if planned is None else planned), 0)
    origin = say(
        "{logged}, plus {lost} of lost production from the plant's defaults",
        logged=found.origin,
        lost=Quantity(lost, "money", currency),
    )
    return _Found(found.cost + lost, "logs", origin)


def _assumed(planned: _Found | None, failure: _Found | None, ratio: float) -> Costs:
    if planned:
        ask = say("set failure_cost")
    else:
        ask = say("set planned_cost") if failure else say("set planned_cost and failure_cost")
    note = say(
        "A failure is assumed to cost {ratio} times a planned replacement, so no money figure is shown: "
        "{ask}.",
        ratio=Quantity(ratio),
        ask=ask,
    )
    return Costs(1.0, ratio, None, "assumed", "assumed", note)


def _booked(values: Floats) -> Floats:
    return np.sort(values[np.isfinite(values) & (values > 0)])


def _outlier(logged: Floats, currency: str) -> list[Notice]:
    booked = _booked(logged)
    if len(booked) < ENOUGH_LOGGED or booked[-1] < max(OUTLYING * np.median(booked), booked.sum() / 2):
        return []
    return [
        Notice.warning(
            "outlying-cost",
            "One logged cost, {cost}, outweighs all the others together:",
            "check that it is right.",
            cost=Quantity(float(booked[-1]), "money", currency),
        )
    ]
