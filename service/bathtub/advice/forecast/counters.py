"""Each position's counter: its age, the potential left, when that runs out, and its risk."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bathtub.advice.forecast.expected_failures import Forecast, Parts
from bathtub.advice.practice import Costs
from bathtub.advice.results import Advice
from bathtub.base.messages import significant
from bathtub.base.units import HOURS_A_YEAR
from bathtub.history import FamilyHistory
from bathtub.history.records import POSITION
from bathtub.models import LifeModel
from bathtub.models.arrays import Floats, floats

RISK_HOURS = 30 * 24.0
UPCOMING_HOURS = 90 * 24.0
# Further off than this, a date says nothing. The last date is near the end of pandas' calendar.
FURTHEST_HOURS = 100 * HOURS_A_YEAR
LAST_DATE = datetime(2260, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Fleet:
    """The positions in service. `rows` picks them from the history's positions."""

    rows: NDArray[np.bool_]
    ages: Floats
    age_is_minimum: NDArray[np.bool_]
    use_rates: Floats

    def __len__(self) -> int:
        return len(self.ages)

    @property
    def parts(self) -> Parts:
        return Parts(self.ages, self.age_is_minimum, np.flatnonzero(self.rows))


def fleet_of(history: FamilyHistory) -> Fleet:
    positions = history.positions
    rows = positions["in_service"].to_numpy(dtype=bool)
    ages, use_rates = (positions[name].to_numpy(dtype=float)[rows] for name in ("age", "use_rate"))
    is_minimum = positions["age_is_minimum"].to_numpy(dtype=bool)[rows] | np.isnan(ages)
    return Fleet(rows, np.fmax(ages, 0), is_minimum, np.fmax(use_rates, 0))


def potentials_of(advice: Advice, count: int) -> tuple[Floats, Floats]:
    """For each of the counters: its potential, and the age that it may not pass. Infinity is none."""
    potentials, ceilings = (
        np.full(count, age or np.inf, dtype=float) for age in (advice.replace_age, advice.ceiling_age)
    )
    for group in advice.groups:
        rows = list(group.counters)
        potentials[rows], ceilings[rows] = group.replace_age or np.inf, group.ceiling_age or np.inf
    return potentials, ceilings


def calendar_hours_left(history: FamilyHistory, limit: float | None) -> Floats:
    """For each counter. A part whose fitting is not logged is dated from when it was first watched."""
    serving = history.positions["in_service"].to_numpy(dtype=bool)
    if limit is None:
        return np.full(serving.sum(), np.inf)
    fitted = history.positions["renewed_at"].fillna(history.positions["observed_from"])[serving]
    return floats(limit - (history.now - fitted) / pd.Timedelta(hours=1))


def stays_within(potentials: Floats, fleet: Fleet, calendar_limit: float | None) -> Floats:
    """The use that each position's parts get, if none stays in past the limit. Like ones are made equal."""
    if calendar_limit is None:
        return potentials
    return np.minimum(
        potentials, [significant(rate * calendar_limit, 2) or np.inf for rate in fleet.use_rates]
    )


def counters_of(
    history: FamilyHistory,
    potentials: Floats,
    costs: Costs,
    forecast: Forecast | None = None,
    life: LifeModel | None = None,
    calendar_limit: float | None = None,
) -> pd.DataFrame:
    fleet = fleet_of(history)
    potentials = np.where(np.isinf(potentials), np.nan, potentials)
    remaining = potentials - fleet.ages
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        hours_left = np.where(remaining == 0, 0, remaining / fleet.use_rates)
    if calendar_limit is not None:
        dated = calendar_hours_left(history, calendar_limit)
        sooner = ~(hours_left <= dated)
        hours_left = np.where(sooner, dated, hours_left)
        # The use that the part has by that day stands for its potential.
        potentials = np.where(sooner, np.maximum(fleet.ages + dated * fleet.use_rates, 1), potentials)
        remaining = potentials - fleet.ages
    status = np.select(
        [np.isnan(remaining), hours_left <= 0, hours_left <= RISK_HOURS, hours_left <= UPCOMING_HOURS],
        ["no_limit", "overdue", "due_soon", "upcoming"],
        np.where(fleet.age_is_minimum, "unknown_age", "ok"),
    )
    risk, money = np.full((2, len(fleet)), np.nan)
    if forecast and (forecast.failures or forecast.repairs) and len(fleet):
        risk, loss = _risks(forecast, fleet, costs)
        money = loss if costs.are_money else money
    zones = life.zones(fleet.ages, fleet.age_is_minimum) if life else np.full(len(fleet), "unknown")
    return pd.DataFrame(
        {
            **{name: history.positions[name].to_numpy(dtype=object)[fleet.rows] for name in POSITION},
            "family": np.full(len(fleet), history.name, dtype=object),
            "age": fleet.ages,
            "age_is_minimum": fleet.age_is_minimum,
            "potential": potentials,
            "remaining": remaining,
            "due_on": _due_dates(history, fleet, hours_left),
            "risk_30d": risk,
            "status": status.astype(object),
            "zone": zones.astype(object),
            "money_at_risk": money,
        },
        copy=False,
    )


def _risks(forecast: Forecast, fleet: Fleet, costs: Costs) -> tuple[Floats, Floats]:
    """For each part left in place for 30 days: the chance of a failure or a repair, and their likely cost."""
    parts, use = fleet.parts, fleet.use_rates[:, None] * RISK_HOURS
    spared, counts = np.ones((2, len(fleet))), np.zeros((2, len(fleet)))
    for kind, process in enumerate((forecast.failures, forecast.repairs)):
        if process:
            expected = process.expected(parts, use)[..., 0]
            spared[kind], counts[kind] = np.exp(-expected).mean(axis=0), expected.mean(axis=0)
        if process and (recent := forecast.recent):
            weight, share = forecast.lately[kind], forecast.shares[kind]
            spared[kind] += weight * ((1 - recent.risk[parts.rows]) ** share - spared[kind])
            counts[kind] += weight * (share * recent.faults[parts.rows] - counts[kind])
    failing = 1 - spared[0]
    loss = costs.failure * failing + costs.repair_or_failure * counts[1] * (1 - failing / 2)
    return (1 - spared.prod(axis=0)).clip(0, 1), loss


def _due_dates(history: FamilyHistory, fleet: Fleet, hours_left: Floats) -> pd.DatetimeIndex:
    """No date for a part that is idle or due in over a century; no date before the part was fitted."""
    now = history.now.timestamp()
    fitted = history.positions["renewed_at"].to_numpy(dtype="datetime64[s]")[fleet.rows]
    earliest = np.where(np.isnat(fitted), now - 3600 * FURTHEST_HOURS, fitted.astype(float))
    seconds = now + 3600 * np.where(hours_left == -np.inf, 0, hours_left.clip(max=2 * FURTHEST_HOURS))
    dated = (hours_left <= FURTHEST_HOURS) & (seconds < LAST_DATE.timestamp())
    due = np.rint(np.where(dated, np.maximum(seconds, earliest), 0)).astype(np.int64).astype("datetime64[s]")
    due[~dated] = np.datetime64("NaT")
    return pd.DatetimeIndex(due.astype("datetime64[ns]"), tz="UTC")
