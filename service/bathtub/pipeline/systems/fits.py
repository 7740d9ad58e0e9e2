"""The night's fits, in the form that blocks need."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from bathtub.base.errors import BathtubError
from bathtub.base.messages import Message, Quantity, say
from bathtub.base.units import HOURS_A_YEAR
from bathtub.history import FamilyHistory, PlantHistory
from bathtub.history.records import POSITION
from bathtub.pipeline.practice import speaks_for_a_year
from bathtub.results import FamilyResult
from bathtub.systems.units import Part

ASSUMED_REPAIR_TIME = 8.0
ASSUMED_SPREAD = 0.7
"""An assumed repair time is taken to be right within a factor of about three."""
_Z90 = 1.645
_BEYOND_CHANCE = 0.01
_GAP_WORTH_A_NOTE = 2.0
_PEERS_WORTH_STOPS = 2
_SHORTEST_SHARE = 1e-4


class NoFit(BathtubError):
    """A block needs figures that the logs do not give."""

    def __init__(self, reason: Message) -> None:
        super().__init__(str(reason))
        self.reason = reason


@dataclass(frozen=True)
class Repair:
    hours: float
    spread: float = 0.0
    assumed: bool = False
    logged: bool = False


@dataclass(frozen=True)
class Record:
    """An asset's failure rate over its family's, and the failures that the figure is worth."""

    factor: float
    failures: float


@dataclass(frozen=True, eq=False)
class BlockFit:
    """One family under today's replacement policy, or the advised one."""

    result: FamilyResult
    history: FamilyHistory
    advised: bool

    @cached_property
    def part(self) -> Part:
        """A new part at the family's mean use."""
        model = self.result.model
        life, rate = model.life, model.failure_rate
        if not rate.exposure:
            raise NoFit(say("{family} has no time in service in the logs.", family=self.result.name))
        if not speaks_for_a_year(self.history):
            raise NoFit(
                say(
                    "{family} has been logged for under 13 weeks, which is too short to give yearly figures.",
                    family=self.result.name,
                )
            )
        replace_age = self.result.advice.replace_age if self.advised else self.result.practice.current_age
        if life.law is None or life.basis == "rate":
            return Part(None, self.failures / rate.exposure, replace_age, use_rate=self._mean_use)
        patched = int((self.history.failures["event"] == "repair").sum())
        return Part(life.law, patched / rate.exposure, replace_age, use_rate=self._mean_use)

    @property
    def failures(self) -> float:
        """Behind the rate. With none, half of one is counted, as by the Jeffreys prior."""
        model = self.result.model
        by_ages = model.life.law is not None and model.life.basis == "lives"
        return (model.life.failures if by_ages else model.failure_rate.failures) or 0.5

    @cached_property
    def _use(self) -> pd.Series:
        positions = self.history.positions
        return positions.loc[positions["use_rate"] > 0].set_index(list(POSITION))["use_rate"]

    @cached_property
    def _mean_use(self) -> float:
        positions = self.history.positions
        use = positions["use_rate"].to_numpy(float)
        in_use = use[(use > 0) & positions["in_service"].to_numpy(bool)]
        if not len(in_use):
            raise NoFit(
                say("No {family} is in use, so its failures cannot be timed.", family=self.result.name)
            )
        return float(in_use.mean())

    def part_at(self, position: tuple[str, str, str], age: float) -> Part:
        """An idle position is given the mean use: a spare does not last for ever once it is called on."""
        use = float(self._use.get(position, self._mean_use))
        return replace(self.part, age=age if age > 0 else 0.0, use_rate=use)

    @cached_property
    def records(self) -> dict[str, Record]:
        """Each asset's own record, shrunk towards the family's (gamma-Poisson, by moments).

        Empty unless the assets' counts of failures differ by more than chance would make them.
        """
        tally = self.result.model.tally
        if len(tally.assets) < 2:
            return {}
        seen, expected = np.array([tally.failures, tally.expected]) / max(tally.dispersion, 1)
        freedom = len(seen) - 1
        scatter = float(((seen - expected) ** 2 / expected).sum())
        if chdtrc(freedom, scatter) > _BEYOND_CHANCE:
            return {}
        weight = (expected.sum() - (expected**2).sum() / expected.sum()) / (scatter - freedom)
        factors, failures = (seen + weight) / (expected + weight), np.minimum(seen + weight, self.failures)
        if self.part.replace_age is None:
            # Unlike assets give the pooled law a long tail, and so too low a rate: hold to the logged one.
            factors /= min(self.gap, 1)
        return dict(zip(tally.assets, map(Record, factors.tolist(), failures.tolist()), strict=True))

    def record(self, asset: str | None) -> Record:
        return self.records.get(asset or "") or Record(1.0, self.failures)

    @cached_property
    def stop_factors(self) -> dict[str, float]:
        """Each asset's mean logged stop over its family's, drawn towards 1 as far as its stops are few.

        The drawing is in logarithms, as one machine's stops may be a hundredth of another's.
        """
        faults = self.history.failures
        if not faults["downtime"].sum():
            return {}
        own = faults["downtime"].groupby(faults["asset"]).agg(["mean", "count"]).dropna()
        ratios = (own["mean"] / faults["downtime"].mean()).clip(lower=_SHORTEST_SHARE)
        return dict((ratios ** (own["count"] / (own["count"] + _PEERS_WORTH_STOPS))).items())

    def repair_on(self, asset: str | None, repair: Repair) -> Repair:
        factor = self.stop_factors.get(asset or "", 1.0) if repair.logged else 1.0
        return replace(repair, hours=repair.hours * factor)

    @cached_property
    def gap(self) -> float:
        """The long-run failure rate by the fit, over the rate in the logs."""
        logged = self.result.model.failure_rate.rate
        return self.part.failure_rate / self.part.use_rate / logged if logged else 1.0

    @property
    def spread(self) -> float:
        """Where the fit and the log disagree, the interval is made wide enough to hold both."""
        return min(abs(math.log(max(self.gap, 1e-9))) / _Z90, 2.0)

    @property
    def repair(self) -> Repair | None:
        logged, stated = self.result.model.repair, self.result.practice.failure_downtime
        if stated and not (logged and math.isclose(stated, logged.mttr)):
            return Repair(stated)
        if not (logged and logged.mttr > 0):
            return None
        if logged.mttr_low and logged.mttr_high:
            return Repair(logged.mttr, math.log(logged.mttr_high / logged.mttr_low) / (2 * _Z90), logged=True)
        return Repair(logged.mttr, ASSUMED_SPREAD, logged=True)

    @property
    def advice_changes_policy(self) -> bool:
        advice = self.result.advice
        return bool(advice.groups) or advice.replace_age != self.result.practice.current_age

    def running_cost(self, part: Part) -> float | None:
        """For a year. With a backup no production is lost, so a failure costs as planned work does."""
        costs = self.result.practice.costs
        jobs = (sum(part.renewals) + part.random_rate) * part.use_rate * HOURS_A_YEAR
        return jobs * costs.planned if costs.planned_source != "assumed" else None

    def notes(self) -> Iterator[Message]:
        family = self.result.name
        if not self.result.model.failure_rate.failures:
            yield say("{family} has no logged failure, so half of one was counted.", family=family)
        elif not 1 / _GAP_WORTH_A_NOTE < self.gap < _GAP_WORTH_A_NOTE:
            yield say(
                "In the long run, by its fit and replacement policy, {family} fails {ratio} times as often "
                "as it has in the logs.",
                family=family,
                ratio=Quantity(self.gap),
            )


class PlantFits:
    def __init__(
        self, families: Sequence[FamilyResult], counters: pd.DataFrame, history: PlantHistory
    ) -> None:
        self.families = {family.name: family for family in families if family.name in history.families}
        self.counters = counters
        self.history = history
        self._fits: dict[tuple[str, bool], BlockFit] = {}

    def family(self, name: str, advised: bool = False) -> BlockFit:
        if (name, advised) not in self._fits:
            self._fits[name, advised] = BlockFit(self.families[name], self.history.families[name], advised)
        return self._fits[name, advised]

    @cached_property
    def assets(self) -> dict[str, Sequence[int]]:
        """The rows of the counters that belong to each asset in service."""
        return dict(self.counters.groupby("asset", observed=True).indices)

    @cached_property
    def usual_repair(self) -> Repair:
        """For a family with no logged downtime: the plant's mean, or failing that a shift."""
        logged = [
            repair for family in self.families.values() if (repair := family.model.repair) and repair.mttr
        ]
        count = sum(repair.logged for repair in logged)
        hours = (
            sum(repair.mttr * repair.logged for repair in logged) / count if count else ASSUMED_REPAIR_TIME
        )
        return Repair(hours, ASSUMED_SPREAD, assumed=True)
