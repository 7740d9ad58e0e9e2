"""Whether a series of jobs keeps to an interval, and to which: a posterior over a grid of intervals.

A routine gap is lognormal about the interval, or about twice or three times it where some were skipped, or
else is anything. The rival is that the job comes at random, with exponential gaps.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import sparse
from scipy.special import expit, logsumexp, ndtr, softmax

from bathtub.history.instants import Array

LONGEST_GAP = 2000
USUAL_INTERVALS = np.array([1, 7, 14, 21, 28, *(365.25 / 12 * np.array([1, 2, 3, 4, 6, 12, 24, 36, 60]))])
INTERVALS = np.append(USUAL_INTERVALS, np.geomspace(1, 1900, 140))
USUAL_SHARE = 0.7
HABITS = ((0.05, 0.1), (0.15, 0.1), (0.35, 0.1), (0.2, 0.35))
"""The ways in which a plant keeps a task: the spread of its gaps, and the chance that one is skipped."""
STRAY_SHARE = 0.1
PRIOR_ODDS = 0.25
FEW_REPEATS, ODDS_A_REPEAT = 3, 1.0
"""In logs. Planned work that keeps coming in the same words is routine, however badly it keeps time."""
GAPS_KEPT = 24
MEMORY = 0.9
"""Each gap counts this much of the one after it, since intervals get changed."""
TRUST = 0.8
"""The prior chance that a task has the interval that its text names, or that it has on like assets."""


def find_intervals(
    gaps: Sequence[Array], named: Array, peers: Array, is_planned: Array
) -> tuple[Array, Array]:
    """Each series' likeliest interval in days, and the log of the odds that it is routine.

    `gaps` are in whole days, oldest first. `named` is the interval in its text, or NaN. Series with one
    number in `peers` are the same job on like assets. Those that `is_planned` have a plan number.
    """
    kept = [np.minimum(own[-GAPS_KEPT:], LONGEST_GAP).astype(int) for own in gaps]
    weights = np.concatenate([MEMORY ** np.arange(len(own))[::-1] for own in kept])
    rows = np.repeat(np.arange(len(kept)), list(map(len, kept)))
    counts = sparse.csr_array((weights, (rows, np.concatenate(kept))), (len(kept), LONGEST_GAP + 1))
    routine, random = _log_chances()
    likelihood = np.logaddexp.reduce([counts @ each for each in routine]) - np.log(len(HABITS))
    at_random, repeats = counts @ random, np.array(list(map(len, kept)))

    def weighed(prior: Array) -> tuple[Array, Array]:
        """The posterior of the interval, and the log of the Bayes factor. The rival has the same prior."""
        joint = likelihood + np.log(prior)
        return softmax(joint, axis=1), logsumexp(joint, axis=1) - logsumexp(at_random + np.log(prior), axis=1)

    is_usual, is_named = np.arange(len(INTERVALS)) < len(USUAL_INTERVALS), ~np.isnan(named)
    flat = np.where(is_usual, USUAL_SHARE / is_usual.sum(), (1 - USUAL_SHARE) / (~is_usual).sum())
    near = softmax(-0.5 * (np.log(INTERVALS / np.where(is_named, named, 1)[:, None]) / 0.04) ** 2, axis=1)
    prior = np.where(is_named[:, None], TRUST * near + (1 - TRUST) * flat, flat)
    odds = PRIOR_ODDS + 2 * is_named + 2 * is_planned
    # What each series says alone, as far as it is routine, is the prior of its peers.
    alone, evidence = weighed(prior)
    alone *= ((repeats > 0) * expit(evidence + np.log(odds)))[:, None]
    totals = np.zeros((peers.max() + 1, len(INTERVALS)))
    np.add.at(totals, peers, alone)
    others = np.maximum(totals[peers] - alone, 0)
    support = others.sum(axis=1)
    doubt = np.maximum(np.bincount(peers, repeats > 0)[peers] - (repeats > 0) - support, 0)
    posterior, evidence = weighed((1 - TRUST) * prior + TRUST * (others + prior) / (support + 1)[:, None])
    evidence += ODDS_A_REPEAT * np.maximum(repeats - FEW_REPEATS, 0)
    return INTERVALS[posterior.argmax(axis=1)], evidence + np.log((odds + support) / (1 + doubt))


@cache
def _log_chances() -> tuple[list[Array], Array]:
    """Of each whole gap under each interval: for each spread of a routine, and at random."""
    edges = np.maximum(np.arange(LONGEST_GAP + 2) - 0.5, 1e-9)[:, None] / INTERVALS

    def lognormal(times: float, spread: float) -> Array:
        return np.asarray(np.diff(ndtr(np.log(edges / times) / spread), axis=0))

    routine = []
    for spread, skip in HABITS:
        kept = sum((1 - skip) * skip ** (k - 1) * lognormal(k, spread / k**0.5) for k in (1, 2, 3))
        routine.append(np.log(STRAY_SHARE * lognormal(1, 1.5) + (1 - STRAY_SHARE) * kept))
    # Jobs of one day count once, so a random gap is at least a day.
    return routine, np.log(-np.expm1(-1 / INTERVALS)) - (np.arange(LONGEST_GAP + 1)[:, None] - 1) / INTERVALS
