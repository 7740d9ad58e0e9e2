"""The posterior of a family's failures and repairs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from bathtub.models.arrays import Flags, Floats, Integers, floats
from bathtub.models.bayes.attributes import Grouping
from bathtub.models.bayes.draws import Draws, even_shares, shuffle, weibulls
from bathtub.models.bayes.life_draws import LifeDraws, draw_lives, given_first_stretches
from bathtub.models.bayes.likelihood import Observations
from bathtub.models.bayes.prior import PlantPrior, Prior
from bathtub.models.bayes.records import pooled_observations, table_observations
from bathtub.models.bayes.weibull_posterior import FINE_LOG_SHAPES, likely_counts, log_shape_prior
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.maximum_likelihood import fit_law
from bathtub.models.life.results import LifeModel

LAWS = 233
REPAIR_REACH = 1.5
SURELY_GROWING = 0.92
# A shape that is stated this closely is given, not assumed.
FIXED_SHAPE = 0.05
FEWEST_EVENTS, PLENTY = 3, 20
# A hazard changes if it does so by this factor between young, middling and old parts.
CHANGE = 1.2
LIKELY, CLEAR_ODDS = 0.9, 5.0
# A pinned law's cumulative hazard may be raised to a power that is log-normal about one.
PINNED = Prior(shape=1.0, spread=0.3, random_share=0.0)
ALONE = PlantPrior(frailties=(1.0,))

Obstacle = Literal["unknown_ages", "pooled", "maybe_pooled"]


@dataclass(frozen=True)
class Posterior:
    """`life` is about the failures that renew a part, and `repair` about those that do not.

    `repair` holds cumulative repairs in place of a cumulative hazard. Either is None where nothing is known.
    `failures` and `repairs` are of known age, and `dispersion` repairs tell as much as one independent one.
    With an `obstacle` no life can be told, and `life` is only the family's overall rate.

    Where positions differ, each law is that of one of them in turn, and `stretches` has, by law and position,
    the log of the factor on its lives. `drawn` holds them as they were fitted.
    """

    life: Draws | None
    failures: float
    oldest: float
    prior: Prior
    repair: Draws | None = None
    repairs: float = 0.0
    dispersion: float = 1.0
    obstacle: Obstacle | None = None
    unknown_age_failures: float = 0.0
    unknown_age_repairs: float = 0.0
    follow_ups: float = 0.0
    plant: PlantPrior = ALONE
    drawn: LifeDraws | None = None
    stretches: Floats | None = None
    grouping: Grouping | None = None
    in_service: Integers | None = None
    repaired_to: float | None = None
    """The oldest known age, where repairs are weighed against age."""
    replaced_at: float = np.inf
    """No part has been left in beyond this age."""

    @property
    def by_age(self) -> bool:
        return self.obstacle is None

    @property
    def events(self) -> float:
        return self.failures + self.repairs

    @property
    def independent_events(self) -> float:
        return self.failures + self.repairs / self.dispersion

    @property
    def mostly_repairs(self) -> bool:
        return self.repairs > self.failures

    @property
    def from_logs(self) -> float:
        """The logs' share, against the prior's, in what is known of how the risk changes with age."""
        return self.drawn.told / (self.drawn.told + self.drawn.assumed) if self.drawn else 0.0

    @property
    def shape_error(self) -> float:
        """The deviation of the log shape by the logs alone."""
        return float(self.drawn.told**-0.5) if self.drawn and self.drawn.told else np.inf

    @property
    def is_taught(self) -> bool:
        return not self.prior.states_shape and self.plant.shapes != PlantPrior.shapes

    @property
    def chance_unlike(self) -> float:
        """That positions differ for reasons that no attribute shows."""
        return (
            float((self.drawn.frailties > 0).mean())
            if self.drawn and self.drawn.frailties is not None
            else 0.0
        )

    @cached_property
    def _hazard_steps(self) -> tuple[Floats, Floats]:
        """By law, the hazard of middling parts over young ones', and of old parts over middling ones'."""
        if self.life is None or not self.by_age:
            return np.ones(1), np.ones(1)
        typical = self.life.thinned(1)
        edges = np.exp(
            np.concatenate([typical.log_age_at(hazard) for hazard in (0.01, 0.15, 0.8, 2.5)]).clip(-200, 200)
        )
        edges = np.minimum(edges, (self.oldest or np.inf) * np.array([0.02, 0.2, 0.6, 1]))
        hazards = np.maximum(np.diff(self.life.cumulative_hazard(edges)), 1e-300) / np.maximum(
            np.diff(edges), 1e-300
        )
        return hazards[:, 1] / hazards[:, 0], hazards[:, 2] / hazards[:, 1]

    @cached_property
    def wears(self) -> Flags:
        """For each law, whether the hazard rises with age."""
        young, old = self._hazard_steps
        return np.asarray(np.maximum(young * np.maximum(old, 1), old) > CHANGE)

    @property
    def fails_young(self) -> Flags:
        young, old = self._hazard_steps
        return np.asarray(young * np.minimum(old, 1) < 1 / CHANGE) & (young < 1)

    @cached_property
    def direction(self) -> Literal["wear_out", "early", None]:
        """Only if it is likely, and the logs rather than the prior make it so."""
        before = np.exp(log_shape_prior(self.prior, self.plant)[1:])

        def shown(laws: Flags, chance_before: float) -> bool:
            chance, odds = laws.mean(), min(chance_before, LIKELY) / (1 - min(chance_before, LIKELY))
            return bool(
                chance >= LIKELY
                and chance >= CLEAR_ODDS * odds * (1 - chance)
                and self.shape_error <= Prior.spread
            )

        if shown(self.wears, before[FINE_LOG_SHAPES > 0.07].sum()):
            return "wear_out"
        return (
            "early" if shown(self.fails_young & ~self.wears, before[FINE_LOG_SHAPES < -0.07].sum()) else None
        )

    @cached_property
    def growing_repairs(self) -> Flags:
        """For each law, whether old parts are repaired more often than young ones."""
        if self.repair is None:
            return np.zeros(1, dtype=bool)
        ages = self.reach * np.array([0.5 / REPAIR_REACH, 1])
        young, old = (self.repair.cumulative_hazard(ages) / ages).T
        return np.asarray(old > 1.001 * young)

    @property
    def repairs_grow(self) -> bool:
        """Is that beyond reasonable doubt?"""
        return (
            self.repairs / self.dispersion >= FEWEST_EVENTS and self.growing_repairs.mean() >= SURELY_GROWING
        )

    @property
    def reach(self) -> float:
        """The rate of repairs is extrapolated up to this age, and is taken to be level from there."""
        return REPAIR_REACH * (self.repaired_to or self.oldest)

    @property
    def any_fault(self) -> bool:
        return bool(self.events or self.unknown_age_failures or self.unknown_age_repairs)

    @property
    def is_blind(self) -> bool:
        """Nothing has failed, and no maker's figure says when something will."""
        return not self.any_fault and self.prior.mtbf is None

    @property
    def rests_on_prior(self) -> bool:
        worth = max(FEWEST_EVENTS, self.prior.weight if self.prior.mtbf else 0)
        is_vague = self.shape_error > self.prior.spread > FIXED_SHAPE
        return self.independent_events < worth or (
            is_vague and not self.mostly_repairs and self.independent_events < PLENTY
        )

    def with_level_repairs(self) -> "Posterior":
        """As many repairs up to the oldest age, but at a rate that age does not change."""
        if self.repair is None:
            return self
        oldest, steps = np.log([self.repaired_to or self.oldest]), np.array([0.0, 1.0])
        return replace(self, repair=Draws(oldest + steps, self.repair.log_cumulative_hazard(oldest) + steps))

    def of_positions(self, members: Integers) -> "Posterior":
        """With each law that of one of these positions, in turn."""
        if self.life is None or self.stretches is None or not len(members):
            return self
        laws = np.arange(len(self.life))
        turns = (even_shares(len(laws))[list(shuffle(len(laws), 3**0.5))] * len(members)).astype(int)
        own = self.stretches[laws, members[turns]]
        return replace(self, life=self.life.stretched(own), stretches=self.stretches - own[:, None])


def posterior_of(
    seen: Observations,
    prior: Prior,
    plant: PlantPrior = ALONE,
    grouping: Grouping | None = None,
    pinned: Law | None = None,
    laws: int = LAWS,
) -> Posterior:
    """Of the failures alone."""
    if not seen.exposure and prior.mtbf is None:
        return Posterior(None, 0, 0, prior)
    name = pinned.name if pinned and seen.failures else None
    if name in ("exponential", "geometric"):
        drawn = draw_lives(seen, replace(prior, random_share=1.0), plant, laws, grouping)
    elif pinned is None or name in (None, "weibull", "discrete_weibull") or not seen.exact.events.any():
        drawn = draw_lives(seen, prior, plant, laws, grouping, bending=name is None)
    elif grouping:
        drawn = _about_law_by_group(seen, pinned, draw_lives(seen, prior, plant, laws, grouping), grouping)
    else:
        drawn = _about_law(seen.exact, pinned, laws)
    return Posterior(
        drawn.laws,
        float(seen.exact.events.sum()),
        seen.oldest,
        prior,
        unknown_age_failures=seen.unknown_ages[1],
        plant=plant,
        drawn=drawn,
        stretches=drawn.by_position,
        grouping=grouping if drawn.by_group is not None else None,
        replaced_at=max(seen.firsts.habit.ages) if seen.firsts else np.inf,
    )


def repairs_have_ages(seen: Observations, known: int, unknown: int) -> bool:
    """Are most of the repairs, and most of the service, of known age?"""
    return known >= max(unknown, 1) and seen.evidence.exposure >= seen.exposure / 2 > 0


def with_repairs(
    posterior: Posterior, seen: Observations, ages: Floats, dispersion: float, unknown_age: int, laws: int
) -> Posterior:
    """Repairs of known age are weighed against age. If they cannot be, all are taken at a level rate.

    Dividing repairs and exposure by the overdispersion keeps the rate and widens its interval.
    """
    if not (len(ages) or unknown_age) or not seen.exposure:
        return posterior
    prior, lived = replace(posterior.prior, mtbf=None), seen.evidence
    by_age = repairs_have_ages(seen, len(ages), unknown_age)
    if by_age:
        repaired = pooled_observations(
            np.append(lived.entry_ages, 0 * ages),
            np.append(lived.exit_ages, np.minimum(ages, lived.oldest)),
            np.append(lived.counts / dispersion, 0 * ages),
            np.append(0 * lived.counts, np.full(len(ages), 1 / dispersion)),
        )
        repair = draw_lives(repaired, prior, ALONE, laws).laws
    else:
        repair = constant_rate(len(ages) + unknown_age, seen.exposure, prior, laws)
    only_repaired = not seen.failures and posterior.prior.mtbf is None
    return replace(
        posterior,
        life=None if only_repaired else posterior.life,
        # Shuffled, so that a law's repairs are independent of its failures.
        repair=repair.take(np.array(shuffle(laws, 2**0.5))),
        repairs=len(ages) * by_age,
        repaired_to=lived.oldest if by_age else None,
        dispersion=dispersion,
        unknown_age_repairs=unknown_age + len(ages) * (not by_age),
    )


def table_posterior(
    table: LifeTable,
    prior: Prior,
    model: LifeModel | None = None,
    repair_ages: Floats | None = None,
    dispersion: float = 1.0,
) -> Posterior:
    """For lives alone. The model matters only for a pinned law, and for where failures fell in intervals."""
    seen = table_observations(table, model.law if model else None)
    posterior = posterior_of(seen, prior, pinned=model.pinned_law if model else None)
    return (
        posterior if repair_ages is None else with_repairs(posterior, seen, repair_ages, dispersion, 0, LAWS)
    )


def rate_posterior(
    events: float, exposure: float, prior: Prior, obstacle: Obstacle, laws: int = LAWS
) -> Posterior:
    if not exposure and prior.mtbf is None:
        return Posterior(None, 0, 0, prior, obstacle=obstacle)
    return Posterior(
        constant_rate(events, exposure, prior, laws), events * bool(exposure), 0, prior, obstacle=obstacle
    )


def constant_rate(events: float, exposure: float, prior: Prior, laws: int) -> Draws:
    if prior.mtbf is None:
        return weibulls(np.zeros(laws), -np.log(likely_counts(events, even_shares(laws))), exposure)
    seen = pooled_observations(np.zeros(1), floats([exposure]), np.ones(1), floats([events * bool(exposure)]))
    return draw_lives(seen, replace(prior, random_share=1.0), ALONE, laws).laws


def _about_law(seen: Observations, law: Law, laws: int) -> LifeDraws:
    """Laws about a pinned one: Weibulls on the time axis along which that law's hazard is constant."""

    def worn(ages: Floats) -> Floats:
        return floats(np.nan_to_num(law.cumulative_hazard(ages), nan=1e9).clip(1e-30, 1e9))

    entries = np.where(seen.entry_ages > 0, worn(seen.entry_ages), 0)
    straightened = pooled_observations(entries, worn(seen.exit_ages), seen.watched, seen.events)
    quantiles = law.quantile(-np.expm1(-np.geomspace(1e-5, 20, 80)))
    ages = np.append(seen.oldest * np.geomspace(1e-5, 1e4, 80), quantiles)
    log_ages = np.unique(np.log(ages[np.isfinite(ages) & (ages > 0)]).round(9))
    drawn = draw_lives(straightened, PINNED, ALONE, laws, bending=False)
    about = Draws(log_ages, drawn.laws.log_cumulative_hazard(np.log(worn(np.exp(log_ages)))))
    return replace(drawn, laws=given_first_stretches(about, seen.firsts)[0] if seen.firsts else about)


def _about_law_by_group(seen: Observations, law: Law, free: LifeDraws, grouping: Grouping) -> LifeDraws:
    """The groups' lives are as in the `free` draws, and the pinned law gives the scatter within a group."""
    rows = seen.exact
    if free.by_group is None:
        return _about_law(rows, law, len(free.laws))
    factors = np.exp(np.median(free.by_group, axis=0))[np.array(grouping.codes)[rows.on]]
    entries, exits = rows.entry_ages / factors, rows.exit_ages / factors
    law = fit_law(law.name, LifeTable(exits, rows.events > 0.5, entries)) or law
    about = _about_law(pooled_observations(entries, exits, rows.watched, rows.events), law, len(free.laws))
    # The two kinds of law are made to meet among the failures seen, where neither extrapolates.
    hazard = min(float(rows.events.sum() / rows.watched.sum()), np.log(2))
    return replace(
        free, laws=about.laws.stretched(free.laws.log_age_at(hazard) - about.laws.log_age_at(hazard))
    )
