"""The prices behind the year's budget, and what the log says of its total."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from bathtub.advice.costs import logged_mean
from bathtub.base.messages import Message, Quantity, say, significant
from bathtub.history import FamilyHistory
from bathtub.models.arrays import Floats, floats
from bathtub.pipeline.work.positions import FamilyWork
from bathtub.planning.year_ahead import Period, Tariff

YEAR_DAYS = 365
FEWEST_DAYS_TO_LEARN = 180
NOTABLE_RATIO = 1.2


def tariff_of(families: Sequence[FamilyWork]) -> Tariff:
    spent = [_spent(each.history) for each in families]
    usual = sum(map(np.sum, spent)) / max(sum(map(len, spent)), 1)
    prices = [
        _prices(each, own.mean() if len(own) else usual) for each, own in zip(families, spent, strict=True)
    ]
    planned, failure, repair = floats(prices).reshape(-1, 3).T
    return Tariff(
        floats([each.keys.labour_hours or 0 for each in families]),
        planned,
        failure,
        repair,
        floats([len(own) for own in spent]),
        floats([own.var() if len(own) else 0 for own in spent]),
    )


def _prices(family: FamilyWork, spent_a_fault: float) -> tuple[float, float, float]:
    """A planned replacement, a failure and a repair. Advice needs the first two; a budget can use either."""
    costs, keys, history = family.result.practice.costs, family.keys, family.history
    if costs.are_money:
        return costs.planned, costs.failure, costs.repair_or_failure
    hours = keys.failure_downtime or np.nansum(history.failures["downtime"]) / max(len(history.failures), 1)
    failure = max(keys.failure_cost or 0, spent_a_fault + (keys.downtime_cost or 0) * hours)
    planned = keys.planned_cost or logged_mean(history.preventives["cost"].to_numpy()) or 0
    return planned, failure, keys.repair_cost or failure


def _spent(history: FamilyHistory) -> Floats:
    return floats(np.fmax(history.failures["cost"].to_numpy(), 0))


def remarks_on(year: Period, families: Sequence[FamilyWork], currency: str) -> Iterator[Message]:
    """Last year's faults and their cost; why the budget differs, if it does; and its backtest."""
    histories = [each.history for each in families if len(each.history.failures)]
    if not (year.faults and histories):
        return
    ago, spent = [_days_ago(each, each.failures["time"]) for each in histories], list(map(_spent, histories))
    watched = [
        np.array([_days_ago(each, each.positions[name]) for name in ("observed_from", "observed_to")])
        for each in histories
    ]
    days = min(max(each.max() for each in watched), YEAR_DAYS)
    lately = np.concatenate(spent)[np.concatenate(ago) <= days]
    if not (len(lately) and days > 0):
        return

    def money(amount: float) -> Quantity:
        return Quantity(significant(amount, 2), "money", currency)

    pace = year.faults / ((year.end - year.start).days + 1) / (len(lately) / days)
    cost = float(lately.sum()) if year.unplanned_cost else 0.0
    dearness = year.unplanned_cost / year.faults / lately.mean() if cost else 1.0
    yield say(
        "In the log's last {days} days the faults came to {faults}, if close orders on a part count as one.",
        days=round(days),
        faults=len(lately),
    )
    if _differs(pace**2):
        yield say(
            "The year ahead has {share} of that rate of faults, as it rests on the whole log, the parts "
            "now in service and the plan.",
            share=Quantity(significant(pace, 2), "percent"),
        )
    if not cost:
        return
    yield say("Their logged cost was {cost}.", cost=Quantity(round(cost), "money", currency))
    if _differs(pace * dearness) and _differs(dearness**2):
        yield say(
            "The year ahead prices a fault at {ahead} and not {logged}, as it uses the costs of the "
            "whole log, any that are stated and any lost production.",
            ahead=money(year.unplanned_cost / year.faults),
            logged=money(lately.mean()),
        )
    if max(each.max() for each in watched) >= YEAR_DAYS + FEWEST_DAYS_TO_LEARN:
        budget = sum(map(_budgeted_a_year_ago, ago, spent, watched))
        yield say(
            "Backtest: the rates and costs logged until a year ago gave {budget} for those days, which is "
            "{share} of what they cost.",
            budget=money(budget),
            share=Quantity(round(budget / cost, 2), "percent"),
        )


def _budgeted_a_year_ago(ago: Floats, spent: Floats, watched: Floats) -> float:
    """One family's cost for each day of a position's service until then, for those then in service."""
    since, until = watched
    service = (since - np.maximum(until, YEAR_DAYS)).clip(0).sum()
    serving = ((since > YEAR_DAYS) & (until <= YEAR_DAYS)).sum()
    return float(spent[ago > YEAR_DAYS].sum() / service * serving * YEAR_DAYS) if service else 0.0


def _days_ago(history: FamilyHistory, times: pd.Series) -> Floats:
    return floats((history.cut_at.timestamp() - times.to_numpy("datetime64[s]").astype(float)) / 86_400)


def _differs(ratio: float) -> bool:
    return not 1 / NOTABLE_RATIO < ratio < NOTABLE_RATIO
