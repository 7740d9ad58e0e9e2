"""Draws of a life law, from every account of the logs in proportion to its evidence.

The positions may be alike, with a Weibull law or a spline hazard, or differ by an attribute or by frailty.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bathtub.models.arrays import Floats, Integers, floats
from bathtub.models.bayes.attributes import Grouping
from bathtub.models.bayes.draws import Draws, even_shares, log_sum, pooled, share_out, weibulls
from bathtub.models.bayes.frailty import Lattice
from bathtub.models.bayes.likelihood import Likelihood, Observations
from bathtub.models.bayes.prior import FRAILTIES, PlantPrior, Prior
from bathtub.models.bayes.spline_hazard import spline_fits
from bathtub.models.bayes.steady_state import FirstStretches
from bathtub.models.bayes.weibull_posterior import (
    FINE_LOG_SHAPES,
    LOG_SHAPES,
    ONLY_CONSTANT,
    Surface,
    alike_surfaces,
    log_shape_prior,
    over_shapes,
)

FEWEST_TO_DIFFER = 2
# The deviation of a log shape about which next to nothing is known.
UNKNOWN_SHAPE = 1.5


@dataclass(frozen=True)
class LifeDraws:
    """Each law is of a position of the mean size, with no frailty, in the mean group.

    The logs of the factors on its lives are `by_group` and `by_position`, a law a row; the latter is None if
    all are alike. `told` and `assumed` are the precisions of the log shape by the logs and by the prior.
    """

    laws: Draws
    by_position: Floats | None = None
    by_group: Floats | None = None
    frailties: Floats | None = None
    told: float = 0.0
    assumed: float = 1.0
    sized: bool = False


def _alike(seen: Observations, prior: Prior, plant: PlantPrior) -> tuple[float, list[Surface]]:
    unit = seen.oldest or prior.mtbf or 1.0
    rows = ONLY_CONSTANT if prior.random_share == 1 else slice(0, len(LOG_SHAPES))
    return unit, alike_surfaces(Likelihood(seen, LOG_SHAPES[rows], unit), rows, prior, plant)


def may_differ(seen: Observations) -> bool:
    return min(seen.positions, seen.failures) >= FEWEST_TO_DIFFER and seen.exposure > 0


def weigh_accounts(
    seen: Observations, prior: Prior, groupings: Sequence[Grouping]
) -> tuple[Floats, Surface, float]:
    """The log evidence by grouping (none, then each), frailty and shape; the surface if alike; its unit."""
    unit, (alike,) = _alike(seen, replace(prior, mtbf=None), PlantPrior())
    evidence = np.tile(alike.by_shape, (1 + len(groupings), len(FRAILTIES), 1))
    if not may_differ(seen):
        return evidence, alike, unit
    lattice, as_one = Lattice(seen, unit, alike, PlantPrior()), np.zeros(seen.positions, dtype=np.int64)
    frailties = range(0 if groupings else 1, len(FRAILTIES))
    whole, *parted = lattice.by_group([as_one, *(np.array(each.codes) for each in groupings)], frailties)
    evidence[0, 1:] = over_shapes(lattice.log_evidence(whole[1 - len(FRAILTIES) :]), lattice.rows)
    for number, (grouping, by_group) in enumerate(zip(groupings, parted, strict=True), 1):
        at_rows = lattice.log_evidence(by_group)
        if not grouping.values[-1]:
            # A value may be missing because nothing failed, so having one must not count as an effect.
            known = by_group[..., :-1, :].sum(axis=-2, keepdims=True)
            split = lattice.log_evidence(np.concatenate([known, by_group[..., -1:, :]], axis=-2))
            at_rows -= max(float(split.max() - lattice.log_evidence(whole).max()), 0)
        evidence[number] = over_shapes(at_rows, lattice.rows)
    return evidence, alike, unit


def draw_lives(
    seen: Observations,
    prior: Prior,
    plant: PlantPrior,
    count: int,
    grouping: Grouping | None = None,
    *,
    bending: bool = True,
) -> LifeDraws:
    """`count` equally likely laws. The observations need some exposure, or the prior an MTBF."""
    unit, alike = _alike(seen, prior, plant)
    shape_prior = log_shape_prior(prior, plant)
    codes = np.array(grouping.codes) if grouping else np.zeros(seen.positions, dtype=np.int64)
    frailties = [number for number, share in enumerate(plant.frailties) if share and (number or grouping)]
    frailties = frailties if may_differ(seen) else []
    unlike: list[Surface] = []
    if frailties:
        lattice = Lattice(seen, unit, alike[-1], plant)
        (by_group,) = lattice.by_group([codes], frailties)
        unlike = [lattice.surface(each) for each in by_group]
    alike = [] if unlike and (grouping or not plant.frailties[0]) else alike
    shares = [max(plant.frailties[0], 1e-9)] * len(alike) + [plant.frailties[number] for number in frailties]
    by_shape = np.array([each.by_shape for each in alike + unlike]) + np.log(shares)[:, None]
    log_weights = log_sum(by_shape + shape_prior)

    bent, bent_weight = None, -np.inf
    if alike and bending and prior.random_share < 1 and _can_bend(seen):
        straight = log_sum(log_sum(by_shape[: len(alike)] + log_shape_prior(Prior(random_share=0), plant)))
        bent, odds = _splines(seen, prior, count, float(log_sum(log_weights) - straight))
        if bent:
            bent_weight = straight + odds + np.log1p(-np.exp(shape_prior[0]))
    *counts, bent_count = share_out(np.append(log_weights, bent_weight), count)

    groups = codes.max(initial=0) + 1
    laws, effects, spreads = [], [], []
    for number, (surface, part) in enumerate(zip(alike + unlike, counts, strict=True), -len(alike)):
        if not part:
            continue
        log_shapes, at = surface.draw(shape_prior, part)
        if number < 0:
            log_scales = surface.between_shapes(log_shapes, partial(surface.quantiles, shares=at))
            effect = None
        else:
            drawn = partial(lattice.draw, by_group[number], codes, frailties[number], shares=at)
            scales = surface.between_shapes(log_shapes, drawn)
            log_scales = scales[:, :groups].mean(axis=1)
            effect = scales - log_scales[:, None]
        laws.append(weibulls(log_shapes, log_scales, unit))
        effects.append(effect)
        spreads.append(np.full(part, FRAILTIES[frailties[number]] if number >= 0 else 0.0))
    if bent and bent_count:
        laws.append(bent.thinned(bent_count))
        effects.append(None)
        spreads.append(np.zeros(bent_count))

    told, assumed = _precisions(log_sum(by_shape.T), shape_prior)
    result = LifeDraws(pooled(laws), told=told, assumed=assumed)
    if all(effect is None for effect in effects) and (seen.sizes == 1).all():
        return result
    stretches = np.vstack(
        [
            np.zeros((len(law), groups + seen.positions)) if effect is None else effect
            for law, effect in zip(laws, effects, strict=True)
        ]
    )
    return replace(
        result,
        by_position=stretches[:, groups:] - np.log(seen.sizes),
        by_group=stretches[:, :groups],
        frailties=np.concatenate(spreads),
        sized=bool((seen.sizes != 1).any()),
    )


def _can_bend(seen: Observations) -> bool:
    """Splines take no sizes, and would only find again the law that spread failures over wide intervals."""
    found = seen.intervals
    is_vague = found is not None and found.counts @ (2 * found.after < found.by) > seen.failures / 4
    return bool((seen.sizes == 1).all()) and not is_vague


def _splines(seen: Observations, prior: Prior, count: int, rivals: float) -> tuple[Draws | None, float]:
    """Spline hazards and their log odds against a Weibull; none if the `rivals` have far better odds."""
    fits = spline_fits(seen.evidence, prior)
    odds = floats([fit.log_odds for fit in fits])
    if not fits or log_sum(odds) < rivals - np.log(2 * count):
        return None, 0.0
    laws = pooled([fit.draw(part) for fit, part in zip(fits, share_out(odds, count), strict=True) if part])
    if seen.firsts is None:
        return laws, float(log_sum(odds))
    # The odds are by the lives of known age. Each side then gains as it foretells the first stretches.
    straight = draw_lives(
        replace(seen, firsts=None), prior, PlantPrior(frailties=(1.0,)), count, bending=False
    )
    laws, gain = given_first_stretches(laws, seen.firsts)
    return laws, float(log_sum(odds) + gain - given_first_stretches(straight.laws, seen.firsts)[1])


def given_first_stretches(laws: Draws, firsts: FirstStretches) -> tuple[Draws, float]:
    """The laws drawn again by the likelihood of the first stretches, and the log of its mean."""
    marked = np.append(firsts.lengths * firsts.sizes, np.outer(firsts.habit.ages, firsts.sizes))
    middle = np.median(laws.log_age_at(0.7))
    grid = np.exp(
        middle + np.concatenate([np.linspace(-12, -3, 12), np.linspace(-2.9, 2, 90), np.linspace(2.2, 9, 20)])
    )
    ages = np.unique(np.concatenate([[0], grid, marked[np.isfinite(marked)]]))
    alive = np.exp(-np.minimum(laws.cumulative_hazard(ages), 600)).T
    pieces = np.diff(ages)[:, None] * (alive[1:] + alive[:-1]) / 2
    left = np.vstack([np.cumsum(pieces[::-1], axis=0)[::-1], np.zeros(len(laws))])

    def at(values: Floats, wanted: Floats) -> Floats:
        return floats(values[np.minimum(ages.searchsorted(wanted), len(ages) - 1)])

    logs = firsts.total(
        firsts.log_likelihood(partial(at, alive), lambda young, old: at(left, young) - at(left, old))
    )
    # Capped, so that no single law takes over.
    weights = np.exp(np.minimum(logs - np.quantile(logs, 0.9), 0))
    rows: Integers = np.cumsum(weights).searchsorted(even_shares(len(laws)) * weights.sum())
    return laws.take(rows), float(log_sum(logs) - np.log(len(logs)))


def _precisions(by_shape: Floats, shape_prior: Floats) -> tuple[float, float]:
    def variance(logs: Floats, log_shapes: Floats) -> float:
        weights = np.exp(np.maximum(logs - logs.max(), -200))
        weights /= weights.sum()
        return float(weights @ (log_shapes - weights @ log_shapes) ** 2) + 1e-9

    vague = -((FINE_LOG_SHAPES / UNKNOWN_SHAPE) ** 2) / 2
    told = max(1 / variance(by_shape[1:] + vague, FINE_LOG_SHAPES) - 1 / variance(vague, FINE_LOG_SHAPES), 0)
    return told, 1 / variance(shape_prior, np.append(0, FINE_LOG_SHAPES))
