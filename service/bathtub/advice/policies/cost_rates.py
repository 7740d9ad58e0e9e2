"""The long run of replacing at an age, under each posterior draw.

A cycle ends at failure or at the age T. By the renewal-reward theorem the cost per unit of use is

    (planned * R(T) + failure * (1 - R(T)) + repair * expected repairs in a cycle) / integral of R up to T.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bathtub.advice.practice import Costs
from bathtub.models.arrays import Floats, floats
from bathtub.models.bayes.draws import Draws
from bathtub.models.bayes.posterior import LAWS, Posterior

_NEVER_FAILS = Draws(np.array([0.0, 1.0]), np.full((LAWS, 2), -500.0))


@dataclass(frozen=True)
class Cycles:
    """A row for each law and a column for each replacement age."""

    failed: Floats
    length: Floats
    repairs: Floats

    def cost_rate(self, costs: Costs) -> Floats:
        spent = (costs.failure - costs.planned) * self.failed
        spent += costs.planned + costs.repair_or_failure * self.repairs
        spent /= self.length
        return spent


class LongRun:
    """Of a family whose cohorts have these posteriors and `sizes`. The last of `ages` stands for never."""

    def __init__(self, posteriors: Sequence[Posterior], ages: Floats, sizes: ArrayLike = (1,)) -> None:
        self.posteriors, self.ages, self.shares = posteriors, ages, floats(sizes) / np.sum(sizes)
        self.events, self.reach = posteriors[0].independent_events, posteriors[0].reach
        self._cohorts = [_Renewals(posterior, ages) for posterior in posteriors]

    @cached_property
    def cycles(self) -> Cycles:
        return self._together([cohort.cycles for cohort in self._cohorts])

    def at(self, replace_ages: ArrayLike) -> Cycles:
        """At any ages; infinity means never."""
        return self._together([cohort.at(replace_ages) for cohort in self._cohorts])

    def each_at(self, replace_ages: Sequence[float]) -> Cycles:
        """With one age for each cohort."""
        return self._together(
            [cohort.at([age]) for cohort, age in zip(self._cohorts, replace_ages, strict=True)]
        )

    def parts(self) -> list["LongRun"]:
        """Each cohort's own."""
        parts = [copy(self) for _ in self._cohorts]
        for part, posterior, cohort in zip(parts, self.posteriors, self._cohorts, strict=True):
            part.posteriors = [posterior]
            part.shares = np.ones(1)
            part._cohorts = [cohort]
            part.cycles = cohort.cycles
        return parts

    def with_level_repairs(self) -> "LongRun":
        return LongRun([each.with_level_repairs() for each in self.posteriors], self.ages, self.shares)

    def _together(self, cycles: list[Cycles]) -> Cycles:
        """The mean cycle, in which those that come oftener weigh more."""
        if len(cycles) == 1:
            return cycles[0]
        paces = np.array([share / each.length for share, each in zip(self.shares, cycles, strict=True)])
        pace = paces.sum(axis=0)
        failed, repairs = (
            (paces * [getattr(each, name) for each in cycles]).sum(axis=0) / pace
            for name in ("failed", "repairs")
        )
        return Cycles(failed, 1 / pace, repairs)


class _Renewals:
    def __init__(self, posterior: Posterior, ages: Floats) -> None:
        self.ages = ages
        self._life = posterior.life or _NEVER_FAILS
        self._repair, self.reach = posterior.repair, posterior.reach
        self._hazards, self._patched = self._life.cumulative_hazard(ages), self._repairs_by(ages)
        lived = _lived(ages[:-1], self._hazards[:, :-1], ages[1:], self._hazards[:, 1:])
        first = ages[0] * np.exp(-np.minimum(self._hazards[:, :1], 100) / 2)
        repairs = self._patched
        if self._repair is not None:
            added = np.diff(self._patched) * lived / np.diff(ages)
            repairs = np.cumsum(np.hstack([self._patched[:, :1], added]), axis=1)
        self.cycles = Cycles(-np.expm1(-self._hazards), np.cumsum(np.hstack([first, lived]), axis=1), repairs)

    def at(self, replace_ages: ArrayLike) -> Cycles:
        ages = np.minimum(np.asarray(replace_ages, dtype=float), self.ages[-1])
        left = np.maximum(self.ages.searchsorted(ages) - 1, 0)
        hazards = self._life.cumulative_hazard(ages)
        lived = _lived(self.ages[left], self._hazards[:, left], ages, hazards)
        inside, span = ages > self.ages[0], ages - self.ages[left]
        repairs = self._repairs_by(ages)
        if self._repair is not None:
            added = (repairs - self._patched[:, left]) * lived / np.where(inside, span, 1)
            repairs = np.where(inside, self.cycles.repairs[:, left] + added, repairs)
        return Cycles(
            -np.expm1(-hazards),
            np.where(inside, self.cycles.length[:, left] + lived, ages),
            repairs,
        )

    def _repairs_by(self, ages: Floats) -> Floats:
        if self._repair is None:
            return np.zeros((1, len(ages)))
        near, edge = self._repair.cumulative_hazard([0.99 * self.reach, self.reach]).T
        beyond = np.outer((edge - near) / (0.01 * self.reach), np.maximum(ages - self.reach, 0))
        return floats(self._repair.cumulative_hazard(np.minimum(ages, self.reach)) + beyond)


def ages_to_weigh(posterior: Posterior) -> Floats:
    """Ages that are close where parts fail or are repaired, and go on to where none is left."""
    ages = (
        np.geomspace(1e-8, 1e9, 35) * posterior.reach if posterior.life is None else life_ages(posterior.life)
    )
    if posterior.repair is not None:
        ages = np.append(ages, np.geomspace(0.002, 1, 90) * posterior.reach)
    return floats(np.exp(np.unique(np.log(ages).round(9))))


def life_ages(life: Draws) -> Floats:
    typical = life.thinned(1)
    middle = float(typical.log_age_at(0.7)[0].clip(life.log_ages[0] - 60, life.log_ages[-1] + 60))
    last = np.clip(life.log_age_at(30.0).max() - middle, 3, 25)
    even = np.concatenate(
        [np.linspace(-16, -5, 12), np.arange(-4.6, 2.3, 0.125), np.geomspace(2.4, last, 14)]
    )
    dense = middle + np.linspace(-5, 3, 400)
    reached = np.maximum.accumulate(typical.log_cumulative_hazard(dense)[0])
    steep = np.interp(np.linspace(-8, 2.6, 45), reached, dense)
    return floats(np.exp(np.unique(np.append(middle + even, steep).round(9))))


def _lived(young: Floats, young_hazards: Floats, old: Floats, old_hazards: Floats) -> Floats:
    """The integral of survival between two ages, taking it to be a power of age between them."""
    width = np.log(old / young)
    # In place where that is plain, since these arrays hold every law at every age.
    growth = np.minimum(young_hazards - old_hazards, 0)
    growth += width
    growth[np.abs(growth) < 1e-12] = 1e-12
    lived = np.maximum(-young_hazards, -200)
    np.exp(lived, out=lived)
    lived *= young * width
    lived /= growth
    lived *= np.expm1(growth, out=growth)
    return floats(lived)
