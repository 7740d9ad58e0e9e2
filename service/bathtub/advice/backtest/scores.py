"""Past forecasts against what followed, beside the better of two forecasts that ignore age."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import compress, pairwise
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from bathtub.advice.backtest.forecasts import PastForecast
from bathtub.advice.results import Backtest, BacktestFamily, BacktestPeriod, RiskGroup
from bathtub.base.messages import Message, Quantity, say
from bathtub.history import PlantHistory
from bathtub.history.records import position_keys
from bathtub.models.arrays import Floats, floats

FEWEST_FAILURES = 10
RISK_EDGES = (0.0, 0.01, 0.03, 0.1, 0.3, 0.6, 1.0)
BEYOND_CHANCE = 1.645
# A failure that a forecast ruled out counts as if it had been given this chance.
LEAST_FORECAST = 1e-4


def score_forecasts(
    history: PlantHistory, dates: Sequence[datetime], forecasts: Sequence[Sequence[PastForecast]]
) -> Backtest:
    """`forecasts[i]` were made at `dates[i]` for the time up to the next date; `history` is today's."""
    if not any(forecasts):
        return Backtest("unknown", say("The log is too short, or holds too few failures, for a backtest."))
    failed = _failures_by_period(history, dates)
    rows = pd.DataFrame(
        [
            (period, forecast.family, forecast.known, failed[period][position], *figures)
            for period, made in enumerate(forecasts)
            for forecast in made
            for position, *figures in zip(
                forecast.positions,
                forecast.predicted.tolist(),
                forecast.constant_rate.tolist(),
                forecast.recent.tolist(),
                strict=True,
            )
        ],
        columns=["period", "family", "known", "actual", "predicted", "constant_rate", "recent"],
    )
    rows["error"] = _deviance(rows["actual"].to_numpy(), rows["predicted"].to_numpy())
    rows["constant_rate_error"] = _deviance(rows["actual"].to_numpy(), rows["constant_rate"].to_numpy())
    rows["recent_error"] = _deviance(rows["actual"].to_numpy(), rows["recent"].to_numpy())
    sums = ["actual", "predicted", "constant_rate", "error", "constant_rate_error", "recent_error"]
    cells = rows.groupby(["period", "family", "known"], as_index=False)[sums].sum()
    # Chance, and the error of a rate that rests on so many failures.
    cells["excess"] = cells["predicted"] ** 2 / cells["known"]
    actual, predicted, constant_rate, error, constant_rate_error, recent_error = cells[sums].sum().tolist()

    yardstick: Literal["constant_rate", "recent"] = (
        "recent" if recent_error < constant_rate_error else "constant_rate"
    )
    to_beat = min(recent_error, constant_rate_error)
    skill = 1 - error / to_beat if to_beat else 0.0
    verdict = _verdict((rows[f"{yardstick}_error"] - rows["error"]).to_numpy(), actual)
    at_most, below = (
        _at_most(cells["actual"].to_numpy() - less, cells["predicted"].to_numpy(), cells["excess"].to_numpy())
        for less in (0, 1)
    )
    periods = tuple(_periods(cells, dates))
    return Backtest(
        verdict=verdict,
        summary=_summary(verdict, round(actual), predicted, constant_rate, skill, dates, yardstick),
        yardstick=yardstick,
        actual=round(actual),
        predicted=predicted,
        constant_rate=constant_rate,
        skill=skill,
        coverage=float(((at_most >= 0.05) & (below < 0.95)).mean()),
        periods=periods,
        families=tuple(
            BacktestFamily(name, int(count), *figures)
            for name, count, *figures in cells.groupby("family")[sums].sum().itertuples()
        ),
        risk_groups=tuple(_risk_groups(rows["predicted"].to_numpy(), rows["actual"].to_numpy())),
        notes=tuple(_notes(periods, sum(each.total() for each in failed) - round(actual))),
    )


def _failures_by_period(
    history: PlantHistory, dates: Sequence[datetime]
) -> list[Counter[tuple[str, str, str]]]:
    edges = pd.DatetimeIndex(dates).to_numpy(dtype="datetime64[ns]")
    counts: list[Counter[tuple[str, str, str]]] = [Counter() for _ in dates[1:]]
    for family in history.families.values():
        periods = np.searchsorted(edges, family.failures["time"].to_numpy(dtype="datetime64[ns]")) - 1
        within = (periods >= 0) & (periods < len(counts))
        if within.any():
            for period, position in compress(
                zip(periods, position_keys(family.failures), strict=True), within
            ):
                counts[period][position] += 1
    return counts


def _deviance(actual: Floats, forecast: Floats) -> Floats:
    return floats(2 * special.kl_div(actual, np.maximum(forecast, LEAST_FORECAST)))


def _at_most(counts: Floats, mean: Floats, excess: Floats) -> Floats:
    """The negative binomial distribution function; `excess` is its variance beyond the Poisson's."""
    mean, excess = np.maximum(mean, 1e-9), np.maximum(excess, 1e-18)
    chance = special.betainc(mean**2 / excess, np.maximum(counts, 0) + 1, mean / (mean + excess))
    return np.where(counts < 0, 0, chance)


def _verdict(gains: Floats, actual: float) -> Literal["better", "alike", "worse", "unknown"]:
    if actual < FEWEST_FAILURES:
        return "unknown"
    noise = BEYOND_CHANCE * np.sqrt(gains @ gains) + 1e-6
    return "better" if gains.sum() > noise else "worse" if gains.sum() < -noise else "alike"


def _periods(cells: pd.DataFrame, dates: Sequence[datetime]) -> Iterable[BacktestPeriod]:
    for period, families in cells.groupby("period"):
        actual, predicted, constant_rate, excess = (
            float(families[name].sum()) for name in ("actual", "predicted", "constant_rate", "excess")
        )
        counts = np.unique(np.rint(np.linspace(0, predicted + 8 * np.sqrt(predicted + excess) + 3, 20_000)))
        covered = _at_most(counts, np.array(predicted), np.array(excess))
        low, high = counts[np.searchsorted(covered, (0.05, 0.95)).clip(max=len(counts) - 1)]
        yield BacktestPeriod(
            dates[period],
            dates[period + 1],
            len(families),
            int(actual),
            predicted,
            int(low),
            int(high),
            constant_rate,
        )


def _risk_groups(predicted: Floats, actual: Floats) -> Iterable[RiskGroup]:
    groups = np.searchsorted(RISK_EDGES[1:-1], -np.expm1(-predicted), side="right")
    for group, (low, high) in enumerate(pairwise(RISK_EDGES)):
        if (rows := groups == group).any():
            yield RiskGroup(low, high, int(rows.sum()), float(predicted[rows].sum()), int(actual[rows].sum()))


def _summary(
    verdict: str,
    actual: int,
    predicted: float,
    constant_rate: float,
    skill: float,
    dates: Sequence[datetime],
    yardstick: str,
) -> Message:
    share = Quantity(abs(skill), "percent")
    judgement = {
        "better": say("Part by part, its error was {share} less than the constant rate's.", share=share),
        "worse": say(
            "Part by part, its error was {share} more than the constant rate's: treat the risks with care.",
            share=share,
        ),
        "alike": say("Part by part, it did neither better nor worse than the constant rate."),
        "unknown": say("That is too few to judge the forecast by."),
    }[verdict]
    if yardstick == "recent":
        judgement = {
            "better": say(
                "Part by part, its error was {share} less than that of each position's recent count.",
                share=share,
            ),
            "worse": say(
                "Part by part, its error was {share} more than that of each position's recent count: "
                "treat the risks with care.",
                share=share,
            ),
            "alike": say("Part by part, it did neither better nor worse than each position's recent count."),
        }.get(verdict, judgement)
    if verdict == "unknown" and predicted >= 3 * FEWEST_FAILURES:
        judgement = say("Either the forecast is far too high, or the log is incomplete over that time.")
    return say(
        "From {start_date} to {end_date}, the failures forecast came to {predicted} ({constant_rate} at a "
        "constant rate) and those logged to {actual}. {judgement}",
        start_date=dates[0].date().isoformat(),
        end_date=dates[-1].date().isoformat(),
        predicted=Quantity(predicted),
        constant_rate=Quantity(constant_rate),
        actual=actual,
        judgement=judgement,
    )


def _notes(periods: Sequence[BacktestPeriod], unforecast: int) -> Iterable[Message]:
    if above := sum(period.actual > period.predicted_high for period in periods):
        yield say(
            "More failed than the forecast's 90% interval allowed in {count} of {periods} periods.",
            count=above,
            periods=len(periods),
        )
    if below := sum(period.actual < period.predicted_low for period in periods):
        yield say(
            "Fewer failed than the forecast's 90% interval allowed in {count} of {periods} periods.",
            count=below,
            periods=len(periods),
        )
    if unforecast:
        yield say(
            "Failures that had no forecast, as their family had not failed before or their position was not "
            "yet in the log: {count}.",
            count=unforecast,
        )
