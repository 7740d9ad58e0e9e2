"""What a plant's families teach each other: empirical Bayes.

Each prior is a mix whose shares are found by expectation-maximisation. The usual prior counts for as much
as a few families, and no family's own logs count towards its prior, so one on its own gets the usual.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bathtub.models.arrays import Floats, floats
from bathtub.models.bayes.attributes import Grouping
from bathtub.models.bayes.draws import even_shares, log_sum
from bathtub.models.bayes.life_draws import weigh_accounts
from bathtub.models.bayes.likelihood import Observations
from bathtub.models.bayes.prior import BUMPS, FRAILTIES, PlantPrior, Prior
from bathtub.models.bayes.weibull_posterior import FINE_LOG_SHAPES, log_shape_prior, shape_components

USUAL_WORTH = 5.0
# The chance that an attribute matters to a family before the logs are read, and that at which it is used.
MATTERS, BELIEVED = 0.05, 0.75
NARROWEST_LIVES, MOST_LIFE_SHARE, LEAST_SEEN = 0.4, 0.95, 0.3
# A life that is vaguer than this teaches nothing, and the lives of a plant spread no wider.
WIDEST_LIVES = 2.0
_NORMAL = special.ndtri(even_shares(25))
# A degree of frailty that is less likely than this would get no draw.
UNLIKELY = 0.01
# A sceptic's chance that nothing in a plant wears, and the chance of wear at which a family's is granted.
NOTHING_WEARS, GRANTED = 0.75, 0.25


@dataclass(frozen=True)
class Lesson:
    """A family's `likelihoods` by grouping (none, then each), frailty and part of the mix of shapes.

    `wearing` is its chance of wear under each part. The defaults are for a family with nothing to teach.
    """

    likelihoods: Floats = field(default_factory=lambda: np.ones((1, len(FRAILTIES), len(PlantPrior.shapes))))
    wearing: Floats = field(default_factory=lambda: np.zeros(len(PlantPrior.shapes)))
    groupings: tuple[Grouping, ...] = ()
    log_life: tuple[float, float] | None = None
    """The mean and the variance of its log scale."""
    clock: str = ""
    current_age: float | None = None
    """Tasks are set with lives in mind, so the lives of families that have one are compared in that unit."""
    exposure: float = np.inf
    """Its service, if the log names the family only because something failed."""


def lesson_of(seen: Observations, prior: Prior, groupings: Sequence[Grouping]) -> Lesson:
    evidence, alike, unit = weigh_accounts(seen, prior, groupings)
    shape_prior, components = log_shape_prior(prior, PlantPrior()), shape_components()
    if prior.states_shape:
        by_component = np.repeat(log_sum(evidence + shape_prior)[..., None], len(components), axis=-1)
    else:
        top = evidence.max(axis=-1, keepdims=True)
        by_component = top + np.log(np.exp(np.maximum(evidence - top, -200)) @ components.T + 1e-300)
    log_shapes, shares = alike.draw(shape_prior, 21)
    log_scales = alike.between_shapes(log_shapes, lambda rows: alike.quantiles(rows, shares)) + np.log(unit)
    likelihoods = np.exp(np.maximum(by_component - by_component.max(), -200))
    by_shape = np.exp(np.maximum(evidence[0] - evidence[0].max(), -200)).T @ PlantPrior.frailties
    wearing = components @ (by_shape * np.append(False, FINE_LOG_SHAPES > 0.07)) / (components @ by_shape)
    return Lesson(likelihoods, wearing, tuple(groupings), (float(log_scales.mean()), float(log_scales.var())))


class Learnt(NamedTuple):
    """A family's prior, the attribute that matters to it, if any, and its chance of wear."""

    prior: PlantPrior
    grouping: Grouping | None
    wear: float
    wear_in_doubt: bool


def learn(lessons: Sequence[Lesson]) -> list[Learnt]:
    if not lessons:
        return []
    usual = PlantPrior()
    shapes, frailties = (np.tile(shares, (len(lessons), 1)) for shares in (usual.shapes, usual.frailties))
    for _ in range(2):
        chosen = _choose_groupings(lessons, shapes, frailties)
        tables = np.array([lesson.likelihoods[at] for lesson, at in zip(lessons, chosen, strict=True)])
        frailties = mixing_shares(np.einsum("fsm,fm->fs", tables, shapes), usual.frailties)
        shapes = mixing_shares(np.einsum("fsm,fs->fm", tables, frailties), usual.shapes)
    found = np.einsum("fsm,fm->fs", tables, shapes) * frailties
    frailties[found < UNLIKELY * found.sum(axis=1, keepdims=True)] = 0
    lives = _lives(lessons)
    by_part = np.einsum("fsm,fs->fm", tables, frailties)
    parts, doubted = by_part * shapes, sceptics_chances(_wear_factors(by_part)) < GRANTED
    return [
        Learnt(
            PlantPrior(_rounded(shape), _rounded(frailty), *life),
            lesson.groupings[at - 1] if at else None,
            float(part @ lesson.wearing / part.sum()),
            in_doubt,
        )
        for lesson, shape, frailty, life, part, at, in_doubt in zip(
            lessons, shapes, frailties, lives, parts, chosen, doubted.tolist(), strict=True
        )
    ]


def _wear_factors(by_part: Floats) -> Floats:
    """The Bayes factor of the shapes that wear, against the likelier of a constant rate and early failure."""
    bumps, wear = by_part[:, -len(BUMPS) :], floats(BUMPS) > 1
    return floats(bumps[:, wear].mean(axis=1) / np.maximum(by_part[:, 0], bumps[:, ~wear].max(axis=1)))


def sceptics_chances(factors: Floats) -> Floats:
    """Each family's chance of wear, if the share that wear is probably nil, and else may be anything.

    The usual prior expects wear, and a few families cannot outweigh it. Under this one (a spike and a slab),
    only the logs can show wear, and each family that shows none counts against the rest.
    """
    shares = np.append(0, even_shares(50))[:, None]
    before = np.where(shares[:, 0], (1 - NOTHING_WEARS) / (len(shares) - 1), NOTHING_WEARS)
    mixed = 1 - shares + shares * factors
    return floats(special.softmax(np.log(mixed).sum(axis=1) + np.log(before)) @ (shares * factors / mixed))


def mixing_shares(likelihoods: Floats, usual: ArrayLike) -> Floats:
    """For each family (a row), the shares of the columns that the other families show."""
    worth = USUAL_WORTH * floats(usual)
    shares = np.ones(len(worth))
    for _ in range(100 if len(likelihoods) > 1 else 1):
        parts = shares / (likelihoods @ shares)[:, None] * likelihoods
        shares, before = parts.sum(axis=0) + worth, shares
        if np.abs(shares - before).max() < 1e-3:
            break
    others = np.maximum(parts.sum(axis=0) - parts, 0) + worth
    return floats(others / others.sum(axis=1, keepdims=True))


def _choose_groupings(lessons: Sequence[Lesson], shapes: Floats, frailties: Floats) -> list[int]:
    """An attribute that matters to many families is believed sooner of the next."""
    odds, having = [], defaultdict(list)
    for number, lesson in enumerate(lessons):
        evidence = frailties[number] @ (lesson.likelihoods @ shapes[number]).T
        odds.append(evidence / evidence[0])
        for at, grouping in enumerate(lesson.groupings, 1):
            having[grouping.attribute].append((number, at))
    for places in having.values():
        likelihoods = floats([(1, odds[number][at]) for number, at in places])
        for (number, at), (no, yes) in zip(
            places, mixing_shares(likelihoods, (1 - MATTERS, MATTERS)), strict=True
        ):
            odds[number][at] *= yes / no
    # The more attributes are tried, the more evidence each needs.
    return [
        int(each.argmax()) if each.max() / max(1, len(each) / 4) >= BELIEVED / (1 - BELIEVED) else 0
        for each in odds
    ]


def _lives(lessons: Sequence[Lesson]) -> list[tuple[float, ...]]:
    """For each family: the share, mean and deviation of a normal prior on its log scale."""
    kinds = [None if each.current_age else each.clock for each in lessons]
    units = np.log([each.current_age or 1.0 for each in lessons])
    priors: list[tuple[float, ...]] = [()] * len(lessons)
    for kind in set(kinds):
        members = [number for number, each in enumerate(kinds) if each == kind]
        telling = floats(
            [
                (life[0] - units[at], life[1], lessons[at].exposure)
                for at in members
                if (life := lessons[at].log_life) and life[1] < WIDEST_LIVES**2
            ]
        )
        if (others := len(telling) - 1) > 0:
            mean, spread = _normal_lives(*telling.T)
            for at in members:
                share = MOST_LIFE_SHARE * others / (others + USUAL_WORTH)
                priors[at] = _rounded(floats([share, mean + units[at], spread]))
    return priors


def _normal_lives(means: Floats, variances: Floats, exposures: Floats) -> tuple[float, float]:
    """Each family stands also for those like it that are in no log, since nothing in them has failed."""
    mean, variance = means.mean(), max(means.var(), NARROWEST_LIVES**2)
    for _ in range(30):
        kept = variance / (variance + variances)
        shrunk = mean + kept * (means - mean)
        logs = mean + np.sqrt(variance) * _NORMAL
        quiet = np.exp(-np.minimum(np.outer(exposures, np.exp(-logs)), 200)) / len(logs)
        unseen = (quiet / np.maximum(1 - quiet.sum(axis=1, keepdims=True), LEAST_SEEN)).sum(axis=0)
        count = len(means) + unseen.sum()
        mean = (shrunk.sum() + unseen @ logs) / count
        squares = ((shrunk - mean) ** 2 + kept * variances).sum() + unseen @ (logs - mean) ** 2
        variance = np.clip(squares / count, NARROWEST_LIVES**2, WIDEST_LIVES**2)
    return float(mean), float(np.sqrt(variance))


def _rounded(values: Floats) -> tuple[float, ...]:
    """Short to store, and the same whatever the order of the sums."""
    return tuple(float(f"{value:.4g}") for value in values.tolist())
